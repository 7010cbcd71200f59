//! Compiling one goal that is not a control construct.

use super::{Ahead, BodyGoal, Compiler, Flow};
use crate::engine::prolog::code::expression::Expression;
use crate::engine::prolog::code::shortcuts::{Shortcut, Test};
use crate::engine::prolog::code::{Address, Instruction, PointId, Register, Transfer};
use crate::engine::prolog::native::Native;
use crate::engine::prolog::natives;
use crate::program::{Builtin, Callee, Comparison, Origin, PredId, without_locals};
use crate::term::Term;

/// A goal that binds nothing, and whose variables all have their values.
pub(super) enum Check {
    Compare(Comparison, Box<[Expression; 2]>),
    Test(Test, BodyGoal),
}

impl Compiler<'_> {
    /// `from` is what is ahead with this goal, and `after` without it.
    pub(super) fn goal(&mut self, goal: BodyGoal, from: Ahead, after: Ahead) -> Option<Flow> {
        if let Some(check) = self.as_check(goal) {
            let point = self.point(from);
            return self.check(check, point).map(|_| Flow::Continues);
        } else if let Some(branches) = self.as_branches(goal) {
            return self.branches(branches, from, after);
        }
        let (heap, callee) = (self.heap, goal.1);
        let term = without_locals(heap, goal.0).0;
        match callee {
            Callee::Builtin(Builtin::True) => {}
            Callee::Builtin(Builtin::Fail) => {
                self.emit(Instruction::Fail);
                return Some(Flow::Ends);
            }
            Callee::Builtin(Builtin::Unify) => {
                let out = &mut self.code.instructions;
                self.terms.unify(out, heap.arg(term, 0), heap.arg(term, 1))?;
            }
            Callee::Builtin(Builtin::Is) if let Some(value) = self.expression(term, 1) => {
                self.evaluate(heap.arg(term, 0), value, from)?;
            }
            Callee::Builtin(Builtin::Call) => {
                self.pass_site();
                let moves = self.terms.put_arguments(&mut self.code.instructions, term)?;
                let functor = heap.header(term);
                return self.transfer(moves, after, |it| Instruction::CallClosure(functor, it));
            }
            Callee::Defined(pred) => {
                self.before_calling(pred);
                let moves = self.terms.put_arguments(&mut self.code.instructions, term)?;
                return self.transfer(moves, after, |it| Instruction::Call(pred, it));
            }
            Callee::Undefined if let Some(functor) = heap.functor(term) => {
                let moves = self.terms.put_arguments(&mut self.code.instructions, term)?;
                return self.transfer(moves, after, |it| Instruction::CallAsserted(functor, it));
            }
            Callee::Ordered(id) if self.setup.is_cut(id) => {
                self.note_ordered();
                self.emit(Instruction::Cut);
            }
            _ => return self.built(goal, after),
        }
        Some(Flow::Continues)
    }

    pub(super) fn note_ordered(&mut self) {
        if std::mem::take(&mut self.may_be_pure) {
            self.emit(Instruction::Ordered);
        }
    }

    pub(super) fn before_calling(&mut self, pred: PredId) {
        let predicate = self.setup.program().predicate(pred);
        if predicate.origin != Origin::Own {
            self.pass_site();
        }
        if !predicate.is_pure {
            self.note_ordered();
        }
    }

    fn pass_site(&mut self) {
        if let Some(site) = self.site {
            self.emit(Instruction::Site(site));
        }
    }

    fn transfer(
        &mut self,
        moves: Box<[(Register, Register)]>,
        after: Ahead,
        instruction: impl FnOnce(Transfer) -> Instruction,
    ) -> Option<Flow> {
        let resume = after.remainder.map(|_| self.point(after));
        self.emit(instruction(Transfer { resume, moves, clause: self.clause }));
        Some(if resume.is_some() { Flow::Continues } else { Flow::Ends })
    }

    /// How a goal runs, unless the interpreter has to look at it first.
    pub(super) fn native(&self, (term, callee): BodyGoal) -> Option<Native> {
        match callee {
            Callee::Ordered(id) => self.setup.native(id),
            Callee::Builtin(builtin) if !natives::may_settle_early(self.heap, builtin, term) => {
                natives::logical(self.heap, builtin, term)
            }
            _ => None,
        }
    }

    pub(super) fn interpreted(&mut self, (term, callee): BodyGoal, after: Ahead) -> Option<Flow> {
        let goal = self.terms.put(&mut self.code.instructions, term)?;
        self.transfer([].into(), after, |it| Instruction::Interpret(goal, callee, it))
    }

    /// A goal that has to be built, for a built-in predicate or for the interpreter.
    fn built(&mut self, goal @ (term, callee): BodyGoal, after: Ahead) -> Option<Flow> {
        let Some(native) = self.native(goal) else { return self.interpreted(goal, after) };
        if callee.is_ordered() {
            self.note_ordered();
        }
        let mut skip = None;
        if let Some(shortcut) = self.heap.functor(term).and_then(|it| Shortcut::of(callee, it)) {
            let args = self.put_args(term)?;
            skip = Some(self.emit(Instruction::Shortcut { shortcut, args, done: Address::FAIL }));
        }
        let goal = self.terms.put(&mut self.code.instructions, term)?;
        let resume = self.point(after);
        self.emit(Instruction::Native { goal, callee, resume, native });
        skip.into_iter().for_each(|skip| self.land(skip));
        Some(Flow::Continues)
    }

    /// Builds a goal's arguments. If it has fewer than `N`, the last is repeated.
    pub(super) fn put_args<const N: usize>(&mut self, goal: Term) -> Option<[Register; N]> {
        let mut registers = [Register::SCRATCH; N];
        for (index, arg) in self.heap.args(goal).enumerate() {
            registers[index..].fill(self.terms.put(&mut self.code.instructions, arg)?);
        }
        Some(registers)
    }

    pub(super) fn expression(&self, goal: Term, arg: usize) -> Option<Expression> {
        let register = |var| self.terms.known_register(var);
        Expression::compile(self.heap, self.heap.arg(goal, arg), &register)
    }

    fn evaluate(&mut self, result: Term, value: Expression, from: Ahead) -> Option<()> {
        let point = self.point(from);
        let target = self.terms.claim(result).or_else(|| self.terms.temporary_register())?;
        self.emit(Instruction::Evaluate { target, point, value });
        self.terms.get(&mut self.code.instructions, target, result)
    }

    pub(super) fn as_check(&self, (term, callee): BodyGoal) -> Option<Check> {
        if let Callee::Builtin(Builtin::Compare(comparison)) = callee {
            let sides = [self.expression(term, 0)?, self.expression(term, 1)?];
            return Some(Check::Compare(comparison, Box::new(sides)));
        }
        let test = Test::of(callee, self.heap.functor(term)?)?;
        let unknown = self.terms.variables(term) - self.terms.known;
        unknown.is_empty().then_some(Check::Test(test, (term, callee)))
    }

    /// Returns the address of a jump, which leads to failure until it is given another target.
    pub(super) fn check(&mut self, check: Check, point: PointId) -> Option<Address> {
        let otherwise = Address::FAIL;
        let instruction = match check {
            Check::Compare(comparison, sides) => {
                Instruction::Compare { comparison, otherwise, point, sides }
            }
            Check::Test(test, (term, callee)) => {
                if callee.is_ordered() {
                    self.note_ordered();
                }
                Instruction::Test { test, args: self.put_args(term)?, otherwise, point }
            }
        };
        Some(self.emit(instruction))
    }
}
