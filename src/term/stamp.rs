//! Bindings stamped with the time they were made, so that a heap can be read as it was.

use super::cell::STAMPED;
use super::{Heap, Mark, Term};

/// A position on one line of history: how many steps lie between it and the start.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default)]
pub struct Time(pub u32);

impl Time {
    pub const START: Self = Self(0);
    /// Later than every step.
    pub const NEVER: Self = Self(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }

    pub fn previous(self) -> Self {
        Self(self.0.saturating_sub(1))
    }

    /// This time, if it has come by `now`.
    pub fn by(self, now: Self) -> Option<Self> {
        (self <= now).then_some(self)
    }
}

/// One pair of a resolvent.
#[derive(Clone, Copy, Debug)]
pub struct Binding {
    pub var: Term,
    pub value: Term,
}

#[derive(Clone, Default)]
pub(super) struct Timeline {
    bindings: Vec<Binding>,
    /// When each binding was made, in rising order.
    times: Vec<Time>,
    /// Later bindings are not seen.
    pub(super) now: Time,
}

impl Timeline {
    /// The value in a stamped cell, or its variable if the binding is still to come.
    #[inline]
    pub(super) fn read(&self, cell: Term) -> Term {
        let index = cell.field() as usize;
        let binding = self.bindings[index];
        if self.times[index] <= self.now { binding.value } else { binding.var }
    }

    /// The variable that a stamped cell stands for. Any other term is itself.
    pub(super) fn variable(&self, cell: Term) -> Term {
        if cell.tag() == STAMPED { self.bindings[cell.field() as usize].var } else { cell }
    }
}

impl Heap {
    pub fn now(&self) -> Time {
        self.timeline.now
    }

    /// Reads the heap as it was at a time, from here on.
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
