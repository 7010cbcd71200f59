//! Terms, bindings, matching, unification and printing.
//!
//! A [`Term`] is one word that points into a [`Heap`], so terms are shared and never copied.
//! Bindings may make a term cyclic. Every walk here ends on cyclic terms, takes time linear in
//! the shared size, and keeps its own stack.

mod arith;
mod cell;
mod compact;
mod compare;
mod copy;
mod graph;
mod heap;
mod iterates;
mod number;
mod operators;
mod order;
mod partition;
mod print;
pub mod spelling;
mod stamp;
mod stored;
mod symbol;
#[cfg(test)]
mod tests;
mod unify;
mod walk;
mod writer;

pub use arith::{ArithError, compare_numbers, evaluate, evaluate_at_once};
pub use cell::{Functor, Term};
pub use compare::Mismatch;
pub use copy::Copier;
pub use graph::canonical;
pub use heap::{Heap, Mark, View};
pub use iterates::{Measurer, SkipList};
pub use number::Number;
pub use operators::{Fixity, Operator, Operators, Priority, Specifier};
pub use print::{Printer, TooLarge, indicator};
pub use spelling::{sanitise, sanitise_lines};
pub use stamp::{Binding, Time};
pub use stored::Stored;
pub use symbol::{Symbol, sym};
pub use unify::Occurs;
pub use writer::{ClauseLayout, Escapes, Style, WriteError, number_text, numbered_name};
