//! What changes in a derivation with lemmas: extra clauses, rigid variables and opaque terms.
//!
//! The rule is that of Fu, Komendantskaya, Schrijvers and Pond (*Proof Relevant Corecursive
//! Resolution*), and outputs are those of Komendantskaya, Rozplokhas and Basold (*The New Normal*).

use super::builtin::Outcome;
use super::matching::{Body, Unifier};
use crate::evidence::Hypothesis;
use crate::program::{Instance, Lemma, LemmaId, Lemmas, PremiseId, Program, without_locals};
use crate::term::{Blurred, Heap, Occurs, Term};

/// The lemma that a derivation is to prove, with its parts in that derivation's heap.
#[derive(Clone, Debug)]
pub struct Claim {
    pub lemma: LemmaId,
    pub parts: Instance,
}

impl Claim {
    pub fn premises(&self) -> impl Iterator<Item = (PremiseId, Term)> {
        (0..).map(PremiseId).zip(self.parts.premises.iter().copied())
    }

    /// A *rigid* variable that has been bound, which no step may do. The rigid ones are the oldest
    /// in their goals, so one is bound to another variable only if that is rigid too.
    pub fn bound_rigid(&self, heap: &Heap) -> Option<Term> {
        self.parts.universals.iter().copied().find(|&var| heap.deref(var) != var)
    }

    pub fn is_rigid(&self, var: Term) -> bool {
        self.parts.universals.contains(&var)
    }

    /// Its lemma with some goals of its derivation as further premises, if they can be stated.
    pub fn with_premises(
        &self,
        program: &Program,
        heap: &mut Heap,
        lemma: &Lemma,
        goals: &[Term],
    ) -> Option<Lemma> {
        let Instance { universals, outputs, mut premises, conclusion } = lemma.claim(heap);
        let pairs = universals.into_iter().zip(&self.parts.universals);
        pairs.for_each(|(var, &rigid)| heap.fill(var, rigid));
        for &goal in goals {
            let has_locals = without_locals(heap, goal).1.is_some();
            if has_locals || heap.is_cyclic(goal) || !heap.opaque_parts(&[goal]).is_empty() {
                return None;
            } else if !premises.iter().any(|&premise| heap.identical(premise, goal)) {
                premises.push(goal);
            }
        }
        Lemma::new(program, heap, outputs, premises, conclusion).ok()
    }
}

/// Unifies a goal with a lemma's conclusion, whose premises are then the body, or with a premise of
/// the claim. On failure the caller must undo what it has bound.
pub fn unify_with_hypothesis(
    lemmas: &Lemmas,
    claim: Option<&Claim>,
    heap: &mut Heap,
    goal: Term,
    hypothesis: Hypothesis,
) -> Option<Unifier> {
    let mark = heap.mark();
    let (head, body) = match hypothesis {
        Hypothesis::Premise(id) => (*claim?.parts.premises.get(id.index())?, Vec::new()),
        Hypothesis::Lemma(id) => {
            let clause = lemmas.get(id)?.clause(heap);
            (clause.conclusion, clause.premises)
        }
    };
    heap.unify(goal, head, Occurs::Check)
        .then_some(Unifier { mark, body: Body::Goals(body.into()) })
}

/// Settles a built-in goal for every value that its opaque terms could have.
pub fn settle_blurred(
    heap: &mut Heap,
    goal: Term,
    settle: impl FnOnce(&mut Heap, Term) -> Outcome,
) -> Outcome {
    let Blurred { terms, unknowns } = heap.blur(&[goal]);
    let outcome = settle(heap, heap.deref(terms[0]));
    unknowns.into_iter().for_each(|(var, part)| heap.fill(var, part));
    outcome
}
