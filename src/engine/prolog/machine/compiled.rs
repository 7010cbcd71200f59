//! Passing a run between the interpreter and compiled clauses.
//!
//! What is left to do alternates between the two. [`Task::Resume`] stands among the goals for the
//! frames down to the next one that continues with the interpreter.

use super::execute::{Executor, Exit, Start, barrier_in};
use super::{Allowance, Halt, Machine, Reporting, State};
use crate::engine::prolog::code::{Code, Register, Registers, Remainder, call_id};
use crate::engine::prolog::frames::Continuation;
use crate::engine::prolog::port::Active;
use crate::engine::prolog::task::{Context, Goal, Task};
use crate::program::{Candidates, ClauseId, PredId};
use crate::term::{Copier, Occurs, Term, sym};

impl Machine {
    /// Compiled clauses wake no goals and make no occurs check, and they have settled what each
    /// name calls and which clause comes first.
    #[inline(always)]
    pub(super) fn runs_compiled(&self) -> bool {
        matches!(self.reporting, Reporting::Answers | Reporting::Ports)
            && self.chosen.is_none()
            && self.stacks.core.suspended.is_empty()
            && !self.world.database.hides_library
            && self.world.occurs == Occurs::Allow
    }

    /// Compiles a predicate if need be, and says whether its instructions can be run now.
    #[inline]
    pub(super) fn prepare(&mut self, allowance: &Allowance, pred: PredId) -> bool {
        let (setup, has_ports) = (allowance.setup, self.has_ports());
        self.runs_compiled()
            && (self.compiled)
                .get_or_insert_with(|| {
                    Box::new((Code::new(setup, has_ports), Registers::default()))
                })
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
        self.stacks.hand_over();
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
        let exit = match code.has_ports {
            true => Executor::<true>::new(self, allowance, (code, registers), site).start(start),
            false => Executor::<false>::new(self, allowance, (code, registers), site).start(start),
        };
        // Backtracking brings back the frames that it needs, but fail ports need those of now.
        if !matches!(exit, Exit::Proceed) && (code.has_ports || !matches!(exit, Exit::Fail)) {
            self.stacks.hand_over();
        }
        let mut halt = None;
        match exit {
            Exit::Proceed | Exit::Pause => {}
            Exit::Fail => self.state = State::Fail,
            Exit::Prove(goal) => self.stacks.core.goals.push(Task::Prove(goal)),
            Exit::Enter(goal, port) => {
                (self.state, halt) = (State::Enter(goal), port.map(Halt::Port))
            }
            Exit::Show(port) => halt = Some(Halt::Port(port)),
            Exit::Conclude(goal, invoked) => halt = self.conclude(allowance, goal, invoked),
            Exit::Interpret(continuation) => {
                self.push_remainder(allowance, (code, registers), continuation);
            }
        }
        self.compiled = Some(compiled);
        halt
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
            Remainder::Exit => Task::Exit(Active {
                id: call_id(registers[Register::CALL]),
                goal: registers[Register::GOAL],
                site: context.above.site,
            }),
            Remainder::Commit(register) => Task::Commit {
                barrier: barrier_in(registers[register]),
                locals: Term::atom(sym::CURLY),
                negated: false,
            },
        }));
    }
}
