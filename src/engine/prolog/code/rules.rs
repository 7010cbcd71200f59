//! Which rules of the database have instructions. One gets them when it has run a few times.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU8, AtomicU32};

use super::Address;

/// A rule that runs only a few times would not repay its compiling.
pub const RUNS_BEFORE_COMPILING: u8 = 16;

/// What is kept with a clause of the database. Only a run without ports uses it, and no other
/// machine shares that one's clauses.
pub struct RuleCode {
    runs_left: AtomicU8,
    /// [`Address::YIELD`] while it has no instructions.
    start: AtomicU32,
}

impl RuleCode {
    /// A ground fact is always unified as it stands.
    pub fn new(is_ground_fact: bool) -> Self {
        let runs = if is_ground_fact { 0 } else { RUNS_BEFORE_COMPILING };
        Self { runs_left: runs.into(), start: Address::YIELD.0.into() }
    }

    #[inline(always)]
    pub fn start(&self) -> Option<Address> {
        Some(Address(self.start.load(Relaxed))).filter(|&it| it != Address::YIELD)
    }

    pub(super) fn set_start(&self, start: Address) {
        self.start.store(start.0, Relaxed);
    }

    /// Counts an interpreted run, and says whether this is the one after which to compile it.
    #[inline(always)]
    pub fn count_run(&self) -> bool {
        let left = self.runs_left.load(Relaxed);
        self.runs_left.store(left.saturating_sub(1), Relaxed);
        left == 1
    }
}
