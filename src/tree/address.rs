//! Saying which goal is meant: by the paper's address, or briefly, for the record of a step.

use super::{GoalId, Name, Node, OrId, Phase, Tree};
use crate::evidence::Rule;

/// From a goal to one of the goals below it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Hop {
    pub or: u32,
    pub goal: u32,
}

/// A goal, reached from the nearest one that has a name. Taking a step names the goals on its
/// way, so a line of steps takes room in proportion to its length, however deep it goes.
/// It does not depend on what was explored.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct GoalRef {
    pub anchor: Name,
    pub hops: Vec<Hop>,
}

/// Why an address leads nowhere.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Unreachable {
    #[error("there is no such goal")]
    NoGoal,
    #[error("the goal's predicate has no clause {0}")]
    NoClause(u32),
    #[error("or-node {number} is closed")]
    Closed { goal: GoalId, number: u32, rule: Rule },
    #[error("or-node {0} is still open, so it has no goals yet")]
    Open(u32),
    #[error("the goal is waiting")]
    Waiting(GoalId),
    #[error("a loop has closed the goal, so it is a leaf")]
    Looped,
}

impl Tree {
    /// The or-node with a number, unless it is closed. It explores the goal.
    pub fn find_or(&mut self, goal: GoalId, number: u32) -> Result<OrId, Unreachable> {
        if self.looped(goal).is_some() {
            return Err(Unreachable::Looped);
        }
        self.explore(goal);
        if self.now() == self.tip() {
            self.insist(goal);
        }
        let found = self.or_nodes(goal).find(|&or| self.number(or) == number);
        match found.map(|or| (or, self.phase(or))) {
            Some((_, Phase::Waiting)) => Err(Unreachable::Waiting(goal)),
            Some((or, Phase::Open | Phase::Clause)) => Ok(or),
            _ => Err(match Rule::numbered(&self.program, self.callee(goal), number) {
                Some(rule) => Unreachable::Closed { goal, number, rule },
                None => Unreachable::NoClause(number),
            }),
        }
    }

    pub fn hop(&mut self, goal: GoalId, hop: Hop) -> Result<GoalId, Unreachable> {
        let or = self.find_or(goal, hop.or)?;
        if self.phase(or) == Phase::Open {
            return Err(Unreachable::Open(hop.or));
        }
        self.children(or).nth(hop.goal as usize).ok_or(Unreachable::NoGoal)
    }

    /// The hop that leads to a goal from its parent.
    pub fn hop_to(&self, goal: GoalId) -> Option<Hop> {
        self.parent_or(goal).map(|or| Hop { or: self.number(or), goal: self.goals[goal].position })
    }

    pub fn reach(&mut self, reference: &GoalRef) -> Result<GoalId, Unreachable> {
        let anchor = self.named_goal(reference.anchor).ok_or(Unreachable::NoGoal)?;
        reference.hops.iter().try_fold(anchor, |goal, &hop| self.hop(goal, hop))
    }

    /// Like [`Tree::reach`], but explores nothing.
    pub fn peek(&self, reference: &GoalRef) -> Option<GoalId> {
        reference.hops.iter().try_fold(self.named_goal(reference.anchor)?, |goal, hop| {
            let or = self.or_nodes(goal).find(|&or| self.number(or) == hop.or)?;
            self.children(or).nth(hop.goal as usize)
        })
    }

    pub fn named_goal(&self, name: Name) -> Option<GoalId> {
        self.named
            .get(name.0 as usize)
            .copied()
            .filter(|_| name.0 < self.checkpoint_after(self.now()).named)
    }

    /// Whether a step up to the time in view has led to or through a goal.
    pub fn is_named(&self, goal: GoalId) -> bool {
        self.goals[goal].name.0 < self.checkpoint_after(self.now()).named
    }

    pub fn first_step_through(&self, goal: GoalId) -> Option<crate::term::Time> {
        self.is_named(goal).then(|| self.named_at(self.goals[goal].name))
    }

    /// A reference that holds at the time in view, and still does after rewinding to it.
    pub fn refer(&self, mut goal: GoalId) -> GoalRef {
        let mut hops = Vec::new();
        while !self.is_named(goal)
            && let Some(parent) = self.parent(goal)
        {
            hops.extend(self.hop_to(goal));
            goal = parent;
        }
        hops.reverse();
        GoalRef { anchor: self.goals[goal].name, hops }
    }

    /// Names a goal and its unnamed ancestors, from the top down.
    pub(super) fn give_name(&mut self, goal: GoalId) -> Name {
        let upwards = self.lineage(goal);
        let unnamed: Vec<_> =
            upwards.take_while(|&goal| self.goals[goal].name == Name::NONE).collect();
        for goal in unnamed.into_iter().rev() {
            self.goals[goal].name = Name(self.named.len() as u32);
            self.named.push(goal);
        }
        self.goals[goal].name
    }

    /// The time of the step that named a goal.
    pub fn named_at(&self, name: Name) -> crate::term::Time {
        crate::term::Time(
            self.moments.partition_point(|moment| moment.before.named <= name.0) as u32 - 1,
        )
    }

    /// The numbers of a node's address, last first.
    pub fn address_upwards(&self, node: Node) -> impl Iterator<Item = u32> {
        let goal = self.goal_at(node);
        let own = if let Node::Or(or) = node { Some(self.number(or)) } else { None };
        let parts = |goal| {
            [Some(self.goals[goal].position), self.parent_or(goal).map(|or| self.number(or))]
        };
        own.into_iter().chain(self.lineage(goal).flat_map(parts).flatten())
    }

    /// A node's address. Only the last `most` numbers are given, after `ellipsis`.
    pub fn address(&self, node: Node, most: usize, ellipsis: &str) -> String {
        let mut upwards = self.address_upwards(node);
        let mut parts: Vec<_> = upwards.by_ref().take(most).map(|part| part.to_string()).collect();
        parts.reverse();
        format!("{}{}", if upwards.next().is_some() { ellipsis } else { "" }, parts.join("."))
    }
}
