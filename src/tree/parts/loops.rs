//! The goals that steps have closed against other goals, and an index of those they could close on.

use rustc_hash::FxHashMap;

use super::ids::{GoalId, GoalSlot};
use crate::logic::ancestors::{LoopIndex, LoopKey};
use crate::term::Time;

/// A closed goal holds if its target does. Nothing here needs that to be an ancestor.
#[derive(Clone, Copy)]
pub struct Loop {
    pub target: GoalId,
    pub time: Time,
}

#[derive(Default)]
pub struct Loops {
    closed: FxHashMap<GoalId, Loop>,
    /// The first goal of each body under a recursive goal, filed by that goal as it was before it
    /// got the body. A derivation does without until it has a coinductive predicate.
    index: Option<LoopIndex<GoalSlot>>,
}

impl Loops {
    pub fn is_empty(&self) -> bool {
        self.closed.is_empty()
    }

    pub fn get(&self, goal: GoalId) -> Option<Loop> {
        self.closed.get(&goal).copied()
    }

    pub fn iter(&self) -> impl Iterator<Item = (GoalId, Loop)> {
        self.closed.iter().map(|(&goal, &closed)| (goal, closed))
    }

    pub fn close(&mut self, goal: GoalId, closed: Loop) {
        let before = self.closed.insert(goal, closed);
        debug_assert!(before.is_none());
    }

    pub fn reopen(&mut self, goal: GoalId) {
        self.closed.remove(&goal);
    }

    pub fn index(&self) -> Option<&LoopIndex<GoalSlot>> {
        self.index.as_ref()
    }

    pub fn start_index(&mut self) {
        self.index = Some(LoopIndex::default());
    }

    /// Bodies must be filed in the order of their making.
    pub fn file(&mut self, key: LoopKey, body: GoalSlot) {
        self.index.iter_mut().for_each(|index| index.push(key, body));
    }

    pub fn truncate(&mut self, goals: GoalSlot) {
        self.index.iter_mut().for_each(|index| index.chains.pop_while(|body| body >= goals));
    }
}
