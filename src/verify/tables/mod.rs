//! Checking tables. Their calls and answers are taken only as a list of what to look at.
//!
//! Each entry's clauses are run once against the listed answers. If that leads to no other answer,
//! the list covers the entry, and the runs are all the ground rules for its answers. Their model
//! says which are true. A call that has no entry is unknown, so leaving one out proves nothing.

mod bodies;
mod ledger;

use self::bodies::Bodies;
use self::ledger::{Ledger, Verdict};
use super::given::Given;
use super::replay::{Defect, Finding};
use crate::evidence::{Evidence, Purpose, Tabulation};
use crate::logic::builtin::Question;
use crate::term::{Copier, Heap, Variants};

/// What tables show about a question. Only a solution that is committed to stays bound.
pub(super) fn check(
    given: Given,
    heap: &mut Heap,
    question: &Question,
    tabulation: &Tabulation,
) -> Result<Finding, Defect> {
    if given.reach().needs_order(given.program, heap, &question.goals) {
        return Err(Defect::Incomplete);
    }
    let claim = tabulation.components.last().and_then(|last| last.last()).ok_or(Defect::Wrong)?;
    let (verdict, word) = heap.trial(|heap| {
        let (mut ledger, mut copier) = (Ledger::new(heap), Copier::default());
        let mut bodies = Bodies::new(given, tabulation.widest_range);
        for component in &tabulation.components {
            let entries = ledger.enter(given, heap, &tabulation.heap, component, &mut copier)?;
            for entry in entries.clone() {
                bodies.run(heap, &mut ledger, entry)?;
            }
            ledger.settle(entries, given.control);
        }
        let entry = ledger.find(heap, claim.purpose, &question.goals).ok_or(Defect::Wrong)?;
        let is_claim = ledger.is_last(entry);
        is_claim.then(|| (ledger.verdict(entry), bodies.word)).ok_or(Defect::Wrong)
    })?;
    match verdict {
        Verdict::Refuted => Ok(Finding::Refuted(word)),
        Verdict::Solved { answer, has_cycle } if question.unknowns(heap).is_empty() => {
            if question.commits() {
                let values = claim.answers.get(answer).filter(|_| claim.purpose == Purpose::First);
                let (values, mut variants) = (values.ok_or(Defect::NotFirst)?, Variants::new(heap));
                variants.write_goals(heap, &question.goals).map_err(|_| Defect::Wrong)?;
                let mut copier = Copier::default();
                for (&var, &value) in variants.vars().iter().zip(values) {
                    let value = copier.import(heap, &tabulation.heap, value);
                    heap.bind(var, value);
                }
            }
            Ok(Finding::Solved(if has_cycle { Evidence::Circular } else { word }))
        }
        _ => Ok(Finding::Open),
    }
}
