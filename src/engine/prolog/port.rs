//! The events of Byrd's box model, which a machine reports when it is run for them.

use crate::program::ClauseId;
use crate::term::{Term, Time};

/// The number of a call, in the order in which calls were made. The query's is the first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default)]
pub struct CallId(pub u32);

impl CallId {
    pub const QUERY: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum PortKind {
    Call,
    Exit,
    /// Only the call that has the alternative gets this port, as in SWI-Prolog.
    Redo,
    Fail,
    Exception,
}

impl PortKind {
    pub const ALL: [Self; 5] = [Self::Call, Self::Exit, Self::Redo, Self::Fail, Self::Exception];

    pub fn word(self) -> &'static str {
        ["call", "exit", "redo", "fail", "exception"][self as usize]
    }
}

/// What a call was resolved with.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum ClauseRef {
    Written(ClauseId),
    /// A clause that the run itself added.
    Asserted,
    /// No clause: it was closed against an ancestor.
    Loop,
}

/// A call that is running.
#[derive(Clone, Copy, Debug)]
pub struct Active {
    pub id: CallId,
    /// In the machine's heap.
    pub goal: Term,
    /// The nearest of the program's own clauses above it.
    pub site: Option<ClauseId>,
}

#[derive(Clone, Copy, Debug)]
pub struct Port {
    pub kind: PortKind,
    /// At a fail port its goal may keep bindings that are about to be undone.
    pub call: Active,
}

/// The ports at which a machine comes back to its owner. The default is all of them.
#[derive(Clone, Copy, Default)]
pub struct Watch {
    /// Every step from this one on.
    pub step: Time,
    /// Every exit, failure and exception of this call.
    pub end_of: CallId,
}

impl Watch {
    /// A step, and any answer or end of the query before it.
    pub fn step(step: Time) -> Self {
        Self { step, end_of: CallId::QUERY }
    }

    pub fn end_of(call: CallId) -> Self {
        Self { step: Time::NEVER, end_of: call }
    }
}
