//! Acting on the outcome of a built-in goal.

use std::time::{Duration, Instant};

use super::choice::Alternative;
use super::goal::{Context, Goal};
use super::machine::{Event, Machine};
use super::setup::{Plan, Setup};
use crate::evidence::{NodeId, Rule, Step, Way};
use crate::logic::builtin::{Branch, Outcome, Question, Reply, examine, holds_if};
use crate::program::{Builtin, Callee};
use crate::term::{Heap, Occurs};

const SUMS_PER_LOOK: u64 = 4;
const LONGEST_RUN: Duration = Duration::from_millis(20);

impl Machine {
    pub fn call_builtin(
        &mut self,
        setup: &Setup,
        heap: &mut Heap,
        builtin: Builtin,
        goal: Goal,
    ) -> Option<Event> {
        self.ticks += 1;
        let mut outcome = examine(builtin, heap, goal.term);
        if matches!(builtin, Builtin::Is | Builtin::Compare(_)) {
            self.mind_the_clock();
        }
        if builtin == Builtin::Between
            && !setup.options.replay
            && matches!(outcome, Outcome::Ways(..))
            && !heap.arg(goal.term, 2).is_var()
        {
            // It is in range, and no tree has to follow the way there.
            outcome = holds_if(true);
        }
        self.act(setup, heap, goal, outcome)
    }

    /// Only the clock shows what arithmetic on huge numbers costs, and a stop must not wait for it.
    fn mind_the_clock(&mut self) {
        self.sums += 1;
        if self.sums.is_multiple_of(SUMS_PER_LOOK) && self.last_pause.elapsed() > LONGEST_RUN {
            (self.work_horizon, self.last_pause) = (0, Instant::now());
        }
    }

    pub fn act(
        &mut self,
        setup: &Setup,
        heap: &mut Heap,
        goal: Goal,
        outcome: Outcome,
    ) -> Option<Event> {
        match outcome {
            Outcome::Fail => self.fail_step(),
            Outcome::Fault(fault) => return Some(Event::Fault(goal, fault)),
            Outcome::Wait(vars) => {
                self.waiting.add(heap, goal, None, &vars);
                self.set_trail(heap);
            }
            Outcome::Ask(question) => {
                let Some(reply) = reply_at_once(setup, heap, &question) else {
                    return Some(Event::Ask(goal, question));
                };
                let outcome = question.answered(heap, reply);
                return self.act(setup, heap, goal, outcome);
            }
            Outcome::Ways(first, second) => {
                let branch = match (self.plan(goal.context.node), second) {
                    (Some(Plan::Through(Rule::Builtin(Way::Second))), Some(second)) => second,
                    (Some(Plan::Through(_)), _) | (_, None) => first,
                    (_, Some(_)) => {
                        self.push_choice(heap, heap.mark(), Alternative::SecondWay(goal));
                        first
                    }
                };
                self.take(setup, heap, goal, &branch);
            }
        }
        None
    }

    pub fn take_second_way(&mut self, setup: &Setup, heap: &mut Heap, goal: Goal) {
        self.ticks += 1;
        if let Callee::Builtin(builtin) = goal.callee
            && let Outcome::Ways(_, Some(second)) = examine(builtin, heap, goal.term)
        {
            self.take(setup, heap, goal, &second);
        } else {
            self.failed = true;
        }
    }

    fn take(&mut self, setup: &Setup, heap: &mut Heap, goal: Goal, branch: &Branch) {
        if branch.equation.is_some_and(|(left, right)| !heap.unify(left, right, Occurs::Note)) {
            return self.fail_step();
        }
        heap.add_work(branch.body.len() as u64);
        let rule = Rule::Builtin(branch.way);
        let first = self.record(goal.context.node, Step::Apply(rule), branch.body.len());
        if branch.body.is_empty()
            || self.follow_seed(goal.context.node, rule, Context { node: first, ..goal.context })
        {
            return;
        }
        let start = self.arena.len();
        for (offset, &term) in (0..).zip(&branch.body) {
            let callee = setup.program.callee(heap, term).unwrap_or(Callee::Undefined);
            let node = NodeId(first.0.wrapping_add(offset));
            self.append(Goal { term, callee, context: Context { node, ..goal.context } });
        }
        self.link_from(start);
    }
}

/// The reply to a question that is a single comparison, as most are.
fn reply_at_once(setup: &Setup, heap: &mut Heap, question: &Question) -> Option<Reply> {
    let [test] = question.goals[..] else { return None };
    let Callee::Builtin(builtin @ (Builtin::Compare(_) | Builtin::Differ | Builtin::Same)) =
        setup.program.callee(heap, test)?
    else {
        return None;
    };
    match examine(builtin, heap, test) {
        Outcome::Fail => Some(Reply::No),
        Outcome::Ways(..) => Some(Reply::Yes(None)),
        _ => None,
    }
}
