//! Resolving a goal with the clauses of the database.

use std::borrow::BorrowMut;

use super::{Allowance, Machine, Setup, State, Thrown};
use crate::engine::prolog::database::Cursor;
use crate::engine::prolog::native::ClauseUse;
use crate::engine::prolog::port::ClauseRef;
use crate::engine::prolog::signal::unknown_procedure;
use crate::engine::prolog::task::{Above, Alternative, Context};
use crate::program::Callee;
use crate::term::{Term, sym};

/// Whether a call goes straight to its predicate's clauses in the database, if that has them.
fn is_direct(setup: &Setup, callee: Callee) -> bool {
    let Callee::Defined(pred) = callee else { return callee == Callee::Undefined };
    let predicate = setup.program.predicate(pred);
    predicate.dynamic && predicate.tabling.is_none() && !setup.is_coinductive(pred)
}

impl Machine {
    /// Calls a goal, and says whether the database has its predicate. If not, nothing has changed.
    pub(super) fn call_database(
        &mut self,
        allowance: &Allowance,
        goal: Term,
        above: Above,
    ) -> bool {
        if self.resolve_directly(allowance, goal, above) {
            return true;
        }
        let Some(clauses) = self.world.database.matching(&self.stacks.heap, goal) else {
            return false;
        };
        self.steps += 1;
        self.try_database(allowance.setup, goal, clauses, ClauseUse::Run, above);
        true
    }

    /// Resolves a goal that at most one clause may fit, then its first subgoal if that is such too,
    /// and so on. Says whether it resolved any.
    #[inline(always)]
    fn resolve_directly(&mut self, allowance: &Allowance, mut goal: Term, above: Above) -> bool {
        if self.has_ports() || !self.runs_compiled() {
            return false;
        }
        let (Self { stacks, world, steps, state, .. }, program) = (self, &allowance.setup.program);
        let deeper = Above { is_built_in: false, ..above.under_inductive() };
        let (mut site, barrier) = (above.site, stacks.core.barrier());
        // Most subgoals are resolved at once, so a context is made only for one that is pushed.
        let context = |above: &Above, site| Context {
            above: Above { site, ..*above },
            ..Context::top(barrier)
        };
        let mut next = None;
        let mut functor = stacks.heap.functor(goal);
        let mut clauses = functor.and_then(|it| world.database.callable(it));
        while let Some(only) = clauses.and_then(|it| it.at_most_one(&stacks.heap, goal)) {
            *steps += 1;
            let Some(body) = only.and_then(|it| it.resolve(&mut stacks.heap, goal, world.occurs))
            else {
                *state = State::Fail;
                return true;
            };
            if body == Term::atom(sym::TRUE) {
                return true;
            }
            site = only.and_then(|clause| clause.written).or(site);
            let above = if next.is_none() { &above } else { &deeper };
            let [first, rest] = stacks.heap.unpack(body, sym::COMMA).unwrap_or([body; 2]);
            if first != body {
                stacks.push_goal(program, rest, context(above, site));
            }
            let caller = std::mem::replace(&mut functor, stacks.heap.functor(first));
            let is_recursive = next.is_some() && functor == caller;
            (goal, next) = (first, Some(above));
            if !is_recursive {
                let callee = program.callee(&stacks.heap, goal).unwrap_or(Callee::Undefined);
                let direct = functor.filter(|_| is_direct(allowance.setup, callee));
                clauses = direct.and_then(|it| world.database.callable(it));
            }
            if *steps >= allowance.steps
                || stacks.heap.work() >= allowance.work
                || stacks.core.has_garbage(&stacks.heap)
            {
                break;
            }
        }
        next.inspect(|above| stacks.push_goal(program, goal, context(above, site))).is_some()
    }

    /// Unifies the first clause that fits: its head with a goal to run, or else all of it.
    /// A cursor gets a box only for a choice point, and keeps it from one to the next.
    pub(super) fn try_database(
        &mut self,
        setup: &Setup,
        term: Term,
        mut cursor: impl BorrowMut<Cursor> + Into<Box<Cursor>>,
        usage: ClauseUse,
        above: Above,
    ) {
        let (stacks, database) = (&mut self.stacks, &mut self.world.database);
        let clauses: &mut Cursor = cursor.borrow_mut();
        if let Some((position, functor)) =
            self.chosen.take().and_then(|at| Some((at, stacks.heap.functor(term)?)))
            && let Some(chosen) = database.position(functor, position)
            && let Some(all) = database.matching(&stacks.heap, term)
        {
            *clauses = all;
            clauses.seek(chosen);
        }
        let (mark, barrier) = (stacks.heap.mark(), stacks.core.barrier());
        let is_empty = clauses.peek().is_none();
        stacks.heap.trail_up_to(None);
        let head = if usage == ClauseUse::Run { term } else { stacks.heap.arg(term, 0) };
        while let Some(clause) = clauses.peek() {
            let (heap, occurs) = (&mut stacks.heap, self.world.occurs);
            let (position, written) = (clause.position, clause.written);
            let body = clause.resolve(heap, head, occurs).filter(|&body| {
                usage == ClauseUse::Run || heap.unify(heap.arg(term, 1), body, occurs)
            });
            clauses.advance();
            let Some(body) = body else {
                heap.undo(mark);
                continue;
            };
            if usage == ClauseUse::Remove
                && let Some(functor) = heap.functor(head)
            {
                database.remove_behind(clauses, functor, position);
            }
            if clauses.peek().is_some() {
                let rest = cursor.into();
                stacks.push_choice_at(mark, Alternative::Database { term, rest, usage, above });
            }
            if usage == ClauseUse::Run {
                if !above.is_built_in {
                    stacks
                        .calls
                        .take_clause(written.map_or(ClauseRef::Asserted, ClauseRef::Written));
                }
                if body != Term::atom(sym::TRUE) {
                    let above = Above { site: written.or(above.site), ..above };
                    stacks.push_goal(
                        &setup.program,
                        body,
                        Context { above, ..Context::top(barrier) },
                    );
                }
            }
            return stacks.core.set_trail(&mut stacks.heap);
        }
        stacks.core.set_trail(&mut stacks.heap);
        self.state = State::Fail;
        if is_empty
            && usage == ClauseUse::Run
            && let Some(functor) = stacks.heap.functor(term).filter(|&it| database.is_abolished(it))
        {
            let ball = unknown_procedure(&mut stacks.heap, functor);
            let ball = stacks.heap.store(ball, self.world.lasting);
            self.state =
                State::Throw(Box::new(Thrown { ball, by: Some(functor), site: above.site }));
        }
    }
}
