//! From a clause's terms to its instructions.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::quick::{Shortcut, Side};
use super::{Demand, GoalCode, HeadCode, Operand, Operands, Preparation, Register, Shape};
use crate::program::{BodyGoal, Callee, conjuncts, without_locals};
use crate::term::{Heap, Term, sym};

/// How many goals a clause's conditionals may compile again. It also bounds the recursion here.
const MOST_REPEATED: usize = 64;

struct Compiler<'a> {
    heap: &'a Heap,
    variables: FxHashMap<Term, Register>,
    used: Register,
    widest: usize,
    repeatable: usize,
}

/// The code of a head, the goals still to be linked, and how many registers they all need.
pub fn compile(heap: &Heap, head: Term, body: &[Term]) -> (HeadCode, Vec<BodyGoal>, usize) {
    let used = heap.args(head).len() as Register;
    let mut compiler = Compiler {
        heap,
        variables: FxHashMap::default(),
        used,
        widest: 0,
        repeatable: MOST_REPEATED,
    };
    let head = if head.is_known_ground() { HeadCode::default() } else { compiler.head(head) };
    let goals = compiler.body(body);
    (head, goals, compiler.widest.max(compiler.used as usize))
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

    fn body(&mut self, goals: &[Term]) -> Vec<BodyGoal> {
        (0..goals.len()).map(|at| self.goal(goals[at], &goals[at + 1..])).collect()
    }

    /// The shortcut for an if-then-else on a simple test. `rest` holds the goals after it.
    fn conditional(&mut self, goal: Term, rest: &[Term]) -> Option<Shortcut> {
        let heap = self.heap;
        let [left, otherwise] = heap.unpack(without_locals(heap, goal).0, sym::SEMICOLON)?;
        let [test, then] = heap.unpack(left, sym::ARROW)?;
        Shortcut::simple(heap, test, &self.variables).filter(|_| self.repeatable > 0)?;
        let sides = [conjuncts(heap, then)?, conjuncts(heap, otherwise)?];
        self.repeatable =
            self.repeatable.checked_sub(sides[0].len() + sides[1].len() + 2 * rest.len())?;
        // A variable that one side sees first is still new to the other, and to the ordinary way.
        let before = self.variables.clone();
        let test = self.goal(test, &[]);
        let [then, otherwise] = sides.map(|own| {
            self.variables.clone_from(&before);
            Side { goals: self.body(&[&own, rest].concat()).into(), own: own.len() }
        });
        self.variables = before;
        Some(Shortcut::Conditional { test, then, otherwise })
    }

    fn goal(&mut self, goal: Term, rest: &[Term]) -> BodyGoal {
        let heap = self.heap;
        let shortcut =
            Shortcut::simple(heap, goal, &self.variables).or_else(|| self.conditional(goal, rest));
        self.widest = self.widest.max(heap.args(goal).len());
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
        let code =
            GoalCode { preparations: preparations.into(), args, shortcut: shortcut.map(Box::new) };
        BodyGoal { term: goal, callee: Callee::Undefined, code }
    }
}
