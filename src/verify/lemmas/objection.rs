//! Why a claim with lemmas was not accepted.

use crate::program::LemmaId;
use crate::verify::flaw::Flaw;

/// A flaw, and the lemma in whose proof it lies, unless it lies in the query's.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Objection {
    pub lemma: Option<LemmaId>,
    pub flaw: Flaw,
}
