//! Short references to goals, for the record of a step.
//!
//! Taking a step names the goals on its way, so a line of steps takes room in proportion to its
//! length, however deep it goes. Names do not depend on what was explored.

use smallvec::SmallVec;

use super::ids::{GoalId, GoalSlot, Name};
use super::nodes::Nodes;

/// From a goal to one of the goals below it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Hop {
    pub or: u32,
    pub goal: u32,
}

/// A goal, reached from the nearest one that has a name.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct GoalRef {
    pub anchor: Name,
    pub hops: SmallVec<[Hop; 6]>,
}

/// Later than any name that is given out.
const UNNAMED: Name = Name(u32::MAX);

/// The ancestors of a named goal all have earlier names.
#[derive(Clone, Default)]
pub struct Addresses {
    names: Vec<Name>,
    named: Vec<GoalSlot>,
}

impl Addresses {
    #[inline]
    pub fn add_goal(&mut self) {
        self.names.push(UNNAMED);
    }

    pub fn next_name(&self) -> Name {
        Name(self.named.len() as u32)
    }

    /// A goal's name, if that comes before `end`.
    #[inline]
    pub fn name(&self, goal: GoalId, end: Name) -> Option<Name> {
        Some(self.names[goal.index()]).filter(|&name| name < end)
    }

    #[inline]
    pub fn goal(&self, name: Name) -> GoalSlot {
        self.named[name.0 as usize]
    }

    /// Names a goal and its unnamed ancestors, from the top down.
    pub fn give_name(&mut self, nodes: &Nodes, goal: GoalId) {
        let (first, mut next) = (self.named.len(), Some(goal));
        while let Some(goal) = next.filter(|goal| self.names[goal.index()] == UNNAMED) {
            self.named.push(goal.slot);
            next = nodes.parent(goal);
        }
        self.named[first..].reverse();
        for (name, slot) in (first as u32..).map(Name).zip(&self.named[first..]) {
            self.names[slot.index()] = name;
        }
    }

    /// Takes back the names from one on, and drops the goals from a slot on.
    pub fn truncate(&mut self, names: Name, goals: GoalSlot) {
        for slot in self.named.drain(names.0 as usize..) {
            self.names[slot.index()] = UNNAMED;
        }
        self.names.truncate(goals.index());
    }
}
