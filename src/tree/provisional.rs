//! Which goals have a proof but for their open citations. The tip is in view.

use super::parts::ids::{GoalId, OrId};
use super::store::Store;

/// A goal that cites another is provisional unless that one has failed.
pub(super) fn update_citing(store: &mut Store, goal: GoalId) {
    if store.cited(goal).is_some()
        && set(store, goal, store.verdicts.failure(goal).is_none())
        && let Some(or) = store.parent_or(goal)
    {
        update(store, or);
    }
}

/// Passes up the tree what a change among an or-node's goals means.
#[inline]
pub(super) fn update(store: &mut Store, or: OrId) {
    if !store.loops.citing().is_empty() {
        pass_up(store, or);
    }
}

fn pass_up(store: &mut Store, or: OrId) {
    let mut next = Some(or);
    while let Some(or) = next {
        let (goal, is_complete) = (store.goal_of(or), store.or_is_complete(or));
        if store.closed(goal).is_some() || store.is_secure(goal) {
            return;
        }
        let had_a_way = store.is_complete(goal);
        // This way may hold where the one before did not.
        store.citations.news.may_hold_together |= is_complete && had_a_way;
        if store.verdicts.is_proved(goal) {
            return;
        }
        let has_a_way =
            is_complete || had_a_way && store.or_nodes(goal).any(|or| store.or_is_complete(or));
        if !set(store, goal, has_a_way) {
            return;
        }
        next = store.parent_or(goal);
    }
}

/// Says whether that is a change.
fn set(store: &mut Store, goal: GoalId, is_provisional: bool) -> bool {
    let now = store.now();
    let changes = store.citations.is_provisional(goal, now) != is_provisional;
    if changes {
        store.citations.flip_provisional(goal, now);
        store.citations.news.may_hold_together |= is_provisional && store.loops.is_target(goal);
    }
    changes
}
