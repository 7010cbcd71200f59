//! Why a goal has no way forward.

use crate::program::ClauseId;
use crate::term::{Heap, Mismatch, Term};

/// The place where two terms do not unify.
#[derive(Clone, Debug)]
pub struct Clash {
    pub place: Mismatch,
    /// What unification had bound on its way there.
    pub bindings: Vec<(Term, Term)>,
}

impl Clash {
    /// Looks at the heap as it was when unification came to the place.
    pub fn view<T>(&self, heap: &mut Heap, look: impl FnOnce(&Heap) -> T) -> T {
        heap.trial(|heap| {
            self.bindings.iter().for_each(|&(var, value)| heap.bind(var, value));
            look(heap)
        })
    }
}

/// A clash is `None` where its place lies too deep to find.
#[derive(Clone, Debug)]
pub enum Cause {
    Undefined,
    /// No head unifies with it. The first clauses are listed, and the others counted.
    Heads {
        listed: Vec<(ClauseId, Option<Clash>)>,
        others: usize,
    },
    /// It is a built-in goal that does not hold.
    False(Option<Clash>),
    /// It is identical to an ancestor, and no loop may close it.
    Repeats,
    /// It is identical to an ancestor, and unfolding it would not deepen the observation.
    AddsNoDepth,
    /// An observation stopped at it, and it has since lost its open or-nodes.
    NoOpenOrNode,
    /// It is a built-in goal that nothing is left to bind enough for.
    Waits,
}
