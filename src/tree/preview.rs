//! What a move would do, worked out without making it. This works at any time in view.

use rustc_hash::FxHashSet;

use super::ancestors::cannot_loop;
use super::budget::Effort;
use super::choice::Choice;
use super::parts::ids::{GoalId, Phase};
use super::parts::resolver::Call;
use super::parts::searches::Patience;
use super::store::Store;
use crate::evidence::Rule;
use crate::logic::clash::{MISMATCH_PAIRS, clash};
use crate::term::{Binding, Mismatch, Occurs, Term};

/// Or-nodes and goals to look at when judging whether a move fails.
const LOOKAHEAD: usize = 400;
/// How many levels of rewriting that may take in. It also bounds the recursion here.
const LOOKAHEAD_DEPTH: usize = 12;

/// The harm that a move is sure to do.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Risk {
    NoneSeen,
    /// This goal would fail, and perhaps more.
    Goal(GoalId),
    Derivation,
}

/// Does something, and then undoes what it built and bound.
pub(super) fn scratch<T>(store: &mut Store, action: impl FnOnce(&mut Store) -> T) -> T {
    let mark = store.heap().mark();
    store.printing.begin_preview();
    let result = action(store);
    store.resolver.heap_mut().undo(mark);
    store.printing.end_preview();
    result
}

/// Binds the variables that a move would, and returns them.
pub(super) fn bind(store: &mut Store, choice: Choice) -> Option<Vec<Term>> {
    let by_rule = |store: &mut Store, rule| {
        let call = store.call(choice.goal(store));
        let (resolver, asking) = store.asking(Patience::Brief);
        let unifier = resolver.unify(call, rule, Occurs::Check, asking).ok()??;
        Some(resolver.bound_by(&unifier).collect())
    };
    match choice {
        Choice::Transition(or) => by_rule(store, store.rule(or)),
        Choice::Use { hypothesis, .. } => by_rule(store, Rule::Hypothesis(hypothesis)),
        Choice::Loop { goal, ancestor: target } | Choice::Cite { goal, target } => {
            let (below, above) = (store.term(goal), store.term(target));
            let heap = store.resolver.heap_mut();
            let mark = heap.mark();
            heap.unify(below, above, Occurs::Allow).then(|| heap.bound_since(mark).collect())
        }
    }
}

/// Shows the tree's terms as they would be after a move, with its resolvent and its risk.
pub(super) fn preview<T>(
    store: &mut Store,
    choice: Choice,
    show: impl FnOnce(&Store, &[Binding], Risk) -> T,
) -> Option<T> {
    // A stream's arguments grow large, and only a walk made before any binding is remembered.
    if let Choice::Transition(or) = choice
        && store.is_coinductive(store.goal_of(or))
    {
        let args: Vec<_> = store.heap().args(store.term(store.goal_of(or))).collect();
        args.into_iter().for_each(|arg| _ = store.resolver.heap_mut().variables(arg));
    }
    scratch(store, |store| {
        let (top, past) = (store.heap().top(), store.checkpoint_after(store.now()).heap_top);
        let bound = bind(store, choice)?;
        store.printing.names().preview(store.resolver.heap(), top, past);
        let resolvent: Vec<_> =
            bound.into_iter().map(|var| Binding { var, value: store.heap().deref(var) }).collect();
        let risk = risk(store, choice, &resolvent);
        Some(show(store, &resolvent, risk))
    })
}

fn risk(store: &mut Store, choice: Choice, resolvent: &[Binding]) -> Risk {
    // The look ahead knows nothing of premises and opaque terms.
    if store.has_hypotheses() || matches!(choice, Choice::Use { .. }) {
        return Risk::NoneSeen;
    }
    let closed = (!matches!(choice, Choice::Transition(_))).then(|| choice.goal(store));
    let woken = resolvent.iter().flat_map(|binding| store.watchers.of(binding.var).take(LOOKAHEAD));
    let woken: Vec<_> = woken
        .map(|slot| store.nodes.or_in(slot))
        .filter(|&or| store.born(store.goal_of(or)) <= store.now() && !store.phase(or).is_final())
        .collect();
    let (mut budget, mut dying, mut suspects) = (LOOKAHEAD, FxHashSet::default(), Vec::new());
    for or in woken {
        let (goal, rule) = (store.goal_of(or), store.rule(or));
        if rule_is_doomed(store, store.call(goal), rule, LOOKAHEAD_DEPTH, &mut budget)
            && dying.insert(or)
        {
            suspects.push(goal);
        }
    }
    let mut risk = Risk::NoneSeen;
    for _ in 0..LOOKAHEAD {
        let Some(goal) = suspects.pop() else { break };
        let fails = closed != Some(goal)
            && store.closed(goal).is_none()
            && store.proved_at(goal).is_none()
            && store.failed_at(goal).is_none()
            && store.or_nodes(goal).all(|or| dying.contains(&or) || store.or_is_dead(or))
            && cannot_loop(store, goal, Effort::Glance);
        if fails {
            let Some(or) = store.parent_or(goal) else { return Risk::Derivation };
            risk = Risk::Goal(goal);
            suspects.extend(dying.insert(or).then(|| store.goal_of(or)));
        }
    }
    risk
}

/// Whether an or-node is closed, or is a clause with a goal that is sure to fail.
fn rule_is_doomed(
    store: &mut Store,
    call: Call,
    rule: Rule,
    depth: usize,
    budget: &mut usize,
) -> bool {
    if *budget == 0 || depth == 0 {
        return false;
    }
    scratch(store, |store| {
        let work = store.heap().work();
        let (resolver, asking) = store.asking(Patience::Brief);
        let phase = resolver.fit(call, rule, asking);
        *budget = budget.saturating_sub(1 + (store.heap().work() - work) as usize / 128);
        match phase {
            Phase::Clause => {
                let mut body = std::mem::take(&mut store.resolver.found.terms).into_iter();
                body.any(|child| goal_is_doomed(store, child, depth - 1, budget))
            }
            Phase::Blocked => !store.may_loop(call.callee),
            _ => phase == Phase::Closed,
        }
    })
}

fn goal_is_doomed(store: &mut Store, goal: Term, depth: usize, budget: &mut usize) -> bool {
    let call = store.resolver.call(goal);
    // A loop may close a goal whose clauses fail further down.
    let may_loop = store.may_loop(call.callee);
    store.resolver.all_rules(call).into_iter().all(|rule| {
        if !may_loop {
            return rule_is_doomed(store, call, rule, depth, budget);
        }
        let (resolver, asking) = store.asking(Patience::Brief);
        resolver.classify(call, rule, asking) == Phase::Closed
    })
}

/// Shows where a goal and the target of a loop or a citation fail to unify.
pub(super) fn show_loop_clash<T>(
    store: &mut Store,
    goal: GoalId,
    target: GoalId,
    show: impl FnOnce(&Store, &Mismatch) -> T,
) -> Option<T> {
    let (below, above) = (store.term(goal), store.term(target));
    let occurs = if store.is_ancestor(target, goal) { Occurs::Allow } else { Occurs::Check };
    scratch(store, |store| {
        let mismatch = store.resolver.heap_mut().mismatch(below, above, occurs, MISMATCH_PAIRS)?;
        Some(show(store, &mismatch))
    })
}

/// Shows where a goal fails to unify with the head of a clause, or an `=` with itself.
pub(super) fn show_clash<T>(
    store: &mut Store,
    goal: GoalId,
    rule: Rule,
    show: impl FnOnce(&Store, &Mismatch) -> T,
) -> Option<T> {
    let term = store.term(goal);
    scratch(store, |store| {
        let (program, heap) = store.resolver.program_and_heap();
        let mismatch = clash(program, heap, term, rule)?;
        Some(show(store, &mismatch))
    })
}
