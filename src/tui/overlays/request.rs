//! How a view answers a key.

use crate::debugger::Command;
use crate::debugger::examples::Example;
use crate::term::{Symbol, Term};

/// What a view asks of the screen.
pub enum Request {
    Nothing,
    Close,
    Run(Command),
    CloseAndRun(Command),
    Prompt,
    Copy(Term, Vec<(Symbol, Term)>),
    Edit,
    Open(&'static Example),
    Say(&'static str),
}
