//! When a goal, and when the whole derivation, has failed.

use rustc_hash::FxHashSet;

use super::ancestors::{cannot_loop, loop_targets};
use super::budget::Effort;
use super::parts::ids::{GoalId, OrId, Phase};
use super::store::Store;
use crate::logic::matching::involved_variables;
use crate::term::{Occurs, Time};

/// Whether a glance shows that a goal has not failed, and was not taken to have, at the tip.
#[inline]
pub(super) fn is_plainly_alive(store: &Store, goal: GoalId) -> bool {
    store.verdicts.has_live_or(goal)
        && store.verdicts.failure(goal).is_none()
        && store.loops.get(goal).is_none()
}

/// Since when a goal has had no live or-node and no loop, or a failed target, if that is so at the tip.
pub(super) fn failure_time(store: &mut Store, goal: GoalId) -> Option<Time> {
    let verdicts = &store.verdicts;
    if let Some(target) = store.cited(goal).filter(|_| !verdicts.is_proved(goal)) {
        return Some(verdicts.failure(target)?.max(store.closed(goal)?.time));
    }
    if verdicts.has_live_or(goal) || verdicts.is_proved(goal) || !store.phases.is_explored(goal) {
        return None;
    }
    let earliest = store.phases.abridged_since(goal).unwrap_or(store.born(goal));
    let exhausted = store.nodes.ors(goal).map(|or| death_time(store, or)).fold(earliest, Time::max);
    if store.use_at_the_tip(goal).is_some() {
        return Some(exhausted);
    } else if store.resolver.may_assume(store.term(goal)) {
        return None;
    }
    // A goal that unifies with an ancestor also unifies with the ancestor's clause.
    let Some(watcher) = store.nodes.first_or(goal).filter(|_| store.is_recursive(goal)) else {
        return Some(exhausted);
    };
    match loop_targets(store, goal, 1, Effort::Step) {
        Ok(ancestors) => {
            let (below, above) = (store.term(goal), store.term(ancestors[0]));
            let heap = store.resolver.heap_mut();
            let mark = heap.mark();
            heap.unify(below, above, Occurs::Allow);
            let mut vars = Vec::new();
            involved_variables(heap, mark, &mut vars);
            heap.undo(mark);
            store.watchers.watch(watcher, &vars);
            None
        }
        Err(why) if why.is_unsure() => None,
        Err(_) => {
            let (since, now) = (exhausted.max(store.markings.latest().since), store.now());
            let sure =
                since == now || store.at(since, |store| cannot_loop(store, goal, Effort::Step));
            Some(if sure { since } else { now })
        }
    }
}

fn death_time(store: &Store, or: OrId) -> Time {
    let failure = |goal| store.verdicts.failure(goal).unwrap_or(Time::NEVER);
    let first_failure = store.children(or).map(failure).min();
    first_failure.or(store.settled_at(or)).unwrap_or(Time::NEVER).min(store.now())
}

/// A goal of the query that no further step can prove.
pub(super) fn failed_root(store: &Store) -> Option<GoalId> {
    store.roots.iter().copied().filter(|&root| store.failed_at(root).is_some()).find(|&root| {
        !store.phases.any_blocked()
            || fails_even_on_cycles(store, root)
            || !may_yet_tie_a_cycle(store)
    })
}

/// Whether a goal has failed, and no cycle that is tied later can bring it back.
pub(super) fn fails_for_good(store: &Store, goal: GoalId) -> bool {
    store.failed_at(goal).is_some()
        && (!store.phases.any_blocked()
            || !query_may_tie_a_cycle(store)
            || fails_even_on_cycles(store, goal))
}

/// Whether a failure stands even if every or-node that the occurs check closed comes back.
fn fails_even_on_cycles(store: &Store, root: GoalId) -> bool {
    // Citations can bring a goal up twice, so each is judged once those that it leans on are.
    let (mut seen, mut sure) = (FxHashSet::default(), FxHashSet::default());
    let mut pending = vec![(root, false)];
    while let Some((goal, is_ready)) = pending.pop() {
        let dead = |or| {
            store.phase(or) == Phase::Closed
                || store.children(or).any(|child| sure.contains(&child))
        };
        if is_ready {
            if store.or_nodes(goal).all(dead)
                && store.cited(goal).is_none_or(|it| sure.contains(&it))
            {
                sure.insert(goal);
            }
        } else if seen.insert(goal) {
            pending.push((goal, true));
            let below =
                store.or_nodes(goal).flat_map(|or| store.children(or)).chain(store.cited(goal));
            pending.extend(below.filter(|&it| store.failed_at(it).is_some()).map(|it| (it, false)));
        }
    }
    sure.contains(&root)
}

/// Whether proving a goal may lead to an `=` or a loop.
fn may_tie_a_cycle(store: &Store, goal: GoalId) -> bool {
    store.markings.at(store.now()).setup.may_tie_a_cycle(store.heap(), store.term(goal))
}

pub(super) fn query_may_tie_a_cycle(store: &Store) -> bool {
    store.roots.iter().any(|&root| may_tie_a_cycle(store, root))
}

/// The same for any step that is still possible.
fn may_yet_tie_a_cycle(store: &Store) -> bool {
    let has_moves = |&goal: &GoalId| {
        !store.is_explored(goal)
            || store
                .or_nodes(goal)
                .any(|or| matches!(store.phase(or), Phase::Open | Phase::Waiting))
            || store.may_loop(store.callee(goal))
                && store.depth(goal) > 0
                && store.failed_at(goal).is_none()
                && store.closed(goal).is_none()
    };
    store.all_goals().filter(has_moves).any(|goal| may_tie_a_cycle(store, goal))
}
