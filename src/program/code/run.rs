//! Running a clause's instructions.

use super::{Demand, Operand, Operands, Preparation, Registers, Shape};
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

fn build_many(
    functor: Functor,
    operands: &[Operand],
    heap: &mut Heap,
    registers: &mut [Term],
) -> (Term, Vec<Term>) {
    let args: Vec<_> = operands
        .iter()
        .enumerate()
        .map(|(index, &operand)| argument(operand, index, heap, registers))
        .collect();
    (heap.build(functor, &args), args)
}

/// Binds a variable to a compound that was just built from operands.
#[inline(always)]
fn bind(
    var: Term,
    built: Term,
    args: &[Term],
    operands: &[Operand],
    heap: &mut Heap,
    occurs: Occurs,
) -> bool {
    for (&arg, operand) in args.iter().zip(operands) {
        if matches!(operand, Operand::Seen(_)) && !heap.admits(var, arg, occurs) {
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
                    bind(term, built, &args, operands, heap, occurs)
                }
                Operands::Two(operands) => {
                    let (built, args) = build_few(self.functor, operands, heap, registers);
                    bind(term, built, &args, operands, heap, occurs)
                }
                Operands::Many(operands) => {
                    let (built, args) = build_many(self.functor, operands, heap, registers);
                    bind(term, built, &args, operands, heap, occurs)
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

    fn build(&self, heap: &mut Heap, registers: &mut [Term]) -> Term {
        match &self.operands {
            Operands::One(operands) => build_few(self.functor, operands, heap, registers).0,
            Operands::Two(operands) => build_few(self.functor, operands, heap, registers).0,
            Operands::Many(operands) => build_many(self.functor, operands, heap, registers).0,
        }
    }
}

impl Clause {
    /// Unifies the goal in the registers with the renamed head.
    /// If the head only matches, no variable that existed before is bound.
    #[inline(always)]
    pub fn unify_head(&self, heap: &mut Heap, registers: &mut Registers, occurs: Occurs) -> bool {
        let registers = &mut registers.current[..];
        if self.head.is_known_ground() {
            return self.unify_ground_head(heap, registers, occurs);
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
        self.prepare(heap, &mut registers.current);
        let args = self.code.args.iter().map(|&register| registers.current[register as usize]);
        heap.build_from(heap.header(self.term), args)
    }

    /// Like [`BodyGoal::build`], but builds only the arguments and sets them aside.
    /// [`Registers::enter`] makes them the current goal once the rest of the body is built.
    #[inline(always)]
    pub fn stage(&self, heap: &mut Heap, registers: &mut Registers) {
        let Registers { current, spare } = registers;
        self.prepare(heap, current);
        for (slot, &register) in spare.iter_mut().zip(&self.code.args) {
            *slot = current[register as usize];
        }
    }
}
