//! The checker against certificates that no search would give.

use std::sync::Arc;

use super::Case;
use crate::evidence::{
    Certificate, Evidence, Hypothesis, Move, NodeId, Proof, Rule, Skeleton, Step, Theory, Way,
};
use crate::logic::hypothesis::{Claim, unify_with_hypothesis};
use crate::logic::matching::unify_with_clause;
use crate::logic::transition::resolve;
use crate::program::{LemmaId, PremiseId};
use crate::term::Occurs;
use crate::verify::Flaw;

/// Makes moves in preorder, with no regard for rigid variables or cycles. They are clauses by
/// number, `L0` and `P0` for hypotheses, and `!` for a built-in goal taken to hold.
fn forge(case: &mut Case, id: LemmaId, moves: &str) -> Arc<Certificate> {
    let Case { program, theory, bench, .. } = case;
    let (mut heap, registers) = (bench.heap.clone(), &mut bench.registers);
    let claim = Claim { lemma: id, parts: theory.lemmas()[id].claim(&mut heap) };
    let (mut goals, mut pending) = (vec![claim.parts.conclusion], vec![NodeId(0)]);
    let mut skeleton = Skeleton { roots: 1, moves: Vec::new() };
    for word in moves.split(' ') {
        let node = pending.pop().unwrap();
        let (goal, number) = (goals[node.index()], || word[1..].parse().unwrap());
        let rule = match &word[..1] {
            "L" => Rule::Hypothesis(Hypothesis::Lemma(LemmaId(number()))),
            "P" => Rule::Hypothesis(Hypothesis::Premise(PremiseId(number()))),
            "!" => Rule::Builtin(Way::First),
            _ => Rule::Clause(program.clauses().nth(word.parse().unwrap()).unwrap().0),
        };
        let unifier = match rule {
            Rule::Clause(id) => {
                unify_with_clause(program, &mut heap, registers, goal, id, Occurs::Check)
            }
            Rule::Hypothesis(used) => heap
                .trial(|heap| {
                    unify_with_hypothesis(theory.lemmas(), Some(&claim), heap, goal, used)
                })
                .and_then(|_| {
                    unify_with_hypothesis(theory.lemmas(), Some(&claim), &mut heap, goal, used)
                }),
            Rule::Builtin(_) => None,
        };
        let body = unifier.map(|it| resolve(program, &mut heap, registers, it)).unwrap_or_default();
        skeleton.moves.push(Move { node, step: Step::Apply(rule), children: body.len() as u32 });
        pending.extend((goals.len()..goals.len() + body.len()).rev().map(|at| NodeId(at as u32)));
        goals.extend(body);
    }
    Arc::new(Certificate::new(&heap, &claim.parts, Proof::new(skeleton, goals, None)))
}

/// The checker's word on the first lemma, given the moves of each.
fn check(text: &str, proofs: &[&str]) -> Result<Evidence, Flaw> {
    let mut case = Case::within(text, "true", 0);
    let mut theory = Theory::new(case.theory.lemmas().clone());
    for (id, moves) in (0..).map(LemmaId).zip(proofs) {
        theory.certify(id, Some(forge(&mut case, id, moves)));
    }
    case.bench.check_lemma(&theory, LemmaId(0)).map_err(|objection| objection.flaw)
}

#[test]
fn a_sound_certificate_passes() {
    let text = ":- coinductive p/1. p(X) :- q(X), p(f(X)). q(f(X)) :- q(X). :- lemma q(X) -> p(X).";
    assert_eq!(check(text, &["0 P0 L0 1 P0"]), Ok(Evidence::Circular));
}

#[test]
fn rigid_variables_stay_unbound_and_apart() {
    assert_eq!(check("p(a). :- lemma p(X).", &["0"]), Err(Flaw::BoundRigid));
    assert_eq!(check("p(X,X). :- lemma p(X,Y).", &["0"]), Err(Flaw::BoundRigid));
    assert_eq!(check("p(_) :- q(a). :- lemma q(X) -> p(Y).", &["0 P0"]), Err(Flaw::BoundRigid));
}

#[test]
fn a_use_is_an_instance_of_a_lemma_that_has_a_proof() {
    let text = "p(X) :- q(X). q(_). r(_). :- lemma p(X). :- lemma q(X). :- lemma r(X).";
    assert_eq!(check(text, &["0 L1", "1"]), Ok(Evidence::Inductive));
    assert_eq!(check(text, &["0 L1"]), Err(Flaw::NoCertificate));
    for wrong in ["0 L2", "0 L9", "0 P0"] {
        assert_eq!(check(text, &[wrong, "1", "2"]), Err(Flaw::WrongUse(NodeId(1))), "{wrong}");
    }
    let output = "p :- q(b). q(a). :- lemma p. :- lemma S^q(S).";
    assert_eq!(check(output, &["0 L1", "1"]), Err(Flaw::WrongUse(NodeId(1))));
}

#[test]
fn a_cycle_of_lemmas_passes_a_clause() {
    let text = ":- coinductive p/1. p(b). :- lemma p(X). :- lemma p(X) -> p(X).";
    assert!(matches!(check(text, &["L0"]), Err(Flaw::EmptyCycle(_))));
    assert!(matches!(check(text, &["L1 L0", "P0"]), Err(Flaw::EmptyCycle(_))));
}

#[test]
fn the_way_to_a_premise_counts_through_other_lemmas() {
    let text = |marks| {
        format!(
            "{marks} p(X) :- t(f(X)). t(X) :- r(X). r(X) :- q(X). q(X) :- p(X).
            :- lemma p(X). :- lemma p(X) -> t(X). :- lemma p(X) -> r(X)."
        )
    };
    let proofs = ["0 L1 L0", "1 L2 P0", "2 3 P0"];
    let hidden = check(&text(":- coinductive p/1, t/1, r/1."), &proofs);
    assert!(matches!(hidden, Err(Flaw::InductiveCycle(_))));
    for marks in [":- coinductive p/1, t/1, r/1, q/1.", ":- recurrent p/1."] {
        assert_eq!(check(&text(marks), &proofs), Ok(Evidence::Circular), "{marks}");
    }
}

#[test]
fn no_test_takes_an_opaque_term_for_a_constructor() {
    for test in ["Y \\= a", "\\+ k(1,Y)", "compound(Y)"] {
        let text = format!("p :- k(1,Y), {test}. k(_,a). :- lemma p. :- lemma Y^k(X,Y).");
        assert!(check(&text, &["0 L1 !", "1"]).is_err(), "{test}");
    }
    let text = "p :- k(1,Y), f(Y) \\= a. k(_,a). :- lemma p. :- lemma Y^k(X,Y).";
    assert_eq!(check(text, &["0 L1 !", "1"]), Ok(Evidence::Inductive));
}
