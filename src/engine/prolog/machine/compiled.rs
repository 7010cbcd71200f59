//! Passing a run between the interpreter and compiled clauses.
//!
//! What is left to do alternates between the two. [`Task::Resume`] stands among the goals for the
//! frames down to the next one that continues with the interpreter.

use super::execute::{Executor, Exit, Start, barrier_in};
use super::{Allowance, Halt, Machine, Reporting, State};
use crate::engine::prolog::code::{Code, Register, Registers, Remainder, call_id};
use crate::engine::prolog::frames::Continuation;
use crate::engine::prolog::native::ClauseUse;
use crate::engine::prolog::port::Active;
use crate::engine::prolog::task::{Above, Context, Goal, Task};
use crate::program::{Candidates, ClauseId, PredId};
use crate::term::{Functor, Occurs, Term, sym};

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
        let purity = self.world.purity;
        self.runs_compiled() && self.code(allowance).prepare(allowance.setup, pred, purity)
    }

    /// Makes the code on first use, which must come before [`Machine::execute`].
    #[inline]
    fn code(&mut self, allowance: &Allowance) -> &mut Code {
        let has_ports = self.has_ports();
        let new = || Box::new((Code::new(allowance.setup, has_ports), Registers::default()));
        &mut self.compiled.get_or_insert_with(new).0
    }

    /// Calls a goal of a predicate that is [prepared](Machine::prepare).
    pub(super) fn call_compiled(
        &mut self,
        allowance: &Allowance,
        pred: PredId,
        goal: Term,
        site: Option<ClauseId>,
    ) -> Option<Halt> {
        self.stacks.take_back();
        self.execute(allowance, Start::Call(pred, goal, site))
    }

    /// Whether a goal of the database may run as compiled clauses do. Frames keep no ancestors.
    #[inline]
    pub(super) fn runs_database_compiled(&self, above: Above) -> bool {
        !self.has_ports()
            && self.runs_compiled()
            && self.stacks.ancestors.parent(above.lineage).is_none()
    }

    /// Calls a goal whose predicate the database has.
    pub(super) fn call_database(
        &mut self,
        allowance: &Allowance,
        (functor, goal): (Functor, Term),
        above: Above,
    ) -> Option<Halt> {
        if !self.runs_database_compiled(above) {
            let clauses = self.world.database.matching(&self.stacks.heap, goal)?;
            self.steps += 1;
            self.try_database(allowance.setup, goal, clauses, ClauseUse::Run, above);
            return None;
        }
        self.code(allowance);
        self.stacks.take_back();
        self.execute(allowance, Start::Database(functor, goal, above.site))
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
            Start::Call(_, goal, site) | Start::Database(_, goal, site) => {
                registers.load(self.stacks.heap.args(goal));
                site
            }
            _ => None,
        };
        let exit = match code.has_ports {
            true => Executor::<true>::new(self, allowance, (code, registers), site).start(start),
            false => Executor::<false>::new(self, allowance, (code, registers), site).start(start),
        };
        while let Some(rule) = self.busy_rules.pop() {
            code.prepare_rule(allowance.setup, &mut self.stacks.heap, rule);
        }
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
        self.stacks.core.goals.push_all(code.remainder(point, heap, registers).map(
            |next| match next {
                Remainder::Goal(term, callee) => Task::Prove(Goal { term, callee, context }),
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
            },
        ));
    }
}
