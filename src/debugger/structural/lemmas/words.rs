//! The lemmas of a derivation, and how each stands.

use super::desk::Desk;
use super::search::workbench;
use crate::debugger::BranchId;
use crate::debugger::structural::hypotheses::statement;
use crate::evidence::Hypothesis;
use crate::program::LemmaId;
use crate::verify::{Flaw, Objection};

/// Those that the checker confirms, under the marking in view.
pub(super) fn proved(desk: &Desk) -> Vec<LemmaId> {
    let (mut bench, theory) = (workbench(desk), &desk.basis.theory);
    theory.lemmas().ids().filter(|&id| bench.check_lemma(theory, id).is_ok()).collect()
}

/// A line for the query, and then one for each lemma.
pub(super) fn list(desk: &mut Desk) -> Vec<String> {
    let (home, mut bench) = (desk.work.branch(), workbench(desk));
    desk.shelf.reassess(desk.basis);
    let query = desk.shelf.get(BranchId::MAIN).unwrap_or(desk.work).status();
    let line = |branch, name: &str, text: &str, state: &str| {
        format!("{} {name}: {text}  ({state})", if branch == home { "*" } else { " " })
    };
    let mut lines = vec![line(BranchId::MAIN, "query", &desk.basis.query.text, query.word())];
    let (theory, program) = (&desk.basis.theory, &desk.basis.source.program);
    for id in theory.lemmas().ids() {
        let state = match bench.check_lemma(theory, id) {
            Ok(evidence) => format!("proved, {}", evidence.word()),
            Err(_) if let Some(next) = theory.lemmas().successor(program, id) => {
                format!("replaced by {}", Hypothesis::Lemma(next))
            }
            Err(Objection { lemma: Some(other), flaw: Flaw::NoCertificate }) if other != id => {
                format!("waits for {}", Hypothesis::Lemma(other))
            }
            Err(Objection { flaw: Flaw::NoCertificate, .. }) => "not proved".into(),
            Err(_) => "refused by the checker".into(),
        };
        let name = Hypothesis::Lemma(id).to_string();
        lines.push(line(BranchId::of_lemma(id), &name, &statement(desk.basis, id), &state));
    }
    lines
}
