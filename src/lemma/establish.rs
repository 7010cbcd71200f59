//! Proving lemmas that may depend on each other.
//!
//! Each is tried with all the others on offer. One that finds no proof, or that the checker refuses,
//! is withdrawn, and whatever leaned on it is tried again without it.

use std::collections::BTreeMap;

use super::attempts::certificate;
use super::prover::Obstacle;
use super::workbench::Workbench;
use crate::evidence::{Evidence, Theory};
use crate::program::LemmaId;
use crate::verify::Flaw;

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Verdict {
    Proved(Evidence),
    NotFound(Obstacle),
    Refused(Flaw),
}

impl Verdict {
    pub fn is_proved(&self) -> bool {
        matches!(self, Self::Proved(_))
    }
}

/// Gives a verdict on each of some lemmas, starting from the certificates that they have.
/// Afterwards just those of them have one that the checker has confirmed.
pub fn establish(
    bench: &mut Workbench,
    theory: &mut Theory,
    wanted: &[LemmaId],
) -> BTreeMap<LemmaId, Verdict> {
    let mut verdicts = BTreeMap::new();
    let count =
        |verdicts: &BTreeMap<_, Verdict>| verdicts.values().filter(|it| it.is_proved()).count();
    // With more lemmas proved, one that was withdrawn early may get by without closing a bad cycle.
    loop {
        let proved = count(&verdicts);
        verdicts.retain(|_, verdict| verdict.is_proved());
        round(bench, theory, wanted, &mut verdicts);
        if [proved, wanted.len()].contains(&count(&verdicts)) {
            return verdicts;
        }
    }
}

fn round(
    bench: &mut Workbench,
    theory: &mut Theory,
    wanted: &[LemmaId],
    verdicts: &mut BTreeMap<LemmaId, Verdict>,
) {
    loop {
        let (mut usable, mut open) = (wanted.to_vec(), wanted.to_vec());
        usable.retain(|id| verdicts.get(id).is_none_or(Verdict::is_proved));
        open.retain(|id| !verdicts.contains_key(id));
        for &id in wanted {
            let leans_on_another = theory.certificate(id).is_some_and(|certificate| {
                certificate.skeleton.lemmas().any(|used| !usable.contains(&used))
            });
            if leans_on_another || !usable.contains(&id) {
                theory.certify(id, None);
            }
        }
        if let Some(&id) = open.iter().find(|&&id| theory.certificate(id).is_none()) {
            let found = bench.with_claim(theory, id, |bench, problem| {
                bench.persist((theory, &usable), problem, |prover| certificate(prover, problem))
            });
            match found {
                Ok(certificate) => theory.certify(id, Some(certificate)),
                Err(findings) => _ = verdicts.insert(id, Verdict::NotFound(findings.obstacle())),
            }
            continue;
        }
        let mut objections = Vec::new();
        for &id in &open {
            match bench.check_lemma(theory, id) {
                Ok(evidence) => _ = verdicts.insert(id, Verdict::Proved(evidence)),
                Err(objection) => objections.push((id, objection)),
            }
        }
        let Some(&(id, objection)) = objections.first() else { return };
        let at_fault = objection.lemma.filter(|lemma| !verdicts.contains_key(lemma));
        verdicts.insert(at_fault.unwrap_or(id), Verdict::Refused(objection.flaw));
    }
}
