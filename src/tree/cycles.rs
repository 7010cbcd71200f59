//! The cycle rule, in a tree whose citations let a cycle run anywhere.
//!
//! It is kept through all or-nodes at once, so that any choice among them gives a valid proof. Only
//! a goal that is secure has made its choice.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use super::parts::ids::{GoalId, Name};
use super::parts::loops::Closing;
use super::store::Store;
use crate::logic::loops::is_inductive;
use crate::program::{Marked, Marking};
use crate::term::Time;

/// The goals that a goal's proof may lean on, among those that are wanted.
fn successors(store: &Store, goal: GoalId, wanted: impl Fn(GoalId) -> bool, out: &mut Vec<GoalId>) {
    if store.is_proved_inductively(goal) {
        return;
    }
    out.extend(store.closed(goal).map(|closed| closed.target));
    let chosen = store.citations.secured(goal, store.now()).and_then(|secured| secured.through);
    let ors = store.or_nodes(goal).filter(|&or| chosen.is_none_or(|chosen| chosen == or));
    out.extend(ors.flat_map(|or| store.children(or)).filter(|&child| wanted(child)));
}

fn predecessors(store: &Store, goal: GoalId, out: &mut Vec<GoalId>) {
    out.extend(store.parent(goal).filter(|&parent| store.closed(parent).is_none()));
    for kind in [Closing::Loop, Closing::Citation] {
        let all = store.loops.referrers(goal, kind).iter();
        out.extend(all.take_while(|&&other| store.closed(other).is_some()));
    }
}

struct OutOfBudget;

/// An inductive goal on some way between two goals that passes no recurrent one.
fn inductive_between(
    store: &Store,
    (from, to): (GoalId, GoalId),
    mut budget: usize,
    neighbours: impl Fn(GoalId, &mut Vec<GoalId>),
) -> Result<Option<GoalId>, OutOfBudget> {
    let (mut pending, mut seen, mut next) = (vec![(from, None)], FxHashSet::default(), Vec::new());
    while let Some((goal, passed)) = pending.pop() {
        let is_elsewhere = store.component(goal).is_some_and(|it| Some(it) != store.component(to));
        if is_elsewhere || store.marked(goal) == Marked::Recurrent || store.is_secure(goal) {
            continue;
        }
        let passed = passed.or(is_inductive(store.marking(), store.callee(goal)).then_some(goal));
        if goal == to && passed.is_some() {
            return Ok(passed);
        } else if goal != to && seen.insert((goal, passed.is_some())) {
            neighbours(goal, &mut next);
            budget = budget.checked_sub(1 + next.len()).ok_or(OutOfBudget)?;
            pending.extend(next.drain(..).map(|goal| (goal, passed)));
        }
    }
    Ok(None)
}

/// An inductive goal on a cycle without a recurrent one, if closing a goal would make such a cycle.
pub(super) fn inductive_on_new_cycle(
    store: &Store,
    goal: GoalId,
    target: GoalId,
) -> Option<GoalId> {
    if !store.is_recursive(goal)
        || store.uniform_marking(goal) == Some(true)
        || store.is_secure(target)
    {
        return None;
    }
    // No loop or citation lies under a goal without a name, but for the new one.
    let way: FxHashSet<_> = store.lineage(goal).take_while(|&it| !store.is_named(it)).collect();
    let matters = |goal| store.is_named(goal) || way.contains(&goal);
    // Either end may have far less to look through than the other, so they take turns.
    (4..usize::BITS).map(|power| 1 << power).find_map(|budget| {
        let forward = |at, out: &mut _| successors(store, at, matters, out);
        let backward = |at, out: &mut _| predecessors(store, at, out);
        inductive_between(store, (target, goal), budget, forward)
            .or_else(|_| inductive_between(store, (goal, target), budget, backward))
            .ok()
    })?
}

/// The first loop or citation on a cycle that another marking would forbid.
pub(super) fn first_forbidden(store: &Store, marking: &Marking) -> Option<Time> {
    let mut graph = DiGraph::<GoalId, ()>::new();
    (0..).map_while(|name| store.named_goal(Name(name))).for_each(|goal| _ = graph.add_node(goal));
    let mut next = Vec::new();
    for from in graph.node_indices() {
        if marking.of_callee(store.callee(graph[from])) != Marked::Recurrent {
            successors(store, graph[from], |_| true, &mut next);
        }
        for name in next.drain(..).filter_map(|goal| store.name(goal)) {
            graph.add_edge(from, NodeIndex::new(name.0 as usize), ());
        }
    }
    let is_forbidden = |members: &Vec<NodeIndex>| {
        members.len() > 1
            && members.iter().any(|&at| is_inductive(marking, store.callee(graph[at])))
    };
    let members = kosaraju_scc(&graph).into_iter().filter(is_forbidden).flatten();
    members.filter_map(|at| store.closed(graph[at])).map(|closed| closed.time).min()
}
