//! One tree as the user works on it: its steps, what they amount to, and what is selected.

use serde_json::{Value, json};

use super::proceed::{Halt, Next, PrologOrder, Purpose};
use super::standing::{Standing, Standings, claim};
use super::timeline::Timeline;
use super::words::INLINE_WIDTH;
use super::words::{goal_text, or_name, short_address, state_word};
use crate::debugger::journal::Mark;
use crate::debugger::{Audience, Basis, BranchId, Error, Position, Reply, Status, StepId};
use crate::evidence::Hypothesis;
use crate::logic::hypothesis::Claim;
use crate::program::{LemmaId, Query};
use crate::term::sym;
use crate::tree::{Effort, GoalId, GoalState, Hypotheses, Node, Tree};

/// What `proceed` would do next, and the goal that is selected for it.
#[derive(Clone, Copy, Debug)]
struct Upcoming {
    goal: GoalId,
    next: Next,
}

pub struct Workspace {
    pub timeline: Timeline,
    pub standings: Standings,
    pub order: PrologOrder,
    pub selected: Node,
    upcoming: Option<Upcoming>,
}

impl Workspace {
    /// The tree of a lemma or else of the query, at step 0.
    pub fn new(basis: &mut Basis, lemma: Option<LemmaId>) -> Self {
        let Basis { source, query, theory, settings, .. } = &*basis;
        let (root, claim) = lemma.map(|id| root_of(basis, id)).unzip();
        let tree = Tree::new(
            source.program.clone(),
            root.as_ref().unwrap_or(query),
            source.marking.clone(),
            Hypotheses::new(theory.lemmas().clone(), claim),
            settings.control.clone(),
        );
        let mut work = Self {
            selected: Node::Goal(tree.roots()[0]),
            timeline: Timeline::new(tree),
            standings: Standings::default(),
            order: PrologOrder::default(),
            upcoming: None,
        };
        work.arrive(basis);
        work
    }

    pub fn branch(&self) -> BranchId {
        let claim = self.timeline.tree.hypotheses().claim.as_ref();
        claim.map_or(BranchId::MAIN, |claim| BranchId::of_lemma(claim.lemma))
    }

    pub fn position(&self, step: StepId) -> Position {
        Position { branch: self.branch(), step }
    }

    pub fn mark(&self) -> Mark {
        let Timeline { history, .. } = &self.timeline;
        Mark {
            branch: self.branch(),
            step: self.timeline.step_in_view(),
            end: history.at(history.end()),
        }
    }

    /// A goal's state in a word. What leans on a lemma is proved once the checker has said so.
    pub fn state_word(&self, goal: GoalId) -> &'static str {
        let (tree, is_proved) = (&self.timeline.tree, matches!(self.status(), Status::Proved(_)));
        match tree.state(goal) {
            GoalState::Assuming(_) if is_proved && tree.has_hypotheses() => "proved",
            state => state_word(state),
        }
    }

    pub fn standing(&self) -> &Standing {
        self.standings.current()
    }

    pub fn status(&self) -> Status {
        self.standing().status
    }

    pub fn status_text(&self) -> String {
        let observed = self.observed().map(|depth| format!(", observed to depth {depth}"));
        let step = self.timeline.step_in_view();
        let lemma = self.branch().lemma().map(|id| format!("{}, ", Hypothesis::Lemma(id)));
        format!(
            "{}step {step}: {}{}",
            lemma.unwrap_or_default(),
            self.status().word(),
            observed.unwrap_or_default()
        )
    }

    pub fn meaning(&self, basis: &Basis) -> String {
        claim(&self.timeline.tree, self.standing(), basis)
    }

    pub fn assess(&mut self, basis: &mut Basis) {
        self.standings.assess(&mut self.timeline, basis);
    }

    pub fn arriving(
        &mut self,
        basis: &mut Basis,
        change: impl FnOnce(&mut Self, &mut Basis) -> Result<(), Error>,
    ) -> Result<Reply, Error> {
        change(self, basis)?;
        self.arrive(basis);
        let stopped = basis
            .settings
            .control
            .is_stopped()
            .then(|| format!("stopped at step {}", self.timeline.step_in_view()));
        Ok(stopped.map_or(Reply::Arrived, Reply::Message))
    }

    pub fn selected_goal(&self) -> GoalId {
        self.timeline.tree.goal_at(self.selected)
    }

    /// Ends a command that changed the step in view.
    pub fn arrive(&mut self, basis: &mut Basis) {
        if self.timeline.tree.now() == self.timeline.tree.tip() && !self.timeline.tree.is_proved() {
            self.timeline.tree.explore_more();
        }
        self.assess(basis);
        (self.selected, self.upcoming) = (Node::Goal(suggestion(&mut self.timeline.tree)), None);
        if basis.settings.audience != Audience::Script {
            self.select_upcoming(basis);
        }
    }

    /// What `proceed` would do, if its goal is the one selected.
    pub fn upcoming(&self) -> Option<Next> {
        let upcoming = self.upcoming.filter(|upcoming| Node::Goal(upcoming.goal) == self.selected);
        upcoming.map(|upcoming| upcoming.next)
    }

    /// Whether the selected goal is coinductive, and rewriting goes on under it without end.
    pub fn seems_to_need_a_lemma(&self) -> bool {
        self.upcoming() == Some(Next::Halt(Halt::Endless))
            && self.timeline.tree.is_coinductive(self.selected_goal())
    }

    pub fn select_upcoming(&mut self, basis: &mut Basis) {
        // Done here, where the work can be stopped, so that drawing never has to.
        self.timeline.tree.index_named_goals();
        let revision = self.timeline.tree.revision();
        let next =
            self.order.next(&mut self.timeline.tree, &self.timeline.history, Purpose::Preview);
        if self.timeline.tree.revision() != revision {
            self.assess(basis);
        }
        let goal = match next {
            Next::Take(choice) | Next::Retrace(choice, _) => {
                self.timeline.tree.goal_of_choice(choice)
            }
            Next::Back(Some(goal)) | Next::Halt(Halt::Fault(goal)) => goal,
            Next::Back(None) | Next::Halt(_) => self.selected_goal(),
        };
        (self.selected, self.upcoming) = (Node::Goal(goal), Some(Upcoming { goal, next }));
    }

    pub fn step_json(&self) -> Value {
        let mut object =
            json!({ "step": self.timeline.step_in_view().0, "status": self.status().word() });
        if let Some(id) = self.branch().lemma() {
            let tree = &self.timeline.tree;
            object["lemma"] =
                tree.hypotheses().lemmas[id].text(&tree.program().operators, false).into();
        }
        object
    }

    /// The depth observed so far, where that is worth saying.
    pub fn observed(&self) -> Option<u32> {
        Some(self.timeline.tree.observed())
            .filter(|&depth| depth > 0 && self.status() == Status::Open)
    }

    pub fn describe_selection(&self, basis: &Basis) -> String {
        let goal = goal_text(&self.timeline.tree, basis, self.selected_goal(), INLINE_WIDTH);
        match self.selected {
            Node::Goal(_) => {
                format!("{} {goal}", short_address(&self.timeline.tree, basis, self.selected))
            }
            Node::Or(or) => {
                format!(
                    "{} {} of {goal}",
                    short_address(&self.timeline.tree, basis, self.selected),
                    or_name(&self.timeline.tree, or)
                )
            }
        }
    }
}

/// A lemma's conclusion as a query, and its parts in that query's heap.
fn root_of(basis: &Basis, lemma: LemmaId) -> (Query, Claim) {
    let (program, stated) = (&basis.source.program, &basis.theory.lemmas()[lemma]);
    let mut heap = program.heap.clone();
    let parts = stated.claim(&mut heap);
    let vars = parts.universals.iter().chain(&parts.outputs).map(|&var| (var.var_name(), var));
    let vars = vars.filter(|&(name, _)| name != sym::ANONYMOUS).collect();
    let text = stated.text(&program.operators, false);
    (Query { text, heap, goals: vec![parts.conclusion], vars }, Claim { lemma, parts })
}

/// The goal that the user is most likely to want next.
fn suggestion(tree: &mut Tree) -> GoalId {
    const NEARBY: usize = 64;
    let stepped = tree.goal_of_step(tree.now());
    if let Some(root) = tree.failed_root() {
        let failed = |&goal: &GoalId| tree.failed_at(goal).is_some();
        let cause = |&goal: &GoalId| {
            tree.or_nodes(goal).take(NEARBY).flat_map(|or| tree.children(or)).find(failed)
        };
        return std::iter::successors(stepped.filter(failed).or(Some(root)), cause)
            .take(NEARBY)
            .last()
            .unwrap_or(root);
    }
    if tree.is_proved() {
        return stepped.unwrap_or(tree.roots()[0]);
    }
    if let Some(or) = tree.default_move().filter(|&or| tree.holds(Node::Or(or))) {
        return tree.goal_of(or);
    }
    let (needed, _) = tree.needed_goals(NEARBY, 16 * NEARBY);
    let start = stepped.unwrap_or(tree.roots()[0]);
    let below = std::iter::successors(Some(start), |&goal| tree.following(goal)).take(NEARBY);
    let unproved: Vec<_> = below
        .filter(|&goal| tree.proved_at(goal).is_none())
        .chain(needed.iter().copied())
        .collect();
    let closable =
        unproved.into_iter().find(|&goal| tree.loop_targets(goal, 1, Effort::Glance).is_ok());
    closable.or(needed.into_iter().find(|&goal| tree.is_explored(goal))).unwrap_or(start)
}
