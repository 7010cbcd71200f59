//! Which loops of a proof are guarded.
//!
//! The most general form of the proof is built from the leaves up. When a goal is finished, and
//! before its parent adds anything, it is the most general form of the proof under that goal, so
//! one pass serves every loop.

use rustc_hash::FxHashMap;

use crate::evidence::{Evidence, Move, NodeId, Rule, Skeleton, Step, Way};
use crate::logic::builtin::{Outcome, examine};
use crate::program::{Builtin, Callee, ClauseId, Program, Registers, conjuncts, without_locals};
use crate::term::{Heap, Occurs, Term, sym};

/// The word that a skeleton with no stops earns. `heap` is any that holds the program's terms.
pub fn evidence(program: &Program, heap: &mut Heap, skeleton: &Skeleton) -> Evidence {
    if !skeleton.moves.iter().any(|step| matches!(step.step, Step::Refer(_))) {
        Evidence::Inductive
    } else if unguarded_loops(program, heap, skeleton).is_empty() {
        Evidence::Productive
    } else {
        Evidence::Circular
    }
}

/// The closed goals whose loops are not guarded. Goals without a move add nothing.
pub fn unguarded_loops(program: &Program, heap: &mut Heap, skeleton: &Skeleton) -> Vec<NodeId> {
    heap.trial(|heap| {
        let mut general = General::new(program, heap, skeleton);
        let mut closing: FxHashMap<NodeId, Vec<NodeId>> = FxHashMap::default();
        let mut unguarded = Vec::new();
        for step in skeleton.moves.iter().rev() {
            match step.step {
                Step::Refer(ancestor) => closing.entry(ancestor).or_default().push(step.node),
                Step::Apply(Rule::Clause(clause)) => {
                    general.add_clause(step.node, clause);
                    let closed = closing.remove(&step.node).into_iter().flatten();
                    unguarded.extend(closed.filter(|&goal| !general.is_guarded(goal, step.node)));
                }
                Step::Apply(Rule::Builtin(_)) | Step::Stop => {}
            }
        }
        unguarded.extend(closing.into_values().flatten());
        unguarded
    })
}

struct General<'a> {
    program: &'a Program,
    heap: &'a mut Heap,
    registers: Registers,
    /// Each node's move and its first child.
    moves: Vec<Option<(Move, NodeId)>>,
    forms: Vec<Option<Term>>,
}

impl<'a> General<'a> {
    fn new(program: &'a Program, heap: &'a mut Heap, skeleton: &Skeleton) -> Self {
        let mut moves = vec![None; skeleton.roots as usize];
        for &step in &skeleton.moves {
            moves[step.node.index()] = Some((step, NodeId(moves.len() as u32)));
            moves.resize(moves.len() + step.children as usize, None);
        }
        Self {
            program,
            heap,
            registers: Registers::new(program),
            forms: vec![None; moves.len()],
            moves,
        }
    }

    fn add_clause(&mut self, node: NodeId, id: ClauseId) {
        let (program, clause) = (self.program, self.program.clause(id));
        let functor = program.predicate(clause.pred).functor;
        let args: Vec<_> = (0..functor.arity()).map(|_| self.heap.var(sym::ANONYMOUS)).collect();
        let head = self.heap.compound(functor.name(), &args);
        self.registers.restore(&args);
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
                let body = self.passed_on(builtin, goal, way);
                self.schedule(node, body.unwrap_or_default(), pending);
            }
            _ => {}
        }
    }

    /// The goals that a control construct passes on, if the most general form shows them.
    fn passed_on(&mut self, builtin: Builtin, goal: Term, way: Way) -> Option<Vec<Term>> {
        if let Builtin::Call | Builtin::Phrase = builtin {
            let Outcome::Ways(branch, _) = examine(builtin, self.heap, goal) else { return None };
            return Some(branch.body);
        }
        let (goal, _) = without_locals(self.heap, goal);
        let side = match (builtin, way) {
            (Builtin::Or, Way::Second) => return conjuncts(self.heap, self.heap.arg(goal, 1)),
            (Builtin::Or, Way::First) => self.heap.arg(goal, 0),
            _ => goal,
        };
        conjuncts(self.heap, self.heap.unpack(side, sym::ARROW).map_or(side, |[_, then]| then))
    }

    fn is_guarded(&mut self, goal: NodeId, ancestor: NodeId) -> bool {
        let (Some(goal), Some(ancestor)) = (self.forms[goal.index()], self.forms[ancestor.index()])
        else {
            return false;
        };
        self.heap.is_instance(goal, ancestor) && !self.heap.unifiable(goal, ancestor, Occurs::Check)
    }
}
