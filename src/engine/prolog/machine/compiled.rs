//! Passing a run between the interpreter and compiled clauses.
//!
//! What is left to do alternates between the two. [`Task::Resume`] stands among the goals for the
//! frames down to the next one that continues with the interpreter.

use super::execute::{Executor, Exit, barrier_in};
use super::{Allowance, Halt, Machine, Reporting, State};
use crate::engine::prolog::code::{Code, PointId, Registers, Remainder};
use crate::engine::prolog::frames::Continuation;
use crate::engine::prolog::task::{Context, Goal, Task};
use crate::program::{Candidates, ClauseId, PredId};
use crate::term::{Copier, Occurs, Term, sym};

#[derive(Clone, Copy)]
enum Start {
    Call(PredId, Term, Option<ClauseId>),
    Resume,
    Retry(PredId, Candidates),
}

impl Machine {
    /// Compiled clauses report no ports, wake no goals and make no occurs check, and they have
    /// settled what each name calls.
    #[inline(always)]
    pub(super) fn runs_compiled(&self) -> bool {
        self.reporting == Reporting::Answers
            && self.stacks.core.suspended.is_empty()
            && !self.world.database.hides_library
            && self.world.occurs == Occurs::Allow
    }

    /// Compiles a predicate if need be, and says whether its instructions can be run now.
    #[inline]
    pub(super) fn prepare(&mut self, allowance: &Allowance, pred: PredId) -> bool {
        let setup = allowance.setup;
        self.runs_compiled()
            && (self.compiled)
                .get_or_insert_with(|| Box::new((Code::new(setup), Registers::default())))
                .0
                .prepare(setup, pred, self.world.purity)
    }

    /// Calls a goal of a predicate that is [prepared](Machine::prepare).
    pub(super) fn call_compiled(
        &mut self,
        allowance: &Allowance,
        pred: PredId,
        goal: Term,
        site: Option<ClauseId>,
    ) -> Option<Halt> {
        if matches!(self.stacks.core.goals.peek(), Some(Task::Resume)) {
            self.stacks.core.goals.pop();
        } else {
            self.stacks.push_frame(Continuation::INTERPRETER, [].into_iter());
        }
        self.execute(allowance, Start::Call(pred, goal, site))
    }

    /// Goes on with the newest frame.
    pub(super) fn resume(&mut self, allowance: &Allowance) -> Option<Halt> {
        self.execute(allowance, Start::Resume)
    }

    /// Tries more clauses for the arguments in the newest frame.
    pub(super) fn retry_compiled(
        &mut self,
        allowance: &Allowance,
        pred: PredId,
        rest: Candidates,
    ) -> Option<Halt> {
        if self.runs_compiled() {
            return self.execute(allowance, Start::Retry(pred, rest));
        }
        let (Continuation { barrier, site, .. }, args) = self.stacks.frames.pop();
        self.stacks.core.registers.restore(args);
        self.hand_over();
        let above = Context::within(&allowance.setup.program, None, barrier, site).above;
        self.try_clauses(allowance, pred, rest, above);
        None
    }

    fn execute(&mut self, allowance: &Allowance, start: Start) -> Option<Halt> {
        let mut compiled = self.compiled.take().expect("only compiled clauses make frames");
        let (code, registers) = &mut *compiled;
        let site = match start {
            Start::Call(_, goal, site) => {
                registers.load(self.stacks.heap.args(goal));
                site
            }
            _ => None,
        };
        let mut executor = Executor::new(self, allowance, (code, registers), site);
        let exit = match start {
            Start::Call(pred, ..) => executor.call(pred),
            Start::Retry(pred, rest) => executor.run_retry(pred, rest),
            Start::Resume => executor.run_frame(),
        };
        let mut halt = None;
        match exit {
            Exit::Proceed => {}
            Exit::Pause => self.hand_over(),
            Exit::Fail => self.state = State::Fail,
            Exit::Prove(goal) => {
                self.hand_over();
                self.stacks.core.goals.push(Task::Prove(goal));
            }
            Exit::Conclude(goal, invoked) => {
                self.hand_over();
                halt = self.conclude(allowance, goal, invoked);
            }
            Exit::Interpret(continuation) => {
                self.hand_over();
                self.push_remainder(allowance, (code, registers), continuation);
            }
        }
        self.compiled = Some(compiled);
        halt
    }

    /// Makes the frames the interpreter's next task.
    #[inline]
    fn hand_over(&mut self) {
        if self.stacks.frames.next_point() == PointId::INTERPRETER {
            self.stacks.frames.pop();
        } else {
            self.stacks.core.goals.push(Task::Resume);
        }
    }

    /// Builds the goals that are left in a clause, and puts them first.
    #[cold]
    fn push_remainder(
        &mut self,
        allowance: &Allowance,
        (code, registers): (&Code, &Registers),
        Continuation { point, barrier, site }: Continuation,
    ) {
        let (point, heap) = (code.point(point), &mut self.stacks.heap);
        let context = Context::within(&allowance.setup.program, point.clause, barrier, site);
        let values = code.variables(point).map(|(var, register)| (var, registers[register]));
        let mut copier = Copier::substituting(values);
        self.stacks.core.goals.push_all(code.remainder(point).map(|next| match next {
            Remainder::Goal(term, callee) => {
                Task::Prove(Goal { term: copier.rename(heap, term), callee, context })
            }
            Remainder::Commit(register) => Task::Commit {
                barrier: barrier_in(registers[register]),
                locals: Term::atom(sym::CURLY),
                negated: false,
            },
        }));
    }
}
