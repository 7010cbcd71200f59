//! The shortest way from goals that have no answer to a goal that fails by itself.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::derivations::Choice;
use super::ids::{LinkId, TableId};
use super::machine::Machine;
use super::notes::Call;
use super::proof::{Builder, Citing, Partial};
use super::store::Status;
use crate::evidence::{NodeId, Rule, Skeleton, Step};
use crate::term::{Heap, Term};

/// A goal on the way, with the facts before it in its clause that gave it its arguments.
pub struct Waypoint {
    pub goal: Term,
    pub facts: Vec<Term>,
}

/// Its terms are in the heap of the tables.
pub struct Failure {
    /// The goals above the one that fails, from the top.
    pub way: Vec<Waypoint>,
    pub goal: Term,
    pub node: NodeId,
    pub skeleton: Skeleton,
}

/// Whether some body was left at a ground goal that failed. A later goal of it may fail sooner.
pub(super) fn hides_failures(machine: &Machine) -> bool {
    let store = &machine.store;
    let hides = |call: &Call| store[call.callee].width == 0 && store.has_failed(call.callee);
    machine.notes.calls.iter().any(|call| call.has_later_goals && hides(call))
}

/// Whether every binding of a derivation has a proof, and nothing on it was passed over.
fn can_be_shown(machine: &Machine, derivation: Option<LinkId>) -> bool {
    let store = &machine.store;
    machine.derivations.backwards(derivation).all(|choice| match choice {
        Choice::Answer(id) => store[id].status == Status::True || store.values(id).is_empty(),
        other => other != Choice::Unknown,
    })
}

/// The derivations that lead from each failed goal to the next, breadth first. The way ends at the
/// nearest goal that calls no other failed one; or, if they all do, at the nearest failed fact or
/// built-in goal; or else at a call that goes round.
fn shortest_way(machine: &Machine) -> Option<Vec<Option<LinkId>>> {
    let mut calls = machine.notes.calls.clone();
    let has_failed: Vec<_> = (0..machine.store.table_count())
        .map(|table| machine.store.has_failed(TableId::at(table)))
        .collect();
    calls.retain(|call| has_failed[call.callee.index()] && can_be_shown(machine, call.after));
    calls.sort_by_key(|call| call.caller);
    let mut reached_by: Vec<Option<&Call>> = vec![None; has_failed.len()];
    let mut queue = VecDeque::from([Machine::root()]);
    let (mut dead_end, mut failing, mut going_round) = (None, None, None);
    while let Some(table) = queue.pop_front().filter(|_| dead_end.is_none()) {
        let own = &calls[calls.partition_point(|call| call.caller < table)..];
        let own = &own[..own.partition_point(|call| call.caller == table)];
        let furthest = machine.notes.furthest(table).filter(|&it| can_be_shown(machine, it));
        let end = furthest.map(|after| (table, after));
        failing = failing.or(end);
        let repeat = own.first().map(|call| (table, call.after));
        dead_end = end.or(repeat).filter(|_| own.iter().all(|call| call.callee == table));
        for call in own {
            if reached_by[call.callee.index()].is_some() {
                going_round.get_or_insert((table, call.after));
            } else {
                reached_by[call.callee.index()] = Some(call);
                queue.push_back(call.callee);
            }
        }
    }
    let (table, last) = dead_end.or(failing).or(going_round)?;
    let above =
        std::iter::successors(reached_by[table.index()], |it| reached_by[it.caller.index()]);
    let mut way: Vec<_> = [last].into_iter().chain(above.map(|call| call.after)).collect();
    way.reverse();
    Some(way)
}

/// The machine must have finished with no answer.
pub(super) fn explain(machine: &mut Machine, start: Partial, most_nodes: usize) -> Option<Failure> {
    let mut derivations = shortest_way(machine)?;
    // A goal that no head fits has a derivation without choices, and is the end of the way itself.
    if derivations.len() > 1 {
        derivations.pop_if(|last| last.is_none());
    }
    let mut builder = Builder::new(machine, start, Citing::NoGround, most_nodes);
    let mut way = Vec::new();
    for derivation in derivations {
        let made = builder.proof().skeleton.moves.len();
        builder.follow(derivation)?;
        let (_, goal) = builder.first()?;
        let (proof, heap) = (builder.proof(), &builder.machine.heap);
        way.push(Waypoint { goal, facts: facts_behind(builder.machine, heap, proof, made, goal) });
    }
    way.pop();
    let (node, goal) = builder.first()?;
    Some(Failure { way, goal, node, skeleton: builder.finish().skeleton })
}

/// The facts in a clause's body that share a variable with a later goal of it. The moves from
/// `made` on are those for the clause and for the goals before that one.
fn facts_behind(
    machine: &Machine,
    heap: &Heap,
    proof: &Partial,
    made: usize,
    goal: Term,
) -> Vec<Term> {
    let program = &machine.basis.program;
    let Some((applied, later)) = proof.skeleton.moves[made..].split_first() else {
        return Vec::new();
    };
    let Step::Apply(Rule::Clause(id)) = applied.step else { return Vec::new() };
    let brought: u32 = later.iter().map(|it| it.children).sum::<u32>() + applied.children;
    let first_child = proof.goals.len() - brought as usize;
    let (clause, body) = (program.clause(id), program.body(program.clause(id)));
    let children = &proof.goals[first_child..][..body.len()];
    let Some(position) = children.iter().rposition(|&child| child == goal) else {
        return Vec::new();
    };
    let given = variables(heap, clause.head);
    let wanted = &variables(heap, body[position].term) - &given;
    let moves: FxHashMap<_, _> = later.iter().map(|it| (it.node.index(), it)).collect();
    let is_fact = |at: usize| {
        let made = moves.get(&(first_child + at));
        made.is_some_and(|it| it.children == 0 && matches!(it.step, Step::Apply(Rule::Clause(_))))
    };
    let gives = |&at: &usize| is_fact(at) && !variables(heap, body[at].term).is_disjoint(&wanted);
    (0..position).filter(gives).map(|at| children[at]).collect()
}

/// The variables of a term of a clause, which is finite.
fn variables(heap: &Heap, term: Term) -> FxHashSet<Term> {
    let (mut found, mut pending) = (FxHashSet::default(), vec![heap.deref(term)]);
    while let Some(term) = pending.pop() {
        if term.is_var() {
            found.insert(term);
        } else if !term.is_known_ground() {
            pending.extend(heap.args(term));
        }
    }
    found
}
