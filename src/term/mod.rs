//! Terms, bindings, matching, unification and printing.
//!
//! A [`Term`] is one word that points into a [`Heap`], so terms are shared and never copied.
//! Bindings may make a term cyclic. Every walk here ends on cyclic terms, takes time linear in
//! the shared size, and keeps its own stack.

mod arith;
mod cell;
mod compare;
mod copy;
mod heap;
mod number;
mod operators;
mod stamp;
mod symbol;
mod unify;
mod walk;

pub use arith::{ArithError, compare_numbers, evaluate};
pub use cell::{Functor, Term};
pub use compare::Mismatch;
pub use copy::Copier;
pub use heap::{Heap, Mark, View};
pub use number::Number;
pub use operators::Operators;
pub use stamp::{Binding, Time};
pub use symbol::{Symbol, sym};
pub use unify::Occurs;
