//! One tree as the user works on it: its steps, what they amount to, and what is selected.

use serde_json::{Value, json};

use super::proceed::{Halt, Next, PrologOrder, Purpose};
use super::standing::{Standing, Standings, claim};
use super::timeline::Timeline;
use super::words::INLINE_WIDTH;
use super::words::{goal_text, or_name, short_address};
use crate::debugger::{Audience, Basis, Error, Reply, Status};
use crate::tree::{Effort, GoalId, Node, Tree};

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
    /// The query's tree, at step 0.
    pub fn new(basis: &mut Basis) -> Self {
        let Basis { source, query, settings, .. } = &*basis;
        let tree = Tree::new(
            source.program.clone(),
            query,
            source.marking.clone(),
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

    pub fn standing(&self) -> &Standing {
        self.standings.current()
    }

    pub fn status(&self) -> Status {
        self.standing().status
    }

    pub fn status_text(&self) -> String {
        let observed = self.observed().map(|depth| format!(", observed to depth {depth}"));
        let step = self.timeline.step_in_view();
        format!("step {step}: {}{}", self.status().word(), observed.unwrap_or_default())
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
        json!({ "step": self.timeline.step_in_view().0, "status": self.status().word() })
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

/// The goal that the user is most likely to want next.
fn suggestion(tree: &mut Tree) -> GoalId {
    const NEARBY: usize = 64;
    let tree = tree;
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
