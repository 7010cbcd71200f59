//! Which goals a goal can cite.

use super::budget::Effort;
use super::cycles::inductive_on_new_cycle;
use super::parts::ids::GoalId;
use super::store::Store;
use crate::logic::ancestors::LoopKey;
use crate::program::Callee;
use crate::term::Occurs;

/// Why a goal cannot be closed against a target.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum NoCitation {
    BuiltIn,
    AlreadyClosed,
    /// The goal has a proof that others may lean on.
    AlreadyProved,
    /// The target is the goal, or leads to it by citations alone.
    NoClause,
    /// Closing the goal would put this target out of sight.
    Hides(GoalId),
    /// The target lies under a closed goal.
    Hidden,
    Failed,
    Clash,
    /// It would close a cycle through this inductive goal, and through no recurrent one.
    Cycle(GoalId),
}

/// What citations ask of any step that closes a goal, a loop included.
pub(super) fn check_closing(store: &Store, goal: GoalId, target: GoalId) -> Result<(), NoCitation> {
    if store.proved_at(goal).is_some() && !store.is_proved_inductively(goal) {
        return Err(NoCitation::AlreadyProved);
    }
    let named_below =
        store.or_nodes(goal).flat_map(|or| store.children(or)).any(|it| store.is_named(it));
    let earlier = store.citations().map(|(_, target)| target).take_while(|_| named_below);
    if let Some(hidden) = earlier.chain([target]).find(|&it| store.is_ancestor(goal, it)) {
        return Err(NoCitation::Hides(hidden));
    }
    inductive_on_new_cycle(store, goal, target).map_or(Ok(()), |it| Err(NoCitation::Cycle(it)))
}

/// Whether a goal can cite a target that is not its ancestor.
pub(super) fn check_citation(
    store: &mut Store,
    goal: GoalId,
    target: GoalId,
) -> Result<(), NoCitation> {
    let (own, other) = (store.term(goal), store.term(target));
    let buries =
        |&above: &GoalId| store.closed(above).is_some() && store.is_ancestor(above, target);
    if !matches!(store.callee(goal), Callee::Defined(_)) {
        Err(NoCitation::BuiltIn)
    } else if store.closed(goal).is_some() {
        Err(NoCitation::AlreadyClosed)
    } else if std::iter::successors(Some(target), |&it| Some(store.closed(it)?.target))
        .any(|it| it == goal)
    {
        Err(NoCitation::NoClause)
    } else if store.loops.burying().iter().any(buries) {
        Err(NoCitation::Hidden)
    } else if !store.resolver.heap_mut().unifiable(own, other, Occurs::Check) {
        Err(NoCitation::Clash)
    } else if store.failed_at(target).is_some() {
        Err(NoCitation::Failed)
    } else {
        check_closing(store, goal, target)
    }
}

/// Files the goals that steps have named since the last time, each as its step left it.
pub(super) fn index_named_goals(store: &mut Store) {
    while store.equals.next() < store.addresses.next_name() && !store.is_stopped() {
        let name = store.equals.next();
        let goal = store.nodes.goal_in(store.addresses.goal(name));
        let key = store.at(store.named_at(name), |store| match store.callee(goal) {
            Callee::Defined(pred) if store.closed(goal).is_none() => {
                Some(LoopKey::new(store.heap(), pred, store.term(goal)))
            }
            _ => None,
        });
        store.equals.file_next(key);
    }
}

/// Goals that are identical to an unproved one, and proved or being proved: steps have gone to or
/// through them. The proved ones come first.
pub(super) fn equal_goals(store: &mut Store, goal: GoalId, effort: Effort) -> Vec<GoalId> {
    const MOST: usize = 8;
    let Callee::Defined(pred) = store.callee(goal) else { return Vec::new() };
    if store.is_complete(goal) || store.closed(goal).is_some() || store.failed_at(goal).is_some() {
        return Vec::new();
    }
    index_named_goals(store);
    let (heap, term, mut budget) = (store.heap(), store.term(goal), 4 * effort.budget());
    let names = store.equals.candidates(heap, pred, term).take(effort.budget() as usize / 16);
    let is_equal = |&other: &GoalId| {
        other != goal
            && store.closed(other).is_none()
            && store.failed_at(other).is_none()
            && heap.identical_within(term, store.term(other), &mut budget)
            && !store.is_ancestor(goal, other)
    };
    let mut found: Vec<_> =
        names.filter_map(|name| store.named_goal(name)).filter(is_equal).take(MOST).collect();
    found.sort_by_key(|&other| (!store.is_complete(other), other));
    found
}
