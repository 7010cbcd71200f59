//! The checker, which every claim passes. It shares only terms, clauses, evidence and the
//! definitions in [`logic`](crate::logic) with the code that finds proofs, and never searches.
//!
//! | part | rule |
//! | --- | --- |
//! | [`layout`] | every goal is brought once and has one step |
//! | [`nodes`] | every step is right for its goal, for all values of the variables left |
//! | [`clauses`] | a goal and its children are an instance of the clause applied |
//! | [`replay`] | a negation or condition comes with a search that covers every branch |
//! | [`tables`] | or with tables that are closed under the clauses |
//! | [`cycles`] | every cycle is recurrent or all coinductive; the guarded ones are productive |
//! | [`order`] | no cut, throw or change of the database could have come first |
//! | [`lemmas`] | each lemma that is used has a proof, and the cycle rule holds across them |

mod clauses;
mod cycles;
mod flaw;
mod given;
mod layout;
mod lemmas;
mod nodes;
mod order;
mod replay;
mod searches;
mod tables;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

pub use self::flaw::Flaw;
use self::flaw::require;
pub use self::given::{Given, Statement};
use self::layout::Layout;
pub use self::lemmas::{Grounds, Objection, check_lemma, check_with_lemmas};
use self::replay::{Defect, Finding};
use self::searches::Searches;
pub use self::searches::Supplier;
use crate::evidence::{Evidence, Proof, Tabulation};
use crate::logic::builtin::Question;
use crate::term::{Heap, Term};

/// Confirms that a proof proves the query, and returns the word that it earns.
///
/// The heap holds all of the derivation's bindings, and is left as it was. The searches that the
/// supplier is asked for stay in the proof, so a second check needs no supplier.
pub fn check(
    given: Given,
    heap: &mut Heap,
    proof: &mut Proof,
    supplier: &mut dyn Supplier,
) -> Result<Evidence, Flaw> {
    let Proof { skeleton, goals, observation, searches } = proof;
    let layout = Layout::new(skeleton, goals)?;
    require(given.statement.starts(heap, &layout), Flaw::OtherQuery)?;
    require(!skeleton.has_hypotheses(), Flaw::NoCertificate)?;
    let mut searches = Searches::new(given, searches, supplier);
    heap.trial(|heap| {
        let of_tests = nodes::check(given, heap, &layout, *observation, &mut searches)?;
        let of_cycles = cycles::check(given, heap, &layout)?;
        order::check_proof(given, heap, &layout, &mut searches)?;
        Ok(observation.map_or(of_tests.max(of_cycles), Evidence::Observed))
    })
}

/// Confirms that tables show some goals to have no answer.
pub fn check_refutation(
    given: Given,
    heap: &mut Heap,
    goals: &[Term],
    tabulation: &Tabulation,
) -> Result<(), Flaw> {
    let question = Question::any_solution(heap, goals.to_vec());
    match tables::check(given, heap, &question, tabulation) {
        Ok(Finding::Refuted(_)) => Ok(()),
        Err(Defect::Stopped) => Err(Flaw::Stopped),
        _ => Err(Flaw::Unrefuted),
    }
}

/// Confirms that Prolog could not throw or change the database before the last of these goals of
/// the query fails.
pub fn check_failure(
    given: Given,
    heap: &mut Heap,
    goals: &[Term],
    supplier: &mut dyn Supplier,
) -> Result<(), Flaw> {
    let mut scripts = FxHashMap::default();
    let mut searches = Searches::new(given, &mut scripts, supplier);
    heap.trial(|heap| order::check_failure(given, heap, goals, &mut searches))
}
