//! Ordered goals, and which of them a query can reach through the call graph.
//!
//! An *ordered goal*, such as a cut, `findall` or `write`, means something only at a moment of
//! Prolog's own run. A `call` of a goal that is not written out can reach whatever the program or
//! the query names as data.

mod calls;
mod effects;
mod startup;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

pub use calls::calls_a_variable;
use calls::{Call, MOST_EXTRA, calls_in, data, has_own_cut};
pub use effects::Disruption;
use startup::Changed;

use crate::program::{
    Callee, ClauseId, Component, Edition, Marking, PredId, Predicate, Program, Query, Recursion,
};
use crate::term::{Functor, Heap, Term, sym};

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
/// The default reaches nothing.
#[derive(Default)]
pub struct Reach {
    disruption: Disruption,
    worst: FxHashMap<Node, Ordered>,
    predicates: Vec<PredId>,
    has_equation: bool,
    has_infinite_terms: bool,
    /// The cycles of calls in which some clause has a cut of its own.
    cutting: FxHashSet<Component>,
    changed: Changed,
}

impl Reach {
    pub fn new(program: &Program, heap: &Heap, query: &[Term]) -> Self {
        let startup: Vec<_> = program.startup.iter().map(|directive| directive.goal).collect();
        let (_, found) = Self::walk(program, heap, &startup, Changed::default());
        Self::walk(program, heap, query, Changed::by(program, &startup, &found)).0
    }

    /// What the steps of a tree go by. The first edition's steps took no heed of ordered goals,
    /// and its journals must replay whole, so there only the checker withholds a verdict.
    pub fn for_steps(program: &Program, query: &Query) -> Self {
        match program.edition {
            Edition::First => Self::default(),
            Edition::Current => Self::new(program, &query.heap, &query.goals),
        }
    }

    /// The same, where any variable may stand for an infinite term, as those of a lemma may.
    pub fn over_infinite_terms(self) -> Self {
        Self { has_infinite_terms: true, ..self }
    }

    /// Also returns every ordered goal that it met.
    fn walk(
        program: &Program,
        heap: &Heap,
        query: &[Term],
        changed: Changed,
    ) -> (Self, Vec<Functor>) {
        let (mut reach, mut walk) = (Self { changed, ..Self::default() }, Walk::default());
        for &goal in query {
            walk.add(program, &mut reach, (Node::Query, None), calls_in(program, heap, goal, 0));
        }
        walk.finish(program, heap, query, &mut reach);
        let found = walk.found.iter().map(|(_, ordered)| ordered.functor).collect();
        walk.propagate(program, &mut reach.worst);
        reach.disruption = reach.of_query().map_or(Disruption::None, |ordered| ordered.disruption);
        (reach, found)
    }

    pub fn of_query(&self) -> Option<Ordered> {
        self.worst.get(&Node::Query).copied()
    }

    /// Whether the run can reach a cut, a throw or a change.
    pub fn is_disruptive(&self) -> bool {
        self.disruption > Disruption::None
    }

    /// Whether the run can reach a throw or a change.
    pub fn has_effects(&self) -> bool {
        self.disruption == Disruption::Effect
    }

    fn of_predicate(&self, pred: PredId) -> Option<Ordered> {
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

    /// An ordered goal that no verdict may skip along with a goal: a throw or a change that it can
    /// reach, or a cut in it that acts on the clause around it.
    pub fn hazard(
        &self,
        program: &Program,
        heap: &Heap,
        goal: Term,
        site: Option<ClauseId>,
    ) -> Option<Ordered> {
        if !self.is_disruptive() {
            return None;
        }
        let is_effect = |ordered: &Ordered| ordered.disruption == Disruption::Effect;
        let cut = Ordered {
            functor: Functor::new(sym::CUT, 0),
            clause: site,
            disruption: Disruption::Cut,
        };
        let effect = self.of_goal(program, heap, goal, site).filter(is_effect);
        effect.or_else(|| has_own_cut(program, heap, goal).then_some(cut))
    }

    /// Whether some goals can reach a disruptive one, so that only Prolog's order may search them.
    pub fn needs_order(&self, program: &Program, heap: &Heap, goals: &[Term]) -> bool {
        let reached = |&goal| self.of_goal(program, heap, goal, None);
        self.is_disruptive()
            && goals.iter().filter_map(reached).any(|ordered| ordered.disruption > Disruption::None)
    }

    /// What may be missed by not unfolding a goal that repeats an ancestor: the answers of the
    /// repeat would run through the rest of the clauses between the two.
    pub fn missed_by_pruning(&self, program: &Program, pred: PredId) -> Disruption {
        match self.of_predicate(pred).map_or(Disruption::None, |ordered| ordered.disruption) {
            Disruption::Cut if !self.cutting.contains(&program.predicate(pred).component) => {
                Disruption::None
            }
            disruption => disruption,
        }
    }

    /// Whether a functor may have other answers than its written clauses give: a start-up
    /// directive may have changed them, or its table has modes.
    pub fn is_changed(&self, program: &Program, functor: Functor) -> bool {
        self.changed.covers(program, functor)
    }

    /// Whether the run can reach a predicate that `:- table` declares.
    pub fn has_tables(&self, program: &Program) -> bool {
        self.predicates.iter().any(|&pred| program.predicate(pred).tabling.is_some())
    }

    /// Whether a head that only the occurs check refuses might yet apply: an `=` or a loop
    /// could tie the cycle, or Prolog, which has no such check, could go on to a disruptive goal.
    pub fn doubts_occurs_check(&self, program: &Program, marking: &Marking) -> bool {
        self.has_equation && !program.flags.occurs_check
            || self.has_infinite_terms
            || self.is_disruptive()
            || self.loopers(program, marking).any(|id| program.predicate(id).functor.arity() > 0)
    }

    /// Whether a loop could close anywhere in the run.
    pub fn can_loop(&self, program: &Program, marking: &Marking) -> bool {
        self.loopers(program, marking).next().is_some()
    }

    /// The coinductive predicates that the run can reach, and that can call themselves.
    pub fn loopers(&self, program: &Program, marking: &Marking) -> impl Iterator<Item = PredId> {
        self.predicates.iter().copied().filter(|&pred| {
            marking.is_coinductive(pred) && program.predicate(pred).recursion != Recursion::None
        })
    }

    /// The call, if it is itself ordered.
    fn ordered(&self, program: &Program, call: Call, clause: Option<ClauseId>) -> Option<Ordered> {
        let (functor, disruption) = match call {
            Call::Ordered(functor) => (functor, effects::disruption(functor)),
            Call::Undefined(functor) if self.is_changed(program, functor) => {
                (functor, Disruption::Effect)
            }
            Call::Defined(pred) => match program.predicate(pred) {
                Predicate { functor, .. } if self.is_changed(program, *functor) => {
                    (*functor, Disruption::Effect)
                }
                Predicate { functor, is_pure: false, .. } => (*functor, Disruption::None),
                _ => return None,
            },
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
                            if !matches!(goal.callee, Callee::Defined(_))
                                && has_own_cut(program, heap, goal.term)
                            {
                                reach.cutting.insert(program.predicate(pred).component);
                            }
                            let calls = calls_in(program, heap, goal.term, 0);
                            self.add(program, reach, (node, Some(id)), calls);
                        }
                    }
                }
                Node::Unknown(extra @ ..=MOST_EXTRA) => {
                    for &(term, site) in &*named.get_or_insert_with(|| data(program, heap, query)) {
                        let calls = calls_in(program, heap, term, extra);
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
