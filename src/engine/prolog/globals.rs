//! Global variables, `flag/3`'s counters, and the Prolog flags that a program has set.

use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use crate::term::{Stored, Symbol};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key {
    Variable(Symbol),
    Counter(Symbol),
    PrologFlag(Symbol),
    /// A value that the library keeps through backtracking, such as a count of solutions.
    Cell(u64),
    /// That the `distinct/2` of a cell has met the term with this canonical text.
    Seen(u64, Symbol),
}

/// It is only ever looked into by key, so its order cannot show.
type Map<V> = imbl::GenericHashMap<Key, V, FxBuildHasher, imbl::shared_ptr::DefaultSharedPtr>;

/// What an entry takes beside its value, roughly.
const ENTRY_BYTES: usize = 64;

#[derive(Clone, Default)]
pub struct Globals {
    /// Each with the number of the step that set it.
    values: Map<(Arc<Stored>, u64)>,
    bytes: usize,
}

impl Globals {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn get(&self, key: Key) -> Option<&Stored> {
        self.values.get(&key).map(|entry| &*entry.0)
    }

    pub fn step(&self, key: Key) -> Option<u64> {
        self.values.get(&key).map(|entry| entry.1)
    }

    pub fn set(&mut self, key: Key, value: Stored, step: u64) {
        self.remove(key);
        self.bytes += value.bytes() + ENTRY_BYTES;
        self.values.insert(key, (Arc::new(value), step));
    }

    pub fn remove(&mut self, key: Key) {
        self.bytes -= self.values.remove(&key).map_or(0, |old| old.0.bytes() + ENTRY_BYTES);
    }
}
