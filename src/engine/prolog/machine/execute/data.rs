//! The database's clauses and the further solutions of built-in goals, without a return to the
//! interpreter's loop. Code with ports leaves both to that loop.

use std::borrow::BorrowMut;
use std::sync::Arc;

use super::{Executor, Exit};
use crate::engine::prolog::code::{Address, Transfer};
use crate::engine::prolog::database::{Cursor, DynamicClause};
use crate::engine::prolog::machine::{Machine, State};
use crate::engine::prolog::native::{ClauseUse, Native, Outcome};
use crate::engine::prolog::task::{Above, Alternative, Context, Task};
use crate::engine::prolog::world::Purity;
use crate::term::{Functor, Occurs, Term, sym};

/// Where a clause's instructions start. A rule that has none may be listed to get them.
#[inline(always)]
fn start_of(
    clause: &Arc<DynamicClause>,
    purity: Purity,
    busy_rules: &mut Vec<Arc<DynamicClause>>,
) -> Option<Address> {
    let start = clause.code.start();
    if start.is_none() && purity == Purity::Ordered && clause.code.count_run() {
        busy_rules.push(clause.clone());
    }
    start
}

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

    /// Calls a predicate that is neither tabled nor coinductive, if the database has it.
    #[inline(never)]
    pub(super) fn call_database(&mut self, functor: Functor, transfer: &Transfer) -> Address {
        if transfer.clause.is_some() {
            self.site =
                Context::within(self.program, transfer.clause, self.barrier, self.site).above.site;
        }
        let address = self.may_run_on().then(|| self.enter_database(functor, None)).flatten();
        address.unwrap_or_else(|| self.interpret_call(functor, transfer))
    }

    #[inline(never)]
    pub(super) fn start_database(&mut self, goal: Term) -> Address {
        let functor = self.machine.stacks.heap.functor(goal);
        let address = functor.and_then(|functor| self.enter_database(functor, Some(goal)));
        address.unwrap_or_else(|| self.try_all(goal))
    }

    /// The goal's arguments are in the registers. It is built only for a clause that needs it.
    #[inline(always)]
    fn enter_database(&mut self, functor: Functor, goal: Option<Term>) -> Option<Address> {
        let Machine { stacks, world, steps, busy_rules, .. } = &mut *self.machine;
        let args = goal
            .map_or_else(|| self.registers.args(functor.arity()), |it| stacks.heap.raw_args(it));
        let Some(only) = world.database.callable(functor)?.at_most_one(&stacks.heap, args) else {
            let goal = goal.unwrap_or_else(|| self.build_goal(functor));
            return Some(self.try_all(goal));
        };
        *steps += 1;
        let Some(clause) = only else { return Some(Address::FAIL) };
        (self.barrier, self.site) = (stacks.core.barrier(), clause.written.or(self.site));
        if let Some(start) = start_of(clause, world.purity, busy_rules) {
            return Some(start);
        }
        let goal = goal.unwrap_or_else(|| {
            stacks.heap.compound(functor.name(), self.registers.args(functor.arity()))
        });
        Some(match clause.resolve(&mut stacks.heap, goal, Occurs::Allow) {
            None => Address::FAIL,
            Some(body) if body == Term::atom(sym::TRUE) => Address::PROCEED,
            Some(body) => {
                let context = Context::within(self.program, None, self.barrier, self.site);
                let body = stacks.goal(self.program, body, context);
                self.leave(Exit::Prove(body))
            }
        })
    }

    #[inline(never)]
    fn try_all(&mut self, goal: Term) -> Address {
        let Machine { stacks, world, .. } = &mut *self.machine;
        let Some(clauses) = world.database.matching(&stacks.heap, goal) else {
            return Address::FAIL;
        };
        stacks.hand_over();
        let above = Context::within(self.program, None, self.barrier, self.site).above;
        self.try_database(goal, clauses, ClauseUse::Run, above)
    }

    /// Goes back to the newest choice point, which is for clauses of the database.
    #[inline(never)]
    pub(super) fn redo_database(&mut self) -> Address {
        match self.machine.stacks.backtrack() {
            Some(Alternative::Database { term, rest, usage, above }) => {
                self.try_database(term, rest, usage, above)
            }
            _ => self.take_over(),
        }
    }

    /// Like [`Machine::try_database`], but a rule with instructions runs by them.
    #[inline(always)]
    fn try_database(
        &mut self,
        term: Term,
        mut cursor: impl BorrowMut<Cursor> + Into<Box<Cursor>>,
        usage: ClauseUse,
        above: Above,
    ) -> Address {
        let (machine, clauses): (_, &mut Cursor) = (&mut *self.machine, cursor.borrow_mut());
        machine.steps += 1;
        if let Some(clause) = clauses.peek().filter(|_| usage == ClauseUse::Run)
            && let Some(start) = start_of(clause, machine.world.purity, &mut machine.busy_rules)
            && machine.runs_database_compiled(above)
        {
            let stacks = &mut machine.stacks;
            (self.barrier, self.site) = (stacks.core.barrier(), clause.written.or(above.site));
            clauses.advance();
            if clauses.peek().is_some() {
                stacks.push_choice(Alternative::Database {
                    term,
                    rest: cursor.into(),
                    usage,
                    above,
                });
            }
            stacks.take_back();
            self.registers.load(stacks.heap.args(term));
            return start;
        }
        machine.try_database(self.allowance.setup, term, cursor, usage, above);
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
