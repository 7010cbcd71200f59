//! Clauses compiled once into flat instructions, which rename, unify and build in one pass.
//!
//! A goal's arguments arrive in the first registers and stay there. The clause's variables and
//! its nested terms take the registers after them.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{BodyGoal, Clause, Program};
use crate::term::{Functor, Heap, Occurs, Symbol, Term, sym};

type Register = u32;

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: u32,
    end: u32,
}

impl Span {
    #[inline]
    fn of<T>(self, items: &[T]) -> &[T] {
        &items[self.start as usize..self.end as usize]
    }
}

#[derive(Clone, Copy, Debug)]
enum Operand {
    /// A variable's first occurrence, which needs no occurs check.
    First(Register, Symbol),
    Seen(Register),
    Ground(Term),
}

/// A compound: in a head, what a register must hold; in a body, what to build into it.
#[derive(Clone, Copy, Debug)]
struct Shape {
    register: Register,
    functor: Functor,
    operands: Span,
}

#[derive(Clone, Copy, Debug)]
enum Demand {
    Same(Register, Register),
    Ground(Register, Term),
    Shape(Shape),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct HeadCode(Span);

#[derive(Clone, Copy, Debug)]
pub(super) struct GoalCode {
    /// The nested compounds, innermost first.
    parts: Span,
    args: Span,
}

#[derive(Default)]
pub(super) struct Code {
    demands: Vec<Demand>,
    parts: Vec<Shape>,
    operands: Vec<Operand>,
    registers: usize,
}

/// Scratch space for running clauses.
#[derive(Clone)]
pub struct Registers {
    current: Vec<Term>,
    /// Where the next goal's arguments are gathered.
    spare: Vec<Term>,
}

impl Registers {
    pub fn new(program: &Program) -> Self {
        let blank = vec![Term::atom(sym::NIL); program.code.registers];
        Self { current: blank.clone(), spare: blank }
    }

    pub fn bytes(&self) -> usize {
        2 * size_of_val(&self.current[..])
    }

    /// Takes the arguments of a resolved goal of a defined predicate.
    #[inline]
    pub fn load(&mut self, heap: &Heap, goal: Term) {
        self.current.iter_mut().zip(heap.args(goal)).for_each(|(register, arg)| *register = arg);
    }

    #[inline]
    pub fn restore(&mut self, args: &[Term]) {
        self.current.iter_mut().zip(args).for_each(|(register, &arg)| *register = arg);
    }

    #[inline]
    pub fn args(&self, arity: usize) -> &[Term] {
        &self.current[..arity]
    }
}

struct Compiler<'a> {
    code: &'a mut Code,
    heap: &'a Heap,
    variables: FxHashMap<Term, Register>,
    used: Register,
}

impl Code {
    pub(super) fn compile(
        &mut self,
        heap: &Heap,
        head: Term,
        body: &[Term],
    ) -> (HeadCode, Vec<GoalCode>) {
        let used = heap.args(head).len() as Register;
        let mut compiler = Compiler { code: self, heap, variables: FxHashMap::default(), used };
        let head = compiler.head(head);
        let goals = body.iter().map(|&goal| compiler.goal(goal)).collect();
        let widest = body.iter().map(|&goal| heap.args(goal).len()).max().unwrap_or(0);
        self.registers = (compiler.used as usize).max(widest).max(self.registers);
        (head, goals)
    }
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

    /// Emits the arguments of a compound. `nested` supplies those that are not leaves.
    fn operands(&mut self, term: Term, mut nested: impl FnMut(&mut Self, Term) -> Operand) -> Span {
        let (start, heap) = (self.code.operands.len() as u32, self.heap);
        for arg in heap.args(term) {
            let operand = self.leaf(arg).unwrap_or_else(|| nested(self, arg));
            self.code.operands.push(operand);
        }
        Span { start, end: self.code.operands.len() as u32 }
    }

    fn head(&mut self, head: Term) -> HeadCode {
        let start = self.code.demands.len() as u32;
        // A ground head needs no code, which keeps large tables of facts small.
        if head.is_known_ground() {
            return HeadCode(Span::default());
        }
        let mut pending = VecDeque::new();
        for (register, arg) in (0..).zip(self.heap.args(head)) {
            if arg.is_known_ground() {
                self.code.demands.push(Demand::Ground(register, arg));
            } else if !arg.is_var() {
                pending.push_back((register, arg));
            } else if let Some(&first) = self.variables.get(&arg) {
                self.code.demands.push(Demand::Same(first, register));
            } else {
                self.variables.insert(arg, register);
            }
        }
        while let Some((register, term)) = pending.pop_front() {
            let operands = self.operands(term, |compiler, arg| {
                let register = compiler.register();
                pending.push_back((register, arg));
                Operand::First(register, sym::ANONYMOUS)
            });
            self.code.demands.push(Demand::Shape(Shape {
                register,
                functor: self.heap.header(term),
                operands,
            }));
        }
        HeadCode(Span { start, end: self.code.demands.len() as u32 })
    }

    fn goal(&mut self, goal: Term) -> GoalCode {
        let (start, heap) = (self.code.parts.len() as u32, self.heap);
        let nested =
            |term| heap.args(term).filter(|arg| arg.is_compound() && !arg.is_known_ground());
        let mut built = FxHashMap::default();
        let mut pending: Vec<_> = nested(goal).rev().map(|part| (part, false)).collect();
        while let Some((term, parts_done)) = pending.pop() {
            if parts_done {
                let operands = self.operands(term, |_, arg| Operand::Seen(built[&arg]));
                let register = self.register();
                self.code.parts.push(Shape { register, functor: heap.header(term), operands });
                built.insert(term, register);
            } else if !built.contains_key(&term) {
                pending.push((term, true));
                pending.extend(nested(term).rev().map(|part| (part, false)));
            }
        }
        let args = self.operands(goal, |_, arg| Operand::Seen(built[&arg]));
        GoalCode { parts: Span { start, end: self.code.parts.len() as u32 }, args }
    }
}

impl Code {
    #[inline(always)]
    fn build(
        &self,
        functor: Functor,
        operands: Span,
        heap: &mut Heap,
        registers: &mut [Term],
    ) -> Term {
        let start = heap.open(functor);
        let mut ground = true;
        for &operand in operands.of(&self.operands) {
            match operand {
                Operand::First(register, name) => {
                    registers[register as usize] = heap.var(name);
                    ground = false;
                }
                Operand::Seen(register) => {
                    let term = heap.deref(registers[register as usize]);
                    ground &= term.is_known_ground();
                    heap.push(term);
                }
                Operand::Ground(term) => heap.push(term),
            }
        }
        heap.close(start, ground)
    }

    #[inline(always)]
    fn unify_shape(
        &self,
        shape: &Shape,
        heap: &mut Heap,
        registers: &mut [Term],
        occurs: Occurs,
    ) -> bool {
        let term = heap.deref(registers[shape.register as usize]);
        let operands = shape.operands.of(&self.operands);
        if term.is_var() {
            let built = self.build(shape.functor, shape.operands, heap, registers);
            for (index, operand) in operands.iter().enumerate() {
                if matches!(operand, Operand::Seen(_))
                    && !heap.admits(term, heap.arg(built, index), occurs)
                {
                    return false;
                }
            }
            heap.bind(term, built);
            return true;
        }
        if !term.is_compound() || heap.header(term) != shape.functor {
            return false;
        }
        for (index, &operand) in operands.iter().enumerate() {
            let arg = heap.arg(term, index);
            let expected = match operand {
                Operand::First(register, _) => {
                    registers[register as usize] = arg;
                    continue;
                }
                Operand::Seen(register) => registers[register as usize],
                Operand::Ground(expected) => expected,
            };
            if !heap.unify(arg, expected, occurs) {
                return false;
            }
        }
        true
    }

    #[inline(always)]
    fn build_parts(&self, goal: &BodyGoal, heap: &mut Heap, registers: &mut [Term]) {
        for part in goal.code.parts.of(&self.parts) {
            registers[part.register as usize] =
                self.build(part.functor, part.operands, heap, registers);
        }
    }
}

impl Program {
    /// Unifies the goal in the registers with the renamed head of a clause.
    /// If the head only matches, no variable that existed before is bound.
    #[inline(always)]
    pub fn unify_head(
        &self,
        clause: &Clause,
        heap: &mut Heap,
        registers: &mut Registers,
        occurs: Occurs,
    ) -> bool {
        let registers = &mut registers.current[..];
        if clause.head.is_known_ground() {
            let mut args = 0..heap.args(clause.head).len();
            return args.all(|at| heap.unify(registers[at], heap.arg(clause.head, at), occurs));
        }
        for demand in clause.code.0.of(&self.code.demands) {
            let met = match *demand {
                Demand::Same(a, b) => {
                    heap.unify(registers[a as usize], registers[b as usize], occurs)
                }
                Demand::Ground(register, term) => {
                    heap.unify(registers[register as usize], term, occurs)
                }
                Demand::Shape(ref shape) => self.code.unify_shape(shape, heap, registers, occurs),
            };
            if !met {
                return false;
            }
        }
        true
    }

    /// Builds a goal of the clause whose head was just unified. Take the goals in order.
    #[inline]
    pub fn build_goal(&self, goal: &BodyGoal, heap: &mut Heap, registers: &mut Registers) -> Term {
        if goal.term.is_known_ground() {
            return goal.term;
        }
        self.code.build_parts(goal, heap, &mut registers.current);
        self.code.build(heap.header(goal.term), goal.code.args, heap, &mut registers.current)
    }

    /// Like [`Program::build_goal`], but builds only the arguments and sets them aside.
    /// [`Registers::enter`] makes them the current goal once the rest of the body is built.
    #[inline(always)]
    pub fn stage_goal(&self, goal: &BodyGoal, heap: &mut Heap, registers: &mut Registers) {
        let Registers { current, spare } = registers;
        self.code.build_parts(goal, heap, current);
        for (slot, &operand) in spare.iter_mut().zip(goal.code.args.of(&self.code.operands)) {
            *slot = match operand {
                Operand::First(register, name) => {
                    current[register as usize] = heap.var(name);
                    current[register as usize]
                }
                Operand::Seen(register) => current[register as usize],
                Operand::Ground(term) => term,
            };
        }
    }
}

impl Registers {
    #[inline]
    pub fn enter(&mut self) {
        std::mem::swap(&mut self.current, &mut self.spare);
    }
}
