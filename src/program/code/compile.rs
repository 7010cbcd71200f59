//! From a clause's terms to its instructions.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::quick::Sum;
use super::{Demand, GoalCode, HeadCode, Operand, Operands, Preparation, Register, Shape};
use crate::term::{Heap, Term, sym};

struct Compiler<'a> {
    heap: &'a Heap,
    variables: FxHashMap<Term, Register>,
    used: Register,
}

/// The code of a head and of each goal, and how many registers they need.
pub fn compile(heap: &Heap, head: Term, body: &[Term]) -> (HeadCode, Vec<GoalCode>, usize) {
    let used = heap.args(head).len() as Register;
    let mut compiler = Compiler { heap, variables: FxHashMap::default(), used };
    let head = if head.is_known_ground() { HeadCode::default() } else { compiler.head(head) };
    let goals: Vec<_> = body.iter().map(|&goal| compiler.goal(goal)).collect();
    let widest = goals.iter().map(|goal| goal.args.len()).max().unwrap_or(0);
    (head, goals, widest.max(compiler.used as usize))
}

impl Compiler<'_> {
    fn register(&mut self) -> Register {
        self.used += 1;
        self.used - 1
    }

    /// The operand for a variable or a ground term.
    fn leaf(&mut self, term: Term) -> Option<Operand> {
        if !term.is_var() {
            return term.is_known_ground().then_some(Operand::Ground(term));
        }
        Some(self.variables.get(&term).copied().map(Operand::Seen).unwrap_or_else(|| {
            let register = self.register();
            self.variables.insert(term, register);
            Operand::First(register, term.var_name())
        }))
    }

    /// `nested` supplies the operands that are not leaves.
    fn shape(
        &mut self,
        register: Register,
        term: Term,
        mut nested: impl FnMut(&mut Self, Term) -> Operand,
    ) -> Shape {
        let heap = self.heap;
        let all: Vec<_> = heap
            .args(term)
            .map(|arg| self.leaf(arg).unwrap_or_else(|| nested(self, arg)))
            .collect();
        let operands = match all[..] {
            [only] => Operands::One([only]),
            [first, second] => Operands::Two([first, second]),
            _ => Operands::Many(all.into()),
        };
        Shape { register, functor: heap.header(term), operands }
    }

    fn head(&mut self, head: Term) -> HeadCode {
        let (mut demands, mut pending) = (Vec::new(), VecDeque::new());
        for (register, arg) in (0..).zip(self.heap.args(head)) {
            if arg.is_known_ground() {
                demands.push(Demand::Ground(register, arg));
            } else if !arg.is_var() {
                pending.push_back((register, arg));
            } else if let Some(&first) = self.variables.get(&arg) {
                demands.push(Demand::Same(first, register));
            } else {
                self.variables.insert(arg, register);
            }
        }
        while let Some((register, term)) = pending.pop_front() {
            demands.push(Demand::Shape(self.shape(register, term, |compiler, arg| {
                let register = compiler.register();
                pending.push_back((register, arg));
                Operand::First(register, sym::ANONYMOUS)
            })));
        }
        HeadCode(demands.into())
    }

    fn goal(&mut self, goal: Term) -> GoalCode {
        let heap = self.heap;
        let quick = Sum::compile(heap, goal, &self.variables);
        let nested =
            |term| heap.args(term).filter(|arg| arg.is_compound() && !arg.is_known_ground());
        let (mut preparations, mut built) = (Vec::new(), FxHashMap::default());
        let mut pending: Vec<_> = nested(goal).rev().map(|part| (part, false)).collect();
        while let Some((term, parts_done)) = pending.pop() {
            if parts_done {
                let register = self.register();
                preparations.push(Preparation::Shape(
                    self.shape(register, term, |_, arg| Operand::Seen(built[&arg])),
                ));
                built.insert(term, register);
            } else if !built.contains_key(&term) {
                pending.push((term, true));
                pending.extend(nested(term).rev().map(|part| (part, false)));
            }
        }
        let in_register = |arg| match self.leaf(arg) {
            None => built[&arg],
            Some(Operand::Seen(register)) => register,
            Some(Operand::First(register, name)) => {
                preparations.push(Preparation::Variable(register, name));
                register
            }
            Some(Operand::Ground(term)) => {
                let register = self.register();
                preparations.push(Preparation::Ground(register, term));
                register
            }
        };
        let args = heap.args(goal).map(in_register).collect();
        GoalCode { preparations: preparations.into(), args, quick: quick.map(Box::new) }
    }
}
