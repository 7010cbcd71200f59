//! A machine together with the searches that its negations and conditions start.
//!
//! Those nest as deep as the data, so they are kept on a stack of their own. All share one heap.

use super::goal::Goal;
use super::machine::{Event, Machine, Mode};
use super::setup::{Seed, Setup};
use crate::logic::builtin::{Fault, Outcome, Question, Reply};
use crate::program::ClauseId;
use crate::support::control::Control;
use crate::term::{Heap, Term, sym};

/// A question with unbound variables waits for them after this many steps. One without starts
/// again the other way, depth first or deepening, with four times as many.
const FIRST_ALLOWANCE: u64 = 20_000;
const SLICE: u64 = 1 << 14;

/// A goal that has no meaning, where a search met it.
#[derive(Clone, Debug)]
pub struct Faulty {
    pub goal: Term,
    pub site: Option<ClauseId>,
    pub fault: Fault,
}

struct Level {
    machine: Machine,
    asker: Option<Goal>,
    question: Question,
    floundered: bool,
    /// The tick at which to think again about it: its machine's, unless it is the outermost.
    review_at: u64,
    allowance: u64,
    /// What the levels below held when this one began.
    bytes_below: usize,
}

/// The questions being worked on, outermost first.
#[derive(Default)]
pub(super) struct Questions {
    levels: Vec<Level>,
    idle: Vec<Machine>,
    ticks: u64,
}

enum Progress {
    Working,
    /// Working, but the limits should be looked at.
    Slow,
    Replied(Option<Goal>, Outcome),
    Faulted(Goal, Fault),
}

impl Questions {
    fn bytes(&self) -> usize {
        self.levels
            .last()
            .map_or(0, |level| level.bytes_below + size_of::<Level>() + level.machine.bytes())
    }

    fn push(&mut self, setup: &Setup, heap: &mut Heap, asker: Option<Goal>, question: Question) {
        let mut machine = self.idle.pop().unwrap_or_else(|| Machine::new(setup, heap));
        let deepen = !question.commits()
            && self.levels.last().is_some_and(|level| level.machine.mode.deepen);
        machine.start(
            heap,
            Seed::new(&setup.program, heap, &question.goals),
            Mode { deepen, ..Mode::default() },
        );
        // Most questions are settled in a few steps, which a sweep would only slow.
        machine.next_sweep = 64;
        let review_at = FIRST_ALLOWANCE + if self.levels.is_empty() { self.ticks } else { 0 };
        let bytes_below = self.bytes();
        self.levels.push(Level {
            machine,
            asker,
            question,
            floundered: false,

            review_at,
            allowance: FIRST_ALLOWANCE,
            bytes_below,
        });
    }

    /// Drops all but the outermost `kept` questions, with what they bound.
    fn unwind(&mut self, heap: &mut Heap, kept: usize) {
        if let Some(level) = self.levels.get(kept) {
            heap.undo(level.machine.base);
        }
        self.levels.truncate(kept);
    }

    /// Works on the innermost question, up to the tick `until`.
    fn run(&mut self, setup: &Setup, heap: &mut Heap, until: u64) -> Progress {
        // The outermost question pays for those inside it, and they only for themselves.
        let outermost =
            self.levels.first().map_or(0, |level| level.review_at.saturating_sub(self.ticks));
        if outermost == 0 {
            self.unwind(heap, 1);
        }
        let is_inner = self.levels.len() > 1;
        let Some(level) = self.levels.last_mut() else { return Progress::Working };
        let before = level.machine.ticks;
        let own = if is_inner { level.review_at.saturating_sub(before) } else { outermost };
        if own == 0 {
            return self.review(setup, heap);
        }
        let allowed = until.saturating_sub(self.ticks).min(outermost).min(own);
        let event = level.machine.run(setup, heap, before.saturating_add(allowed));
        self.ticks += level.machine.ticks - before;
        let base = level.machine.base;
        // What the occurs check refused may succeed once another goal has tied a cycle.
        let refused = heap.refusals() > level.machine.refusals;
        let reply = match event {
            Event::Paused if level.machine.work_horizon == 0 => return Progress::Slow,
            Event::Paused | Event::Halted => return Progress::Working,
            Event::Fault(mut goal, fault) => {
                let mut askers = self.levels.iter().rev().filter_map(|level| level.asker);
                goal.context.site =
                    goal.context.site.or_else(|| askers.find_map(|asker| asker.context.site));
                return Progress::Faulted(goal, fault);
            }
            Event::Ask(asker, question) => {
                self.push(setup, heap, Some(asker), question);
                return Progress::Working;
            }
            Event::Floundered => {
                level.floundered = true;
                return Progress::Working;
            }
            Event::Exhausted if level.floundered => Reply::Unsettled,
            Event::Exhausted => {
                heap.undo(base);
                if level.machine.was_hindered(setup, heap)
                    || refused && !level.question.unknowns(heap).is_empty()
                {
                    Reply::Unsettled
                } else {
                    Reply::No
                }
            }
            Event::Answer if !level.question.binds_only_locals(heap, base) => Reply::Unsettled,
            Event::Answer if !level.question.commits() => Reply::Yes(None),
            // An earlier solution may still come of the goals that were left waiting.
            Event::Answer if level.floundered => Reply::Unsettled,
            Event::Answer => {
                let (vars, values): (Vec<_>, Vec<_>) = heap.release(base).into_iter().unzip();
                let equation =
                    (heap.compound(sym::CURLY, &vars), heap.compound(sym::CURLY, &values));
                return self.reply(setup, heap, Reply::Yes(Some(equation)));
            }
        };
        heap.undo(base);
        self.reply(setup, heap, reply)
    }

    fn review(&mut self, setup: &Setup, heap: &mut Heap) -> Progress {
        let outermost = self.levels.len() == 1;
        let Some(level) = self.levels.last_mut() else { return Progress::Working };
        let mode = level.machine.mode;
        heap.undo(level.machine.base);
        if !level.question.unknowns(heap).is_empty() {
            return self.reply(setup, heap, Reply::Unsettled);
        }
        let alternate = outermost && setup.is_fair() && !level.question.commits();
        level.machine.start_over(heap, Mode { deepen: mode.deepen != alternate, ..mode });
        level.allowance = level.allowance.saturating_mul(if mode.deepen { 4 } else { 1 });
        level.review_at =
            if alternate { self.ticks.saturating_add(level.allowance) } else { u64::MAX };
        Progress::Working
    }

    /// Ends the innermost question and hands the result to whoever asked.
    fn reply(&mut self, setup: &Setup, heap: &mut Heap, reply: Reply) -> Progress {
        let Some(Level { machine, asker, question, .. }) = self.levels.pop() else {
            return Progress::Working;
        };
        self.idle.push(machine);
        let outcome = question.answered(heap, reply);
        match (self.levels.last_mut(), asker) {
            (Some(outer), Some(asker)) => {
                outer.machine.set_trail(heap);
                outer.machine.act(setup, heap, asker, outcome);
                Progress::Working
            }
            _ => Progress::Replied(asker, outcome),
        }
    }
}

/// What a question comes to within a number of steps, or `None` if that is too few.
/// Nothing stays bound. The tree uses this for its negations and conditions.
pub fn ask(
    setup: &Setup,
    heap: &mut Heap,
    question: Question,
    limits: super::Limits,
    control: &Control,
) -> Option<Outcome> {
    let mut questions = Questions::default();
    questions.push(setup, heap, None, question);
    let (started, heap_bytes, work) = (std::time::Instant::now(), heap.bytes(), heap.work());
    let outcome = loop {
        match questions.run(setup, heap, limits.steps.min(questions.ticks + SLICE)) {
            Progress::Replied(_, outcome) => break Some(outcome),
            Progress::Faulted(goal, fault) => {
                break Some(Outcome::Fault(fault.within(heap.functor(goal.term))));
            }
            Progress::Working | Progress::Slow => {}
        }
        if questions.ticks + (heap.work() - work) / 16 >= limits.steps
            || control.is_stopped()
            || questions.bytes() + heap.bytes() > heap_bytes + limits.bytes
            || limits.time.is_some_and(|time| started.elapsed() > time)
        {
            break None;
        }
    };
    questions.unwind(heap, 0);
    heap.add_work(questions.ticks);
    heap.trail_up_to(None);
    outcome
}

/// The main machine of a search, with its heap and its questions.
pub(super) struct Runner {
    pub heap: Heap,
    pub main: Machine,
    questions: Questions,
    /// The questions' tick when the outermost one was asked.
    asked_at: u64,
}

impl Runner {
    pub fn new(setup: &Setup, mut heap: Heap, seed: Seed, mode: Mode) -> Self {
        let mut main = Machine::new(setup, &heap);
        main.start(&mut heap, seed, mode);
        Self { heap, main, questions: Questions::default(), asked_at: 0 }
    }

    /// Goes back to the very start, so that the same run happens again.
    pub fn reset(&mut self, setup: &Setup, mode: Mode) {
        self.heap.undo(self.main.base);
        *self = Self::new(
            setup,
            std::mem::take(&mut self.heap),
            std::mem::take(&mut self.main.seed),
            mode,
        );
    }

    pub fn ticks(&self) -> u64 {
        self.main.ticks + self.questions.ticks
    }

    pub fn bytes(&self) -> usize {
        self.heap.bytes() + self.main.bytes() + self.questions.bytes()
    }

    /// Runs for at most a number of steps. Questions are dealt with here and never returned.
    pub fn run(&mut self, setup: &Setup, steps: u64) -> Event {
        let (until, work) = (self.ticks() + steps, self.heap.work());
        while self.ticks() < until && self.heap.work() - work < SLICE * 64 {
            if self.questions.levels.is_empty() {
                match self.main.run(setup, &mut self.heap, until - self.questions.ticks) {
                    Event::Ask(asker, question) => {
                        self.asked_at = self.questions.ticks;
                        self.questions.push(setup, &mut self.heap, Some(asker), question);
                    }
                    event => return event,
                }
                continue;
            }
            let give_up_at = self.patience().saturating_add(self.asked_at);
            if self.questions.ticks >= give_up_at {
                self.questions.unwind(&mut self.heap, 0);
                (self.main.deepening.cut_off, self.main.failed) = (true, true);
                continue;
            }
            match self.questions.run(setup, &mut self.heap, give_up_at.min(until - self.main.ticks))
            {
                Progress::Replied(Some(asker), outcome) => {
                    self.main.set_trail(&mut self.heap);
                    self.main.act(setup, &mut self.heap, asker, outcome);
                }
                Progress::Faulted(goal, fault) => return Event::Fault(goal, fault),
                Progress::Slow => break,
                Progress::Working | Progress::Replied(None, _) => {}
            }
        }
        Event::Paused
    }

    /// How long a question may keep the other branches of a fair search waiting in this round.
    fn patience(&self) -> u64 {
        let deepening = &self.main.deepening;
        let others = deepening.cut_off || !self.main.choices.is_empty();
        if self.main.mode.deepen && others {
            FIRST_ALLOWANCE << deepening.round.min(40)
        } else {
            u64::MAX
        }
    }
}
