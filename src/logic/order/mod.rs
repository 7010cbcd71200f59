//! Ordered goals, and which of them a query can reach through the call graph.
//!
//! An *ordered goal*, such as a cut, `findall` or `write`, means something only at a moment of
//! Prolog's own run. A `call` of a goal that is not written out can reach whatever the program or
//! the query names as data.

mod calls;
mod effects;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

pub use calls::has_own_cut;
use calls::{Call, MOST_EXTRA, calls_in, data_in};
pub use effects::Disruption;

use crate::program::{Callee, ClauseId, Marking, PredId, Program, Recursion};
use crate::term::{Functor, Heap, Term};

/// An ordered goal. One inside the library is named by the program's call to the library.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Ordered {
    pub functor: Functor,
    /// `None` for the query.
    pub clause: Option<ClauseId>,
    pub disruption: Disruption,
}

/// The most disruptive ordered goal that a query can reach, if it can reach any.
pub fn reaches_ordered(program: &Program, heap: &Heap, goals: &[Term]) -> Option<Ordered> {
    Reach::new(program, heap, goals).of_query()
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Query,
    Predicate(PredId),
    /// A goal that is not written out, with this many arguments added.
    Unknown(usize),
}

/// What each part of a program that one query can reach can reach in turn.
pub struct Reach {
    worst: FxHashMap<Node, Ordered>,
    predicates: Vec<PredId>,
    has_equation: bool,
    /// Whether a directive may have changed the database before the query starts.
    changed_at_startup: bool,
}

impl Reach {
    pub fn new(program: &Program, heap: &Heap, query: &[Term]) -> Self {
        Self::with_startup(program, heap, query, false)
    }

    fn with_startup(program: &Program, heap: &Heap, query: &[Term], changed: bool) -> Self {
        let mut reach = Self {
            worst: FxHashMap::default(),
            predicates: Vec::new(),
            has_equation: false,
            changed_at_startup: changed,
        };
        let mut walk = Walk::default();
        for &goal in query {
            walk.add(program, &mut reach, (Node::Query, None), calls_in(program, heap, goal, 0));
        }
        walk.finish(program, heap, query, &mut reach);
        walk.propagate(program, &mut reach.worst);
        reach
    }

    pub fn of_query(&self) -> Option<Ordered> {
        self.worst.get(&Node::Query).copied()
    }

    /// The most that any goal of the run can disrupt.
    pub fn disruption(&self) -> Disruption {
        self.of_query().map_or(Disruption::None, |ordered| ordered.disruption)
    }

    pub fn of_predicate(&self, pred: PredId) -> Option<Ordered> {
        self.worst.get(&Node::Predicate(pred)).copied()
    }

    /// The most disruptive ordered goal that a goal of the run can reach. `site` is its clause.
    pub fn of_goal(
        &self,
        program: &Program,
        heap: &Heap,
        goal: Term,
        site: Option<ClauseId>,
    ) -> Option<Ordered> {
        self.of_query()?;
        let reached = calls_in(program, heap, goal, 0).into_iter().filter_map(|call| {
            self.ordered(program, call, site).or_else(|| {
                let node = node_of(call)?;
                Some(seen_from(program, *self.worst.get(&node)?, node, site))
            })
        });
        reached.rev().max_by_key(|ordered| ordered.disruption)
    }

    /// Whether a start-up directive may have given a callee other clauses than the program's.
    pub fn is_changed(&self, _program: &Program, callee: Callee) -> bool {
        self.changed_at_startup && callee == Callee::Undefined
    }

    /// Whether an `=` or a loop anywhere in the run could tie a cyclic term.
    pub fn can_tie_a_cycle(&self, program: &Program, marking: &Marking) -> bool {
        self.has_equation
            || self.loopers(program, marking).any(|id| program.predicate(id).functor.arity() > 0)
    }

    /// Whether a loop could close anywhere in the run.
    pub fn can_loop(&self, program: &Program, marking: &Marking) -> bool {
        self.loopers(program, marking).next().is_some()
    }

    fn loopers(&self, program: &Program, marking: &Marking) -> impl Iterator<Item = PredId> {
        self.predicates.iter().copied().filter(|&pred| {
            marking.is_coinductive(pred) && program.predicate(pred).recursion != Recursion::None
        })
    }

    /// The call, if it is itself ordered.
    fn ordered(&self, program: &Program, call: Call, clause: Option<ClauseId>) -> Option<Ordered> {
        let (functor, disruption) = match call {
            Call::Ordered(functor) => (functor, effects::disruption(functor)),
            Call::Defined(pred) if self.is_changed(program, Callee::Defined(pred)) => {
                (program.predicate(pred).functor, Disruption::Effect)
            }
            Call::Undefined(functor) if self.is_changed(program, Callee::Undefined) => {
                (functor, Disruption::Effect)
            }
            _ => return None,
        };
        Some(Ordered { functor, clause, disruption })
    }
}

fn node_of(call: Call) -> Option<Node> {
    match call {
        Call::Defined(pred) => Some(Node::Predicate(pred)),
        Call::Unknown(extra) => Some(Node::Unknown(extra)),
        _ => None,
    }
}

/// What a node reaches, as a clause that calls it would name it.
fn seen_from(program: &Program, ordered: Ordered, node: Node, site: Option<ClauseId>) -> Ordered {
    let in_library = |id: ClauseId| program.predicate(program.clause(id).pred).from_library;
    match node {
        Node::Predicate(pred) if ordered.clause.is_some_and(in_library) => {
            Ordered { functor: program.predicate(pred).functor, clause: site, ..ordered }
        }
        _ => ordered,
    }
}

/// A node, and the clause of it that makes a call.
type Caller = (Node, Option<ClauseId>);

/// The walk forward from the query.
#[derive(Default)]
struct Walk {
    callers: FxHashMap<Node, Vec<Caller>>,
    pending: VecDeque<Node>,
    found: Vec<(Node, Ordered)>,
}

impl Walk {
    fn add(&mut self, program: &Program, reach: &mut Reach, from: Caller, calls: Vec<Call>) {
        for call in calls {
            reach.has_equation |= matches!(call, Call::Equation);
            self.found.extend(reach.ordered(program, call, from.1).map(|found| (from.0, found)));
            if let Some(node) = node_of(call) {
                let callers = self.callers.entry(node).or_default();
                if callers.is_empty() {
                    self.pending.push_back(node);
                }
                if callers.last().is_none_or(|last| last.0 != from.0) {
                    callers.push(from);
                }
            }
        }
    }

    fn finish(&mut self, program: &Program, heap: &Heap, query: &[Term], reach: &mut Reach) {
        let mut named = None;
        while let Some(node) = self.pending.pop_front() {
            match node {
                Node::Predicate(pred) => {
                    reach.predicates.push(pred);
                    for &id in &program.predicate(pred).clauses {
                        for goal in program.body(program.clause(id)) {
                            let calls = calls_in(program, heap, goal.term, 0);
                            self.add(program, reach, (node, Some(id)), calls);
                        }
                    }
                }
                Node::Unknown(extra @ ..=MOST_EXTRA) => {
                    for &(term, site) in &*named.get_or_insert_with(|| data(program, heap, query)) {
                        let mut calls = calls_in(program, heap, term, extra);
                        calls.retain(|call| !matches!(call, Call::Undefined(_)));
                        self.add(program, reach, (node, site), calls);
                    }
                }
                Node::Unknown(_) | Node::Query => {}
            }
        }
    }

    /// Passes each ordered goal back to its callers, the most disruptive first.
    fn propagate(mut self, program: &Program, worst: &mut FxHashMap<Node, Ordered>) {
        self.found.sort_by_key(|(_, ordered)| std::cmp::Reverse(ordered.disruption));
        for level in self.found.chunk_by(|a, b| a.1.disruption == b.1.disruption) {
            let mut pending: VecDeque<_> = level.iter().copied().collect();
            while let Some((node, ordered)) = pending.pop_front() {
                if worst.contains_key(&node) {
                    continue;
                }
                worst.insert(node, ordered);
                for &(caller, site) in self.callers.get(&node).into_iter().flatten() {
                    pending.push_back((caller, seen_from(program, ordered, node, site)));
                }
            }
        }
    }
}

/// The terms that the query and the program's own clauses name, each with where it first does.
fn data(program: &Program, heap: &Heap, query: &[Term]) -> Vec<(Term, Option<ClauseId>)> {
    let own = program.clauses().filter(|(_, clause)| !program.predicate(clause.pred).from_library);
    let in_clauses = own.flat_map(|(id, clause)| {
        let body = program.body(clause).iter().map(|goal| goal.term);
        body.chain([clause.head]).map(move |goal| (goal, Some(id)))
    });
    let (mut seen, mut named) = (FxHashSet::default(), Vec::new());
    for (goal, site) in query.iter().map(|&goal| (goal, None)).chain(in_clauses) {
        data_in(program, heap, goal, &mut seen, |term| named.push((term, site)));
    }
    named
}
