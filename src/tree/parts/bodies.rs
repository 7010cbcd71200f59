//! What the goals of one body know of their ancestors, so that those need not be walked.

use std::num::NonZeroU32;
use std::ops::Index;

use super::ids::GoalSlot;
use super::sites::Site;
use crate::program::Callee;

/// The goals of an or-node or of the query.
#[derive(Clone, Copy)]
pub struct Body {
    pub first: GoalSlot,
    /// How many goals are above them.
    pub depth: u32,
    /// From this depth down, those are all in the parent's cycle of calls.
    cycle_top: u32,
    /// A body above, chosen so that any other is a logarithmic number of jumps away.
    jump: BodyIndex,
}

impl Body {
    /// The depth from which the ancestors of one of its goals are all in that goal's cycle of calls.
    #[inline]
    pub fn cycle_top_of(&self, site: Site) -> u32 {
        if site.starts_a_cycle { self.depth } else { self.cycle_top }
    }
}

#[derive(Clone, Copy)]
pub struct BodyIndex(NonZeroU32);

impl BodyIndex {
    pub const QUERY: Self = Self(NonZeroU32::MIN);

    #[inline]
    fn new(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    #[inline]
    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Clone)]
pub struct Bodies {
    /// In the order of their making, which is that of their goals' slots.
    all: Vec<Body>,
    /// How many goals above each are not built in. Only observations need that, so a derivation
    /// does without until it has a coinductive predicate.
    calls: Vec<u32>,
}

impl Default for Bodies {
    fn default() -> Self {
        let (first, jump) = (GoalSlot::FIRST, BodyIndex::QUERY);
        Self { all: vec![Body { first, depth: 0, cycle_top: 0, jump }], calls: Vec::new() }
    }
}

impl Index<BodyIndex> for Bodies {
    type Output = Body;

    #[inline]
    fn index(&self, body: BodyIndex) -> &Body {
        &self.all[body.index()]
    }
}

impl Bodies {
    /// The slot after a body's goals, unless it is the youngest.
    #[inline]
    pub fn end_of(&self, body: BodyIndex) -> Option<GoalSlot> {
        self.all.get(body.index() + 1).map(|next| next.first)
    }

    /// Adds a body under a goal of another. The jump is Myers' skew-binary one.
    #[inline]
    pub fn add(&mut self, first: GoalSlot, around_parent: BodyIndex, parent: Site) -> BodyIndex {
        let above = self[around_parent];
        let far = self[above.jump];
        let is_even = above.depth - far.depth == far.depth - self[far.jump].depth;
        let index = BodyIndex::new(self.all.len());
        self.all.push(Body {
            first,
            depth: above.depth + 1,
            cycle_top: above.cycle_top_of(parent),
            jump: if is_even { far.jump } else { around_parent },
        });
        if !self.calls.is_empty() {
            self.count_calls(around_parent, parent.callee);
        }
        index
    }

    pub fn under_or_nodes(&self) -> impl Iterator<Item = BodyIndex> + use<> {
        (1..self.all.len()).map(BodyIndex::new)
    }

    pub fn calls(&self, body: BodyIndex) -> u32 {
        self.calls[body.index()]
    }

    /// Counts those of the query. The other bodies must follow in order.
    pub fn start_counting_calls(&mut self) {
        self.calls = vec![0];
    }

    pub fn count_calls(&mut self, around_parent: BodyIndex, parent: Callee) {
        self.calls
            .push(self.calls(around_parent) + u32::from(matches!(parent, Callee::Defined(_))));
    }

    /// Jumps up from a body for as long as that stays below a depth.
    pub fn jump_below(&self, mut body: BodyIndex, depth: u32) -> BodyIndex {
        while self[self[body].jump].depth > depth {
            body = self[body].jump;
        }
        body
    }

    /// Drops those whose goals lie from a slot on. The query's stays.
    pub fn truncate(&mut self, goals: GoalSlot) {
        self.all.truncate(self.all.partition_point(|body| body.first < goals).max(1));
        self.calls.truncate(self.all.len());
    }
}
