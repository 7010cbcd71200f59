//! What the step at the time in view changed.

use super::parts::ids::{GoalId, Phase};
use super::parts::line::Change;
use super::store::Store;

/// The goals that waited, for a binding or for a cycle, until the last step. Oldest first.
pub(super) fn woken(store: &Store) -> Vec<GoalId> {
    let now = store.now();
    let waits = |or, time| matches!(store.phases.at(or, time), Phase::Waiting | Phase::Blocked);
    let watching =
        store.heap().resolvent(now).iter().flat_map(|binding| store.watchers.of(binding.var));
    let mut goals: Vec<_> = watching
        .map(|slot| store.nodes.or_in(slot))
        .filter(|&or| waits(or, now.previous()) && !waits(or, now))
        .map(|or| store.goal_of(or))
        .filter(|&goal| store.born(goal) < now)
        .collect();
    goals.sort_unstable();
    goals.dedup();
    goals
}

/// The goals that the last step made, and those whose or-nodes or verdict it changed.
pub(super) fn touched(store: &Store) -> Vec<GoalId> {
    let now = store.now();
    let mut goals: Vec<_> = store.goal_of_step(now).into_iter().collect();
    let mut fresh = if now.index() == 0 { store.roots.clone() } else { Vec::new() };
    for entry in store.line.changes_at(now) {
        match entry.change {
            Change::Phase(_) => {
                let or = entry.or(&store.nodes);
                if store.settled_at(or) == Some(now) || store.phases.opened(or) == now {
                    goals.push(store.goal_of(or));
                    fresh.extend(store.children(or));
                }
            }
            Change::Failed | Change::Revived => goals.push(entry.goal(&store.nodes)),
            _ => {}
        }
    }
    while let Some(goal) = fresh.pop() {
        goals.push(goal);
        let at = fresh.len();
        fresh.extend(store.or_nodes(goal).flat_map(|or| store.children(or)));
        fresh[at..].reverse();
    }
    goals.dedup();
    goals.retain(|&goal| store.born(goal) <= now);
    goals
}
