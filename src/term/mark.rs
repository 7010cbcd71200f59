//! A place in a heap's history.

use super::Term;

/// A state of a heap to come back to.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub(super) top: u32,
    pub(super) trail: u32,
    pub(super) summaries: u32,
}

impl Mark {
    /// Where the heap ended.
    #[inline]
    pub fn top(self) -> u32 {
        self.top
    }

    /// Whether a variable or compound was there when the mark was made.
    #[inline]
    pub fn covers(self, term: Term) -> bool {
        term.address() < self.top
    }
}
