//! From a clause's terms to its instructions.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::moves::moves;
use super::quick::{Shortcut, Side};
use super::{Demand, GoalCode, HeadCode, Operand, Preparation, Register, Shape};
use crate::program::body::Stack;
use crate::program::{BodyGoal, Callee, conjuncts, without_locals};
use crate::term::{Functor, Heap, Term, sym};

/// How many goals a clause's conditionals may compile again. It also bounds the recursion here.
const MOST_REPEATED: usize = 128;

struct Compiler<'a> {
    heap: &'a Heap,
    variables: FxHashMap<Term, Register>,
    /// The variables of the goal in hand, in the order of its code.
    mentioned: Vec<Term>,
    used: Register,
    widest: usize,
    repeatable: usize,
    /// Whether the goal in hand is that of a closure, or lies inside one.
    is_deferred: bool,
    /// The program's goals that closures stand for. Without them no shortcut is compiled.
    deferred: Option<&'a mut Vec<BodyGoal>>,
}

/// The code of a head, the goals still to be linked, and how many registers they all need.
///
/// Only a search takes shortcuts. A program for one gives `deferred`, which gets goals to link too.
pub fn compile(
    heap: &Heap,
    head: Term,
    body: &[Term],
    deferred: Option<&mut Vec<BodyGoal>>,
) -> (HeadCode, Vec<BodyGoal>, usize) {
    let used = heap.args(head).len() as Register;
    let mut compiler = Compiler {
        heap,
        variables: FxHashMap::default(),
        mentioned: Vec::new(),
        used,
        widest: 0,
        repeatable: MOST_REPEATED,
        is_deferred: false,
        deferred,
    };
    let head = if head.is_known_ground() { HeadCode::default() } else { compiler.head(head) };
    let goals = compiler.body(body);
    (head, goals, compiler.widest.max(compiler.used as usize))
}

/// The test and the two sides of an if-then-else.
fn conditional_parts(heap: &Heap, goal: Term) -> Option<[Term; 3]> {
    let [left, otherwise] = heap.unpack(without_locals(heap, goal).0, sym::SEMICOLON)?;
    let [test, then] = heap.unpack(left, sym::ARROW)?;
    Some([test, then, otherwise])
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
        self.mentioned.extend(self.deferred.is_some().then_some(term));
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
        let all: SmallVec<[_; 4]> = heap
            .args(term)
            .map(|arg| self.leaf(arg).unwrap_or_else(|| nested(self, arg)))
            .collect();
        Shape::new(register, heap.header(term), &all)
    }

    fn head(&mut self, head: Term) -> HeadCode {
        let (mut demands, mut pending) = (SmallVec::<[_; 8]>::new(), VecDeque::new());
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
        HeadCode(demands.into_iter().collect())
    }

    fn body(&mut self, goals: &[Term]) -> Vec<BodyGoal> {
        let goal = |at: usize| {
            let (rest, first_new) = (&goals[at + 1..], self.used);
            let mut goal = self.goal(goals[at], rest);
            // The first is settled at once, unless it is a conditional that cannot run on to the rest.
            if at > 0 || !rest.is_empty() && conditional_parts(self.heap, goal.term).is_some() {
                goal.code.closure = self.closure(goal.term, first_new).map(Box::new);
            }
            goal
        };
        (0..goals.len()).map(goal).collect()
    }

    /// The closure for the goal that has just been compiled, if it may be settled from registers.
    /// Those of the variables that it is the first to mention start at `first_new`.
    fn closure(&mut self, goal: Term, first_new: Register) -> Option<Shape> {
        let heap = self.heap;
        let test = conditional_parts(heap, goal).map_or(goal, |[test, ..]| test);
        let is_quick = self.deferred.is_some()
            && (heap.unpack::<2>(goal, sym::EQUALS).is_some()
                || Shortcut::simple(heap, test, &self.variables).is_some());
        if !is_quick || self.mentioned.is_empty() || test != goal && self.repeatable == 0 {
            return None;
        }
        let kept: IndexSet<_, FxBuildHasher> = self.mentioned.drain(..).collect();
        let operand = |var: &Term| match self.variables[var] {
            register if register < first_new => Operand::Seen(register),
            register => Operand::First(register, var.var_name()),
        };
        let mut operands: Vec<_> = kept.iter().map(operand).collect();
        let mut inner = Compiler {
            variables: kept.into_iter().zip(0..).collect(),
            mentioned: Vec::new(),
            used: operands.len() as Register + 1,
            is_deferred: true,
            deferred: self.deferred.as_deref_mut(),
            ..*self
        };
        let resumed = inner.goal(goal, &[]);
        (self.widest, self.repeatable) = (inner.widest.max(inner.used as usize), inner.repeatable);
        let deferred = self.deferred.as_mut()?;
        operands.push(Operand::Ground(Term::small(deferred.len() as i64)?));
        deferred.push(resumed);
        Some(Shape::new(0, Functor::new(sym::CLOSURE, operands.len()), &operands))
    }

    /// The shortcut for an if-then-else on a simple test. `rest` holds the goals after it.
    fn conditional(&mut self, goal: Term, rest: &[Term]) -> Option<Shortcut> {
        let heap = self.heap;
        // Running on would renumber the rest, and suspended goals wake in the order of their numbers.
        let [test, then, otherwise] =
            conditional_parts(heap, goal).filter(|_| rest.is_empty() || !self.is_deferred)?;
        Shortcut::simple(heap, test, &self.variables).filter(|_| self.repeatable > 0)?;
        let sides = [conjuncts(heap, then)?, conjuncts(heap, otherwise)?];
        let repeated = sides[0].len() + sides[1].len() + 2 * rest.len();
        self.repeatable = self.repeatable.checked_sub(repeated)?;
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
        let shortcut = match self.deferred {
            Some(_) => Shortcut::simple(heap, goal, &self.variables)
                .or_else(|| self.conditional(goal, rest)),
            None => None,
        };
        self.mentioned.clear();
        let nested =
            |term| heap.args(term).filter(|arg| arg.is_compound() && !arg.is_known_ground());
        let (mut preparations, mut built) = (SmallVec::<[_; 4]>::new(), FxHashMap::default());
        let mut pending: Stack<_> = nested(goal).rev().map(|part| (part, false)).collect();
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
        let args: Box<[_]> = heap.args(goal).map(in_register).collect();
        let (moves, needed) = moves(&args, self.used);
        self.widest = self.widest.max(needed);
        let code = GoalCode {
            preparations: preparations.into_iter().collect(),
            args,
            moves,
            shortcut: shortcut.map(Box::new),
            closure: None,
        };
        BodyGoal { term: goal, callee: Callee::Undefined, code }
    }
}
