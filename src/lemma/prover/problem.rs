//! What a search for a derivation starts from.

use crate::engine::search::Prefix;
use crate::logic::hypothesis::Claim;
use crate::program::Program;
use crate::term::{Heap, Term};

/// Goals in the workbench's heap, and what is already decided about them.
#[derive(Clone)]
pub struct Problem {
    pub prefix: Prefix,
    /// `None` for a query.
    pub claim: Option<Claim>,
}

impl Problem {
    pub fn query(program: &Program, heap: &Heap, goals: &[Term]) -> Self {
        Self { prefix: Prefix::new(program, heap, goals), claim: None }
    }

    pub fn lemma(program: &Program, heap: &Heap, claim: Claim) -> Self {
        Self { prefix: Prefix::new(program, heap, &[claim.parts.conclusion]), claim: Some(claim) }
    }

    pub(in crate::lemma) fn rigid(&self) -> &[Term] {
        self.claim.as_ref().map_or(&[], |claim| &claim.parts.universals)
    }
}
