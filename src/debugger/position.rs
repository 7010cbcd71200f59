//! Saying which step is meant.

use std::fmt;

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

/// A branch of a trace. The first is Prolog's own run, and the only one that a tree needs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default)]
pub struct BranchId(pub u32);

impl BranchId {
    pub const MAIN: Self = Self(0);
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
            BranchId(branch) => write!(f, "{} of branch {branch}", self.step),
        }
    }
}
