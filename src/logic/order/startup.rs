//! The predicates that directives may change before a query starts, or give a table with modes.

use rustc_hash::FxHashSet;

use super::calls::data;
use crate::program::{Callee, Program, Tabling};
use crate::term::{Functor, Symbol, Term};

#[derive(Default)]
pub(super) struct Changed {
    /// The names that the directives can get hold of, if they can reach a change at all.
    names: FxHashSet<Symbol>,
    /// Whether they can also read or make names that the program does not have.
    any_dynamic: bool,
    moded: FxHashSet<Functor>,
}

impl Changed {
    /// `reached` holds the ordered goals that the directives can reach.
    pub(super) fn by(program: &Program, directives: &[Term], reached: &[Functor]) -> Self {
        let reaches = |prefixes: &[&str]| {
            let mut names = reached.iter().map(|functor| functor.name().as_str());
            names.any(|name| prefixes.iter().any(|prefix| name.starts_with(prefix)))
        };
        let moded =
            program.predicates().filter(|(_, it)| matches!(it.tabling, Some(Tabling::Moded(_))));
        let moded = moded.map(|(_, predicate)| predicate.functor).collect();
        if !reaches(&["assert", "retract", "abolish", "erase"]) {
            return Self { moded, ..Self::default() };
        }
        let named = data(program, &program.heap, directives).into_iter();
        Self {
            names: named.filter_map(|(term, _)| Some(program.heap.functor(term)?.name())).collect(),
            any_dynamic: reaches(&["read", "atom", "term_", "name"]),
            moded,
        }
    }

    pub(super) fn covers(&self, program: &Program, functor: Functor) -> bool {
        let is_named = self.names.contains(&functor.name());
        self.moded.contains(&functor)
            || (is_named || self.any_dynamic)
                && match program.lookup(functor) {
                    Callee::Defined(pred) => program.predicate(pred).dynamic,
                    Callee::Undefined => is_named,
                    Callee::Builtin(_) | Callee::Ordered(_) => false,
                }
    }
}
