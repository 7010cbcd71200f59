//! A machine's main loop: selecting the next goal, or the next alternative after a failure.

use super::goal::{Alternative, Goal, Reason, Suspension};
use super::log::Ending;
use super::machine::Machine;
use super::mode::{Aim, Event, Pass, Record, Role};
use super::prefix::Plan;
use super::setup::Setup;
use crate::evidence::{Action, Step};
use crate::logic::builtin::Fault;
use crate::logic::prospect::is_refused;
use crate::program::{Callee, ClauseId};
use crate::term::Heap;

/// With more goals to do than this, one is assumed to be able to tie a cycle.
const GOALS_LOOKED_AT: usize = 64;

impl Machine {
    /// Runs until something happens, for at most some steps. It halts before the tick `halt_at`.
    pub fn run(&mut self, setup: &Setup, heap: &mut Heap, steps: u64, halt_at: u64) -> Event {
        let until = self.clock.ticks.saturating_add(steps);
        self.clock.begin_run(heap);
        self.collect_garbage(heap);
        self.core.set_trail(heap);
        let sees_every_goal = self.mode.record == Record::Script || self.prefix.get().has_steps();
        loop {
            if self.clock.ticks >= until || self.clock.has_worked_enough(heap) {
                return Event::Paused;
            }
            if sees_every_goal || self.mode.pass != Pass::First || !self.core.suspended.is_empty() {
                self.clock.go_step_by_step();
            } else {
                self.clock.run_on_until(until.min(halt_at).min(self.look_ahead.due()));
            }
            let event = if self.failed {
                self.backtrack(setup, heap)
            } else {
                self.advance(setup, heap, halt_at)
            };
            if let Some(event) = event {
                return event;
            }
        }
    }

    fn advance(&mut self, setup: &Setup, heap: &mut Heap, halt_at: u64) -> Option<Event> {
        if !self.core.suspended.is_empty() {
            self.wake(heap);
        }
        if self.clock.ticks >= halt_at {
            return Some(Event::Halted);
        }
        if !self.core.goals.is_empty()
            && (self.deepening.is_exceeded_by(self.branch.nodes())
                && self.stop_at_bound(setup, heap)
                || self.clock.ticks >= self.look_ahead.due() && self.fail_if_dead(setup, heap))
        {
            return None;
        }
        if self.run_on(setup, heap) {
            return None;
        }
        let Some(goal) = self.take_goal(setup, heap) else { return self.finish(setup, heap) };
        let pass = self.mode.pass;
        match pass {
            Pass::Postponing if !self.offer_postponing(setup, heap, goal) => return None,
            Pass::Auditing if let Some(&clause) = self.refused(setup, heap, goal).first() => {
                return Some(Event::Refused(goal, clause));
            }
            _ => {}
        }
        if let Some(Plan::Looped(ancestor)) = self.plan(goal.context.node) {
            self.clock.ticks += 1;
            match self.mode.aim {
                Aim::Observation(_) => self.fail_step(),
                _ => {
                    _ = self.branch.record(
                        goal.context.node,
                        Step::Refer(self.prefix.node_of(ancestor)),
                        0,
                    )
                }
            }
            return None;
        }
        match goal.callee {
            Callee::Defined(pred) if setup.is_watched(pred, heap) => {
                return self.call_watched(setup, heap, pred, goal);
            }
            Callee::Defined(pred) => {
                self.log.write(Action::Resolve);
                self.core.registers.load(heap, goal.term);
                self.resolve(setup, heap, pred, goal.context.disconnected());
            }
            Callee::Builtin(builtin) => return self.call_builtin(setup, heap, builtin, goal),
            Callee::Undefined if !setup.is_changed(heap, goal.term) => {
                self.clock.ticks += 1;
                self.log.write(Action::Resolve);
                self.fail_step();
            }
            Callee::Ordered(_) | Callee::Undefined => {
                return Some(Event::Fault(goal, Fault::Unsupported));
            }
        }
        None
    }

    fn backtrack(&mut self, setup: &Setup, heap: &mut Heap) -> Option<Event> {
        let Some(alternative) = self.take_choice(heap) else { return self.end_round(setup, heap) };
        match alternative {
            Alternative::Clauses { pred, context, rest } => {
                self.retry(setup, heap, pred, context, rest)
            }
            Alternative::Loops { goal, below } => self.close_or_unfold(setup, heap, goal, below),
            Alternative::Postpone(goal, clause) => self.postpone(heap, goal, clause),
            Alternative::Unfold(goal) => self.unfold(setup, heap, goal),
            Alternative::SecondWay(goal) => self.take_second_way(setup, heap, goal),
        }
        None
    }

    /// No choice is left. It goes deeper, or lets refused clauses wait, before it gives up.
    fn end_round(&mut self, setup: &Setup, heap: &mut Heap) -> Option<Event> {
        if !self.deepening.deepen(self.clock.ticks) {
            if (self.mode.pass, self.mode.role) != (Pass::First, Role::Query)
                || !self.was_hindered(setup, heap)
            {
                return Some(Event::Exhausted);
            }
            self.mode.pass = Pass::Postponing;
        }
        self.restart(heap);
        None
    }

    /// No goal is left to do.
    fn finish(&mut self, setup: &Setup, heap: &mut Heap) -> Option<Event> {
        self.clock.ticks += 1;
        self.failed = true;
        // The first pass has found the answers that need no clause put off.
        if self.mode.pass == Pass::Postponing && !self.has_redeemed_clauses() {
            return None;
        } else if self.spent_stop(setup, heap).is_some() {
            self.fail(Ending::Stop, 0);
            return None;
        }
        self.note_departure();
        let is_answer = self.core.suspended.is_empty();
        self.log.write(if is_answer { Action::Accept } else { Action::Abandon });
        Some(if is_answer { Event::Answer } else { Event::Floundered })
    }

    /// Deals with a branch that is over the bound, and says whether it ends here.
    fn stop_at_bound(&mut self, setup: &Setup, heap: &mut Heap) -> bool {
        if !self.deepening.has_cut_off() {
            if !self.core.has_choices() {
                self.deepening.lift();
                return false;
            } else if self.fail_if_dead(setup, heap) {
                return true;
            }
        }
        self.deepening.cut_off();
        self.abandon();
        true
    }

    fn wake(&mut self, heap: &mut Heap) {
        let mut woken = self.core.suspended.wake(heap);
        woken.sort_unstable_by_key(|put_off| std::cmp::Reverse(put_off.goal.context.node));
        for Suspension { goal, .. } in woken {
            self.log.write(Action::Resume(goal.context.node));
            self.core.goals.push(Goal { has_waited: true, ..goal });
        }
    }

    /// The clauses that only the occurs check keeps from a goal.
    fn refused(&mut self, setup: &Setup, heap: &mut Heap, goal: Goal) -> Vec<ClauseId> {
        let Callee::Defined(pred) = goal.callee else { return Vec::new() };
        let (program, registers) = (&*setup.program, &mut self.core.registers);
        let clauses = program.clauses_for(pred, heap, goal.term, registers);
        clauses.filter(|&id| is_refused(program, heap, registers, id)).collect()
    }

    /// Lets each refused clause of a goal wait, if a goal is left that could tie a cycle.
    /// Returns false if the goal has been put off for a clause and must wait on.
    fn offer_postponing(&mut self, setup: &Setup, heap: &mut Heap, goal: Goal) -> bool {
        let Callee::Defined(_) = goal.callee else { return true };
        if let Some(clause) = self.postponed_clause(goal.context.node) {
            self.core.registers.load(heap, goal.term);
            let refused = is_refused(&setup.program, heap, &mut self.core.registers, clause);
            if refused {
                self.postpone(heap, goal, clause);
            }
            return !refused;
        }
        let suspended = self.core.suspended.goals().map(|put_off| put_off.goal);
        let may_tie = |(seen, other): (usize, Goal)| {
            let other = other.built(&setup.program, heap, &mut self.core.registers);
            seen == GOALS_LOOKED_AT || setup.may_tie_a_cycle(heap, other.term)
        };
        if self.core.goals.iter().chain(suspended).enumerate().any(may_tie) {
            for clause in self.refused(setup, heap, goal) {
                self.push_choice(heap, Alternative::Postpone(goal, clause));
            }
        }
        true
    }

    fn postpone(&mut self, heap: &mut Heap, goal: Goal, clause: ClauseId) {
        self.clock.ticks += 1;
        let vars = heap.variables(goal.term).to_vec();
        self.core.suspend(heap, Suspension { goal, reason: Reason::Refused(clause) }, &vars);
    }

    /// Whether the branch has put off a clause, and has come back to every one.
    fn has_redeemed_clauses(&self) -> bool {
        let history = self.core.suspended.history();
        let mut postponed =
            history.filter(|(put_off, _)| matches!(put_off.reason, Reason::Refused(_))).peekable();
        postponed.peek().is_some() && postponed.all(|(_, waiting)| !waiting)
    }
}
