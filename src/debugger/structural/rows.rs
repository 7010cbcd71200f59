//! The rewriting tree as rows. A goal with one live or-node takes one row, with that or-node's
//! goals straight under it.

use super::hypotheses::rigid_names;
use unicode_width::UnicodeWidthStr;

use super::standing::Standing;
use super::words::{Side, or_name, phase_word, side};
use crate::debugger::text::clause_place;
use crate::debugger::view::{Emphasis, Filter, Node, Row, Sign};
use crate::debugger::{Basis, Status, text};
use crate::evidence::{Evidence, Rule};
use crate::explain::grouped;
use crate::program::{Callee, ClauseId};
use crate::term::Printer;
use crate::tree::{GoalId, GoalState, OrId, Phase, Tree};
use crate::{explain, tree};

/// A proof with loops of up to this many goals is shown whole, so that its loops are seen.
const SMALL_PROOF: usize = 12;
/// How many of a goal's or-nodes are looked at to tell whether it is worth opening.
const GLANCE: usize = 8;

/// The stored node that a row stands for. One of another store stands for the first goal.
pub fn stored(tree: &Tree, node: Node) -> tree::Node {
    match node {
        Node::Goal(goal) | Node::Closed(goal, _) => tree::Node::Goal(goal),
        Node::Or(or) => tree::Node::Or(or),
        Node::Call(_) | Node::Undone(_) => tree::Node::Goal(tree.roots()[0]),
    }
}

impl From<tree::Node> for Node {
    fn from(node: tree::Node) -> Self {
        match node {
            tree::Node::Goal(goal) => Self::Goal(goal),
            tree::Node::Or(or) => Self::Or(or),
        }
    }
}

/// Which nodes have a row, and how they nest.
pub struct Nesting<'a> {
    pub tree: &'a Tree,
    pub standing: &'a Standing,
    pub filter: Filter,
}

impl Nesting<'_> {
    fn shows_closed(&self, goal: GoalId) -> bool {
        self.filter.closed && !self.filter.proof_only && self.tree.closed(goal).is_none()
    }

    /// The or-node of a goal that the anchor is at or under.
    fn anchored(&self, goal: GoalId) -> Option<OrId> {
        let tree = self.tree;
        let anchor = Some(stored(tree, self.filter.anchor?)).filter(|&it| tree.holds(it))?;
        let or = match (anchor, tree.goal_at(anchor)) {
            (tree::Node::Or(or), own) if own == goal => or,
            (_, below) => tree.parent_or(tree.ancestor_at(below, tree.depth(goal) + 1))?,
        };
        Some(or).filter(|&or| tree.goal_of(or) == goal)
    }

    /// The stored or-nodes of a goal that are shown, from one on.
    fn shown(&self, goal: GoalId, from: Option<OrId>) -> impl Iterator<Item = OrId> {
        let (tree, anchored) = (self.tree, self.anchored(goal));
        let proving = proving_or(tree, self.standing, goal).filter(|_| !self.shows_closed(goal));
        let all = self.shows_closed(goal);
        std::iter::successors(from, |&or| tree.next_or(or)).filter(move |&or| {
            all || Some(or) == anchored
                || proving.map_or(!tree.phase(or).is_closed(), |it| it == or)
        })
    }

    /// The or-node that shares its goal's row, if one does.
    pub fn only_or(&self, goal: GoalId) -> Option<OrId> {
        let mut shown = self.shown(goal, self.tree.or_nodes(goal).next());
        shown.next().filter(|_| !self.shows_closed(goal) && shown.next().is_none())
    }

    pub fn shown_as(&self, node: Node) -> Node {
        match node {
            Node::Or(or) if self.only_or(self.tree.goal_of(or)) == Some(or) => {
                Node::Goal(self.tree.goal_of(or))
            }
            other => other,
        }
    }

    /// The first or-node row of a goal after a clause. `from` is the next stored or-node.
    fn or_row(&self, goal: GoalId, after: Option<ClauseId>, from: Option<OrId>) -> Option<Node> {
        let tree = self.tree;
        match tree.callee(goal) {
            Callee::Defined(pred) if self.shows_closed(goal) && tree.is_explored(goal) => {
                let clauses = &tree.program().predicate(pred).clauses;
                let id = *clauses.get(clauses.partition_point(|&id| Some(id) <= after))?;
                let or = from.filter(|&or| tree.rule(or) == Rule::Clause(id));
                Some(or.map_or(Node::Closed(goal, id), Node::Or))
            }
            _ => self.shown(goal, from).next().map(Node::Or),
        }
    }

    pub fn parent(&self, node: Node) -> Option<Node> {
        match node {
            Node::Goal(goal) => self.tree.parent_or(goal).map(|or| self.shown_as(Node::Or(or))),
            other => Some(Node::Goal(self.tree.goal_at(stored(self.tree, other)))),
        }
    }

    pub fn first_child(&self, node: Node) -> Option<Node> {
        match node {
            Node::Goal(goal) if let Some(or) = self.only_or(goal) => self.first_child(Node::Or(or)),
            Node::Goal(goal) => self.or_row(goal, None, self.tree.or_nodes(goal).next()),
            Node::Or(or) => self.tree.children(or).next().map(Node::Goal),
            _ => None,
        }
    }

    pub fn next_sibling(&self, node: Node) -> Option<Node> {
        let tree = self.tree;
        match node {
            Node::Goal(goal) => tree.next_goal(goal).map(Node::Goal),
            Node::Or(or) => self.or_row(tree.goal_of(or), tree.rule(or).clause(), tree.next_or(or)),
            Node::Closed(goal, id) => self.or_row(
                goal,
                Some(id),
                tree.or_nodes(goal).find(|&or| tree.rule(or).clause() > Some(id)),
            ),
            Node::Call(_) | Node::Undone(_) => None,
        }
    }
}

/// The or-node that proves a goal: the proof's, or else the first that does.
pub fn proving_or(tree: &Tree, standing: &Standing, goal: GoalId) -> Option<OrId> {
    let ors = || tree.proved_at(goal).into_iter().flat_map(|_| tree.or_nodes(goal));
    let in_proof = ors().find(|or| standing.proof.contains(or));
    in_proof.or_else(|| ors().find(|&or| tree.or_is_proved(or)))
}

pub fn is_worth_opening(tree: &Tree, standing: &Standing, node: Node) -> bool {
    let (tree, standing) = (tree, standing);
    let goal = match stored(tree, node) {
        tree::Node::Goal(goal) => goal,
        tree::Node::Or(or) => {
            return !tree.or_is_dead(or) || tree.failed_at(tree.goal_of(or)).is_some();
        }
    };
    let has_goals =
        || tree.or_nodes(goal).take(GLANCE).any(|or| tree.children(or).next().is_some());
    match (tree.state(goal), standing.status) {
        (_, Status::Proved(evidence)) => {
            evidence != Evidence::Inductive && standing.goals <= SMALL_PROOF
        }
        (GoalState::Proved, _) => false,
        (GoalState::Failed, status) => {
            has_goals() && (status == Status::Failed || tree.failed_at(goal) == Some(tree.now()))
        }
        _ => has_goals() && !tree.has_unexplored(),
    }
}

/// `line 4`, or what a built-in goal's or-node stands for if it has two.
fn or_place(tree: &Tree, or: OrId) -> String {
    match tree.rule(or) {
        Rule::Clause(id) => clause_place(tree.program(), id),
        Rule::Builtin(way) if side(tree, tree.goal_of(or), way) == Side::Only => String::new(),
        Rule::Builtin(_) | Rule::Hypothesis(_) => or_name(tree, or),
    }
}

fn goal_row(
    tree: &mut Tree,
    standing: &Standing,
    basis: &Basis,
    goal: GoalId,
    only_or: Option<OrId>,
    width: usize,
) -> Row {
    let (tree, proof, ascii) = (tree, &standing.proof, basis.settings.ascii());
    let in_proof = tree.parent_or(goal).map_or(!proof.is_empty(), |or| proof.contains(&or));
    let (sign, note) = match tree.state(goal) {
        state if let Some(target) = tree.cited(goal) => {
            let sign = match state {
                GoalState::Failed => Sign::Failed,
                GoalState::Provisional => Sign::Assumed,
                _ => Sign::Citing,
            };
            (
                Some(sign),
                format!(
                    "cites {}",
                    tree.address(tree::Node::Goal(target), 5, if ascii { "..." } else { "…" })
                ),
            )
        }
        GoalState::Provisional => (Some(Sign::Assumed), String::new()),
        GoalState::Open => (tree.open_ors(goal).next().map(|_| Sign::Open), String::new()),
        GoalState::Assuming(_) if !in_proof => (Some(Sign::Assumed), String::new()),
        GoalState::Proved | GoalState::Assuming(_) => (Some(Sign::Proved), String::new()),
        GoalState::Looped(ancestor) => {
            (Some(Sign::Looped), format!("{} up", grouped(tree.depth(goal) - tree.depth(ancestor))))
        }
        GoalState::Failed => (Some(Sign::Failed), String::new()),
        GoalState::Waiting if tree.callee(goal).is_ordered() => {
            (Some(Sign::Trouble), "needs Prolog's order".into())
        }
        GoalState::Waiting => (Some(Sign::Waiting), "waiting".into()),
        GoalState::Unexplored => (Some(Sign::Unexplored), "unexplored".into()),
    };
    let (now, born, term) = (tree.now(), tree.born(goal), tree.term(goal));
    let closed = tree.closed(goal).map(|closed| closed.time);
    let settled = only_or.and_then(|or| tree.settled_at(or));
    let times = [Some(born), tree.proved_at(goal), tree.failed_at(goal), closed, settled];
    let place = only_or.map(|or| or_place(tree, or)).unwrap_or_default();
    let room = width.saturating_sub(place.width() + 1);
    let fitted = |tree: &mut Tree| {
        tree.print(ascii, |printer| {
            let parents = |printer: &mut Printer| {
                let parent = tree.parent(goal).map(|parent| tree.term(parent));
                parent.map(|it| text::arguments(printer, tree.heap(), it, room)).unwrap_or_default()
            };
            text::fitted(printer, tree.heap(), term, room, parents)
        })
    };
    let marked = tree.marked(goal);
    let text = fitted(tree);
    let before = (born < now).then(|| tree.at(now.previous(), fitted));
    Row {
        sign,
        marked,
        fresh: before.and_then(|before| text::difference(&before, &text)),
        text,
        note,
        place,
        rigid: rigid_names(tree, basis),
        changed: now.index() > 0 && times.contains(&Some(now)),
        emphasis: if in_proof { Emphasis::InProof } else { Emphasis::Plain },
    }
}

fn or_row(tree: &Tree, standing: &Standing, or: OrId) -> Row {
    let (phase, in_proof) = (tree.phase(or), standing.proof.contains(&or));
    let assumes = |goal| matches!(tree.state(goal), GoalState::Assuming(_) | GoalState::Looped(_));
    let sign = match phase {
        Phase::Open => Some(Sign::Open),
        Phase::Waiting => Some(Sign::Waiting),
        _ if tree.or_is_dead(or) => Some(Sign::Failed),
        _ if !tree.or_is_proved(or) => tree.or_is_complete(or).then_some(Sign::Assumed),
        _ if !in_proof && tree.children(or).any(assumes) && assumes(tree.goal_of(or)) => {
            Some(Sign::Assumed)
        }
        _ => Some(Sign::Proved),
    };
    let name =
        tree.rule(or).clause().map_or_else(|| or_name(tree, or), |id| clause_label(tree, id));
    Row {
        sign,
        text: match phase {
            Phase::Clause => name,
            _ if tree.callee(tree.goal_of(or)).is_ordered() => "needs Prolog's order".into(),
            _ => format!("{name} {}", phase_word(tree, or)),
        },
        changed: tree.now().index() > 0 && tree.settled_at(or) == Some(tree.now()),
        emphasis: match phase.is_closed() {
            _ if in_proof => Emphasis::InProof,
            true => Emphasis::Muted,
            false => Emphasis::Plain,
        },
        ..Row::default()
    }
}

/// A clause goes by its line, or by its number if it is the library's.
fn clause_label(tree: &Tree, id: ClauseId) -> String {
    let program = tree.program();
    Some(clause_place(program, id))
        .filter(|it| it != "library")
        .unwrap_or_else(|| explain::clause_name(program, id))
}

pub fn node_row(
    tree: &mut Tree,
    standing: &Standing,
    basis: &Basis,
    node: Node,
    filter: Filter,
    width: usize,
) -> Row {
    match (node, stored(tree, node)) {
        (Node::Closed(_, id), _) => {
            let text = format!("{} closed", clause_label(tree, id));
            Row { sign: Some(Sign::Failed), text, emphasis: Emphasis::Muted, ..Row::default() }
        }
        (_, tree::Node::Or(or)) => or_row(tree, standing, or),
        (_, tree::Node::Goal(goal)) => {
            let only_or = Nesting { tree, standing, filter }.only_or(goal);
            goal_row(tree, standing, basis, goal, only_or, width)
        }
    }
}
