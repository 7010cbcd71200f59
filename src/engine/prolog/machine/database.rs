//! Resolving a goal with the clauses of the database.

use std::borrow::BorrowMut;

use super::{Machine, Setup, State, Thrown};
use crate::engine::prolog::database::Cursor;
use crate::engine::prolog::native::ClauseUse;
use crate::engine::prolog::port::ClauseRef;
use crate::engine::prolog::signal::unknown_procedure;
use crate::engine::prolog::task::{Above, Alternative, Context};
use crate::term::{Term, sym};

impl Machine {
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
