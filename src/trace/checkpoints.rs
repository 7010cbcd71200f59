//! Snapshots of the machine along a run, from which any step is a short run away.

use std::collections::VecDeque;

use crate::engine::prolog::{Machine, Port, Snapshot};
use crate::term::Time;

/// Checkpoints fall on multiples of this.
const LEAST_SPACING: usize = 1 << 14;
/// A checkpoint may take a byte for each step since the last, and one more for each further
/// [`LEAST_SPACING`] that it has been waited for, up to this many. So one comes when it is cheap.
const MOST_BYTES_A_STEP: usize = 20;
/// How far before a step that the user went back to a spare checkpoint is kept.
const NEAR: u32 = 512;
/// Spare checkpoints are also left this far apart on a long way back.
const SPARE_SPACING: u32 = 1 << 18;
const MOST_SPARES: usize = 64;
/// Spare checkpoints may take this much, or twice what the machine does.
const SPARE_BYTES: usize = 64 << 20;

/// A machine that has just reported a port.
pub(super) struct Cursor {
    pub machine: Machine,
    pub time: Time,
    pub port: Option<Port>,
}

struct Checkpoint {
    machine: Snapshot,
    time: Time,
    port: Option<Port>,
    bytes: usize,
}

impl Checkpoint {
    fn new(cursor: &mut Cursor, bytes: usize) -> Self {
        Self { machine: cursor.machine.snapshot(), time: cursor.time, port: cursor.port, bytes }
    }
}

pub(super) struct Checkpoints {
    /// In order of time. The first is at the start.
    kept: Vec<Checkpoint>,
    /// Those that going back has left, oldest first. They make going back again cheap.
    spare: VecDeque<Checkpoint>,
    kept_bytes: usize,
}

impl Checkpoints {
    pub fn new(start: &mut Cursor) -> Self {
        Self { kept: vec![Checkpoint::new(start, 0)], spare: VecDeque::new(), kept_bytes: 0 }
    }

    pub fn bytes(&self) -> usize {
        self.kept_bytes
    }

    /// Keeps the machine at the last step, if enough steps have paid for it. Step 1 is always
    /// kept, since the directives that come before it may take long.
    #[inline]
    pub fn consider(&mut self, cursor: &mut Cursor) {
        let is_first = cursor.time == Time::START.next();
        if is_first || cursor.time.index().is_multiple_of(LEAST_SPACING) {
            let last = &self.kept[self.kept.len() - 1];
            let (steps, bytes) = (
                cursor.time.index() - last.time.index(),
                cursor.machine.snapshot_bytes(&last.machine),
            );
            if is_first || bytes <= steps * MOST_BYTES_A_STEP.min(steps / LEAST_SPACING) {
                self.kept_bytes += bytes;
                self.kept.push(Checkpoint::new(cursor, bytes));
            }
        }
    }

    /// The next step on the way from one to another at which a spare checkpoint would be of use.
    /// A short way is worth one only if it is likely to be gone again.
    pub fn next_spare(from: Time, to: Time, will_recur: bool) -> Option<Time> {
        let least = if will_recur { 4 * NEAR } else { 2 * SPARE_SPACING };
        (to.0 - from.0 > least).then(|| Time((to.0 - NEAR).min(from.0 + SPARE_SPACING)))
    }

    pub fn keep_spare(&mut self, cursor: &mut Cursor) {
        let bytes = cursor.machine.snapshot_bytes(&self.before(cursor.time).machine);
        self.spare.push_back(Checkpoint::new(cursor, bytes));
        let room = SPARE_BYTES.max(2 * cursor.machine.bytes());
        while self.spare.len() > MOST_SPARES
            || self.spare.iter().map(|it| it.bytes).sum::<usize>() > room
        {
            self.spare.pop_front();
        }
    }

    /// The latest at or before a time.
    fn before(&self, time: Time) -> &Checkpoint {
        let kept = &self.kept[self.kept.partition_point(|kept| kept.time <= time) - 1];
        let spare = self.spare.iter().filter(|it| (kept.time..=time).contains(&it.time));
        spare.max_by_key(|it| it.time).unwrap_or(kept)
    }

    pub fn time_before(&self, time: Time) -> Time {
        self.before(time).time
    }

    /// Brings a cursor as near before a step as a checkpoint can, unless it is about as near.
    pub fn approach(&self, cursor: &mut Cursor, time: Time) {
        if cursor.time <= time && cursor.time > Time::START && time.0 - cursor.time.0 <= NEAR {
            return;
        }
        let nearest = self.before(time);
        if !(nearest.time..=time).contains(&cursor.time) {
            cursor.machine.restore(&nearest.machine);
            (cursor.time, cursor.port) = (nearest.time, nearest.port);
        }
    }

    /// Forgets those after a time.
    pub fn truncate(&mut self, time: Time) {
        self.kept.retain(|kept| kept.time <= time);
        self.spare.retain(|spare| spare.time <= time);
        self.kept_bytes = self.kept.iter().map(|kept| kept.bytes).sum();
    }
}
