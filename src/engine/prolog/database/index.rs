//! A predicate's clauses by their key at one argument.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::clause::Key;
use super::sequence::Sequence;

/// The base is copied only after changes to one in this many of its keys.
const KEYS_PER_CHANGE: usize = 8;

type Keyed = FxHashMap<Key, Sequence>;

/// A trace's snapshots share the base. Changes are kept apart while they do, or else each jump
/// would copy all of it.
#[derive(Clone, Default)]
pub(super) struct Index {
    base: Arc<Keyed>,
    /// These hide what the base has for the same keys.
    changed: Arc<Keyed>,
    variables: Sequence,
}

impl Index {
    #[inline(always)]
    pub fn keyed(&self, key: Key) -> &Sequence {
        self.changed.get(&key).or_else(|| self.base.get(&key)).unwrap_or(&Sequence::Empty)
    }

    /// The clauses with a variable at this argument.
    #[inline(always)]
    pub fn variables(&self) -> &Sequence {
        &self.variables
    }

    pub fn bytes_apart_from(&self, earlier: Option<&Self>) -> usize {
        let copied = |now: &Arc<Keyed>, before: Option<&Arc<Keyed>>| {
            let is_shared = before.is_some_and(|before| Arc::ptr_eq(now, before));
            if is_shared { 0 } else { now.capacity() * size_of::<(Key, Sequence)>() }
        };
        copied(&self.base, earlier.map(|it| &it.base))
            + copied(&self.changed, earlier.map(|it| &it.changed))
    }

    #[inline]
    pub fn change(&mut self, key: Key, edit: impl FnOnce(&mut Sequence)) {
        if key == Key::VARIABLE {
            return edit(&mut self.variables);
        }
        let is_shared = Arc::strong_count(&self.base) > 1;
        if is_shared && self.changed.len() < self.base.len() / KEYS_PER_CHANGE {
            let from_base = || self.base.get(&key).cloned().unwrap_or_default();
            return edit(Arc::make_mut(&mut self.changed).entry(key).or_insert_with(from_base));
        }
        let base = Arc::make_mut(&mut self.base);
        if !self.changed.is_empty() {
            for (key, sequence) in Arc::unwrap_or_clone(std::mem::take(&mut self.changed)) {
                edit_entry(base.entry(key), |old| *old = sequence);
            }
        }
        edit_entry(base.entry(key), edit);
    }
}

/// Leaves no entry for a key without clauses.
#[inline]
fn edit_entry(entry: Entry<Key, Sequence>, edit: impl FnOnce(&mut Sequence)) {
    let mut entry = match entry {
        Entry::Occupied(entry) => entry,
        Entry::Vacant(entry) => entry.insert_entry(Sequence::Empty),
    };
    edit(entry.get_mut());
    if matches!(entry.get(), Sequence::Empty) {
        entry.remove();
    }
}
