//! Bindings stamped with the time they were made, so that a heap can be read as it was.

use super::cell::STAMPED;
use super::{Binding, Heap, Mark, Term, Time};

impl Heap {
    #[inline]
    pub fn now(&self) -> Time {
        self.timeline.now
    }

    /// Reads the heap as it was at a time, from here on.
    #[inline]
    pub fn set_now(&mut self, now: Time) {
        self.timeline.now = now;
    }

    /// Turns the bindings made since the mark into stamped ones. Now must be the latest time.
    pub fn commit(&mut self, mark: Mark) {
        for var in self.trail.drain(mark.trail as usize..).filter(|&var| mark.covers(var)) {
            let stamp = Term::pack(STAMPED, self.timeline.bindings.len() as u32, var.address());
            let value = std::mem::replace(&mut self.cells[var.address() as usize], stamp);
            self.timeline.bindings.push(Binding { var, value });
            self.timeline.times.push(self.timeline.now);
        }
    }

    /// Forgets the bindings after a time, and the terms at or above an address.
    pub fn rewind(&mut self, time: Time, top: u32) {
        let kept = self.timeline.times.partition_point(|&made| made <= time);
        for binding in self.timeline.bindings.drain(kept..) {
            self.cells[binding.var.address() as usize] = binding.var;
        }
        self.timeline.times.truncate(kept);
        self.cells.truncate(top as usize);
        self.walker.forget_from(top);
    }

    /// The bindings stamped with a time.
    pub fn resolvent(&self, time: Time) -> &[Binding] {
        let times = &self.timeline.times;
        // Each step asks for its own, which come last.
        if times.last().is_none_or(|&last| last <= time) {
            let count = times.iter().rev().take_while(|&&made| made == time).count();
            return &self.timeline.bindings[times.len() - count..];
        }
        let start = times.partition_point(|&made| made < time);
        &self.timeline.bindings[start..times.partition_point(|&made| made <= time)]
    }

    /// An argument of a resolved compound as it was written, for [`Heap::bound_at`].
    pub fn raw_arg(&self, compound: Term, index: usize) -> Term {
        self.timeline.variable(self.cells[compound.address() as usize + 1 + index])
    }

    /// The time of the last stamped binding between a term and its value, if there is one.
    pub fn bound_at(&self, mut term: Term) -> Option<Time> {
        let mut latest = None;
        while term.is_var() {
            let mut next = self.cells[term.address() as usize];
            if next.tag() == STAMPED {
                latest = latest.max(self.timeline.times[next.field() as usize].by(self.now()));
                next = self.timeline.read(next);
            }
            if next == term {
                break;
            }
            term = next;
        }
        latest
    }
}
