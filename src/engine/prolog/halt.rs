//! The reasons for which a machine comes back to its owner.

use super::inputs::Request;
use super::port::Port;
use crate::program::ClauseId;
use crate::term::{Functor, Stored, Term};

#[derive(Clone, Debug)]
pub enum Halt {
    Port(Port),
    /// The bindings are in the heap. Running on looks for the next.
    Answer,
    Paused,
    Needs(Request),
    /// Running on gives the same again.
    Ended(Box<Ending>),
}

#[derive(Clone, Debug)]
pub enum Ending {
    Exhausted,
    /// The program called `halt`, with this status.
    Halted(i64),
    Uncaught(Thrown),
    /// The goal is in the heap. The text completes "the goal `G` …".
    Unsupported {
        goal: Term,
        site: Option<ClauseId>,
        why: String,
    },
    OutOfMemory,
}

/// An exception, and where it came from.
#[derive(Clone, Debug)]
pub struct Thrown {
    pub ball: Stored,
    pub by: Option<Functor>,
    pub site: Option<ClauseId>,
}
