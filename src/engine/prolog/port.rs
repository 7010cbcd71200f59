//! The events of Byrd's box model, which a machine reports when it is run for them.

use crate::program::ClauseId;
use crate::term::{Symbol, Term, Time};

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

/// A set of numbers that may hold more than were put in, and takes one instruction to ask.
#[derive(Clone, Copy, Default)]
struct Sieve(u64);

impl Sieve {
    fn with(self, number: usize) -> Self {
        Self(self.0 | 1 << (number % 64))
    }

    #[inline(always)]
    fn may_hold(self, number: usize) -> bool {
        self.0 >> (number % 64) & 1 == 1
    }
}

/// The ports at which a machine must come back to its owner. The default is all of them.
/// It also comes back at exceptions, and after a loop or any output.
#[derive(Clone, Copy, Default)]
pub struct Watch {
    /// Every step from this one on.
    pub step: Time,
    /// Every exit and failure of this call.
    pub(super) end_of: CallId,
    names: Sieve,
    clauses: Sieve,
}

impl Watch {
    /// A step, and any answer or end of the query before it.
    pub fn step(step: Time) -> Self {
        Self { step, ..Self::default() }
    }

    pub fn end_of(call: CallId) -> Self {
        Self { step: Time::NEVER, end_of: call, ..Self::default() }
    }

    /// The same, and a step if that comes first.
    pub fn until(self, step: Time) -> Self {
        Self { step: step.min(self.step), ..self }
    }

    /// The same, and the call ports of the goals with a name.
    pub fn and_calls_of(self, name: Symbol) -> Self {
        Self { names: self.names.with(name.index()), ..self }
    }

    /// The same, and each step that comes after a clause is taken.
    pub fn and_uses_of(self, clause: ClauseId) -> Self {
        Self { clauses: self.clauses.with(clause.index()), ..self }
    }

    #[inline(always)]
    pub(super) fn has_calls_of(&self, name: Symbol) -> bool {
        self.names.may_hold(name.index())
    }

    #[inline(always)]
    pub(super) fn has_uses_of(&self, clause: ClauseRef) -> bool {
        match clause {
            ClauseRef::Written(id) => self.clauses.may_hold(id.index()),
            ClauseRef::Asserted => false,
            ClauseRef::Loop => true,
        }
    }
}
