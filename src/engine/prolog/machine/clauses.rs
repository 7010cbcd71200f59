//! Resolving a goal with clauses: the inner loop of a run.

use super::stacks::Stacks;
use super::{Allowance, Machine, Reporting, Setup, State, Thrown};
use crate::engine::ancestors::{Depth, Frame, Keys};
use crate::engine::prolog::database::Cursor;
use crate::engine::prolog::native::ClauseUse;
use crate::engine::prolog::port::ClauseRef;
use crate::engine::prolog::signal::unknown_procedure;
use crate::engine::prolog::task::{Above, Alternative, Choice, Context, Goal};
use crate::logic::ancestors::LoopKey;
use crate::program::{Callee, Candidates, Origin, PredId, Predicate, Quick, Tabling};
use crate::term::{Occurs, Symbol, Term, sym};

impl Machine {
    #[inline]
    pub(super) fn call_predicate(&mut self, allowance: &Allowance, pred: PredId, mut goal: Goal) {
        goal.context.above.is_built_in = goal.context.origin == Origin::System;
        if !allowance.setup.program.predicate(pred).is_pure {
            self.note_ordered(goal.context);
        }
        if allowance.setup.is_coinductive(pred) {
            self.close_or_unfold(allowance, pred, goal, Depth::ANY);
        } else if let Some(tabling) = allowance.setup.program.predicate(pred).tabling
            && !std::mem::take(&mut self.world.tables.is_bypassed)
        {
            self.call_tabled(allowance.setup, tabling, goal);
        } else {
            self.unfold(allowance, pred, goal.term, goal.context.above.under_inductive());
        }
    }

    /// Hands a goal to the library, which looks it up in its table or sends it back for its clauses.
    #[cold]
    fn call_tabled(&mut self, setup: &Setup, tabling: Tabling, goal: Goal) {
        let (name, heap) = (Symbol::new("$call_tabled"), &mut self.stacks.heap);
        let call = match tabling {
            Tabling::Plain => heap.compound(name, &[goal.term]),
            Tabling::Moded(modes) => heap.compound(name, &[goal.term, modes]),
        };
        self.steps += 1;
        let context = Context { origin: Origin::System, ..goal.context };
        self.stacks.push_opaque(&setup.program, call, context);
    }

    /// Closes a goal against the nearest ancestor less deep than `below`, or else unfolds it.
    pub(super) fn close_or_unfold(
        &mut self,
        allowance: &Allowance,
        pred: PredId,
        goal: Goal,
        below: Depth,
    ) {
        let (Stacks { heap, ancestors, .. }, above) = (&mut self.stacks, goal.context.above);
        let found = ancestors.next_loop(
            heap,
            above.lineage,
            (pred, goal.term),
            allowance.setup.marked(pred),
            below,
        );
        if let Some(&Frame { goal: ancestor, depth, .. }) = found.filter(|_| self.chosen.is_none())
        {
            self.stacks.push_choice(Alternative::Loops(pred, goal, depth));
            self.stacks.heap.unify(goal.term, ancestor, Occurs::Note);
            self.stacks.calls.clause = Some(ClauseRef::Loop);
            self.world.has_looped = true;
            self.steps += 1;
        } else {
            let keys = Keys { fingerprint: None, loops: Some(LoopKey::new(heap, pred, goal.term)) };
            let lineage = ancestors.add(above.lineage, goal.term, keys, ());
            self.unfold(allowance, pred, goal.term, Above { lineage, ..above });
        }
    }

    #[inline]
    fn unfold(&mut self, allowance: &Allowance, pred: PredId, goal: Term, above: Above) {
        let program = &allowance.setup.program;
        let (predicate, Stacks { heap, core, .. }) = (program.predicate(pred), &mut self.stacks);
        // A dynamic predicate runs from its compiled clauses until something changes it.
        if predicate.dynamic
            && let Some(clauses) = self.world.database.matching(heap, goal)
        {
            self.steps += 1;
            return self.try_database(allowance.setup, goal, clauses, ClauseUse::Run, above);
        }
        core.registers.load(heap, goal);
        let args = core.registers.args(predicate.functor.arity());
        let candidates = program.candidates(predicate, heap, args);
        self.try_clauses(allowance, pred, candidates, above);
    }

    /// Whether a goal of a predicate can go straight to its compiled clauses.
    #[inline]
    fn is_plain(&self, setup: &Setup, pred: PredId, predicate: &Predicate) -> bool {
        !(predicate.dynamic && self.world.database.has(predicate.functor)
            || predicate.tabling.is_some()
            || setup.is_coinductive(pred))
    }

    /// Resolves the goal in the registers. Unless ports are wanted, it goes on down each body's
    /// first goals, which are never built, for as long as it can.
    pub(super) fn try_clauses(
        &mut self,
        allowance: &Allowance,
        mut pred: PredId,
        mut candidates: Candidates,
        mut above: Above,
    ) {
        let (setup, program) = (allowance.setup, &*allowance.setup.program);
        let mut predicate = program.predicate(pred);
        let inlines = self.reporting == Reporting::Answers
            && self.stacks.core.suspended.is_empty()
            && !self.world.database.hides_library;
        let (start, occurs) = (self.stacks.heap.mark(), self.world.occurs);
        if let Some(position) = self.chosen.take() {
            candidates = Candidates::from_position(predicate, position);
        }
        loop {
            self.steps += 1;
            let (saved, barrier) = (self.stacks.saved(), self.stacks.core.barrier());
            let Stacks { heap, core, calls, .. } = &mut self.stacks;
            let later =
                |rest| Choice { alternative: Alternative::Clauses { pred, rest, above }, saved };
            let Some(id) = core.resolve(heap, (program, predicate), candidates, occurs, later)
            else {
                if self.reporting == Reporting::Ports {
                    // So that the fail port shows no binding of a head that did not fit.
                    heap.undo(start);
                }
                return self.state = State::Fail;
            };
            if predicate.origin == Origin::Own {
                above.site = Some(id);
            }
            let is_hidden = above.is_built_in && predicate.origin == Origin::Library;
            let origin = if is_hidden { Origin::System } else { predicate.origin };
            let context = Context { barrier, above, origin };
            let mut body = program.body(program.clause(id));
            if !inlines {
                if origin != Origin::System {
                    calls.clause = Some(ClauseRef::Written(id));
                }
                return self.stacks.push_body(body, context);
            }
            pred = loop {
                let Some((first, rest)) = body.split_first() else { return };
                let Stacks { heap, core, .. } = &mut self.stacks;
                match first.callee {
                    Callee::Defined(next) => {
                        predicate = program.predicate(next);
                        if core.has_garbage(heap)
                            || !self.is_plain(setup, next, predicate)
                            || !self.may_run_on(allowance)
                        {
                            return self.stacks.push_body(body, context);
                        } else if !predicate.is_pure {
                            self.note_ordered(context);
                        }
                        first.stage(&mut self.stacks.heap, &mut self.stacks.core.registers);
                        self.stacks.push_body(rest, context);
                        break next;
                    }
                    Callee::Ordered(id) if setup.is_cut(id) => {
                        core.cut(heap, barrier);
                        self.note_ordered(context);
                        body = rest;
                    }
                    _ if let Some(side) = first.choose_side(heap, &core.registers) => {
                        body = side.goals;
                    }
                    _ => match first.try_quickly(heap, &mut core.registers, occurs) {
                        Quick::Holds => body = rest,
                        Quick::Fails => return self.state = State::Fail,
                        Quick::Unable => return self.stacks.push_body(body, context),
                    },
                }
                self.steps += 1;
            };
            let Stacks { heap, core, .. } = &mut self.stacks;
            core.registers.enter();
            above = above.under_inductive();
            let args = core.registers.args(predicate.functor.arity());
            candidates = program.candidates(predicate, heap, args);
        }
    }

    /// Unifies the first clause that fits: its head with a goal to run, or else all of it.
    pub(super) fn try_database(
        &mut self,
        setup: &Setup,
        term: Term,
        mut clauses: Cursor,
        usage: ClauseUse,
        above: Above,
    ) {
        let (stacks, database) = (&mut self.stacks, &mut self.world.database);
        if let Some((position, functor)) = self.chosen.take().zip(stacks.heap.functor(term))
            && let Some(chosen) = database.position(functor, position)
            && let Some(all) = database.matching(&stacks.heap, term)
        {
            clauses = all;
            clauses.seek(chosen);
        }
        let (mark, barrier) = (stacks.heap.mark(), stacks.core.barrier());
        let is_empty = clauses.peek().is_none();
        stacks.heap.trail_up_to(None);
        while let Some(clause) = clauses.next() {
            let heap = &mut stacks.heap;
            let whole = heap.restore(&clause.term);
            let (head, body) = (heap.arg(whole, 0), heap.arg(whole, 1));
            heap.add_work(heap.size_since(mark) as u64);
            if !heap.unify(
                term,
                if usage == ClauseUse::Run { head } else { whole },
                self.world.occurs,
            ) {
                heap.undo(mark);
                continue;
            }
            if clauses.peek().is_some() {
                let rest = Box::new(clauses);
                stacks.push_choice_at(mark, Alternative::Database { term, rest, usage, above });
            } else {
                // A snapshot that is still held would make the database copy what it changes.
                drop(clauses);
            }
            match usage {
                ClauseUse::Read => {}
                ClauseUse::Remove => {
                    let functor = stacks.heap.functor(head);
                    functor.into_iter().for_each(|it| _ = database.remove(it, clause.position));
                }
                ClauseUse::Run => {
                    if !above.is_built_in {
                        stacks.calls.clause =
                            Some(clause.written.map_or(ClauseRef::Asserted, ClauseRef::Written));
                    }
                    let above = Above { site: clause.written.or(above.site), ..above };
                    let context = Context { above, ..Context::top(barrier) };
                    if body != Term::atom(sym::TRUE) {
                        stacks.push_goal(&setup.program, body, context);
                    }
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
