//! What a machine notes across its branches: its script, its furthest failure, and the like.

use crate::evidence::{Action, Script};
use crate::program::ClauseId;
use crate::term::Functor;

/// How a branch was found to have no way forward.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// Its next goal failed.
    Step,
    /// A later goal can no longer succeed.
    LookAhead,
    /// A goal where an observation stopped has lost its open or-nodes.
    Stop,
}

/// The failure that came after the most moves. Running again up to its tick shows it.
#[derive(Clone, Copy)]
pub(super) struct Furthest {
    pub moves: u32,
    pub tick: u64,
    pub ending: Ending,
}

/// A test that waited, and so came out otherwise than it does in Prolog.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Departure {
    pub test: Functor,
    /// `None` for the query.
    pub site: Option<ClauseId>,
}

#[derive(Clone, Default)]
pub(super) struct Log {
    /// A test's script goes on from its asker's, so that is handed down and back.
    pub script: Option<Script>,
    /// Where this machine's own part starts.
    start: usize,
    pub furthest: Option<Furthest>,
    pub departure: Option<Departure>,
    /// Whether it has closed a loop on any branch.
    pub has_looped: bool,
}

impl Log {
    pub fn new(script: Option<Script>) -> Self {
        Self {
            start: script.as_ref().map_or(0, |script| script.0.len()),
            script,
            ..Self::default()
        }
    }

    pub fn bytes(&self) -> usize {
        self.script.as_ref().map_or(0, |script| size_of_val(&script.0[self.start..]))
    }

    pub fn restart(&mut self) {
        self.furthest = None;
        self.script.iter_mut().for_each(|script| script.0.truncate(self.start));
    }

    #[inline]
    pub fn write(&mut self, action: Action) {
        if let Some(script) = &mut self.script {
            script.0.push(action);
        }
    }

    /// Replaces the latest action, which turned out not to apply.
    pub fn correct(&mut self, action: Action) {
        self.script.iter_mut().for_each(|script| _ = script.0.pop());
        self.write(action);
    }

    #[inline]
    pub fn note_failure(&mut self, failure: Furthest) {
        if self.furthest.is_none_or(|furthest| failure.moves > furthest.moves) {
            self.furthest = Some(failure);
        }
    }
}
