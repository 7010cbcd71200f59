//! How a view answers a key.

use crate::debugger::Command;
use crate::debugger::examples::Example;
use crate::program::ClauseId;
use crate::term::{Symbol, Term};

/// What a view asks of the screen.
pub enum Request {
    Nothing,
    Close,
    Run(Command),
    CloseAndRun(Command),
    Prompt,
    Copy(Term, Vec<(Symbol, Term)>),
    /// At a clause, or else at the current one.
    Edit(Option<ClauseId>),
    Source(ClauseId),
    Open(&'static Example),
    /// The value of an opaque term.
    Unfold(Term),
    Say(&'static str),
}
