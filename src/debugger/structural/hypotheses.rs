//! Lemmas and premises as one derivation shows them.

use crate::debugger::Basis;
use crate::evidence::Hypothesis;
use crate::explain;
use crate::lemma::definitions::definitions;
use crate::program::LemmaId;
use crate::term::{Term, indicator};
use crate::tree::{Choice, GoalId, GoalState, Hindrance, Phase, Tree};
use crate::verify::{Flaw, Objection};

const PREMISE_WIDTH: usize = 200;

pub fn statement(basis: &Basis, id: LemmaId) -> String {
    basis.theory.lemmas()[id].text(&basis.source.program.operators, basis.settings.ascii())
}

/// `lemma 1: eq(A) -> eq(nest(A))`, or `premise 1: eq(A)`.
pub fn hypothesis_text(tree: &Tree, basis: &Basis, hypothesis: Hypothesis) -> String {
    let text = match (hypothesis, &tree.hypotheses().claim) {
        (Hypothesis::Lemma(id), _) => statement(basis, id),
        (Hypothesis::Premise(id), Some(claim)) => tree.print(basis.settings.ascii(), |printer| {
            printer.brief(claim.parts.premises[id.index()], PREMISE_WIDTH)
        }),
        (Hypothesis::Premise(_), None) => String::new(),
    };
    format!("{hypothesis}: {text}")
}

pub fn rigid_names(tree: &Tree, basis: &Basis) -> Vec<String> {
    let Some(claim) = &tree.hypotheses().claim else { return Vec::new() };
    tree.print(basis.settings.ascii(), |printer| {
        claim.parts.universals.iter().map(|&var| printer.name_of(var)).collect()
    })
}

/// What a lemma's derivation starts from: its rigid variables and its premises.
pub fn givens(tree: &Tree, basis: &Basis) -> Vec<String> {
    let rigid = Some(rigid_names(tree, basis)).filter(|names| !names.is_empty());
    let premises = tree.hypotheses().claim.iter().flat_map(|claim| claim.premises());
    let premises = premises.map(|(id, _)| hypothesis_text(tree, basis, Hypothesis::Premise(id)));
    rigid.map(|names| format!("rigid: {}", names.join(", "))).into_iter().chain(premises).collect()
}

/// What the opaque terms in the answer stand for, as far as their lemmas' derivations tell.
pub fn answer_definitions(tree: &Tree, basis: &Basis) -> Vec<String> {
    if !tree.hypotheses().may_be_opaque() || tree.hypotheses().claim.is_some() {
        return Vec::new();
    }
    let values: Vec<_> = tree.query_vars().iter().map(|&(_, var)| var).collect();
    let (operators, ascii) = (&basis.source.program.operators, basis.settings.ascii());
    definitions(&basis.theory, (tree.heap(), &values), operators, ascii).unwrap_or_default()
}

/// The lemmas that the steps in view use, and those that their derivations use in turn.
pub fn lemmas_in_use(tree: &Tree, basis: &Basis) -> Vec<LemmaId> {
    basis.theory.closure(tree.hypotheses().lemmas_used_by(tree.now()))
}

pub fn why_hindered(tree: &Tree, basis: &Basis, choice: Choice, why: Hindrance) -> String {
    let name = |var: Term| tree.print(basis.settings.ascii(), |printer| printer.name_of(var));
    match (why, choice) {
        (Hindrance::Rigid(var), _) => format!("it would bind {}, which is rigid", name(var)),
        (Hindrance::Opaque, _) => {
            "it would look inside an opaque term; unfold before using the lemma".into()
        }
        (Hindrance::Clash, _) => "it does not unify with the goal".into(),
        (Hindrance::Closed, _) => "a step has closed the goal already".into(),
        (Hindrance::NoClause, Choice::Use { .. }) => {
            "a lemma can use itself only below a clause of the program".into()
        }
        (Hindrance::NoClause, _) => "the cycle would pass no clause of the program".into(),
        (Hindrance::Inductive(goal), _) => format!(
            "the cycle would run through {}, which is inductive",
            tree.heap().functor(tree.term(goal)).map(indicator).unwrap_or_default()
        ),
        (Hindrance::NoSuchHypothesis, Choice::Use { hypothesis, .. }) => {
            format!("there is no {hypothesis} here")
        }
        (Hindrance::NoSuchHypothesis, _) => "there is no such hypothesis".into(),
    }
}

/// Why a tree that is complete is no proof yet.
pub fn why_withheld(basis: &Basis, Objection { lemma, flaw }: Objection) -> String {
    let why = explain::lemmas::refusal(&basis.source.program, flaw);
    match (lemma, flaw) {
        (Some(id), Flaw::NoCertificate) => {
            format!(
                "it is proved if {} is; `lemmas {}` opens that",
                Hypothesis::Lemma(id),
                id.0 + 1
            )
        }
        (Some(id), _) => {
            format!("the tree is complete, but {} is refused: {why}", Hypothesis::Lemma(id))
        }
        (None, _) => format!("the tree is complete, but {why}"),
    }
}

/// Whether it makes sense to offer a goal of a lemma's derivation as a further premise: it
/// speaks of a rigid variable, and has no move of its own.
pub fn may_become_a_premise(tree: &mut Tree, goal: GoalId) -> bool {
    let Some(claim) = tree.hypotheses().claim.clone() else { return false };
    let (term, lemma) = (tree.term(goal), tree.hypotheses().lemmas[claim.lemma].clone());
    let mut moves = tree.uses(goal);
    moves.extend(tree.open_ors(goal).map(Choice::Transition));
    tree.depth(goal) > 0
        && matches!(tree.state(goal), GoalState::Open | GoalState::Waiting | GoalState::Failed)
        && tree.used(goal).is_none()
        && moves.into_iter().all(|choice| tree.hindrance(choice).is_some())
        && tree.trial(|program, heap| {
            heap.variables(term).iter().any(|&var| claim.is_rigid(var))
                && claim.with_premises(program, heap, &lemma, &[term]).is_some()
        })
}

/// Whether rigid variables keep every or-node of such a goal from being taken.
pub fn is_stuck(tree: &mut Tree, goal: GoalId) -> bool {
    let live = || tree.or_nodes(goal).filter(|&or| !tree.or_is_dead(or));
    live().next().is_some()
        && live().all(|or| tree.phase(or) != Phase::Clause)
        && may_become_a_premise(tree, goal)
}
