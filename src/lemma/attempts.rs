//! Putting the prover to work on a workbench, once or with growing effort.

use std::sync::Arc;

use super::prover::{Effort, Findings, Problem, Prover};
use super::routes::offers;
use super::workbench::Workbench;
use crate::evidence::{Certificate, Proof, Theory};
use crate::logic::hypothesis::Claim;
use crate::program::LemmaId;

/// Small proofs first. A later round is tried only if the one before was cut short.
const ROUNDS: [Effort; 4] = [
    Effort::new(32, Some(2), 4_000),
    Effort::new(256, Some(6), 30_000),
    Effort::new(2_048, Some(48), 100_000),
    Effort::new(100_000, None, 400_000),
];

impl Workbench {
    /// Lends the problem of proving a lemma.
    pub(super) fn with_claim<T>(
        &mut self,
        theory: &Theory,
        lemma: LemmaId,
        action: impl FnOnce(&mut Self, &Problem) -> T,
    ) -> T {
        let mark = self.heap.mark();
        let claim = Claim { lemma, parts: theory.lemmas()[lemma].claim(&mut self.heap) };
        let result = action(self, &Problem::lemma(&self.program, &self.heap, claim));
        self.heap.undo(mark);
        result
    }

    /// Shows each solution of one search to `take`, until that has what it wants.
    pub(super) fn attempt<T>(
        &mut self,
        (theory, usable): (&Theory, &[LemmaId]),
        problem: &Problem,
        effort: Effort,
        mut take: impl FnMut(&mut Prover) -> Option<T>,
    ) -> Result<T, Box<Findings>> {
        let own = problem.claim.as_ref().map(|claim| claim.lemma);
        let offers = offers((&self.program, &self.marking), theory, usable, own);
        let mut prover = Prover::new(self, (theory.lemmas(), &offers), problem, effort);
        let mut taken = None;
        while taken.is_none() && prover.advance() {
            taken = take(&mut prover);
        }
        let findings = prover.finish();
        taken.ok_or_else(|| Box::new(findings))
    }

    /// The same for searches of growing effort.
    pub(super) fn persist<T>(
        &mut self,
        offered: (&Theory, &[LemmaId]),
        problem: &Problem,
        mut take: impl FnMut(&mut Prover) -> Option<T>,
    ) -> Result<T, Box<Findings>> {
        let mut first = None;
        for effort in ROUNDS {
            match self.attempt(offered, problem, effort, &mut take) {
                Err(findings) if findings.is_partial() => _ = first.get_or_insert(findings),
                outcome => return outcome,
            }
        }
        Err(first.unwrap_or_default())
    }

    /// Shows derivations to `take`, with their bindings in the heap, until it has what it wants.
    /// They are not checked, and one answer may come more than once.
    pub fn solve<T>(
        &mut self,
        offered: (&Theory, &[LemmaId]),
        problem: &Problem,
        mut take: impl FnMut(&mut Self, Proof) -> Option<T>,
    ) -> Option<T> {
        let show = |prover: &mut Prover| {
            prover.keep_uses();
            let proof = prover.proof();
            take(prover.bench, proof)
        };
        self.persist(offered, problem, show).ok()
    }
}

/// The solution that a search for a lemma's proof has come to.
pub(super) fn certificate(prover: &Prover, problem: &Problem) -> Option<Arc<Certificate>> {
    let claim = problem.claim.as_ref()?;
    Some(Arc::new(Certificate::new(&prover.bench.heap, &claim.parts, prover.proof())))
}
