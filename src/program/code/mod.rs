//! Clauses compiled once into flat instructions, which rename, unify and build in one pass.
//!
//! A goal's arguments arrive in the first registers and stay there. The clause's variables and
//! its nested terms take the registers after them.

mod closure;
mod compile;
mod moves;
mod quick;
mod run;

pub(super) use compile::compile;
pub use quick::{Chosen, Quick};

use super::Program;
use crate::term::{Functor, Heap, Symbol, Term, sym};

type Register = u32;

// The enums here have plain tags, which are quicker to test than packed ones.

#[derive(Clone, Copy)]
#[repr(u8)]
enum Operand {
    /// A variable's first occurrence, which needs no occurs check.
    First(Register, Symbol),
    Seen(Register),
    Ground(Term),
}

/// The arguments of a compound. The usual arities get code without a loop.
#[repr(u8)]
enum Operands {
    One([Operand; 1]),
    Two([Operand; 2]),
    Many(Box<[Operand]>),
}

/// A compound: in a head, what a register must hold; in a body, what to build into it.
struct Shape {
    register: Register,
    functor: Functor,
    operands: Operands,
}

impl Shape {
    fn new(register: Register, functor: Functor, operands: &[Operand]) -> Self {
        let operands = match *operands {
            [only] => Operands::One([only]),
            [first, second] => Operands::Two([first, second]),
            _ => Operands::Many(operands.into()),
        };
        Self { register, functor, operands }
    }
}

#[repr(u8)]
enum Demand {
    Same(Register, Register),
    Ground(Register, Term),
    Shape(Shape),
}

/// Empty for a ground head, which keeps large tables of facts small.
#[derive(Default)]
pub(super) struct HeadCode(Box<[Demand]>);

/// What must be put in a register before a goal's arguments can be read off.
#[repr(u8)]
enum Preparation {
    Variable(Register, Symbol),
    Ground(Register, Term),
    Shape(Shape),
}

pub(super) struct GoalCode {
    preparations: Box<[Preparation]>,
    args: Box<[Register]>,
    /// What brings the arguments to the first registers.
    moves: Box<[moves::Move]>,
    shortcut: Option<Box<quick::Shortcut>>,
    /// What to build in its place, if it has to wait for its turn.
    closure: Option<Box<Shape>>,
}

/// Scratch space for running clauses.
#[derive(Clone)]
pub struct Registers(Box<[Term]>);

impl Registers {
    pub fn new(program: &Program) -> Self {
        Self(vec![Term::atom(sym::NIL); program.registers].into())
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }

    /// Takes the arguments of a resolved goal of a defined predicate.
    #[inline(always)]
    pub fn load(&mut self, heap: &Heap, goal: Term) {
        if goal.is_compound() {
            for (index, register) in self.0[..heap.header(goal).arity()].iter_mut().enumerate() {
                *register = heap.arg(goal, index);
            }
        }
    }

    #[inline]
    pub fn restore(&mut self, args: &[Term]) {
        self.0[..args.len()].copy_from_slice(args);
    }

    #[inline]
    pub fn args(&self, arity: usize) -> &[Term] {
        &self.0[..arity]
    }
}
