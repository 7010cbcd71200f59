//! How a derivation stands at a step.

use crate::evidence::Evidence;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Status {
    Open,
    Failed,
    Proved(Evidence),
}

impl Status {
    pub fn word(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Failed => "failed",
            Self::Proved(evidence) => evidence.word(),
        }
    }
}

/// What the checker makes of the step in view.
pub enum Verification {
    /// With the number of goals in the proof.
    Holds(Evidence, usize),
    NoProof,
    Undecided,
    /// A trace keeps no proof for the checker to read.
    OnlyARun,
}
