//! Acting on the outcome of a built-in goal.

use super::departure::{eager_verdict, is_conditional};
use super::goal::{Alternative, Context, Goal, Reason, Suspension};
use super::machine::Machine;
use super::mode::{Event, Record};
use super::prefix::Plan;
use super::setup::Setup;
use crate::evidence::{Action, Rule, Step, Way};
use crate::logic::builtin::{Branch, Outcome, decide, examine};
use crate::logic::order::calls_a_variable;
use crate::logic::selection::reply_at_once;
use crate::program::{Builtin, Callee};
use crate::term::{Heap, Term};

impl Machine {
    pub fn call_builtin(
        &mut self,
        setup: &Setup,
        heap: &mut Heap,
        builtin: Builtin,
        goal: Goal,
    ) -> Option<Event> {
        self.clock.ticks += 1;
        self.log.write(Action::Resolve);
        // A tree that replays the answer has to walk along the range of `between`.
        let settle = if setup.options.replay { examine } else { decide };
        let outcome = settle(builtin, heap, goal.term, setup.program.flags);
        let is_sum = matches!(builtin, Builtin::Is | Builtin::Compare(_));
        self.act(setup, heap, goal, outcome)
            .or_else(|| (is_sum && self.clock.is_overdue_after_sum()).then_some(Event::Slow))
    }

    pub fn act(
        &mut self,
        setup: &Setup,
        heap: &mut Heap,
        goal: Goal,
        outcome: Outcome,
    ) -> Option<Event> {
        // A test that merely lets a branch go on matters only if that branch comes to an answer.
        match &outcome {
            _ if !goal.has_waited => {}
            Outcome::Fail => self.compare_with_prolog(setup, heap, goal, false),
            Outcome::Ways(branch, None) if is_conditional(goal.callee) => {
                self.compare_with_prolog(setup, heap, goal, branch.way == Way::First);
            }
            _ => {}
        }
        match outcome {
            Outcome::Fail => self.fail_step(),
            Outcome::Fault(fault) => return Some(Event::Fault(goal, fault)),
            Outcome::Wait(vars) => return self.suspend(setup, heap, goal, &vars),
            Outcome::Ask(question) => {
                let reply = if self.mode.record == Record::Script {
                    None
                } else {
                    reply_at_once(&setup.program, heap, &question)
                };
                let Some(reply) = reply else { return Some(Event::Ask(goal, question)) };
                let outcome = question.answered(heap, reply);
                return self.act(setup, heap, goal, outcome);
            }
            Outcome::Ways(first, second) => {
                let branch = match (self.plan(goal.context.node), second) {
                    (Some(Plan::Through(Rule::Builtin(Way::Second))), Some(second)) => second,
                    (Some(Plan::Through(_)), _) | (_, None) => first,
                    (_, Some(_)) => {
                        self.push_choice(heap, Alternative::SecondWay(goal));
                        first
                    }
                };
                self.take(setup, heap, goal, &branch);
            }
        }
        None
    }

    /// Prolog would run the goal now, so it may wait only if that could come to nothing disruptive.
    fn suspend(
        &mut self,
        setup: &Setup,
        heap: &mut Heap,
        goal: Goal,
        vars: &[Term],
    ) -> Option<Event> {
        if let Some(ordered) =
            setup.reach.hazard(&setup.program, heap, goal.term, goal.context.site)
            && !calls_a_variable(&setup.program, heap, goal.term)
        {
            return Some(Event::InTheWay(ordered));
        }
        let verdict =
            if vars.is_empty() { None } else { eager_verdict(&setup.program, heap, goal.term) };
        let reason = verdict.map_or(Reason::Unbound, |(test, holds)| Reason::Test(test, holds));
        self.log.correct(Action::Suspend);
        self.core.suspend(heap, Suspension { goal, reason }, vars);
        None
    }

    pub fn take_second_way(&mut self, setup: &Setup, heap: &mut Heap, goal: Goal) {
        self.clock.ticks += 1;
        if let Callee::Builtin(builtin) = goal.callee
            && let Outcome::Ways(_, Some(second)) =
                examine(builtin, heap, goal.term, setup.program.flags)
        {
            self.take(setup, heap, goal, &second);
        } else {
            self.failed = true;
        }
    }

    fn take(&mut self, setup: &Setup, heap: &mut Heap, goal: Goal, branch: &Branch) {
        if !branch.enter(heap) {
            return self.fail_step();
        }
        heap.add_work(branch.body.len() as u64);
        let rule = Rule::Builtin(branch.way);
        let node = self.branch.record(goal.context.node, Step::Apply(rule), branch.body.len());
        let context = Context { node, ..goal.context };
        if !branch.body.is_empty() && !self.follow_prefix(goal.context.node, rule, context) {
            self.core.goals.push_all(branch.body.iter().enumerate().map(|(at, &term)| {
                let callee = setup.program.callee(heap, term).unwrap_or(Callee::Undefined);
                Goal::new(term, callee, context.after(at as u32))
            }));
        }
    }
}
