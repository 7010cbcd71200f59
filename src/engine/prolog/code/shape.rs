//! Taking one compound apart, or building it. There is no occurs check here.

use super::{Register, Registers};
use crate::term::{Functor, Heap, Occurs, Symbol, Term};

/// A variable's first occurrence, with its name in the source.
#[derive(Clone, Copy)]
pub struct Fresh(pub Register, pub Symbol);

impl Fresh {
    /// Makes the variable an argument of the compound that is about to be built.
    #[inline(always)]
    fn place(self, index: usize, heap: &Heap, registers: &mut Registers) -> Term {
        registers[self.0] = heap.var_to_come(self.1, 1 + index);
        registers[self.0]
    }
}

#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Operand {
    Fresh(Fresh),
    Known(Register),
    Ground(Term),
}

impl Operand {
    /// As the next cell of a compound.
    #[inline(always)]
    fn value(self, heap: &Heap, registers: &mut Registers) -> Term {
        match self {
            Self::Fresh(Fresh(register, name)) => {
                registers[register] = heap.var_to_come(name, 0);
                registers[register]
            }
            Self::Known(register) => registers[register],
            Self::Ground(term) => term,
        }
    }
}

pub struct Shape {
    pub functor: Functor,
    pub(super) operands: Box<[Operand]>,
}

impl Shape {
    #[inline(always)]
    pub fn build(&self, heap: &mut Heap, registers: &mut Registers) -> Term {
        heap.build_with(self.functor, &self.operands, |heap, operand| match *operand {
            Operand::Known(register) => heap.deref(registers[register]),
            _ => operand.value(heap, registers),
        })
    }

    /// Builds a goal for its ports. It is spared the hash that a ground term would get.
    #[inline(always)]
    pub fn build_goal(&self, heap: &mut Heap, registers: &mut Registers) -> Term {
        if self.operands.is_empty() {
            return Term::atom(self.functor.name());
        }
        heap.build_open(self.functor, &self.operands, |heap, operand| {
            operand.value(heap, registers)
        })
    }

    #[inline(always)]
    pub fn unify(&self, term: Term, heap: &mut Heap, registers: &mut Registers) -> bool {
        let term = heap.deref(term);
        if term.is_var() {
            let built = self.build(heap, registers);
            heap.bind(term, built);
            return true;
        } else if !term.is_compound() || heap.header(term) != self.functor {
            return false;
        }
        for (index, operand) in self.operands.iter().enumerate() {
            let arg = heap.raw_arg(term, index);
            let expected = match *operand {
                Operand::Fresh(Fresh(register, _)) => {
                    registers[register] = arg;
                    continue;
                }
                Operand::Known(register) => registers[register],
                Operand::Ground(expected) => expected,
            };
            if arg != expected && !heap.unify(arg, expected, Occurs::Allow) {
                return false;
            }
        }
        true
    }
}

#[inline(always)]
pub fn get_pair(
    term: Term,
    functor: Functor,
    [first, second]: [Fresh; 2],
    heap: &mut Heap,
    registers: &mut Registers,
) -> bool {
    let term = heap.deref(term);
    if let Some(args) = heap.raw_pair(term, functor) {
        [registers[first.0], registers[second.0]] = args;
    } else if term.is_var() {
        let args = [first.place(0, heap, registers), second.place(1, heap, registers)];
        let built = heap.build_open_pair(functor, args);
        heap.bind(term, built);
    } else {
        return false;
    }
    true
}

#[inline(always)]
pub fn get_onto(
    term: Term,
    functor: Functor,
    (first, second): (Register, Fresh),
    heap: &mut Heap,
    registers: &mut Registers,
) -> bool {
    let (term, first) = (heap.deref(term), heap.deref(registers[first]));
    if term.is_var() {
        let built = heap.build_open_pair(functor, [first, second.place(1, heap, registers)]);
        heap.bind(term, built);
        return true;
    }
    let Some([head, tail]) = heap.raw_pair(term, functor) else { return false };
    registers[second.0] = tail;
    heap.unify(head, first, Occurs::Allow)
}
