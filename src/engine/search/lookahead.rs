//! Dropping a branch once any of its goals, not just the next, has no way forward.

use super::goal::Goal;
use super::setup::Setup;
use crate::logic::prospect::{Prospect, prospect};
use crate::program::Registers;
use crate::term::Heap;

/// The first steps are each followed by a look, so that small programs fail where they should.
const EAGER_TICKS: u64 = 256;
/// Later, this many steps pass for each goal that was looked at.
const STEPS_PER_GOAL: u64 = 16;

/// What one look found.
pub(super) struct Sight {
    pub dead: Option<Goal>,
    pub goals_seen: u64,
}

/// When to look next.
#[derive(Clone)]
pub(super) struct LookAhead {
    due: u64,
}

impl LookAhead {
    pub const NEVER: Self = Self { due: u64::MAX };

    /// Prolog does not look ahead, so `depth` does not either.
    pub fn from_tick(setup: &Setup, due: u64) -> Self {
        if setup.is_fair() { Self { due } } else { Self::NEVER }
    }

    #[inline]
    pub fn due(&self) -> u64 {
        self.due
    }

    pub fn reschedule(&mut self, tick: u64, sight: &Sight) {
        if self.due == Self::NEVER.due {
            return;
        }
        self.due = tick
            + match sight.dead {
                _ if tick < EAGER_TICKS => 1,
                // A dead goal is likely to be in the next branch too.
                Some(_) if sight.goals_seen < STEPS_PER_GOAL => 1,
                Some(_) => sight.goals_seen,
                None => sight.goals_seen * STEPS_PER_GOAL,
            };
    }
}

/// Finds the first goal that cannot succeed. Its failure must hide no error and no ordered goal,
/// so the look ends at a goal that may come to one.
pub(super) fn look(
    setup: &Setup,
    heap: &mut Heap,
    registers: &mut Registers,
    goals: impl Iterator<Item = Goal>,
) -> Sight {
    let mut goals_seen = 0;
    for goal in goals {
        goals_seen += 1;
        let goal = goal.built(&setup.program, heap, registers);
        match prospect(&setup.program, heap, registers, (goal.term, goal.callee)) {
            Prospect::Dead if !setup.is_changed(heap, goal.term) => {
                return Sight { dead: Some(goal), goals_seen };
            }
            Prospect::Possible
                if setup.reach.hazard(&setup.program, heap, goal.term, None).is_none() => {}
            _ => break,
        }
    }
    Sight { dead: None, goals_seen }
}
