//! Which rows the tree pane has, and their order. Rows are reached one from another, never listed.
//!
//! The way from the top to the *focus* is always open, with its long stretches replaced by gaps,
//! and everything else folds a few levels down. So a row's path is short however deep the tree is.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::debugger::{Debugger, Standing, Status};
use crate::evidence::Rule;
use crate::program::Callee;
use crate::tree::{GoalId, GoalState, Node, OrId, Tree};

/// Goals shown above the focus, until the user opens a gap.
pub const CONTEXT: u32 = 3;
/// A way down that is no longer than this has no gaps.
const SHORT_WAY: u32 = 7;
/// Runs of recursive calls whose ends stay in view.
const RUNS: usize = 3;
const SHORTEST_GAP: u32 = 3;
/// Goals shown below the way to the focus, unless the tree seems to have no end.
const LEVELS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Item {
    Goal(GoalId),
    Or(OrId),
    /// An or-node that was closed from the start, and the stored one that comes after it.
    Closed {
        goal: GoalId,
        rule: Rule,
        next: Option<OrId>,
    },
    /// It stands for the goals from `first` down to just above `below`.
    Gap {
        first: GoalId,
        below: GoalId,
    },
}

impl Item {
    /// The node that selecting this row selects.
    pub fn node(self) -> Node {
        match self {
            Self::Goal(goal) | Self::Closed { goal, .. } | Self::Gap { first: goal, .. } => {
                Node::Goal(goal)
            }
            Self::Or(or) => Node::Or(or),
        }
    }
}

/// A row: its item comes last, after the items that it is nested in.
pub type Path = Vec<Item>;

/// What the user has asked to see.
#[derive(Default)]
pub struct Preferences {
    pub zoom: Option<GoalId>,
    pub show_closed: bool,
    pub proof_only: bool,
    /// Nodes that were folded or unfolded by hand.
    pub unfolded: FxHashMap<Node, bool>,
}

/// The way to the focus.
#[derive(Default)]
pub struct Spine {
    pub path: Path,
    nodes: FxHashSet<Node>,
    gaps: FxHashMap<GoalId, GoalId>,
}

impl Spine {
    pub fn new(tree: &Tree, zoom: Option<GoalId>, focus: Node, context: u32) -> Self {
        let goal = tree.goal_at(focus);
        let (top, bottom) = (zoom.map_or(0, |zoom| tree.depth(zoom)), tree.depth(goal));
        let near =
            if bottom - top <= SHORT_WAY { top } else { bottom.saturating_sub(context).max(top) };
        let mut depths: Vec<_> = (near..=bottom).chain([top]).collect();
        let starts = std::iter::successors(Some(tree.run_start(goal)), |&start| {
            Some(tree.run_start(tree.ancestor_at(goal, start.checked_sub(1)?)))
        });
        depths.extend(
            starts.take_while(|&start| start > top).take(RUNS).flat_map(|start| [start - 1, start]),
        );
        depths.sort_unstable();
        depths.dedup();

        let mut spine = Self::default();
        let mut next = top;
        for depth in depths {
            if depth - next >= SHORTEST_GAP {
                let (first, below) = (tree.ancestor_at(goal, next), tree.ancestor_at(goal, depth));
                spine.path.extend(tree.parent_or(first).map(Item::Or));
                spine.path.extend([Item::Gap { first, below }, Item::Goal(below)]);
                spine.gaps.insert(first, below);
            } else {
                for shown in (next..=depth).map(|depth| tree.ancestor_at(goal, depth)) {
                    spine.path.extend(
                        tree.parent_or(shown).filter(|_| tree.depth(shown) > top).map(Item::Or),
                    );
                    spine.path.push(Item::Goal(shown));
                }
            }
            next = depth + 1;
        }
        if let Node::Or(or) = focus {
            spine.path.push(Item::Or(or));
        }
        spine.nodes = spine.path.iter().map(|item| item.node()).collect();
        spine
    }
}

pub struct Rows<'a> {
    tree: &'a Tree,
    standing: &'a Arc<Standing>,
    preferences: &'a Preferences,
    spine: &'a Spine,
}

impl<'a> Rows<'a> {
    pub fn new(debugger: &'a Debugger, preferences: &'a Preferences, spine: &'a Spine) -> Self {
        Self { tree: debugger.tree(), standing: debugger.standing(), preferences, spine }
    }

    fn goal_item(&self, goal: GoalId) -> Item {
        self.spine
            .gaps
            .get(&goal)
            .map_or(Item::Goal(goal), |&below| Item::Gap { first: goal, below })
    }

    fn only_proof(&self) -> bool {
        self.preferences.proof_only && matches!(self.standing.status, Status::Proved(_))
    }

    /// The first or-node row of a goal after a rule. `stored` is the next stored or-node.
    fn or_item(&self, goal: GoalId, after: Option<Rule>, stored: Option<OrId>) -> Option<Item> {
        let tree = self.tree;
        if self.preferences.show_closed
            && !self.only_proof()
            && tree.is_explored(goal)
            && tree.looped(goal).is_none()
            && let Callee::Defined(pred) = tree.callee(goal)
        {
            let clauses = &tree.program().predicate(pred).clauses;
            let position = if let Some(Rule::Clause(last)) = after {
                clauses.partition_point(|&id| id <= last)
            } else {
                0
            };
            let rule = Rule::Clause(*clauses.get(position)?);
            return Some(
                stored
                    .filter(|&or| tree.rule(or) == rule)
                    .map_or(Item::Closed { goal, rule, next: stored }, Item::Or),
            );
        }
        let is_shown = |or: &OrId| match self.only_proof() {
            true => self.standing.proof.contains(or),
            false => self.preferences.show_closed || !tree.phase(*or).is_closed(),
        };
        let mut ors = std::iter::successors(stored, |&or| tree.next_or(or));
        ors.find(|or| is_shown(or) || self.spine.nodes.contains(&Node::Or(*or))).map(Item::Or)
    }

    /// The first row nested in an item, whether or not it is folded.
    pub fn first_inside(&self, item: Item) -> Option<Item> {
        match item {
            Item::Goal(goal) => self.or_item(goal, None, self.tree.or_nodes(goal).next()),
            Item::Or(or) => self.tree.children(or).next().map(|goal| self.goal_item(goal)),
            Item::Gap { below, .. } => Some(Item::Goal(below)),
            Item::Closed { .. } => None,
        }
    }

    /// The row after the last item of a path, at the same level.
    pub fn sibling(&self, path: &[Item]) -> Option<Item> {
        match *path {
            [_] if self.preferences.zoom.is_some() => None,
            [] | [.., Item::Gap { .. }, _] => None,
            [.., Item::Goal(goal) | Item::Gap { first: goal, .. }] => {
                self.tree.next_goal(goal).map(|goal| self.goal_item(goal))
            }
            [.., Item::Or(or)] => {
                self.or_item(self.tree.goal_of(or), Some(self.tree.rule(or)), self.tree.next_or(or))
            }
            [.., Item::Closed { goal, rule, next }] => self.or_item(goal, Some(rule), next),
        }
    }

    /// Whether the rows nested in the last item of a path are shown.
    pub fn is_unfolded(&self, path: &[Item]) -> bool {
        let Some(&item) = path.last() else { return true };
        let chosen = |item: &Item| {
            self.preferences
                .unfolded
                .get(&item.node())
                .copied()
                .filter(|_| !matches!(item, Item::Gap { .. }))
        };
        let on_spine = |item: &Item| self.spine.nodes.contains(&item.node());
        let goal = match (item, chosen(&item)) {
            (_, Some(unfolded)) => return unfolded,
            _ if path.len() == 1 || on_spine(&item) => return true,
            // Once there is a proof, the or-nodes that it does not take are beside the point.
            (Item::Or(or), _) => {
                let within_proof = |or| self.standing.proof.contains(&or);
                let beside = self.tree.parent_or(self.tree.goal_of(or)).is_none_or(within_proof);
                return self.standing.proof.is_empty() || within_proof(or) || !beside;
            }
            (Item::Goal(goal), _) => goal,
            _ => return true,
        };
        let goals = path.iter().rev().filter(|item| matches!(item, Item::Goal(_)));
        let level = goals.take_while(|item| chosen(item).is_none() && !on_spine(item)).count();
        let endless = self.tree.has_unexplored() && self.tree.proved_at(goal).is_none();
        let is_leaf = || {
            self.tree.or_nodes(goal).take(LEVELS).all(|or| self.tree.children(or).next().is_none())
        };
        level <= LEVELS && (!endless || is_leaf()) && !self.is_old_news(goal)
    }

    /// Whether a goal has a subtree that an earlier step finished, while the work goes on.
    fn is_old_news(&self, goal: GoalId) -> bool {
        let tree = self.tree;
        let finished = match tree.state(goal) {
            GoalState::Proved => tree.proved_at(goal),
            GoalState::Failed => tree.failed_at(goal),
            _ => None,
        };
        self.standing.status == Status::Open && finished.is_some_and(|time| time < tree.now())
    }

    fn first_shown(&self, path: &[Item]) -> Option<Item> {
        match path.last() {
            None => self.preferences.zoom.or(self.tree.roots().first().copied()).map(Item::Goal),
            Some(&item) => self.first_inside(item).filter(|_| self.is_unfolded(path)),
        }
    }

    pub fn first(&self) -> Path {
        self.first_shown(&[]).into_iter().collect()
    }

    /// Moves a path to the next row, unless it is the last.
    pub fn advance(&self, path: &mut Path) -> bool {
        if let Some(child) = self.first_shown(path) {
            path.push(child);
            return true;
        }
        let found = (1..=path.len())
            .rev()
            .find_map(|len| self.sibling(&path[..len]).map(|sibling| (len, sibling)));
        found.inspect(|&(len, sibling)| _ = path.splice(len - 1.., [sibling])).is_some()
    }

    /// Moves a path to the row before, unless it is the first.
    pub fn retreat(&self, path: &mut Path) -> bool {
        let Some(item) = path.pop() else { return false };
        if self.enter_last(path, Some(item)) {
            while self.enter_last(path, None) {}
        } else if path.is_empty() {
            path.push(item);
            return false;
        }
        true
    }

    pub fn last(&self) -> Path {
        let mut path = Path::new();
        while self.enter_last(&mut path, None) {}
        path
    }

    /// Extends a path by its last child, or by the child before a given one.
    fn enter_last(&self, path: &mut Path, before: Option<Item>) -> bool {
        let Some(first) = self.first_shown(path).filter(|&first| Some(first) != before) else {
            return false;
        };
        let level = path.len();
        path.push(first);
        while let Some(next) = self.sibling(path).filter(|&next| Some(next) != before) {
            path[level] = next;
        }
        true
    }
}
