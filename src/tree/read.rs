//! Reading the tree as of the time in view.

use super::{GoalId, GoalState, Node, OrId, Phase, Tree};
use crate::evidence::Rule;
use crate::program::Callee;
use crate::term::{Climber, Printer, Term, Time};

impl Tree {
    pub fn roots(&self) -> &[GoalId] {
        &self.roots
    }

    /// Whether a node is part of the tree in view. Rewinding makes ids stale.
    pub fn holds(&self, node: Node) -> bool {
        let goal = match node {
            Node::Goal(goal) => Some(goal).filter(|&goal| self.goals.contains_key(goal)),
            Node::Or(or) => self.ors.get(or).map(|or| or.goal),
        };
        goal.is_some_and(|goal| self.born(goal) <= self.now())
    }

    pub fn term(&self, goal: GoalId) -> Term {
        self.goals[goal].term
    }

    pub fn callee(&self, goal: GoalId) -> Callee {
        self.program.callee(&self.heap, self.term(goal)).unwrap_or(Callee::Undefined)
    }

    pub fn is_coinductive(&self, goal: GoalId) -> bool {
        self.marking().covers(self.callee(goal))
    }

    pub fn depth(&self, goal: GoalId) -> u32 {
        self.goals[goal].depth
    }

    pub fn born(&self, goal: GoalId) -> Time {
        self.goals[goal].parent.map_or(Time::START, |or| self.ors[or].settled)
    }

    pub fn parent_or(&self, goal: GoalId) -> Option<OrId> {
        self.goals[goal].parent
    }

    pub fn parent(&self, goal: GoalId) -> Option<GoalId> {
        self.parent_or(goal).map(|or| self.goal_of(or))
    }

    pub fn goal_of(&self, or: OrId) -> GoalId {
        self.ors[or].goal
    }

    /// The node itself, or the goal that an or-node belongs to.
    pub fn goal_at(&self, node: Node) -> GoalId {
        match node {
            Node::Goal(goal) => goal,
            Node::Or(or) => self.goal_of(or),
        }
    }

    /// The goal itself, and then its ancestors.
    pub fn lineage(&self, goal: GoalId) -> impl Iterator<Item = GoalId> {
        std::iter::successors(Some(goal), |&goal| self.parent(goal))
    }

    /// The proper ancestors, nearest first.
    pub fn ancestors(&self, goal: GoalId) -> impl Iterator<Item = GoalId> {
        self.lineage(goal).skip(1)
    }

    /// The goal's ancestor at a depth, or the goal itself if it is no deeper.
    pub fn ancestor_at(&self, mut goal: GoalId, depth: u32) -> GoalId {
        while self.depth(goal) > depth
            && let Some(parent) = self.parent(goal)
        {
            let jump = self.goals[goal].jump;
            goal = if self.depth(jump) >= depth { jump } else { parent };
        }
        goal
    }

    pub fn is_ancestor(&self, ancestor: GoalId, goal: GoalId) -> bool {
        ancestor != goal && self.ancestor_at(goal, self.depth(ancestor)) == ancestor
    }

    /// The depth from which the goal's ancestors are all in its own cycle of calls.
    pub fn run_start(&self, goal: GoalId) -> u32 {
        self.goals[goal].run
    }

    /// The stored or-nodes of a goal, even under a loop.
    pub(super) fn stored_ors(&self, goal: GoalId) -> impl Iterator<Item = OrId> {
        std::iter::successors(self.goals[goal].first_or, |&or| self.ors[or].next)
    }

    /// A goal's or-nodes in clause order, but for those closed from the start.
    pub fn or_nodes(&self, goal: GoalId) -> impl Iterator<Item = OrId> {
        let first = self.goals[goal].first_or.filter(|_| self.looped(goal).is_none());
        std::iter::successors(first, |&or| self.next_or(or))
    }

    pub fn next_or(&self, or: OrId) -> Option<OrId> {
        self.ors[or].next
    }

    pub fn children(&self, or: OrId) -> impl Iterator<Item = GoalId> {
        let first = self.ors[or].first_child.filter(|_| self.ors[or].settled <= self.now());
        std::iter::successors(first, |&goal| self.next_goal(goal))
    }

    pub fn next_goal(&self, goal: GoalId) -> Option<GoalId> {
        self.goals[goal].next
    }

    pub fn rule(&self, or: OrId) -> Rule {
        self.ors[or].rule
    }

    /// The or-node's part of an address.
    pub fn number(&self, or: OrId) -> u32 {
        self.rule(or).number(&self.program)
    }

    pub fn phase(&self, or: OrId) -> Phase {
        let (node, now) = (&self.ors[or], self.now());
        if node.settled <= now {
            node.phase
        } else if now < node.opened {
            Phase::Waiting
        } else if self
            .blocked
            .get(&or)
            .is_some_and(|spells| spells.iter().any(|spell| spell.covers(now)))
        {
            Phase::Blocked
        } else {
            Phase::Open
        }
    }

    /// When an or-node became a clause or closed.
    pub fn settled_at(&self, or: OrId) -> Option<Time> {
        self.ors[or].settled.by(self.now()).or_else(|| {
            let spells = self.blocked.get(&or)?;
            spells.iter().find(|spell| spell.covers(self.now())).map(|spell| spell.from)
        })
    }

    /// The ancestor that a loop has closed the goal against, and when.
    pub fn looped(&self, goal: GoalId) -> Option<(GoalId, Time)> {
        let closed = self.loops.get(&goal).filter(|closed| closed.time <= self.now())?;
        Some((closed.ancestor, closed.time))
    }

    pub fn proved_at(&self, goal: GoalId) -> Option<Time> {
        self.goals[goal].proved.by(self.now())
    }

    pub fn failed_at(&self, goal: GoalId) -> Option<Time> {
        self.goals[goal].failed.by(self.now()).or_else(|| {
            let spells = self.past_failures.get(&goal)?;
            spells.iter().find(|spell| spell.covers(self.now())).map(|spell| spell.from)
        })
    }

    pub fn state(&self, goal: GoalId) -> GoalState {
        let node = &self.goals[goal];
        if let Some((ancestor, _)) = self.looped(goal) {
            GoalState::Looped(ancestor)
        } else if node.inductive <= self.now() {
            GoalState::Proved
        } else if node.proved <= self.now() {
            self.assumptions
                .get(&goal)
                .map_or(GoalState::Proved, |&depth| GoalState::Assuming(depth))
        } else if self.failed_at(goal).is_some() {
            GoalState::Failed
        } else if !self.is_explored(goal) {
            GoalState::Unexplored
        } else if self.stored_ors(goal).take(2).any(|or| self.phase(or) == Phase::Waiting) {
            GoalState::Waiting
        } else {
            GoalState::Open
        }
    }

    pub fn is_explored(&self, goal: GoalId) -> bool {
        self.goals[goal].explored && !self.is_abridged(goal)
    }

    pub fn or_is_proved(&self, or: OrId) -> bool {
        self.phase(or) == Phase::Clause
            && self.children(or).all(|goal| self.proved_at(goal).is_some())
    }

    /// Whether an or-node is closed, or is a clause with a failed goal.
    pub fn or_is_dead(&self, or: OrId) -> bool {
        self.phase(or).is_closed() || self.children(or).any(|goal| self.failed_at(goal).is_some())
    }

    /// The goal after this one from top to bottom. Walking a whole tree this way takes linear time.
    pub fn following(&self, goal: GoalId) -> Option<GoalId> {
        let first_under = |first| {
            std::iter::successors(first, |&or| self.next_or(or))
                .find_map(|or| self.children(or).next())
        };
        first_under(self.or_nodes(goal).next()).or_else(|| {
            let mut upwards = self.lineage(goal);
            upwards.find_map(|goal| {
                self.next_goal(goal).or_else(|| first_under(self.next_or(self.parent_or(goal)?)))
            })
        })
    }

    /// Every goal in view, from top to bottom.
    pub fn all_goals(&self) -> impl Iterator<Item = GoalId> {
        std::iter::successors(self.roots.first().copied(), |&goal| self.following(goal))
    }

    /// The goal that the step at a time acted on.
    pub fn goal_of_step(&self, time: Time) -> Option<GoalId> {
        self.named.get(self.moments.get(time.index())?.goal.0 as usize).copied()
    }

    /// The picker's default: the first open or-node of the oldest goal that a proof still needs,
    /// inductive goals before coinductive ones.
    pub fn default_move(&self) -> Option<OrId> {
        self.moments[self.now().index()].default
    }

    /// The deepest observation that this line has held so far under the present marking.
    pub fn observed(&self) -> u32 {
        self.moments[self.now().index()].observed
    }

    /// Lends a printer that knows the names of the tree's variables.
    pub fn print<T>(&self, ascii: bool, action: impl FnOnce(&mut Printer) -> T) -> T {
        let name = |var| self.names.get(var);
        let climber =
            Climber { shortcuts: &self.shortcuts, tip: (!self.previewing).then(|| self.tip()) };
        let mut printer = Printer::new(&self.heap, &self.program.operators)
            .named(&name)
            .climbing(climber)
            .ascii(ascii);
        printer.reserve(&self.query_vars);
        action(&mut printer)
    }
}
