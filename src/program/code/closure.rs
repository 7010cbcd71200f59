//! Built-in goals that wait for their turn as closures, so that they too are settled from registers.
//!
//! In `p(X,Z) :- q(X,Y), Z is Y+1` the second goal waits as `$closure(Y,Z,N)`. Its variables come
//! back in the first registers, and `N` finds the goal as it is compiled for that.

use super::Registers;
use crate::program::{BodyGoal, Callee, Program};
use crate::term::{Heap, Term, sym};

impl BodyGoal {
    /// Like [`BodyGoal::build`], but a built-in goal may give a closure, which only
    /// [`Program::resume`] can read. Both make the same variables, in the same order.
    #[inline(always)]
    pub fn defer(&self, heap: &mut Heap, registers: &mut Registers) -> Term {
        match (self.callee, &self.code.closure) {
            (Callee::Builtin(_), Some(closure)) => closure.build(heap, &mut registers.0),
            _ => self.build(heap, registers),
        }
    }
}

impl Program {
    /// The goal that a resolved term stands for, if it is a closure. That fills the registers.
    #[inline(always)]
    pub fn resume(&self, heap: &Heap, term: Term, registers: &mut Registers) -> Option<&BodyGoal> {
        let functor = term.is_compound().then(|| heap.header(term))?;
        if functor.name() != sym::CLOSURE {
            return None;
        }
        registers.load(heap, term);
        Some(&self.deferred[registers.0[functor.arity() - 1].as_small()? as usize])
    }
}
