//! What `:- table` says about a predicate.

use crate::term::{Heap, Symbol, Term, sym};

/// What a table keeps of one argument.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum TableMode {
    /// Every value. Answers that agree on these arguments are merged into one.
    Index,
    First,
    Last,
    Min,
    Max,
    /// The values are joined by the predicate of arity 3 with this name.
    Lattice(Symbol),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Tabling {
    Plain,
    /// The list of its arguments' modes, in the program's heap. Such answers depend on an order.
    Moded(Term),
}

impl Tabling {
    pub(super) fn new(heap: &mut Heap, modes: &[TableMode]) -> Self {
        if modes.iter().all(|&mode| mode == TableMode::Index) {
            return Self::Plain;
        }
        let atom = |name| Term::atom(Symbol::new(name));
        let term = |mode: &TableMode| match *mode {
            TableMode::Index => atom("index"),
            TableMode::First => atom("first"),
            TableMode::Last => atom("last"),
            TableMode::Min => atom("min"),
            TableMode::Max => atom("max"),
            TableMode::Lattice(join) => heap.compound(Symbol::new("lattice"), &[Term::atom(join)]),
        };
        let terms: Vec<_> = modes.iter().map(term).collect();
        Self::Moded(heap.list(&terms, Term::atom(sym::NIL)))
    }
}
