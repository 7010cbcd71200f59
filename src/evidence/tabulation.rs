//! Tables as data. Where a search would never end, a negation or a condition rests on these.

use std::fmt;

use crate::term::{Heap, Term};

/// What a table holds for its goals.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Purpose {
    /// Every answer of one goal of a predicate.
    Call,
    /// Every answer of a conjunction.
    All,
    /// Whether a conjunction has an answer.
    Any,
    /// The first answer of a conjunction in Prolog's order.
    First,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub purpose: Purpose,
    pub goals: Vec<Term>,
    /// Each has a value for each variable of the goals, in order of appearance. The list says
    /// nothing about truth, only that the clauses lead to no other answer.
    pub answers: Vec<Vec<Term>>,
    /// Whether it was left unfinished, so that it can prove its answers and refute nothing.
    pub is_partial: bool,
}

/// Calls and their answers, closed under the program's clauses.
#[derive(Clone, Default)]
pub struct Tabulation {
    /// Where the entries' terms are.
    pub heap: Heap,
    /// Entries call only into their own component and earlier ones, and test only earlier ones.
    /// The last entry is the one for the claim.
    pub components: Vec<Vec<Entry>>,
    /// A `between/3` with a wider range was left waiting.
    pub widest_range: Option<u32>,
}

impl fmt::Debug for Tabulation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(&self.components).finish()
    }
}
