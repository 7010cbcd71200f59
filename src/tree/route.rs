//! Saying which goal is meant: by the paper's address, or briefly, for the record of a step.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::explore::Explorer;
use super::outline::Outline;
use super::parts::addresses::{GoalRef, Hop};
use super::parts::ids::{GoalId, Node, OrId, Phase};
use super::store::Store;
use crate::evidence::{Hypothesis, OrLabel, Rule};

/// Why an address leads nowhere.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Unreachable {
    #[error("there is no such goal")]
    NoGoal,
    #[error("the goal has no or-node {} here", OrLabel(*.0))]
    NotInUse(u32),
    #[error("the goal's predicate has no clause {0}")]
    NoClause(u32),
    #[error("or-node {number} is closed")]
    Closed { goal: GoalId, number: u32, rule: Rule },
    #[error("or-node {0} is still open, so it has no goals yet")]
    Open(u32),
    #[error("the goal is waiting")]
    Waiting(GoalId),
    #[error("a loop has closed the goal, so it is a leaf")]
    Looped,
    #[error("the goal cites another, so it is a leaf")]
    Citing,
}

#[inline(always)]
fn numbered(store: &Store, goal: GoalId, number: u32) -> Option<OrId> {
    let mut or = store.first_or(goal)?;
    while store.number(or) != number {
        or = store.next_or(or)?;
    }
    Some(or)
}

/// The or-node with a number, unless it is closed. It explores the goal.
#[inline(always)]
pub(super) fn find_or(
    explorer: &mut Explorer,
    goal: GoalId,
    number: u32,
) -> Result<OrId, Unreachable> {
    let store = &*explorer.store;
    // Most are there already, and then exploring has nothing to add.
    match numbered(store, goal, number) {
        Some(or)
            if matches!(store.phase(or), Phase::Open | Phase::Clause)
                && store.is_explored(goal) =>
        {
            Ok(or)
        }
        _ => explore_for_or(explorer, goal, number),
    }
}

fn explore_for_or(explorer: &mut Explorer, goal: GoalId, number: u32) -> Result<OrId, Unreachable> {
    if explorer.store.looped(goal).is_some() {
        return Err(Unreachable::Looped);
    } else if explorer.store.cited(goal).is_some() {
        return Err(Unreachable::Citing);
    }
    explorer.explore(goal);
    if explorer.store.now() == explorer.store.tip() {
        explorer.insist(goal);
    }
    let store = &*explorer.store;
    match numbered(store, goal, number).map(|or| (or, store.phase(or))) {
        Some((_, Phase::Waiting)) => Err(Unreachable::Waiting(goal)),
        Some((or, Phase::Open | Phase::Clause)) => Ok(or),
        _ if store.used(goal).is_some() || Hypothesis::numbered(number).is_some() => {
            Err(Unreachable::NotInUse(number))
        }
        _ => Err(match Rule::numbered(store.program(), store.callee(goal), number) {
            Some(rule) => Unreachable::Closed { goal, number, rule },
            None => Unreachable::NoClause(number),
        }),
    }
}

#[inline]
pub(super) fn hop(explorer: &mut Explorer, goal: GoalId, hop: Hop) -> Result<GoalId, Unreachable> {
    let or = find_or(explorer, goal, hop.or)?;
    if explorer.store.phase(or) == Phase::Open {
        return Err(Unreachable::Open(hop.or));
    }
    let slot = explorer.store.child_slots(or).nth(hop.goal as usize).ok_or(Unreachable::NoGoal)?;
    Ok(explorer.store.nodes.goal_in(slot))
}

pub(super) fn reach(explorer: &mut Explorer, reference: &GoalRef) -> Result<GoalId, Unreachable> {
    let anchor = explorer.store.named_goal(reference.anchor).ok_or(Unreachable::NoGoal)?;
    reference.hops.iter().try_fold(anchor, |goal, &next| hop(explorer, goal, next))
}

/// Like [`reach`], but explores nothing.
pub(super) fn peek(store: &Store, reference: &GoalRef) -> Option<GoalId> {
    reference.hops.iter().try_fold(store.named_goal(reference.anchor)?, |goal, hop| {
        store.children(numbered(store, goal, hop.or)?).nth(hop.goal as usize)
    })
}

/// The order in which an outline lists the goals of a proof: breadth first, with the target of a
/// citation in its turn unless it has come up before.
pub(super) struct OutlineOrder {
    queue: VecDeque<GoalId>,
    /// Without citations, no goal can come up twice.
    seen: Option<FxHashSet<GoalId>>,
}

impl OutlineOrder {
    pub fn new(store: &Store) -> Self {
        let seen = store.has_citations().then(|| store.roots.iter().copied().collect());
        Self { queue: store.roots.iter().copied().collect(), seen }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<GoalId> {
        self.queue.pop_front()
    }

    /// Goes on from a goal through an or-node, or else to its target.
    #[inline]
    pub fn follow(&mut self, store: &Store, goal: GoalId, or: Option<OrId>) {
        let Some(seen) = &mut self.seen else {
            return or
                .into_iter()
                .for_each(|or| store.children(or).for_each(|child| self.queue.push_back(child)));
        };
        let target = store.closed(goal).filter(|_| or.is_none());
        let next =
            or.into_iter().flat_map(|or| store.children(or)).chain(target.map(|it| it.target));
        self.queue.extend(next.filter(|&goal| seen.insert(goal)));
    }
}

/// Explores along the or-node numbers of a proof.
pub(super) fn explore_along(explorer: &mut Explorer, outline: &Outline) {
    let mut order = OutlineOrder::new(explorer.store);
    for number in outline.iter() {
        let Some(goal) = order.pop() else { return };
        let Ok(or) = number.map(|number| find_or(explorer, goal, number)).transpose() else {
            return;
        };
        order.follow(explorer.store, goal, or);
    }
}

/// A reference that holds at the time in view, and still does after rewinding to it.
#[inline]
pub(super) fn refer(store: &Store, mut goal: GoalId) -> GoalRef {
    let (mut hops, unnamed) = (SmallVec::new(), store.next_name());
    loop {
        if let Some(anchor) = store.addresses.name(goal, unnamed) {
            hops.reverse();
            return GoalRef { anchor, hops };
        }
        let or = store.parent_or(goal).expect("the query's goals have names from the start");
        hops.push(Hop { or: store.number(or), goal: store.nodes.position(goal) });
        goal = store.goal_of(or);
    }
}

/// A node's address. Only the last `most` numbers are given, after `ellipsis`.
pub(super) fn address(store: &Store, node: Node, most: usize, ellipsis: &str) -> String {
    let own = if let Node::Or(or) = node { Some(store.number(or)) } else { None };
    let numbers =
        |goal| [Some(store.nodes.position(goal)), store.parent_or(goal).map(|or| store.number(or))];
    let mut upwards =
        own.into_iter().chain(store.lineage(store.goal_at(node)).flat_map(numbers).flatten());
    let mut parts: Vec<_> =
        upwards.by_ref().take(most).map(|part| OrLabel(part).to_string()).collect();
    parts.reverse();
    format!("{}{}", if upwards.next().is_some() { ellipsis } else { "" }, parts.join("."))
}
