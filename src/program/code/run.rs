//! Running a clause's instructions.

use super::moves::Move;
use super::{Demand, Operand, Operands, Preparation, Register, Registers, Shape};
use crate::program::{BodyGoal, Clause};
use crate::term::{Functor, Heap, Occurs, Term};

/// The argument that an operand stands for, at a position of the compound about to be built.
#[inline(always)]
fn argument(operand: Operand, index: usize, heap: &Heap, registers: &mut [Term]) -> Term {
    match operand {
        Operand::First(register, name) => {
            let var = heap.var_to_come(name, 1 + index);
            registers[register as usize] = var;
            var
        }
        Operand::Seen(register) => heap.resolve_built(registers[register as usize]),
        Operand::Ground(term) => term,
    }
}

#[inline(always)]
fn build_few<const N: usize>(
    functor: Functor,
    operands: &[Operand; N],
    heap: &mut Heap,
    registers: &mut [Term],
) -> (Term, [Term; N]) {
    let mut args = [Term::atom(functor.name()); N];
    for index in 0..N {
        args[index] = argument(operands[index], index, heap, registers);
    }
    (heap.build(functor, &args), args)
}

#[inline]
fn build_many(
    functor: Functor,
    operands: &[Operand],
    heap: &mut Heap,
    registers: &mut [Term],
) -> Term {
    heap.build_with(functor, operands, |heap, &operand| match operand {
        Operand::First(register, name) => {
            let var = heap.var_to_come(name, 0);
            registers[register as usize] = var;
            var
        }
        Operand::Seen(register) => heap.deref(registers[register as usize]),
        Operand::Ground(term) => term,
    })
}

/// Binds a variable to a compound that was just built from operands.
#[inline(always)]
fn bind(
    var: Term,
    built: Term,
    arg: impl Fn(&Heap, usize) -> Term,
    operands: &[Operand],
    heap: &mut Heap,
    occurs: Occurs,
) -> bool {
    for (index, operand) in operands.iter().enumerate() {
        if matches!(operand, Operand::Seen(_)) && !heap.admits(var, arg(heap, index), occurs) {
            return false;
        }
    }
    heap.bind(var, built);
    true
}

/// Unifies the arguments of a compound with operands.
#[inline(always)]
fn read(
    term: Term,
    operands: &[Operand],
    heap: &mut Heap,
    registers: &mut [Term],
    occurs: Occurs,
) -> bool {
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
        if arg != expected && !heap.unify(arg, expected, occurs) {
            return false;
        }
    }
    true
}

impl Shape {
    #[inline(always)]
    fn unify(&self, heap: &mut Heap, registers: &mut [Term], occurs: Occurs) -> bool {
        let term = heap.deref(registers[self.register as usize]);
        if term.is_var() {
            return match &self.operands {
                Operands::One(operands) => {
                    let (built, args) = build_few(self.functor, operands, heap, registers);
                    bind(term, built, |_, at| args[at], operands, heap, occurs)
                }
                Operands::Two(operands) => {
                    let (built, args) = build_few(self.functor, operands, heap, registers);
                    bind(term, built, |_, at| args[at], operands, heap, occurs)
                }
                Operands::Many(operands) => {
                    let built = build_many(self.functor, operands, heap, registers);
                    bind(term, built, |heap, at| heap.arg(built, at), operands, heap, occurs)
                }
            };
        }
        term.is_compound()
            && heap.header(term) == self.functor
            && match &self.operands {
                Operands::One(operands) => read(term, operands, heap, registers, occurs),
                Operands::Two(operands) => read(term, operands, heap, registers, occurs),
                Operands::Many(operands) => read(term, operands, heap, registers, occurs),
            }
    }

    pub(super) fn build(&self, heap: &mut Heap, registers: &mut [Term]) -> Term {
        match &self.operands {
            Operands::One(operands) => build_few(self.functor, operands, heap, registers).0,
            Operands::Two(operands) => build_few(self.functor, operands, heap, registers).0,
            Operands::Many(operands) => build_many(self.functor, operands, heap, registers),
        }
    }
}

impl Clause {
    /// Unifies the goal in the registers with the renamed head.
    /// If the head only matches, no variable that existed before is bound.
    #[inline(always)]
    pub fn unify_head(&self, heap: &mut Heap, registers: &mut Registers, occurs: Occurs) -> bool {
        let registers = &mut registers.0[..];
        if self.code.0.is_empty() {
            return !self.head.is_known_ground() || self.unify_ground_head(heap, registers, occurs);
        }
        for demand in &self.code.0 {
            let met = match *demand {
                Demand::Shape(ref shape) => shape.unify(heap, registers, occurs),
                Demand::Same(a, b) => {
                    heap.unify(registers[a as usize], registers[b as usize], occurs)
                }
                Demand::Ground(register, term) => {
                    heap.unify(registers[register as usize], term, occurs)
                }
            };
            if !met {
                return false;
            }
        }
        true
    }

    fn unify_ground_head(&self, heap: &mut Heap, registers: &[Term], occurs: Occurs) -> bool {
        let mut args = 0..heap.args(self.head).len();
        args.all(|at| heap.unify(registers[at], heap.arg(self.head, at), occurs))
    }
}

impl BodyGoal {
    #[inline(always)]
    pub(super) fn prepare(&self, heap: &mut Heap, registers: &mut [Term]) {
        for preparation in &self.code.preparations {
            let (register, term) = match *preparation {
                Preparation::Variable(register, name) => (register, heap.var(name)),
                Preparation::Ground(register, term) => (register, term),
                Preparation::Shape(ref shape) => (shape.register, shape.build(heap, registers)),
            };
            registers[register as usize] = term;
        }
    }

    /// Builds the goal, once its clause's head is unified. Take a body's goals in order.
    pub fn build(&self, heap: &mut Heap, registers: &mut Registers) -> Term {
        if self.term.is_known_ground() {
            return self.term;
        }
        self.prepare(heap, &mut registers.0);
        let arg = |heap: &Heap, &register: &Register| heap.deref(registers.0[register as usize]);
        heap.build_with(heap.header(self.term), &self.code.args, arg)
    }

    /// Like [`BodyGoal::build`], but builds only the arguments. Once the rest of the body is built,
    /// [`BodyGoal::enter`] makes them the goal in the registers.
    #[inline(always)]
    pub fn stage(&self, heap: &mut Heap, registers: &mut Registers) {
        self.prepare(heap, &mut registers.0);
    }

    #[inline(always)]
    pub fn enter(&self, Registers(registers): &mut Registers) {
        for &Move { from, to } in &self.code.moves {
            registers[to as usize] = registers[from as usize];
        }
    }
}
