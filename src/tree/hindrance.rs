//! Which moves a derivation with lemmas does not allow.
//!
//! An or-node that would bind a rigid variable, or look inside an opaque term, stays open, since
//! it is not known to be closed. But its transition cannot be taken.

use super::choice::Choice;
use super::parts::ids::GoalId;
use super::preview::{bind, scratch};
use super::store::Store;
use crate::evidence::Hypothesis;
use crate::logic::loops::{allows_cycle, is_inductive};
use crate::term::Term;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Hindrance {
    /// It would bind this rigid variable.
    Rigid(Term),
    /// Only the value of an opaque term could tell whether it applies.
    Opaque,
    Clash,
    /// A loop, a citation or a hypothesis has closed the goal.
    Closed,
    /// It would make a cycle that passes no clause of the program.
    NoClause,
    /// It would make a cycle through this inductive goal, and through no recurrent one.
    Inductive(GoalId),
    NoSuchHypothesis,
}

/// Why a move cannot be made at the time in view, for reasons that only lemmas bring.
#[inline]
pub(super) fn hindrance(store: &mut Store, choice: Choice) -> Option<Hindrance> {
    let involves_lemmas = matches!(choice, Choice::Use { .. }) || store.has_hypotheses();
    if involves_lemmas { look_for_one(store, choice) } else { None }
}

fn look_for_one(store: &mut Store, choice: Choice) -> Option<Hindrance> {
    let (goal, hypotheses) = (choice.goal(store), store.hypotheses());
    let is_a_use = matches!(choice, Choice::Use { .. });
    if store.used(goal).is_some() || is_a_use && store.closed(goal).is_some() {
        return Some(Hindrance::Closed);
    }
    let claim = hypotheses.claim.clone();
    let cycle_from = match choice {
        Choice::Use { hypothesis, .. } if !exists(store, hypothesis) => {
            return Some(Hindrance::NoSuchHypothesis);
        }
        Choice::Use { hypothesis: Hypothesis::Lemma(id), .. } => {
            claim.as_ref().filter(|claim| claim.lemma == id).map(|_| 0)
        }
        Choice::Loop { ancestor, .. } => Some(store.depth(ancestor)),
        _ => None,
    };
    let of_bindings = scratch(store, |store| match bind(store, choice) {
        Some(_) => claim.and_then(|claim| claim.bound_rigid(store.heap())).map(Hindrance::Rigid),
        None if is_a_use => Some(Hindrance::Clash),
        None => store.hypotheses().may_be_opaque().then_some(Hindrance::Opaque),
    });
    of_bindings.or_else(|| breach(store, goal, cycle_from?))
}

fn exists(store: &Store, hypothesis: Hypothesis) -> bool {
    let hypotheses = store.hypotheses();
    match hypothesis {
        Hypothesis::Lemma(id) => hypotheses.lemmas.get(id).is_some(),
        Hypothesis::Premise(id) => {
            hypotheses.claim.as_ref().is_some_and(|claim| id.index() < claim.parts.premises.len())
        }
    }
}

/// How a cycle from the ancestor at a depth down to a goal would break the rule. A cycle through
/// another lemma's derivation is left to the checker.
fn breach(store: &Store, goal: GoalId, depth: u32) -> Option<Hindrance> {
    let way = || store.lineage(goal).take((store.depth(goal) - depth) as usize + 1);
    let mut ors = way().filter(|&it| store.depth(it) > depth).filter_map(|it| store.parent_or(it));
    if !ors.any(|or| store.rule(or).clause().is_some()) {
        Some(Hindrance::NoClause)
    } else if allows_cycle(store.marking(), way().map(|it| store.callee(it))) {
        None
    } else {
        way().find(|&it| is_inductive(store.marking(), store.callee(it))).map(Hindrance::Inductive)
    }
}

/// The premises and lemmas about the predicate of a goal that still needs a proof, allowed or not.
pub(super) fn uses(store: &Store, goal: GoalId) -> Vec<Choice> {
    let (hypotheses, heap) = (store.hypotheses(), store.heap());
    let (lemmas, claim) = (&hypotheses.lemmas, hypotheses.claim.as_ref());
    if lemmas.is_empty()
        || store.proved_at(goal).is_some()
        || store.closed(goal).is_some()
        || store.used(goal).is_some()
    {
        return Vec::new();
    }
    let predicate = heap.functor(store.term(goal));
    let premises = claim.into_iter().flat_map(|claim| claim.premises());
    let premises = premises.filter(|&(_, premise)| heap.functor(premise) == predicate);
    let is_current = |id| {
        claim.is_some_and(|claim| claim.lemma == id)
            || lemmas.successor(store.program(), id).is_none()
    };
    let lemmas =
        lemmas.ids().filter(|&id| Some(lemmas[id].predicate()) == predicate && is_current(id));
    let all = premises.map(|(id, _)| Hypothesis::Premise(id)).chain(lemmas.map(Hypothesis::Lemma));
    all.map(|hypothesis| Choice::Use { goal, hypothesis }).collect()
}
