//! Why a command did nothing.

use super::journal::JournalError;
use super::text::excerpt;
use crate::syntax::Diagnostics;
use crate::term::TooLarge;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Syntax(#[from] Diagnostics),
    #[error("{0}")]
    Refused(String),
    #[error(transparent)]
    Journal(#[from] JournalError),
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
}

impl Error {
    pub(super) fn refused(why: impl Into<String>) -> Self {
        Self::Refused(why.into())
    }

    pub(super) fn no_breakpoint() -> Self {
        Self::refused("there is no breakpoint to run to; add one with `break`")
    }

    pub(super) fn too_few_ancestors() -> Self {
        Self::refused("the goal does not have that many ancestors")
    }

    pub(super) fn no_variable(name: &str) -> Self {
        Self::refused(format!("the query has no variable {}", excerpt(name)))
    }

    pub(super) fn not_bound() -> Self {
        Self::refused("that part of the answer is not bound yet")
    }
}
