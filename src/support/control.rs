//! Watching and stopping long work from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// The nodes of terms that an engine may visit before it pauses, so that slow steps do not delay a stop.
pub const WORK_PER_RUN: u64 = 1 << 20;

/// Shared between long work and whoever waits for it. Clones refer to the same work.
#[derive(Clone, Default)]
pub struct Control(Arc<Shared>);

#[derive(Default)]
struct Shared {
    stop: AtomicBool,
    steps: AtomicU64,
}

impl Control {
    pub fn stop(&self) {
        self.0.stop.store(true, Relaxed);
    }

    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.0.stop.load(Relaxed)
    }

    /// Gets ready for the next piece of work.
    pub fn reset(&self) {
        self.0.stop.store(false, Relaxed);
        self.report(0);
    }

    pub fn report(&self, steps: u64) {
        self.0.steps.store(steps, Relaxed);
    }

    pub fn steps(&self) -> u64 {
        self.0.steps.load(Relaxed)
    }
}
