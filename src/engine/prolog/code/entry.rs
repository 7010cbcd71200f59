//! What a predicate's index would say about a call, worked out beforehand for the usual calls.

use super::{Address, Code, Register, Registers};
use crate::program::{Candidates, Predicate};
use crate::term::Heap;

#[derive(Clone, Copy)]
#[repr(u8)]
pub enum Selection {
    Only(Address),
    /// A clause, and those to try after it.
    First(Address, Candidates),
    /// The index has to be asked.
    Open,
}

/// The clauses that the outermost symbol of one argument leaves.
pub struct Entry {
    register: Register,
    cases: Box<[(u64, Selection)]>,
    otherwise: Selection,
    unbound: Selection,
}

impl Entry {
    pub(super) fn new(code: &Code, predicate: &Predicate) -> Self {
        let select = |candidates: Option<Candidates>| {
            let Some(mut rest) = candidates else { return Selection::Open };
            match rest.next(predicate).map_or(Some(Address::FAIL), |first| code.clause(first)) {
                Some(address) if rest.is_empty() => Selection::Only(address),
                Some(address) => Selection::First(address, rest),
                None => Selection::Open,
            }
        };
        let first = predicate.first_switch();
        Self {
            register: Register(first.arg as u8),
            cases: first.cases.into_iter().map(|(key, it)| (key, select(it))).collect(),
            otherwise: select(first.otherwise),
            unbound: select(first.unbound),
        }
    }

    #[inline(always)]
    pub fn select(&self, heap: &Heap, registers: &mut Registers) -> &Selection {
        if self.cases.is_empty() {
            return &self.otherwise;
        }
        let term = heap.deref(registers[self.register]);
        registers[self.register] = term;
        let key = heap.outer_key(term);
        match self.cases.iter().find(|case| case.0 == key) {
            Some(case) => &case.1,
            None if term.is_var() => &self.unbound,
            None => &self.otherwise,
        }
    }
}
