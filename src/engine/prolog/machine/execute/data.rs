//! The database's facts and the further solutions of built-in goals, without a return to the
//! interpreter's loop. Code with ports leaves both to that loop.

use super::{Executor, Exit};
use crate::engine::prolog::code::Address;
use crate::engine::prolog::machine::State;
use crate::engine::prolog::native::{Native, Outcome};
use crate::engine::prolog::task::{Alternative, Goal, Task};
use crate::term::Term;

impl<const PORTS: bool> Executor<'_, PORTS> {
    /// Goes on after a step of the interpreter's, if what comes next is compiled.
    #[inline(always)]
    fn take_over(&mut self) -> Address {
        match (&self.machine.state, self.machine.stacks.core.goals.peek()) {
            (State::Fail, _) => {
                self.machine.state = State::Proceed;
                Address::FAIL
            }
            (State::Proceed, Some(Task::Resume))
                if self.machine.runs_compiled() && self.may_run_on() =>
            {
                self.machine.stacks.core.goals.pop();
                self.resume()
            }
            _ => self.leave(Exit::Proceed),
        }
    }

    /// Calls a goal that has no compiled clauses, and is neither tabled nor coinductive.
    #[inline(never)]
    pub(super) fn call_database(&mut self, goal: Goal) -> Address {
        self.machine.stacks.hand_over();
        if !self.machine.call_database(self.allowance, goal.term, goal.context.above) {
            self.machine.stacks.core.goals.push(Task::Prove(goal));
        }
        self.take_over()
    }

    /// Goes back to the newest choice point, which is for clauses of the database.
    #[inline(never)]
    pub(super) fn redo_database(&mut self) -> Address {
        if let Some(Alternative::Database { term, rest, usage, above }) =
            self.machine.stacks.backtrack()
        {
            self.machine.steps += 1;
            self.machine.try_database(self.allowance.setup, term, rest, usage, above);
        }
        self.take_over()
    }

    /// The same for a built-in goal. While it has more solutions, its choice point stays in place.
    #[inline(never)]
    pub(super) fn redo_native(&mut self, native: Native, goal: Term, attempt: u64) -> Address {
        self.machine.stacks.rewind();
        if !matches!(self.machine.stacks.core.goals.pop(), Some(Task::Resume)) {
            return self.leave(Exit::Fail);
        }
        let invoked = self.machine.invoke(self.allowance, native, goal, attempt);
        let may_stay = self.machine.runs_compiled() && self.may_run_on();
        let stacks = &mut self.machine.stacks;
        let below = stacks.core.barrier().previous();
        let Some(Alternative::Native(_, goal, attempt)) = stacks.alternative_above(below) else {
            unreachable!("a built-in predicate leaves the choice points alone");
        };
        if let Ok(Outcome::More(next)) = invoked.reply {
            *attempt = next;
            return if may_stay { self.resume() } else { self.leave(Exit::Pause) };
        }
        let goal = *goal;
        stacks.cut(below);
        self.leave(Exit::Conclude(goal, invoked))
    }
}
