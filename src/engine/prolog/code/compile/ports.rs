//! Compiling a goal so that it has its ports.

use super::goals::Check;
use super::{Ahead, BodyGoal, Compiler, Flow};
use crate::engine::prolog::code::registers::RegisterSet;
use crate::engine::prolog::code::shape::{Operand, Shape};
use crate::engine::prolog::code::{
    Address, Inline, Instruction, Opening, Register, Remainder, Role,
};
use crate::engine::prolog::native::Native;
use crate::engine::prolog::natives;
use crate::program::{Builtin, Callee, without_locals};
use crate::term::Functor;

impl Compiler<'_> {
    /// A control construct other than `;` and `->` is left to the interpreter, with its ports.
    pub(super) fn goal_with_ports(
        &mut self,
        goal @ (term, callee): BodyGoal,
        from: Ahead,
        after: Ahead,
    ) -> Option<Flow> {
        if matches!(callee, Callee::Builtin(Builtin::Or | Builtin::IfThen))
            && let Some(branches) = self.as_branches(goal)
        {
            return self.branches(branches, from, after);
        } else if goal == self.no_else() {
            self.emit(Instruction::Fail);
            return Some(Flow::Ends);
        }
        let is_plain = |functor: &Functor| {
            !functor.name().as_str().starts_with('$') && without_locals(self.heap, term).1.is_none()
        };
        let Some(functor) = self.heap.functor(term).filter(is_plain) else {
            return self.interpreted(goal, after);
        };
        let native = self.native(goal);
        match callee {
            Callee::Defined(pred) => self.before_calling(pred),
            Callee::Ordered(id) if native.is_some() || self.setup.is_cut(id) => self.note_ordered(),
            Callee::Builtin(builtin) if natives::logical(self.heap, builtin, term).is_some() => {}
            _ => return self.interpreted(goal, after),
        }
        let Some(inline) = self.inline(goal)? else {
            let shape = self.terms.shape(&mut self.code.instructions, term)?;
            self.call((shape, callee), native, after);
            return Some(Flow::Continues);
        };
        let (args, result) = match inline {
            Inline::Test(_, args) | Inline::Unify(args) => (Some(args), None),
            Inline::Define(result, _) => (None, Some(result)),
            Inline::Is(..) => (None, Some(Register::SCRATCH)),
            _ => (None, None),
        };
        let goal = Box::new(inline);
        let skip = self.emit(Instruction::Settle { done: Address::FAIL, functor, goal });
        self.emit(Instruction::NoteTop);
        let shape = match args {
            Some(args) => {
                let operands =
                    args[..functor.arity()].iter().copied().map(Operand::Known).collect();
                Shape { functor, operands }
            }
            None => self.terms.shape(&mut self.code.instructions, term)?,
        };
        let needs = after.needs.with(Register::TOP).with(Register::GOAL);
        self.call((shape, callee), native, Ahead { needs, ..after });
        self.emit(Instruction::Release(result));
        self.land(skip);
        Some(Flow::Continues)
    }

    /// How to settle a goal without building it, if there is a way. It builds what that needs.
    fn inline(&mut self, goal @ (term, callee): BodyGoal) -> Option<Option<Inline>> {
        Some(Some(match callee {
            Callee::Builtin(Builtin::True) => Inline::Constant(true),
            Callee::Builtin(Builtin::Fail) => Inline::Constant(false),
            Callee::Builtin(Builtin::Unify) => Inline::Unify(self.put_args(term)?),
            Callee::Builtin(Builtin::Is) if let Some(value) = self.expression(term, 1) => {
                let result = self.heap.arg(term, 0);
                match self.terms.unknown_register(result) {
                    Some(register) => Inline::Define(register, value),
                    None => Inline::Is(self.terms.put(&mut self.code.instructions, result)?, value),
                }
            }
            Callee::Ordered(id) if self.setup.is_cut(id) => Inline::Cut,
            _ => match self.as_check(goal) {
                Some(Check::Compare(comparison, sides)) => Inline::Compare(comparison, *sides),
                Some(Check::Test(test, _)) => Inline::Test(test, self.put_args(term)?),
                None => return Some(None),
            },
        }))
    }

    /// Calls a goal, between its call port and its exit port.
    fn call(&mut self, (goal, callee): (Shape, Callee), native: Option<Native>, after: Ahead) {
        self.terms.known = self.terms.known | RegisterSet::for_ports();
        let exit = self.before(Remainder::Exit, after);
        let is_last = after.remainder.is_none() && after.needs.is_empty();
        let (inside, after) = (self.point(exit), self.point(after));
        self.code.points[inside.0 as usize].role =
            if is_last { Role::InLastCall } else { Role::InCall };
        self.emit(Instruction::Open(Box::new(Opening { goal, callee, native, inside, after })));
        self.emit(Instruction::Close(after));
        self.code.points[after.0 as usize].address = self.here();
    }
}
