//! Giving a clause's variables registers, and compiling the unifying and building of its terms.
//!
//! A variable keeps one register, which is written once on any path. So the arguments of a call
//! are still there when a clause fails before its first goal, and nothing has to be saved for it.
//! Every nested term takes a register before its parts do, which bounds the recursion here.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::engine::prolog::code::registers::RegisterSet;
use crate::engine::prolog::code::shape::{Fresh, Operand, Shape};
use crate::engine::prolog::code::{Instruction, Register};
use crate::term::{Heap, Term, sym};

type Output = Vec<Instruction>;

pub(super) struct Terms<'a> {
    heap: &'a Heap,
    registers: IndexMap<Term, Register, FxBuildHasher>,
    /// The registers of the variables and barriers that have a value at the place in hand.
    pub known: RegisterSet,
    /// Registers below this one are taken for the whole clause.
    lasting: Register,
    /// Registers from this one up are taken for the goal in hand.
    temporary: Register,
}

/// The variables of a term as it was read, with repeats.
fn occurrences(heap: &Heap, term: Term) -> impl Iterator<Item = Term> {
    let mut pending = vec![heap.deref(term)];
    std::iter::from_fn(move || {
        loop {
            match pending.pop()? {
                var if var.is_var() => return Some(var),
                term if term.is_known_ground() => {}
                term => pending.extend(heap.args(term).rev()),
            }
        }
    })
}

impl<'a> Terms<'a> {
    pub fn new(heap: &'a Heap, head: Term, body: impl Iterator<Item = Term>) -> Option<Self> {
        let mut terms = Self {
            heap,
            registers: IndexMap::default(),
            known: RegisterSet::default(),
            lasting: Register(0),
            temporary: Register::RESERVED,
        };
        for arg in heap.args(head) {
            let register = terms.lasting_register()?;
            if arg.is_var() && !terms.registers.contains_key(&arg) {
                terms.registers.insert(arg, register);
                terms.known = terms.known.with(register);
            }
        }
        for var in [head].into_iter().chain(body).flat_map(|term| occurrences(heap, term)) {
            if !terms.registers.contains_key(&var) {
                let register = terms.lasting_register()?;
                terms.registers.insert(var, register);
            }
        }
        Some(terms)
    }

    pub fn into_variables(self) -> Vec<(Term, Register)> {
        self.registers.into_iter().collect()
    }

    pub fn lasting_register(&mut self) -> Option<Register> {
        let register = Some(self.lasting).filter(|&it| it < self.temporary)?;
        self.lasting.0 += 1;
        Some(register)
    }

    pub fn temporary_register(&mut self) -> Option<Register> {
        (self.lasting < self.temporary).then(|| {
            self.temporary.0 -= 1;
            self.temporary
        })
    }

    pub fn free_temporaries(&mut self) {
        self.temporary = Register::RESERVED;
    }

    pub fn variables(&self, term: Term) -> RegisterSet {
        let registers = occurrences(self.heap, term).map(|var| self.registers[&var]);
        registers.fold(RegisterSet::default(), RegisterSet::with)
    }

    /// The register of a term, if that is a variable with a value.
    pub fn known_register(&self, term: Term) -> Option<Register> {
        self.registers.get(&term).copied().filter(|&it| self.known.contains(it))
    }

    /// The register of a term, if that is a variable with no value yet.
    pub fn unknown_register(&self, term: Term) -> Option<Register> {
        self.registers.get(&term).copied().filter(|&it| !self.known.contains(it))
    }

    /// The same, for a caller that gives it one.
    pub fn claim(&mut self, term: Term) -> Option<Register> {
        let register = self.unknown_register(term)?;
        self.known = self.known.with(register);
        Some(register)
    }

    /// Makes new variables for those of some registers that have no value yet.
    pub fn put_variables(&mut self, out: &mut Output, wanted: RegisterSet) {
        let missing = wanted - self.known;
        for (var, &register) in self.registers.iter().filter(|(_, it)| missing.contains(**it)) {
            out.push(Instruction::PutVariable(Fresh(register, var.var_name())));
            self.known = self.known.with(register);
        }
    }

    /// The operand for a variable or a ground term.
    fn leaf(&mut self, term: Term) -> Option<Operand> {
        match self.claim(term) {
            Some(register) => Some(Operand::Fresh(Fresh(register, term.var_name()))),
            None if term.is_known_ground() => Some(Operand::Ground(term)),
            None => self.known_register(term).map(Operand::Known),
        }
    }

    /// Builds a term, and returns the register that holds it.
    pub fn put(&mut self, out: &mut Output, term: Term) -> Option<Register> {
        if term.is_var() {
            self.put_variables(out, self.variables(term));
            return self.known_register(term);
        }
        let target = self.temporary_register()?;
        self.put_into(out, target, term).map(|()| target)
    }

    /// Builds the nested parts of a compound or an atom, and returns how to build it from them.
    pub fn shape(&mut self, out: &mut Output, term: Term) -> Option<Shape> {
        let (heap, temporary, mut parts) = (self.heap, self.temporary, Vec::new());
        for arg in heap.args(term) {
            let is_nested = !arg.is_var() && !arg.is_known_ground();
            parts.push(if is_nested { Some(self.put(out, arg)?) } else { None });
        }
        let operands = (heap.args(term).zip(parts))
            .map(|(arg, part)| part.map(Operand::Known).or_else(|| self.leaf(arg)))
            .collect::<Option<_>>()?;
        self.temporary = temporary;
        Some(Shape { functor: heap.functor(term)?, operands })
    }

    fn put_into(&mut self, out: &mut Output, target: Register, term: Term) -> Option<()> {
        let instruction = if term.is_var() {
            Instruction::Move(target, self.put(out, term)?)
        } else if term.is_known_ground() {
            Instruction::PutGround(target, term)
        } else {
            Instruction::Put(target, self.shape(out, term)?)
        };
        out.push(instruction);
        Some(())
    }

    pub fn get_head(&mut self, out: &mut Output, head: Term) -> Option<()> {
        // Constants come first, as they are the quickest to fail.
        let mut args: Vec<_> = (0..=u8::MAX).map(Register).zip(self.heap.args(head)).collect();
        args.sort_by_key(|(_, arg)| !arg.is_known_ground());
        args.into_iter().try_for_each(|(register, arg)| self.get(out, register, arg))
    }

    /// Unifies what a register holds with a term.
    pub fn get(&mut self, out: &mut Output, source: Register, term: Term) -> Option<()> {
        match self.leaf(term) {
            Some(Operand::Known(register)) if register == source => {}
            Some(Operand::Known(register)) => out.push(Instruction::Unify(register, source)),
            Some(Operand::Fresh(Fresh(register, _))) => {
                out.push(Instruction::Move(register, source));
            }
            Some(Operand::Ground(term)) => out.push(Instruction::GetGround(source, term)),
            None => return self.get_compound(out, source, term),
        }
        Some(())
    }

    fn get_compound(&mut self, out: &mut Output, source: Register, term: Term) -> Option<()> {
        let (heap, temporary) = (self.heap, self.temporary);
        let (mut operands, mut parts) = (Vec::new(), Vec::new());
        for arg in heap.args(term) {
            operands.push(self.leaf(arg).or_else(|| {
                let register = self.temporary_register()?;
                parts.push((register, arg));
                Some(Operand::Fresh(Fresh(register, sym::ANONYMOUS)))
            })?);
        }
        let functor = heap.header(term);
        out.push(match operands[..] {
            [Operand::Fresh(a), Operand::Fresh(b)] => Instruction::GetPair(source, functor, [a, b]),
            [Operand::Known(a), Operand::Fresh(b)] => Instruction::GetOnto(source, functor, a, b),
            _ => Instruction::Get(source, Shape { functor, operands: operands.into() }),
        });
        parts
            .into_iter()
            .try_for_each(|(register, part)| self.get_compound(out, register, part))?;
        self.temporary = temporary;
        Some(())
    }

    /// The goal `a = b`.
    pub fn unify(&mut self, out: &mut Output, a: Term, b: Term) -> Option<()> {
        for (var, value) in [(a, b), (b, a)] {
            let is_apart = var.is_var() && (self.variables(var) & self.variables(value)).is_empty();
            if is_apart && let Some(register) = self.claim(var) {
                return self.put_into(out, register, value);
            }
        }
        let (first, second) = if b.is_var() { (b, a) } else { (a, b) };
        let source = self.put(out, first)?;
        self.get(out, source, second)
    }

    /// Builds a goal's arguments, and returns the moves that then put them in the first registers.
    pub fn put_arguments(
        &mut self,
        out: &mut Output,
        goal: Term,
    ) -> Option<Box<[(Register, Register)]>> {
        let mut wanted = Vec::new();
        for (index, arg) in self.heap.args(goal).enumerate() {
            wanted.push((Register::argument(index)?, self.put(out, arg)?));
        }
        Some(in_sequence(wanted))
    }
}

/// Orders moves so that none overwrites what a later one reads.
fn in_sequence(mut wanted: Vec<(Register, Register)>) -> Box<[(Register, Register)]> {
    let mut moves = Vec::new();
    wanted.retain(|(to, from)| to != from);
    while let Some(&(first, _)) = wanted.first() {
        match wanted.iter().position(|&(to, _)| wanted.iter().all(|&(_, from)| from != to)) {
            Some(free) => moves.push(wanted.remove(free)),
            // Only cycles are left.
            None => {
                moves.push((Register::SCRATCH, first));
                let readers = wanted.iter_mut().filter(|(_, from)| *from == first);
                readers.for_each(|(_, from)| *from = Register::SCRATCH);
            }
        }
    }
    moves.into()
}
