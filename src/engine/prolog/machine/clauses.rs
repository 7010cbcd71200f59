//! Resolving a goal with clauses: the inner loop of a run.

use super::stacks::Stacks;
use super::{Allowance, Halt, Machine, Setup, State};
use crate::engine::ancestors::{Depth, Frame, Keys};
use crate::engine::prolog::port::ClauseRef;
use crate::engine::prolog::task::{Above, Alternative, Choice, Context, Goal};
use crate::logic::ancestors::LoopKey;
use crate::program::{Candidates, Origin, PredId, Tabling};
use crate::term::{Occurs, Symbol, Term};

const WORK_PER_STEP: u64 = 64;

impl Machine {
    #[inline]
    pub(super) fn call_predicate(
        &mut self,
        allowance: &Allowance,
        pred: PredId,
        mut goal: Goal,
    ) -> Option<Halt> {
        goal.context.above.is_built_in = goal.context.origin == Origin::System;
        if !allowance.setup.program.predicate(pred).is_pure {
            self.note_ordered(goal.context);
        }
        if allowance.setup.is_coinductive(pred) {
            self.close_or_unfold(allowance, pred, goal, Depth::ANY)
        } else if let Some(tabling) = allowance.setup.program.predicate(pred).tabling
            && !std::mem::take(&mut self.world.tables.is_bypassed)
        {
            self.call_tabled(allowance.setup, tabling, goal);
            None
        } else {
            self.unfold(allowance, pred, goal.term, goal.context.above.under_inductive())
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
    ) -> Option<Halt> {
        let (Stacks { heap, ancestors, .. }, above) = (&mut self.stacks, goal.context.above);
        let work = heap.work();
        let found = ancestors.next_loop(
            heap,
            above.lineage,
            (pred, goal.term),
            allowance.setup.marked(pred),
            below,
        );
        // Long comparisons count as steps, so that time stays in proportion to the limit.
        self.steps += (heap.work() - work) / WORK_PER_STEP;
        if let Some(&Frame { goal: ancestor, depth, .. }) = found.filter(|_| self.chosen.is_none())
        {
            self.stacks.push_choice(Alternative::Loops(pred, goal, depth));
            self.stacks.heap.unify(goal.term, ancestor, Occurs::Note);
            self.stacks.calls.take_clause(ClauseRef::Loop);
            self.world.has_looped = true;
            self.steps += 1;
            None
        } else {
            let keys = Keys { fingerprint: None, loops: Some(LoopKey::new(heap, pred, goal.term)) };
            let lineage = ancestors.add(above.lineage, goal.term, keys, ());
            self.unfold(allowance, pred, goal.term, Above { lineage, ..above })
        }
    }

    #[inline]
    fn unfold(
        &mut self,
        allowance: &Allowance,
        pred: PredId,
        goal: Term,
        above: Above,
    ) -> Option<Halt> {
        let program = &allowance.setup.program;
        let predicate = program.predicate(pred);
        // A dynamic predicate runs from its written clauses until something changes it.
        if predicate.dynamic && self.world.database.has(predicate.functor) {
            return self.call_database(allowance, (predicate.functor, goal), above);
        } else if self.stacks.ancestors.parent(above.lineage).is_none()
            && !(above.is_built_in && self.has_ports())
            && self.prepare(allowance, pred)
        {
            // Frames keep neither ancestors, which a loop further down may need, nor hidden ports.
            return self.call_compiled(allowance, pred, goal, above.site);
        } else {
            let Stacks { heap, core, .. } = &mut self.stacks;
            core.registers.load(heap, goal);
            let args = core.registers.args(predicate.functor.arity());
            let candidates = program.candidates(predicate, heap, args);
            self.try_clauses(allowance, pred, candidates, above);
        }
        None
    }

    /// Resolves the goal in the core's registers, and builds the goals of its clause.
    pub(super) fn try_clauses(
        &mut self,
        allowance: &Allowance,
        pred: PredId,
        candidates: Candidates,
        mut above: Above,
    ) {
        let program = &*allowance.setup.program;
        let predicate = program.predicate(pred);
        let chosen = self.chosen.take().map(|at| Candidates::from_position(predicate, at));
        self.steps += 1;
        let (saved, barrier) = (self.stacks.saved(), self.stacks.core.barrier());
        let has_ports = self.has_ports();
        let Stacks { heap, core, calls, .. } = &mut self.stacks;
        let (start, candidates) = (heap.mark(), chosen.unwrap_or(candidates));
        let later =
            |rest| Choice { alternative: Alternative::Clauses { pred, rest, above }, saved };
        let Some(id) =
            core.resolve(heap, (program, predicate), candidates, self.world.occurs, later)
        else {
            if has_ports {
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
        if origin != Origin::System {
            calls.take_clause(ClauseRef::Written(id));
        }
        self.stacks.push_body(program.body(program.clause(id)), Context { barrier, above, origin });
    }
}
