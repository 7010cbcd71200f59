//! Who calls whom: the cycles of calls, and which of them always shrink an argument.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::body::Stack;
use super::{Builtin, Call, Callee, Clause, Origin, PredId, Program, meta, without_locals};
use crate::term::{Functor, Heap, Term, sym};

/// A strongly connected component of the call graph.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
pub struct Component(u32);

impl Component {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Whether a goal of a predicate can be the same as one of its ancestors.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Recursion {
    /// It never calls itself.
    None,
    /// It calls only itself, always on a part of one argument, so only a cyclic term repeats.
    Shrinking,
    General,
}

impl Program {
    /// The plain goals under a goal's control constructs, tests included. A `call` whose goal
    /// is not written out is listed itself.
    pub fn plain_goals(&self, heap: &Heap, goal: Term) -> SmallVec<[(Term, Callee); 2]> {
        let (mut found, mut pending) = (SmallVec::new(), Stack::from_slice(&[goal]));
        // A goal that was built at run time may be cyclic.
        let mut seen = FxHashSet::default();
        while let Some(goal) = pending.pop() {
            let (goal, _) = without_locals(heap, goal);
            match self.callee(heap, goal) {
                Some(Callee::Builtin(Builtin::Or | Builtin::IfThen | Builtin::Not)) => {
                    if seen.insert(goal) {
                        pending.extend(heap.args(goal).rev());
                    }
                }
                _ if let Some([first, rest]) = heap.unpack(goal, sym::COMMA) => {
                    if seen.insert(goal) {
                        pending.extend([rest, first]);
                    }
                }
                callee => found.push((goal, callee.unwrap_or(Callee::Builtin(Builtin::Call)))),
            }
        }
        found
    }

    /// Whether a goal has one without meaning under its control constructs.
    pub fn mentions_unsupported(&self, heap: &Heap, goal: Term) -> bool {
        self.plain_goals(heap, goal).iter().any(|&(_, callee)| callee.is_ordered())
    }

    /// Every call that is written in a goal, also inside `findall`, `maplist`, lambdas and the
    /// like. Those are listed too, so their clauses need not be searched for the goals they get.
    pub fn calls_within(&self, heap: &Heap, goal: Term) -> Vec<Call> {
        meta::calls_in(heap, goal, &|functor| self.owns(functor))
    }

    /// Whether the program's own text defines a name.
    pub fn owns(&self, functor: Functor) -> bool {
        matches!(self.lookup(functor), Callee::Defined(pred) if self.predicate(pred).origin == Origin::Own)
    }

    /// The plain goals of a whole body.
    pub fn calls(&self, clause: &Clause) -> impl Iterator<Item = (Term, Callee)> {
        self.body(clause).iter().flat_map(|goal| self.plain_goals(&self.heap, goal.term))
    }
}

pub(super) fn analyse(program: &mut Program) {
    // One extra node stands for `call/N`, which may reach any predicate.
    let anything = program.predicates.len();
    let mut graph = DiGraph::<(), ()>::new();
    (0..=anything).for_each(|_| _ = graph.add_node(()));
    let mut calls_itself = vec![false; anything];
    let mut link = |from, to| graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
    for clause in &program.clauses {
        for (_, callee) in program.calls(clause) {
            let target = match callee {
                Callee::Defined(pred) => pred.index(),
                Callee::Builtin(Builtin::Call | Builtin::Phrase) => anything,
                _ => continue,
            };
            calls_itself[clause.pred.index()] |= target == clause.pred.index();
            link(clause.pred.index(), target);
        }
    }
    (0..anything).for_each(|pred| _ = link(anything, pred));

    for nodes in kosaraju_scc(&graph) {
        let members = nodes.iter().filter(|node| node.index() != anything);
        let members: Vec<_> = members.map(|node| PredId(node.index() as u32)).collect();
        for &pred in &members {
            let recursion = match (nodes.len(), calls_itself[pred.index()]) {
                (1, false) => Recursion::None,
                (1, true) if shrinks(program, pred) => Recursion::Shrinking,
                _ => Recursion::General,
            };
            let predicate = &mut program.predicates[pred.index()];
            predicate.recursion = recursion;
            predicate.component = Component(program.components.len() as u32);
        }
        program.components.push(members);
    }
}

/// Whether at some position every recursive call takes an argument of the head's argument.
fn shrinks(program: &Program, pred: PredId) -> bool {
    let (heap, predicate) = (&program.heap, program.predicate(pred));
    let mut positions: Vec<_> = (0..predicate.functor.arity()).collect();
    for clause in predicate.clauses.iter().map(|&id| program.clause(id)) {
        for (goal, _) in
            program.calls(clause).filter(|&(_, callee)| callee == Callee::Defined(pred))
        {
            positions.retain(|&at| {
                heap.args(heap.arg(clause.head, at)).any(|part| part == heap.arg(goal, at))
            });
        }
    }
    !positions.is_empty()
}
