//! The searches that a claim rests on: kept with it, or supplied by an engine when first needed.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::given::Given;
use super::replay::{Defect, Finding, replay};
use crate::evidence::{Obligation, Script};
use crate::logic::builtin::Question;
use crate::term::Heap;

/// An engine that can search. The checker trusts nothing that it supplies.
pub trait Supplier {
    /// The script of a search that ends, if it finds one. It leaves the heap as it was.
    fn supply(
        &mut self,
        heap: &mut Heap,
        obligation: Obligation,
        question: &Question,
    ) -> Option<Script>;
}

pub(super) struct Searches<'a> {
    given: Given<'a>,
    scripts: &'a mut FxHashMap<Obligation, Script>,
    supplier: &'a mut dyn Supplier,
}

impl<'a> Searches<'a> {
    pub(super) fn new(
        given: Given<'a>,
        scripts: &'a mut FxHashMap<Obligation, Script>,
        supplier: &'a mut dyn Supplier,
    ) -> Self {
        Self { given, scripts, supplier }
    }

    /// Replays the search for an obligation. Only a solution that is committed to stays bound.
    pub(super) fn settle(
        &mut self,
        heap: &mut Heap,
        obligation: Obligation,
        question: &Question,
    ) -> Result<Finding, Defect> {
        let script = match self.scripts.entry(obligation) {
            Entry::Occupied(kept) => kept.into_mut(),
            Entry::Vacant(missing) => match self.supplier.supply(heap, obligation, question) {
                Some(script) => missing.insert(script),
                None if self.given.control.is_stopped() => return Err(Defect::Stopped),
                None => return Err(Defect::Incomplete),
            },
        };
        let start = heap.mark();
        replay(self.given, heap, question.clone(), script).inspect_err(|_| heap.undo(start))
    }
}
