//! Settling one question apart from any search: for the tree, and for the checker.

use std::sync::Arc;

use super::questions::{Progress, Questions};
use super::setup::{Limits, Options, Setup};
use super::tabling::Tabling;
use crate::evidence::{Account, Obligation, Script};
use crate::logic::builtin::{Fault, Outcome, Question, Reply, examine};
use crate::logic::order::Reach;
use crate::program::{Builtin, Callee, Marking, Program};
use crate::support::control::Control;
use crate::term::Heap;
use crate::verify::Supplier;

/// Steps between two looks at the limits.
const SLICE: u64 = 1 << 14;
/// This many nodes of a walk over terms cost as much as a step.
const NODES_IN_A_STEP: u64 = 16;
/// The steps for a test's script. The test has been settled before, so its search will end.
const TEST_STEPS: u64 = 1 << 25;
/// A test's script gets this many before tables are tried, or more if it may show a loop guarded.
const SHORT_TEST_STEPS: (u64, u64) = (1 << 15, 1 << 21);
/// Tables that gain nothing get one in this many of a test's steps.
const UNPROMISING_SHARE: u64 = 128;
/// The steps for what Prolog would try first, within the user's limit. That may never end.
const ORDER_STEPS: (u64, u64) = (1 << 14, 1 << 22);

/// What a question comes to within the limits on steps and memory, or `None` if they are too
/// tight. Nothing stays bound. The tree uses this for its negations and conditions.
pub fn ask(
    setup: &Setup,
    heap: &mut Heap,
    question: Question,
    limits: Limits,
    control: &Control,
) -> Option<Outcome> {
    if let Some(reply) = reply_without_search(setup, heap, &question) {
        return Some(question.answered(heap, reply));
    }
    let mut questions = Questions::default();
    questions.push(setup, heap, None, question, None);
    let unsupported = |goal| Outcome::Fault(Fault::Unsupported.within(goal));
    let outcome =
        finish(&mut questions, setup, heap, limits, control).and_then(|progress| match progress {
            Progress::Replied(_, outcome) => Some(outcome),
            Progress::Faulted(goal, fault) => {
                Some(Outcome::Fault(fault.within(heap.functor(goal.term))))
            }
            Progress::InTheWay(ordered) => Some(unsupported(Some(ordered.functor))),
            _ => None,
        });
    questions.unwind(heap, 0);
    heap.add_work(questions.ticks);
    heap.trail_up_to(None);
    outcome
}

/// A single comparison of numbers is settled or waits, whatever a search would try.
fn reply_without_search(setup: &Setup, heap: &mut Heap, question: &Question) -> Option<Reply> {
    let ([test], program) = (&question.goals[..], &setup.program) else { return None };
    let Callee::Builtin(builtin @ Builtin::Compare(_)) = program.callee(heap, *test)? else {
        return None;
    };
    match examine(builtin, heap, *test, program.flags) {
        Outcome::Fail => Some(Reply::No),
        Outcome::Ways(..) if !question.commits() => Some(Reply::Yes(None)),
        Outcome::Wait(_) => Some(Reply::Unsettled),
        _ => None,
    }
}

fn finish(
    questions: &mut Questions,
    setup: &Setup,
    heap: &mut Heap,
    limits: Limits,
    control: &Control,
) -> Option<Progress> {
    let (last, heap_bytes, work) =
        (questions.ticks.saturating_add(limits.steps), heap.bytes(), heap.work());
    loop {
        match questions.run(setup, heap, last.min(questions.ticks + SLICE)) {
            Progress::Working | Progress::Slow => {}
            ended => return Some(ended),
        }
        if questions.ticks + (heap.work() - work) / NODES_IN_A_STEP >= last
            || control.is_stopped()
            || questions.bytes() + heap.bytes() > heap_bytes.saturating_add(limits.bytes)
                && !questions.drop_tables()
        {
            return None;
        }
    }
}

/// Writes down the searches that the checker asks for.
pub struct ScriptWriter {
    setup: Setup,
    questions: Questions,
    limits: Limits,
    /// Steps that it may take in any case.
    granted: u64,
    control: Control,
}

impl ScriptWriter {
    /// `limits` are those that the user has set for searches.
    pub fn new(
        program: Arc<Program>,
        reach: Arc<Reach>,
        marking: &Marking,
        limits: Limits,
        control: Control,
    ) -> Self {
        let setup = Setup::new(program, reach, marking, Options::default());
        Self { setup, questions: Questions::default(), limits, granted: 0, control }
    }

    /// Makes sure that it can repeat what a search has done in some steps.
    pub(super) fn grant(&mut self, steps: u64) {
        self.granted = steps.saturating_mul(4);
    }

    fn script(&mut self, heap: &mut Heap, question: &Question, steps: u64) -> Option<Account> {
        let limits = Limits { steps, ..self.limits };
        heap.trial(|heap| {
            self.questions.push(&self.setup, heap, None, question.clone(), Some(Script::default()));
            let progress = finish(&mut self.questions, &self.setup, heap, limits, &self.control);
            self.questions.unwind(heap, 0);
            match progress? {
                Progress::Written(script) => script.map(Account::Script),
                _ => None,
            }
        })
    }

    fn tables(&self, heap: &Heap, question: &Question, steps: u64) -> Option<Account> {
        let mut tabling = Tabling::for_question(&self.setup, heap, question, 0)?;
        // Without repeats a script does as well, and takes less memory.
        let mut finish = |steps| tabling.tables.finish(steps, self.limits.bytes, &self.control);
        let has_finished = finish(steps / UNPROMISING_SHARE)
            || tabling.is_promising()
                && tabling.tables.finish(steps, self.limits.bytes, &self.control);
        let is_settled = has_finished && tabling.tables.solution().is_some();
        is_settled.then(|| Account::Tables(Box::new(tabling.tables.tabulation())))
    }
}

impl Supplier for ScriptWriter {
    fn supply(
        &mut self,
        heap: &mut Heap,
        obligation: Obligation,
        question: &Question,
    ) -> Option<Account> {
        if let Obligation::Earlier(..) | Obligation::Failure = obligation {
            let steps = self.limits.steps.clamp(ORDER_STEPS.0, ORDER_STEPS.1);
            return self.script(heap, question, steps.max(self.granted));
        }
        let short = if heap.has_cycles() { SHORT_TEST_STEPS.1 } else { SHORT_TEST_STEPS.0 };
        let steps = TEST_STEPS.max(self.granted);
        self.script(heap, question, short)
            .or_else(|| self.tables(heap, question, steps))
            .or_else(|| self.script(heap, question, steps))
    }
}
