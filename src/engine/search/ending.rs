//! What a search gives: an answer, or the reason why it has no further one.

use super::report::Faulty;
use crate::evidence::{Evidence, Skeleton};
use crate::logic::order::Ordered;
use crate::verify::Flaw;

/// An answer. Its bindings are in the search's heap until the search goes on.
pub struct Answer {
    /// For a replay, a proof with a cycle is only `Circular` until the checker has seen the tree.
    pub evidence: Evidence,
    /// Empty unless [`Options::replay`](super::Options::replay) asked for it or it was needed.
    pub skeleton: Skeleton,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Limit {
    Steps,
    Time,
    Memory,
    Output,
}

/// Why there is no further answer.
#[derive(Clone, Debug)]
pub enum End {
    Exhausted,
    /// The space is exhausted but for branches where only waiting goals were left.
    Waiting,
    Limit(Limit),
    Stopped,
    /// The goal is in the search's heap.
    Fault(Faulty),
    /// Prolog might come to this ordered goal first.
    InTheWay(Ordered),
    /// The checker did not confirm the answer that was found.
    Unconfirmed(Flaw),
}

impl From<Flaw> for End {
    fn from(flaw: Flaw) -> Self {
        match flaw {
            Flaw::Stopped => Self::Stopped,
            Flaw::Ordered(ordered) => Self::InTheWay(ordered),
            flaw => Self::Unconfirmed(flaw),
        }
    }
}
