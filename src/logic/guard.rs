//! Which loops of a proof are guarded.
//!
//! This is the test of Komendantskaya and Li (arXiv:1707.01541), made on the most general form of
//! the proof under the loop's ancestor: the ancestor is an instance of the closed goal, and the two
//! do not unify under the occurs check.
//!
//! The most general form of the proof is built from the leaves up. When a goal is finished, and
//! before its parent adds anything, it is the most general form of the proof under that goal, so
//! one pass serves every loop.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::evidence::{Move, NodeId, Rule, Skeleton, Step, Way};
use crate::logic::builtin::{examine, side};
use crate::program::{Builtin, Callee, ClauseId, Program, Registers};
use crate::term::{Functor, Heap, Occurs, Term, sym};

/// The closed goals whose loops are not guarded. Goals without a move add nothing.
/// `goals` holds the goal at each node.
pub fn unguarded_loops(
    program: &Program,
    heap: &mut Heap,
    skeleton: &Skeleton,
    goals: &[Term],
) -> Vec<NodeId> {
    heap.trial(|heap| {
        let mut general = General::new(program, heap, skeleton, goals);
        let mut closing: FxHashMap<NodeId, Vec<NodeId>> = FxHashMap::default();
        let mut unguarded = Vec::new();
        for step in skeleton.moves.iter().rev() {
            match step.step {
                Step::Refer(ancestor) => closing.entry(ancestor).or_default().push(step.node),
                Step::Apply(Rule::Clause(clause)) => {
                    general.add_clause(step.node, clause);
                    let mut parts = Parts::default();
                    let closed = closing.remove(&step.node).into_iter().flatten();
                    unguarded.extend(
                        closed.filter(|&goal| !general.is_guarded(goal, step.node, &mut parts)),
                    );
                }
                Step::Apply(Rule::Builtin(_) | Rule::Hypothesis(_)) | Step::Stop => {}
            }
        }
        unguarded.extend(closing.into_values().flatten());
        unguarded
    })
}

struct General<'a> {
    program: &'a Program,
    heap: &'a mut Heap,
    goals: &'a [Term],
    registers: Registers,
    /// Each node's move and its first child.
    moves: Vec<Option<(Move, NodeId)>>,
    forms: Vec<Option<Term>>,
}

impl<'a> General<'a> {
    fn new(
        program: &'a Program,
        heap: &'a mut Heap,
        skeleton: &Skeleton,
        goals: &'a [Term],
    ) -> Self {
        let mut moves = vec![None; skeleton.roots as usize];
        for &step in &skeleton.moves {
            moves[step.node.index()] = Some((step, NodeId(moves.len() as u32)));
            moves.resize(moves.len() + step.children as usize, None);
        }
        Self {
            program,
            heap,
            goals,
            registers: Registers::new(program),
            forms: vec![None; moves.len()],
            moves,
        }
    }

    fn add_clause(&mut self, node: NodeId, id: ClauseId) {
        let (program, clause) = (self.program, self.program.clause(id));
        let head = outline(self.heap, program.predicate(clause.pred).functor);
        self.registers.load(self.heap, head);
        clause.unify_head(self.heap, &mut self.registers, Occurs::Allow);
        self.forms[node.index()] = Some(head);
        let body = program.body(clause).iter();
        let body = body.map(|goal| goal.build(self.heap, &mut self.registers)).collect();
        let mut pending = Vec::new();
        self.schedule(node, body, &mut pending);
        while let Some((child, goal)) = pending.pop() {
            self.join(child, goal, &mut pending);
        }
    }

    fn schedule(&self, node: NodeId, body: Vec<Term>, pending: &mut Vec<(NodeId, Term)>) {
        if let Some((step, first)) = self.moves[node.index()]
            && step.children as usize == body.len()
        {
            pending.extend((first.0..first.0 + step.children).map(NodeId).zip(body).rev());
        }
    }

    /// Ties a body goal to the proof under it.
    fn join(&mut self, node: NodeId, goal: Term, pending: &mut Vec<(NodeId, Term)>) {
        let way = match self.moves[node.index()] {
            Some((Move { step: Step::Apply(Rule::Builtin(way)), .. }, _)) => way,
            _ => {
                let form = *self.forms[node.index()].get_or_insert(goal);
                self.heap.unify(goal, form, Occurs::Allow);
                return;
            }
        };
        match self.program.callee(self.heap, goal) {
            Some(Callee::Builtin(Builtin::Unify)) => {
                self.heap.unify(self.heap.arg(goal, 0), self.heap.arg(goal, 1), Occurs::Allow);
            }
            Some(Callee::Builtin(builtin)) if builtin.is_control() => {
                let body = self.passed_on(node, builtin, goal, way);
                self.schedule(node, body.unwrap_or_default(), pending);
            }
            _ => {}
        }
    }

    /// The goals that a control construct passes on, if the most general form shows them.
    fn passed_on(
        &mut self,
        node: NodeId,
        builtin: Builtin,
        goal: Term,
        way: Way,
    ) -> Option<Vec<Term>> {
        if let Builtin::Or | Builtin::IfThen = builtin {
            return side(self.heap, goal, way);
        }
        // `call(G)` acts as one clause for each predicate, so its use fixes the name in `G`.
        let closure = self.heap.arg(goal, 0);
        if let Some(&called) = self.goals.get(node.index()).filter(|_| closure.is_var()) {
            let functor = self.heap.functor(self.heap.arg(called, 0))?;
            let named = outline(self.heap, functor);
            self.heap.bind(closure, named);
        }
        Some(examine(builtin, self.heap, goal, self.program.flags).branch(way)?.body.into_vec())
    }

    fn is_guarded(&mut self, goal: NodeId, ancestor: NodeId, parts: &mut Parts) -> bool {
        let (Some(goal), Some(ancestor)) = (self.forms[goal.index()], self.forms[ancestor.index()])
        else {
            return false;
        };
        self.heap.is_instance(goal, ancestor)
            && (parts.surround(self.heap, ancestor, goal)
                || !self.heap.unifiable(goal, ancestor, Occurs::Check))
    }
}

/// A functor over new variables.
fn outline(heap: &mut Heap, functor: Functor) -> Term {
    let args: Vec<_> = (0..functor.arity()).map(|_| heap.var(sym::ANONYMOUS)).collect();
    heap.compound(functor.name(), &args)
}

/// For each argument of an ancestor, the parts seen so far and those still to look into.
#[derive(Default)]
struct Parts(FxHashMap<Term, (FxHashSet<Term>, VecDeque<Term>)>);

impl Parts {
    /// The usual reason why the two do not unify: an argument of the goal is a variable strictly
    /// inside the ancestor's. The search stops early and resumes, so many loops share its cost.
    fn surround(&mut self, heap: &Heap, ancestor: Term, goal: Term) -> bool {
        let pairs = heap.args(ancestor).zip(heap.args(goal));
        pairs.filter(|(whole, var)| var.is_var() && whole.is_compound()).any(|(whole, var)| {
            let (seen, pending) =
                self.0.entry(whole).or_insert_with(|| (FxHashSet::default(), [whole].into()));
            while !seen.contains(&var)
                && let Some(part) = pending.pop_front()
            {
                pending.extend(heap.args(part).filter(|&arg| seen.insert(arg)));
            }
            seen.contains(&var)
        })
    }
}
