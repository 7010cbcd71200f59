//! When backtracking went back to before each call.

use std::ops::Range;

use crate::engine::prolog::port::CallId;
use crate::term::Time;

#[derive(Default)]
pub(super) struct Undoings {
    /// By call. It ends at the last one that was undone, so a run that never fails has none.
    times: Vec<Time>,
    /// The calls among those that are not undone, oldest first.
    standing: Vec<Range<u32>>,
}

impl Undoings {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.times[..]) + size_of_val(&self.standing[..])
    }

    pub fn get(&self, call: CallId) -> Time {
        self.times.get(call.index()).copied().unwrap_or(Time::NEVER)
    }

    /// Undoes those of the latest calls that still stand.
    #[inline]
    pub fn undo(&mut self, calls: Range<CallId>, time: Time) {
        let (from, known) = (calls.start.0, self.times.len() as u32);
        if from > known {
            self.standing.push(known..from);
            self.times.resize(from as usize, Time::NEVER);
        }
        while let Some(last) = self.standing.pop_if(|last| last.end > from) {
            self.times[last.start.max(from) as usize..last.end as usize].fill(time);
            self.standing.extend((last.start < from).then_some(last.start..from));
        }
        self.times.resize(calls.end.index(), time);
    }

    /// Forgets what came after a time, by which some calls had been made.
    pub fn truncate(&mut self, time: Time, calls: usize) {
        self.times.truncate(calls);
        self.standing.clear();
        for (call, undone) in (0..).zip(&mut self.times).filter(|(_, undone)| **undone > time) {
            *undone = Time::NEVER;
            match self.standing.last_mut() {
                Some(last) if last.end == call => last.end += 1,
                _ => self.standing.push(call..call + 1),
            }
        }
    }
}
