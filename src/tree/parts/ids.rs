//! The small values that all parts speak in.

use std::hash::Hash;
use std::num::NonZeroU32;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::arena::Generation;
use crate::term::Time;

macro_rules! ids {
    ($id:ident, $slot:ident) => {
        /// A node's place in the order of making. A rewind frees it for another.
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
        pub struct $slot(NonZeroU32);

        impl $slot {
            pub const FIRST: Self = Self(NonZeroU32::MIN);

            #[inline]
            pub fn new(index: usize) -> Self {
                Self(NonZeroU32::MIN.saturating_add(index as u32))
            }

            #[inline]
            pub fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }

        /// Older nodes come first in the order. An id goes stale when a rewind drops its node.
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
        pub struct $id {
            pub(in crate::tree) slot: $slot,
            pub(super) generation: Generation,
        }

        impl $id {
            #[inline]
            pub(in crate::tree) fn index(self) -> usize {
                self.slot.index()
            }
        }
    };
}

ids!(GoalId, GoalSlot);
ids!(OrId, OrSlot);

/// Consecutive slots, such as those of a body.
#[derive(Clone)]
pub struct GoalSlots(Range<u32>);

impl GoalSlots {
    pub const NONE: Self = Self(0..0);
}

impl GoalSlot {
    #[inline]
    pub fn up_to(self, end: Self) -> GoalSlots {
        GoalSlots(self.0.get()..end.0.get())
    }
}

impl Iterator for GoalSlots {
    type Item = GoalSlot;

    #[inline]
    fn next(&mut self) -> Option<GoalSlot> {
        self.0.next().and_then(NonZeroU32::new).map(GoalSlot)
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<GoalSlot> {
        self.0.nth(skipped).and_then(NonZeroU32::new).map(GoalSlot)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl ExactSizeIterator for GoalSlots {}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Node {
    Goal(GoalId),
    Or(OrId),
}

/// A goal's number among those that steps on this line have led to or through.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Name(pub u32);

/// How an or-node's head stands to its goal.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Phase {
    /// Its goal is built in and not settled, or has no meaning.
    Waiting,
    /// It unifies, but does not match.
    Open,
    /// Closed by the occurs check alone. A cyclic binding can still bring it back.
    Blocked,
    Closed,
    /// It matches.
    Clause,
}

impl Phase {
    pub fn is_closed(self) -> bool {
        matches!(self, Self::Blocked | Self::Closed)
    }

    pub(in crate::tree) fn is_final(self) -> bool {
        matches!(self, Self::Closed | Self::Clause)
    }
}

/// A stretch of time, for the few facts that can stop holding.
#[derive(Clone, Copy, Debug)]
pub struct Interval {
    pub from: Time,
    pub until: Time,
}

impl Interval {
    /// The start of the interval that holds a time.
    pub fn start_around(intervals: &[Self], time: Time) -> Option<Time> {
        let around =
            intervals.iter().find(|interval| (interval.from..interval.until).contains(&time));
        around.map(|interval| interval.from)
    }
}

/// A set of or-nodes of one tree, which holds until the next rewind.
#[derive(Default)]
pub struct OrSet(Vec<u64>);

impl OrSet {
    pub fn contains(&self, or: &OrId) -> bool {
        self.0.get(or.index() / 64).is_some_and(|word| word >> (or.index() % 64) & 1 == 1)
    }

    #[inline]
    pub(in crate::tree) fn insert(&mut self, or: OrId) {
        if self.0.len() <= or.index() / 64 {
            self.0.resize(or.index() / 64 + 1, 0);
        }
        self.0[or.index() / 64] |= 1 << (or.index() % 64);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// Drops what a side table has for some slots. Most tables are empty, and then that takes no time.
pub fn forget<K: Eq + Hash, V>(table: &mut FxHashMap<K, V>, slots: impl Iterator<Item = K>) {
    if !table.is_empty() {
        slots.for_each(|slot| _ = table.remove(&slot));
    }
}
