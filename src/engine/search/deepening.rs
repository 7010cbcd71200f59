//! Iterative deepening on the number of goals in a proof.

use super::mode::Order;

/// The bound of the current round, and how it grows.
///
/// Goals count only from the first choice that is still open, so a run without choices is never
/// cut off or repeated. The bound grows so that each round takes about twice the steps of the last.
#[derive(Clone)]
pub(super) struct Deepening {
    /// The branch is cut off once it has more goals than this.
    ceiling: u32,
    /// Whether this round has cut off a branch that might have led somewhere.
    cut_off: bool,
    round: u32,
    bound: Option<u32>,
    growth: u32,
    counted_from: u64,
    last_cost: u64,
}

impl Deepening {
    pub fn new(order: Order) -> Self {
        let bound = (order == Order::Deepening).then_some(2);
        Self {
            ceiling: u32::MAX,
            cut_off: false,
            round: 0,
            bound,
            growth: 1,
            counted_from: 0,
            last_cost: 0,
        }
    }

    #[inline]
    pub fn first_choice(&mut self, nodes: u32, tick: u64) {
        if let Some(bound) = self.bound
            && !self.cut_off
        {
            (self.ceiling, self.counted_from) = (nodes.saturating_add(bound), tick);
        }
    }

    #[inline]
    pub fn is_exceeded_by(&self, nodes: u32) -> bool {
        nodes > self.ceiling
    }

    /// Lets a branch that has no alternative go on until its next choice.
    pub fn lift(&mut self) {
        self.ceiling = u32::MAX;
    }

    pub fn cut_off(&mut self) {
        self.cut_off = true;
    }

    pub fn has_cut_off(&self) -> bool {
        self.cut_off
    }

    pub fn round(&self) -> u32 {
        self.round
    }

    /// Whether depth-first search without a bound would have gone otherwise by now.
    pub fn has_diverged(&self) -> bool {
        self.cut_off || self.round > 0
    }

    /// Moves on to the next round, unless this one saw everything.
    pub fn deepen(&mut self, tick: u64) -> bool {
        let Some(bound) = self.bound.as_mut().filter(|_| self.cut_off) else { return false };
        let cost = tick - self.counted_from;
        if cost > self.last_cost.saturating_mul(3) {
            self.growth = self.growth.div_ceil(2);
        } else if cost < self.last_cost.saturating_mul(3) / 2 {
            self.growth += self.growth.div_ceil(2);
        }
        self.growth = self.growth.min(*bound);
        *bound = bound.saturating_add(self.growth);
        (self.ceiling, self.cut_off, self.last_cost) = (u32::MAX, false, cost);
        self.round += 1;
        true
    }
}
