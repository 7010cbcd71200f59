//! Times on a line of history, and the bindings that carry one.

use super::Term;
use super::cell::STAMPED;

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

    /// The first time in `(before, by]` at which something holds that then goes on holding.
    pub fn first_when(mut before: Self, mut by: Self, mut holds: impl FnMut(Self) -> bool) -> Self {
        while before.next() < by {
            let middle = Self(before.0.midpoint(by.0));
            *if holds(middle) { &mut by } else { &mut before } = middle;
        }
        by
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
    pub(super) bindings: Vec<Binding>,
    /// When each binding was made, in rising order.
    pub(super) times: Vec<Time>,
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
