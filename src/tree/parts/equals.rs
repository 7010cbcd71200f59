//! An index of the goals that steps have gone to or through, to find one equal to a given goal.

use super::ids::Name;
use crate::logic::ancestors::{LoopIndex, LoopKey};
use crate::program::PredId;
use crate::term::{Heap, Term};

/// It is brought up to date only when it is asked, so that `advance` does not pay for it.
#[derive(Clone, Default)]
pub struct Equals {
    index: LoopIndex<Name>,
    seen: u32,
}

impl Equals {
    /// The first name that has not been looked at.
    pub fn next(&self) -> Name {
        Name(self.seen)
    }

    /// Files the goal with the next name, or with no key passes over it.
    pub fn file_next(&mut self, key: Option<LoopKey>) {
        if let Some(key) = key {
            self.index.push(key, self.next());
        }
        self.seen += 1;
    }

    /// Newest first.
    pub fn candidates(&self, heap: &Heap, pred: PredId, goal: Term) -> impl Iterator<Item = Name> {
        self.index.possibly_equal(heap, pred, goal)
    }

    pub fn truncate(&mut self, names: Name) {
        self.index.chains.pop_while(|name| name >= names);
        self.seen = self.seen.min(names.0);
    }
}
