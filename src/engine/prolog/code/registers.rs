//! The machine's registers. There is one for every byte, so no access needs a check.

use std::ops::{BitAnd, BitOr, Index, IndexMut, Sub};

use crate::term::{Term, sym};

const COUNT: usize = 1 << u8::BITS;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Register(pub(super) u8);

impl Register {
    /// It holds nothing from one instruction to the next.
    pub(super) const SCRATCH: Self = Self(u8::MAX);

    /// With ports, the goal in hand and the number of its call. They end the frame of that call.
    pub const GOAL: Self = Self(u8::MAX - 1);
    pub const CALL: Self = Self(u8::MAX - 2);
    /// Where the heap ended before that goal was built.
    pub const TOP: Self = Self(u8::MAX - 3);
    /// Clauses use those below this one.
    pub(super) const RESERVED: Self = Self::TOP;

    /// The register in which an argument is passed, if there are that many.
    pub(super) fn argument(index: usize) -> Option<Self> {
        u8::try_from(index).ok().map(Self).filter(|&it| it < Self::RESERVED)
    }
}

pub struct Registers([Term; COUNT]);

impl Default for Registers {
    fn default() -> Self {
        Self([Term::atom(sym::NIL); COUNT])
    }
}

impl Registers {
    #[inline(always)]
    pub fn args(&self, arity: usize) -> &[Term] {
        &self.0[..arity]
    }

    /// `None` if there are not that many.
    #[inline(always)]
    pub fn args_mut(&mut self, arity: usize) -> Option<&mut [Term]> {
        self.0.get_mut(..arity)
    }

    #[inline(always)]
    pub fn load(&mut self, args: impl Iterator<Item = Term>) {
        self.0.iter_mut().zip(args).for_each(|(register, arg)| *register = arg);
    }
}

impl Index<Register> for Registers {
    type Output = Term;

    #[inline(always)]
    fn index(&self, register: Register) -> &Term {
        &self.0[usize::from(register.0)]
    }
}

impl IndexMut<Register> for Registers {
    #[inline(always)]
    fn index_mut(&mut self, register: Register) -> &mut Term {
        &mut self.0[usize::from(register.0)]
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct RegisterSet([u128; 2]);

impl RegisterSet {
    pub fn for_ports() -> Self {
        Self::default().with(Register::GOAL).with(Register::CALL).with(Register::TOP)
    }

    pub fn with(mut self, register: Register) -> Self {
        self.0[usize::from(register.0 / 128)] |= 1 << (register.0 % 128);
        self
    }

    pub fn contains(self, register: Register) -> bool {
        self.0[usize::from(register.0 / 128)] >> (register.0 % 128) & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    pub fn iter(mut self) -> impl Iterator<Item = Register> {
        std::iter::from_fn(move || {
            let half = self.0.iter().position(|&bits| bits != 0)?;
            let lowest = self.0[half].trailing_zeros() as u8;
            self.0[half] &= self.0[half] - 1;
            Some(Register(128 * half as u8 + lowest))
        })
    }
}

impl BitOr for RegisterSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }
}

impl BitAnd for RegisterSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self([self.0[0] & other.0[0], self.0[1] & other.0[1]])
    }
}

impl Sub for RegisterSet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self([self.0[0] & !other.0[0], self.0[1] & !other.0[1]])
    }
}
