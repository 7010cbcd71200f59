//! The limits of one stretch of new steps.

use std::time::Instant;

use crate::engine::prolog::Machine;
use crate::engine::search::{Limit, Limits};
use crate::term::{Symbol, Time};

/// The index marks times with their highest bit, and keeps several for a step.
const MOST_STEPS: Time = Time(1 << 29);
/// A budget of fewer steps than this is looked at after each, so that it is not overrun by much.
const SHORT: u64 = 1 << 16;

pub(super) struct Budget {
    pub limits: Limits,
    started: Instant,
    calls_before: u64,
    names_before: usize,
}

impl Budget {
    pub fn new(limits: Limits, machine: &Machine) -> Self {
        let (calls_before, names_before) = (machine.steps(), Symbol::total_bytes());
        Self { limits, started: Instant::now(), calls_before, names_before }
    }

    pub fn is_short(&self) -> bool {
        self.limits.steps < SHORT
    }

    /// The limit that is reached by a machine, with a trace and an output of some sizes.
    pub fn reached(&self, machine: &Machine, trace: usize, output: usize) -> Option<Limit> {
        let (limits, names) = (self.limits, Symbol::total_bytes() - self.names_before);
        if machine.steps().saturating_sub(self.calls_before) >= limits.steps
            || machine.time() >= MOST_STEPS
        {
            Some(Limit::Steps)
        } else if machine.bytes() + names > limits.bytes || trace / 2 > limits.bytes {
            Some(Limit::Memory)
        } else if output > limits.output_bytes() {
            Some(Limit::Output)
        } else {
            limits.time.is_some_and(|time| self.started.elapsed() > time).then_some(Limit::Time)
        }
    }
}
