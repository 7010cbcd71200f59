//! Numbering a run's calls and steps, recording them, and telling at which to come back.

use super::index::Index;
use super::port::{CallId, ClauseRef, PortKind, Watch};
use crate::term::{Functor, Time};

/// How far the calls had got when an alternative was put off.
#[derive(Clone, Copy, Default)]
pub struct Numbering {
    /// The calls from this one on are younger.
    pub next: CallId,
    /// The call that was last entered or redone.
    pub entered: CallId,
}

#[derive(Default)]
pub struct Calls {
    pub numbering: Numbering,
    pub time: Time,
    pub watch: Watch,
    /// The owner's, for as long as it has lent it.
    pub index: Box<Index>,
    pub is_recording: bool,
}

impl Calls {
    pub fn without_index(&self) -> Self {
        Self { index: Box::default(), ..*self }
    }

    /// Whether the machine comes back at the call port that it has just passed.
    #[inline(always)]
    pub fn watches_call_of(&self, functor: Functor) -> bool {
        self.time >= self.watch.step || self.watch.has_calls_of(functor.name())
    }

    /// Whether some steps can be taken before the one that is watched.
    #[inline(always)]
    pub fn may_pass(&self, steps: u32) -> bool {
        self.time.0 + steps < self.watch.step.0
    }

    /// Whether the machine would come back if a call ended at the next step.
    #[inline(always)]
    pub fn watches_end_of(&self, call: CallId) -> bool {
        !self.may_pass(1) || call == self.watch.end_of
    }

    /// Takes the step of a call port.
    #[inline(always)]
    pub fn open(&mut self, functor: Functor) -> CallId {
        let id = self.numbering.next;
        (self.numbering, self.time) =
            (Numbering { next: id.next(), entered: id }, self.time.next());
        if self.is_recording {
            self.index.add_call(functor);
        }
        id
    }

    /// Takes the step of any other port.
    #[inline(always)]
    pub fn pass(&mut self, kind: PortKind, call: CallId) {
        self.time = self.time.next();
        if kind == PortKind::Redo {
            self.numbering.entered = call;
        }
        if self.is_recording {
            self.index.add_port(kind, call);
        }
    }

    #[inline(always)]
    pub fn take_clause(&mut self, clause: ClauseRef) {
        if self.watch.has_uses_of(clause) {
            self.watch.step = Time::START;
        }
        if self.is_recording {
            self.index.take_clause(clause);
        }
    }

    #[inline(always)]
    pub fn undo_from(&mut self, call: CallId) {
        if self.is_recording {
            self.index.undo_from(call);
        }
    }
}
