//! Counting a machine's steps, and deciding when it must pause.

use std::time::{Duration, Instant};

use crate::support::control::WORK_PER_RUN;
use crate::term::Heap;

const SUMS_PER_LOOK: u64 = 4;
const LONGEST_RUN: Duration = Duration::from_millis(20);
/// Comparing a goal with its ancestors, or an answer with the earlier ones, takes longer the
/// deeper a search goes. Beyond the free nodes that counts as steps, so that time is linear in them.
const FREE_NODES: u64 = 3 << 22;
const NODES_IN_A_STEP: u64 = 256;

#[derive(Clone)]
pub(super) struct Clock {
    /// Steps taken, on all branches.
    pub ticks: u64,
    /// Resolution may run on without coming back to the main loop until this tick,
    horizon: u64,
    /// or until the heap has done this much work.
    work_horizon: u64,
    compared: u64,
    sums: u64,
    last_pause: Instant,
}

impl Clock {
    pub fn new() -> Self {
        Self {
            ticks: 0,
            horizon: 0,
            work_horizon: 0,
            compared: 0,
            sums: 0,
            last_pause: Instant::now(),
        }
    }

    pub fn reset(&mut self) {
        (self.ticks, self.compared) = (0, 0);
    }

    /// The steps that count towards a limit.
    pub fn spent(&self) -> u64 {
        self.ticks + self.compared.saturating_sub(FREE_NODES) / NODES_IN_A_STEP
    }

    pub fn charge_comparisons(&mut self, nodes: u64) {
        self.compared += nodes;
    }

    pub fn begin_run(&mut self, heap: &Heap) {
        self.work_horizon = heap.work() + WORK_PER_RUN;
    }

    #[inline]
    pub fn has_worked_enough(&self, heap: &Heap) -> bool {
        heap.work() >= self.work_horizon
    }

    #[inline]
    pub fn run_on_until(&mut self, tick: u64) {
        self.horizon = tick;
    }

    /// Makes each goal come back to the main loop.
    #[inline]
    pub fn go_step_by_step(&mut self) {
        self.horizon = self.ticks;
    }

    #[inline]
    pub fn may_run_on(&self, heap: &Heap) -> bool {
        self.ticks < self.horizon && !self.has_worked_enough(heap)
    }

    /// Counts an arithmetic goal, and says whether it is time to pause. Only the time of day shows
    /// what arithmetic on huge numbers costs.
    pub fn is_overdue_after_sum(&mut self) -> bool {
        self.sums += 1;
        let overdue =
            self.sums.is_multiple_of(SUMS_PER_LOOK) && self.last_pause.elapsed() > LONGEST_RUN;
        if overdue {
            self.last_pause = Instant::now();
        }
        overdue
    }
}
