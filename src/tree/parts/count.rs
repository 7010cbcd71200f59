//! A count of a goal's or-nodes in one byte. What does not fit is in a table that all goals share.

use rustc_hash::FxHashMap;

use super::ids::{GoalId, GoalSlot};

pub type Excess = FxHashMap<GoalSlot, u32>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Count(u8);

impl Count {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    #[inline]
    pub fn increment(&mut self, goal: GoalId, excess: &mut Excess) {
        match self.0 {
            u8::MAX => add_to_excess(goal, excess),
            _ => self.0 += 1,
        }
    }

    #[inline]
    pub fn decrement(&mut self, goal: GoalId, excess: &mut Excess) {
        if self.0 < u8::MAX || !take_from_excess(goal, excess) {
            self.0 -= 1;
        }
    }

    pub fn clear(&mut self, goal: GoalId, excess: &mut Excess) {
        if std::mem::take(&mut self.0) == u8::MAX {
            excess.remove(&goal.slot);
        }
    }
}

#[cold]
fn add_to_excess(goal: GoalId, excess: &mut Excess) {
    *excess.entry(goal.slot).or_default() += 1;
}

#[cold]
fn take_from_excess(goal: GoalId, excess: &mut Excess) -> bool {
    excess.get_mut(&goal.slot).filter(|more| **more > 0).map(|more| *more -= 1).is_some()
}
