//! The answers that a search has given, so that it gives none twice.

use rustc_hash::FxHashSet;

use crate::term::{Heap, Term, canonical};

pub(super) struct Seen {
    /// The terms whose values make up an answer.
    shown: Vec<Term>,
    answers: FxHashSet<Vec<u64>>,
    bytes: usize,
}

impl Seen {
    pub fn new(shown: Vec<Term>) -> Self {
        Self { shown, answers: FxHashSet::default(), bytes: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.answers.is_empty()
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Adds the answer that is bound in a heap, and says whether it is new.
    pub fn insert(&mut self, heap: &Heap) -> bool {
        let key = canonical(heap, &self.shown);
        let bytes = size_of_val(&key[..]) + 2 * size_of_val(&key);
        let is_new = self.answers.insert(key);
        self.bytes += if is_new { bytes } else { 0 };
        is_new
    }
}
