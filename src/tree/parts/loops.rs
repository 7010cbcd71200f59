//! The goals that steps have closed against other goals, and an index of those they could close on.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::ids::{GoalId, GoalSlot};
use crate::logic::ancestors::{LoopIndex, LoopKey};
use crate::term::Time;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Closing {
    /// Against an ancestor.
    Loop,
    /// Against any other goal.
    Citation,
}

/// A closed goal holds if its target does.
#[derive(Clone, Copy)]
pub struct Reference {
    pub kind: Closing,
    pub target: GoalId,
    pub time: Time,
}

#[derive(Clone, Default)]
pub struct Loops {
    closed: FxHashMap<GoalId, Reference>,
    /// The goals that are closed against each target in each way, oldest first.
    referrers: FxHashMap<GoalId, [SmallVec<[GoalId; 2]>; 2]>,
    /// The goals that citations close, oldest first.
    citing: Vec<GoalId>,
    /// The closed goals that had steps below them, which are now out of sight.
    burying: Vec<GoalId>,
    /// The first goal of each body under a recursive goal, filed by that goal as it was before it
    /// got the body. A derivation does without until it has a coinductive predicate.
    index: Option<LoopIndex<GoalSlot>>,
}

impl Loops {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.closed.is_empty()
    }

    #[inline]
    pub fn get(&self, goal: GoalId) -> Option<Reference> {
        if self.is_empty() { None } else { self.look_up(goal) }
    }

    /// Kept apart, since most trees have no loop and every change to a goal asks.
    #[inline(never)]
    fn look_up(&self, goal: GoalId) -> Option<Reference> {
        self.closed.get(&goal).copied()
    }

    pub fn iter(&self) -> impl Iterator<Item = (GoalId, Reference)> {
        self.closed.iter().map(|(&goal, &closed)| (goal, closed))
    }

    pub fn citing(&self) -> &[GoalId] {
        &self.citing
    }

    pub fn burying(&self) -> &[GoalId] {
        &self.burying
    }

    #[inline]
    pub fn referrers(&self, target: GoalId, kind: Closing) -> &[GoalId] {
        if self.is_empty() {
            return &[];
        }
        self.referrers.get(&target).map_or(&[], |all| &all[kind as usize])
    }

    #[inline]
    pub fn is_target(&self, goal: GoalId) -> bool {
        !self.is_empty() && self.referrers.contains_key(&goal)
    }

    pub fn close(&mut self, goal: GoalId, closed: Reference) {
        let before = self.closed.insert(goal, closed);
        debug_assert!(before.is_none());
        self.referrers.entry(closed.target).or_default()[closed.kind as usize].push(goal);
        self.citing.extend((closed.kind == Closing::Citation).then_some(goal));
    }

    /// Notes that the goal just closed had steps below it.
    pub fn bury(&mut self, goal: GoalId) {
        self.burying.push(goal);
    }

    /// Goals must be reopened newest first.
    pub fn reopen(&mut self, goal: GoalId) {
        let Some(closed) = self.closed.remove(&goal) else { return };
        if let Some(all) = self.referrers.get_mut(&closed.target) {
            all[closed.kind as usize].pop();
            if all.iter().all(SmallVec::is_empty) {
                self.referrers.remove(&closed.target);
            }
        }
        self.citing.pop_if(|last| *last == goal);
        self.burying.pop_if(|last| *last == goal);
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
