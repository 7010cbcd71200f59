//! Calling the database's clauses. Code with ports leaves that to the interpreter.

use std::borrow::BorrowMut;
use std::sync::Arc;

use super::{Executor, Exit, Pending};
use crate::engine::prolog::code::{Address, Transfer};
use crate::engine::prolog::database::{Cursor, DynamicClause, Glance, Keys, Position};
use crate::engine::prolog::machine::{Machine, State};
use crate::engine::prolog::native::ClauseUse;
use crate::engine::prolog::task::{Above, Alternative, Context, Task};
use crate::engine::prolog::world::Purity;
use crate::program::ClauseId;
use crate::term::{Functor, Heap, Occurs, Term, sym};

/// The clauses that are left for a goal. No goal that could change them runs while they are pending.
#[derive(Clone, Copy)]
pub(super) struct LaterClauses {
    call: Call,
    goal: Term,
    from: Position,
}

/// A call whose arguments are in the registers.
#[derive(Clone, Copy)]
struct Call {
    functor: Functor,
    keys: Keys,
    site: Option<ClauseId>,
}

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
    /// Calls a predicate that is neither tabled nor coinductive, if the database has it.
    #[inline(never)]
    pub(super) fn call_database(&mut self, functor: Functor, transfer: &Transfer) -> Address {
        let site =
            Context::within(self.program, transfer.clause, self.barrier, self.site).above.site;
        let keys = Keys::of_args(&self.machine.stacks.heap, self.registers.args(functor.arity()));
        let call = Call { functor, keys, site };
        let address = self.may_run_on().then(|| self.choose(call, None, Position::FIRST)).flatten();
        address.unwrap_or_else(|| self.interpret_call(functor, transfer))
    }

    #[inline(never)]
    pub(super) fn start_database(&mut self, functor: Functor, goal: Term) -> Address {
        let call =
            Call { functor, keys: Keys::of(&self.machine.stacks.heap, goal), site: self.site };
        self.choose(call, Some(goal), Position::FIRST)
            .unwrap_or_else(|| self.try_all(call, goal, Position::FIRST))
    }

    #[inline(never)]
    pub(super) fn try_later_clauses(&mut self) -> Address {
        let address = self.later.and_then(|it| self.choose(it.call, Some(it.goal), it.from));
        address.unwrap_or(Address::FAIL)
    }

    /// Starts on a clause, unless the database lacks the predicate or has it as abolished. The goal
    /// is built only if something needs it.
    #[inline(always)]
    fn choose(&mut self, call: Call, mut goal: Option<Term>, from: Position) -> Option<Address> {
        let Machine { stacks, world, steps, busy_rules, .. } = &mut *self.machine;
        let (functor, heap) = (call.functor, &mut stacks.heap);
        let mut build = |heap: &mut Heap| {
            *goal.get_or_insert_with(|| {
                heap.compound(functor.name(), self.registers.args(functor.arity()))
            })
        };
        let Some(Glance { first, second }) = world.database.glance(functor, call.keys, from)?
        else {
            let goal = build(heap);
            return Some(self.try_all(call, goal, from));
        };
        *steps += 1;
        let Some(clause) = first else { return Some(Address::FAIL) };
        (self.barrier, self.site) = (stacks.core.barrier(), clause.written.or(call.site));
        if let Some(from) = second {
            // The goal must be older than the mark, to outlast the failure of this clause.
            self.later = Some(LaterClauses { call, goal: build(heap), from });
            (self.pending, self.mark) = (Pending::Database, heap.mark());
            heap.trail_up_to(Some(self.mark));
        }
        if let Some(start) = start_of(clause, world.purity, busy_rules) {
            return Some(start);
        }
        let goal = build(heap);
        Some(match clause.resolve(heap, goal, Occurs::Allow) {
            None => Address::FAIL,
            Some(body) if body == Term::atom(sym::TRUE) => Address::PROCEED,
            Some(body) => {
                let context = Context::within(self.program, None, self.barrier, self.site);
                let body = stacks.goal(self.program, body, context);
                self.keep_pending();
                self.leave(Exit::Prove(body))
            }
        })
    }

    /// The clauses for a call, and what it passes on to them.
    fn clauses_of(&mut self, call: Call, from: Position) -> Option<(Cursor, Above)> {
        let clauses = self.machine.world.database.cursor(call.functor, call.keys, from)?;
        Some((clauses, Context::within(self.program, None, self.barrier, call.site).above))
    }

    #[inline(never)]
    pub(super) fn keep_later_clauses(&mut self) {
        if let Some(LaterClauses { call, goal: term, from }) = self.later
            && let Some((rest, above)) = self.clauses_of(call, from)
        {
            let (stacks, usage) = (&mut self.machine.stacks, ClauseUse::Run);
            stacks.hand_over();
            let alternative = Alternative::Database { term, rest: rest.into(), usage, above };
            stacks.push_choice_at(self.mark, alternative);
            stacks.take_back();
        }
    }

    #[inline(never)]
    fn try_all(&mut self, call: Call, goal: Term, from: Position) -> Address {
        let Some((clauses, above)) = self.clauses_of(call, from) else { return Address::FAIL };
        self.machine.stacks.hand_over();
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
}
