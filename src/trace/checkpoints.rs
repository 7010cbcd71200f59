//! Copies of the machine along a run, from which any step is a short run away.

use crate::engine::prolog::{Machine, Port};
use crate::term::Time;

/// Checkpoints are spaced so that together they take at most this much for each step.
const BYTES_A_STEP: usize = 8;
const LEAST_SPACING: u32 = 1 << 12;
/// How far before a step that the user went back to a spare checkpoint is kept.
const NEAR: u32 = 512;
/// A spare checkpoint of this size is kept however short the run is.
const SMALL_MACHINE: usize = 64 << 20;

/// A machine that has just reported a port.
#[derive(Clone)]
pub(super) struct Cursor {
    pub machine: Machine,
    pub time: Time,
    pub port: Option<Port>,
}

pub(super) struct Checkpoints {
    /// In order of time. The first is at the start.
    kept: Vec<Cursor>,
    /// It makes going back step by step cheap.
    near: Option<Cursor>,
    bytes: usize,
}

impl Checkpoints {
    pub fn new(start: Cursor) -> Self {
        Self { bytes: start.machine.bytes(), kept: vec![start], near: None }
    }

    pub fn start(&self) -> &Cursor {
        &self.kept[0]
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Keeps a copy of the machine at the last step, if enough steps have paid for it.
    #[inline]
    pub fn consider(&mut self, cursor: &Cursor) {
        if !cursor.time.0.is_multiple_of(LEAST_SPACING) {
            return;
        }
        let since = cursor.time.index() - self.kept[self.kept.len() - 1].time.index();
        if cursor.machine.bytes() <= since * BYTES_A_STEP {
            self.bytes += cursor.machine.bytes();
            self.kept.push(cursor.clone());
        }
    }

    /// Where on the way from one step to another a spare checkpoint would be of use.
    pub fn near(from: Time, to: Time) -> Option<Time> {
        (to.0 - from.0 > 4 * NEAR).then(|| Time(to.0 - NEAR))
    }

    pub fn keep_near(&mut self, cursor: &Cursor, end: Time) {
        self.near = None;
        if cursor.machine.bytes() <= SMALL_MACHINE.max(end.index() * BYTES_A_STEP) {
            self.near = Some(cursor.clone());
        }
    }

    /// The latest at or before a time, unless a machine that is at `rival` has less to do.
    pub fn before(&self, time: Time, rival: Option<Time>) -> Option<&Cursor> {
        let kept = &self.kept[self.kept.partition_point(|kept| kept.time <= time) - 1];
        let near = self.near.as_ref().filter(|near| (kept.time..=time).contains(&near.time));
        Some(near.unwrap_or(kept)).filter(|best| rival.is_none_or(|rival| best.time > rival))
    }

    pub fn time_before(&self, time: Time) -> Time {
        self.before(time, None).map_or(Time::START, |checkpoint| checkpoint.time)
    }

    /// Forgets those after a time.
    pub fn truncate(&mut self, time: Time) {
        self.kept.retain(|kept| kept.time <= time);
        self.near.take_if(|near| near.time > time);
        self.bytes = self.kept.iter().map(|kept| kept.machine.bytes()).sum();
    }
}
