//! Saying which step is meant.

use std::fmt;

use crate::program::LemmaId;

/// The number of a step. A tree numbers its steps in the order in which they were taken, on all
/// branches; a trace numbers them along each branch.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default)]
pub struct StepId(pub u32);

impl StepId {
    pub const START: Self = Self(0);
}

impl fmt::Display for StepId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A line of steps with numbers of its own: a branch of a trace, or the derivation of a lemma.
/// The first is Prolog's own run, or the query's derivation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default)]
pub struct BranchId(pub u32);

impl BranchId {
    pub const MAIN: Self = Self(0);
    const FIRST_LEMMA: u32 = 1 << 31;

    pub fn of_lemma(id: LemmaId) -> Self {
        Self(Self::FIRST_LEMMA.saturating_add(id.0))
    }

    pub fn lemma(self) -> Option<LemmaId> {
        self.0.checked_sub(Self::FIRST_LEMMA).map(LemmaId)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
pub struct Position {
    pub branch: BranchId,
    pub step: StepId,
}

impl From<StepId> for Position {
    fn from(step: StepId) -> Self {
        Self { branch: BranchId::MAIN, step }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.branch {
            BranchId::MAIN => self.step.fmt(f),
            branch if let Some(id) = branch.lemma() => {
                write!(f, "{} of lemma {}", self.step, id.0 + 1)
            }
            BranchId(branch) => write!(f, "{} of branch {branch}", self.step),
        }
    }
}
