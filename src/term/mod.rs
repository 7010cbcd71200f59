//! Terms, bindings, matching, unification and printing.
//!
//! A [`Term`] is one word that points into a [`Heap`], so terms are shared and never copied.
//! Bindings may make a term cyclic. Every walk here ends on cyclic terms, takes time linear in
//! the shared size, and keeps its own stack.

mod arith;
mod boxed;
mod build;
mod canonical;
mod cell;
mod compact;
mod compare;
mod copy;
mod graph;
mod heap;
mod instance;
mod intern;
mod iterates;
mod mark;
mod number;
mod opaque;
mod operators;
mod order;
mod partition;
mod patterns;
mod print;
mod snapshot;
pub mod spelling;
mod stamp;
mod stored;
mod symbol;
#[cfg(test)]
mod tests;
mod time;
mod unify;
mod variant;
mod walk;
mod walker;
mod writer;

pub use arith::{ArithError, Binary, Unary, compare_numbers, evaluate, evaluate_at_once};
pub use canonical::canonical;
pub use cell::{Functor, Term};
pub use compare::Mismatch;
pub use copy::Copier;
pub use heap::{Heap, View};
pub use instance::Instance;
pub use intern::Interner;
pub use iterates::{Measurer, SkipList};
pub use mark::Mark;
pub use number::Number;
pub use opaque::Blurred;
pub use operators::{Fixity, Operator, Operators, Priority, Specifier};
pub use patterns::{Pattern, Patterns};
pub use print::{Printer, TooLarge, indicator};
pub use spelling::{sanitise, sanitise_lines};
pub use stored::Stored;
pub use symbol::{Symbol, sym};
pub use time::{Binding, Time};
pub use unify::Occurs;
pub use variant::{Unwieldy, Variants, Word, is_ground, most_general};
pub use writer::{ClauseLayout, Escapes, Style, WriteError, number_text, numbered_name};
