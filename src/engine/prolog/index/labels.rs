//! What a call is of and the clause that it took first, as one small number.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::engine::prolog::port::ClauseRef;
use crate::term::Functor;

const RECENT: usize = 1 << 9;

/// A position in [`Labels::all`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct LabelId(u32);

/// A label is asked for at nearly every step, so two caches stand before the hash table.
#[derive(Default)]
pub(super) struct Labels {
    all: IndexSet<(Functor, Option<ClauseRef>), FxBuildHasher>,
    recent: Vec<Option<(Functor, LabelId)>>,
    /// By [`ClauseId`](crate::program::ClauseId): a label, and what taking that clause makes of it.
    taken: Vec<Option<[LabelId; 2]>>,
}

impl Labels {
    pub fn get(&self, id: LabelId) -> (Functor, Option<ClauseRef>) {
        self.all[id.0 as usize]
    }

    fn find(&mut self, functor: Functor, clause: Option<ClauseRef>) -> LabelId {
        LabelId(self.all.insert_full((functor, clause)).0 as u32)
    }

    /// The label of a call that has taken no clause.
    #[inline(always)]
    pub fn plain(&mut self, functor: Functor) -> LabelId {
        let slot = (functor.name().index() + 67 * functor.arity()) % RECENT;
        match self.recent.get(slot) {
            Some(&Some((known, label))) if known == functor => label,
            _ => self.find_plain(slot, functor),
        }
    }

    #[inline(never)]
    fn find_plain(&mut self, slot: usize, functor: Functor) -> LabelId {
        let label = self.find(functor, None);
        self.recent.resize(RECENT, None);
        self.recent[slot] = Some((functor, label));
        label
    }

    /// What a label becomes when its call takes a clause.
    #[inline(always)]
    pub fn with(&mut self, label: LabelId, clause: ClauseRef) -> LabelId {
        match clause {
            ClauseRef::Written(id)
                if let Some(&Some([before, after])) = self.taken.get(id.index())
                    && before == label =>
            {
                after
            }
            _ => self.find_with(label, clause),
        }
    }

    #[inline(never)]
    fn find_with(&mut self, label: LabelId, clause: ClauseRef) -> LabelId {
        let after = self.find(self.get(label).0, Some(clause));
        if let ClauseRef::Written(id) = clause {
            self.taken.resize(self.taken.len().max(id.index() + 1), None);
            self.taken[id.index()] = Some([label, after]);
        }
        after
    }
}
