//! The main machine of a search, together with its heap and its questions.

use super::lookahead::LookAhead;
use super::machine::Machine;
use super::mode::{Event, Mode, Order};
use super::prefix::Prefix;
use super::questions::{FIRST_ALLOWANCE, Progress, Questions};
use super::setup::Setup;
use crate::support::control::WORK_PER_RUN;
use crate::term::{Heap, Term};

pub(super) struct Runner {
    pub heap: Heap,
    pub main: Machine,
    pub questions: Questions,
    /// The mode that it was started in.
    pub mode: Mode,
    /// It stops before this tick of the main machine.
    pub halt_at: u64,
    /// The questions' tick when the outermost one was asked.
    asked_at: u64,
}

impl Runner {
    pub fn new(setup: &Setup, mut heap: Heap, prefix: Prefix, mode: Mode) -> Self {
        let mut main = Machine::new(setup, &heap);
        main.start(&mut heap, prefix, mode, LookAhead::from_tick(setup, 0), None);
        Self { heap, main, questions: Questions::default(), mode, halt_at: u64::MAX, asked_at: 0 }
    }

    /// Goes back to the very start, so that the same run happens again.
    pub fn reset(&mut self, setup: &Setup, mode: Mode) {
        self.heap.undo(self.main.base());
        *self =
            Self::new(setup, std::mem::take(&mut self.heap), self.main.prefix.get().clone(), mode);
    }

    /// A copy that goes on as this one would. There is none while a question is open.
    pub fn fork(&self) -> Option<Self> {
        let questions = self.questions.fork()?;
        Some(Self { heap: self.heap.clone(), main: self.main.clone(), questions, ..*self })
    }

    pub fn ticks(&self) -> u64 {
        self.main.clock.spent() + self.questions.ticks
    }

    pub fn bytes(&self) -> usize {
        self.heap.bytes() + self.main.bytes() + self.questions.bytes()
    }

    /// Its bytes without those of the heap that it was given.
    pub fn growth(&self) -> usize {
        let cells = self.heap.size_since(self.main.base());
        cells * size_of::<Term>() + self.main.bytes() + self.questions.bytes()
    }

    /// Runs for at most a number of steps. Questions are dealt with here and never returned.
    pub fn run(&mut self, setup: &Setup, steps: u64) -> Event {
        let (until, work) = (self.ticks() + steps, self.heap.work());
        while self.ticks() < until && self.heap.work() - work < WORK_PER_RUN {
            let left = until - self.ticks();
            if self.questions.is_empty() {
                match self.main.run(setup, &mut self.heap, left, self.halt_at) {
                    Event::Ask(asker, question) => {
                        self.asked_at = self.questions.ticks;
                        self.questions.push(setup, &mut self.heap, Some(asker), question, None);
                    }
                    Event::Slow => break,
                    event => return event,
                }
                continue;
            }
            let give_up_at = self.patience().saturating_add(self.asked_at);
            if self.questions.ticks >= give_up_at {
                self.questions.unwind(&mut self.heap, 0);
                self.main.deepening.cut_off();
                self.main.abandon();
                continue;
            }
            match self.questions.run(
                setup,
                &mut self.heap,
                give_up_at.min(self.questions.ticks + left),
            ) {
                Progress::Replied(Some(asker), outcome) => {
                    self.main.core.set_trail(&mut self.heap);
                    if let Some(event) = self.main.act(setup, &mut self.heap, asker, outcome) {
                        return event;
                    }
                }
                Progress::Faulted(goal, fault) => return Event::Fault(goal, fault),
                Progress::InTheWay(ordered) => return Event::InTheWay(ordered),
                Progress::Slow => break,
                Progress::Working | Progress::Replied(None, _) | Progress::Written(_) => {}
            }
        }
        Event::Paused
    }

    /// How long a question may keep the other branches of a fair search waiting in this round.
    fn patience(&self) -> u64 {
        let deepening = &self.main.deepening;
        let has_others = deepening.has_cut_off() || self.main.core.has_choices();
        if self.mode.order == Order::Deepening && has_others {
            FIRST_ALLOWANCE << deepening.round().min(40)
        } else {
            u64::MAX
        }
    }
}
