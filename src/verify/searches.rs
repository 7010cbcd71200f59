//! The searches that a claim rests on: kept with it, or supplied by an engine when first needed.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::given::Given;
use super::replay::{Defect, Finding, replay};
use super::tables;
use crate::evidence::{Account, Obligation};
use crate::logic::builtin::Question;
use crate::term::Heap;

/// An engine that can search. The checker trusts nothing that it supplies.
pub trait Supplier {
    /// The account of a search that ends, if it finds one. It leaves the heap as it was.
    fn supply(
        &mut self,
        heap: &mut Heap,
        obligation: Obligation,
        question: &Question,
    ) -> Option<Account>;
}

pub(super) struct Searches<'a> {
    given: Given<'a>,
    accounts: &'a mut FxHashMap<Obligation, Account>,
    supplier: &'a mut dyn Supplier,
}

impl<'a> Searches<'a> {
    pub(super) fn new(
        given: Given<'a>,
        accounts: &'a mut FxHashMap<Obligation, Account>,
        supplier: &'a mut dyn Supplier,
    ) -> Self {
        Self { given, accounts, supplier }
    }

    /// Replays the search for an obligation. Only a solution that is committed to stays bound.
    pub(super) fn settle(
        &mut self,
        heap: &mut Heap,
        obligation: Obligation,
        question: &Question,
    ) -> Result<Finding, Defect> {
        let account = match self.accounts.entry(obligation) {
            Entry::Occupied(kept) => kept.into_mut(),
            Entry::Vacant(missing) => match self.supplier.supply(heap, obligation, question) {
                Some(account) => missing.insert(account),
                None if self.given.control.is_stopped() => return Err(Defect::Stopped),
                None => return Err(Defect::Incomplete),
            },
        };
        let start = heap.mark();
        let finding = match account {
            Account::Script(script) => replay(self.given, heap, question.clone(), script),
            Account::Tables(tabulation) => tables::check(self.given, heap, question, tabulation),
        };
        finding.inspect_err(|_| heap.undo(start))
    }
}
