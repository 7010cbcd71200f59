//! One goal run in the oracle, as far as its answers are wanted.

use std::time::{Duration, Instant};

use super::claim::{Answer, Effects, End, Tables};
use crate::engine::prolog::{Ending, Halt, Machine, Purity, Setup};
use crate::explain::{self, Excerpt, Interrupted, Rerun};
use crate::program::Query;
use crate::term::{Term, sym};

const SLICE: u64 = 1 << 12;

/// What the oracle may spend on one goal.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub steps: u64,
    pub time: Option<Duration>,
    pub bytes: usize,
}

/// A program that is ready to run one goal after another.
pub struct Bench {
    pub setup: Setup,
    pub rerun: Rerun,
}

impl Bench {
    pub fn new(rerun: Rerun) -> Self {
        Self { setup: rerun.setup(), rerun }
    }
}

pub struct Reference {
    machine: Machine,
    goal: Term,
    allowance: Allowance,
    spent: Duration,
    /// The database at the call, once the setup is done.
    tables: Option<Tables>,
    wants_tables: bool,
    pub answers: Vec<Answer>,
    /// One for each answer, and then one for the end.
    pub effects: Vec<Effects>,
    /// `Err` says why no more can be known.
    pub end: Result<End, String>,
}

/// The query `Setup, (true ; Goal)`, whose first answer marks where the goal begins, and the goal.
pub fn query(bench: &Bench, goal: &Excerpt, setting: Option<&Excerpt>) -> (Query, Term) {
    let (mut heap, truth) = (bench.setup.program().heap.clone(), Term::atom(sym::TRUE));
    let [setup, goal] = match setting.map(|setting| setting.put(&mut heap)) {
        Some(whole) => [heap.arg(whole, 0), heap.arg(whole, 1)],
        None => [truth, goal.put(&mut heap)],
    };
    let goals = vec![setup, heap.compound(sym::SEMICOLON, &[truth, goal])];
    (bench.rerun.instead(heap, goals), goal)
}

impl Reference {
    pub fn new(
        bench: &Bench,
        goal: &Excerpt,
        setting: Option<&Excerpt>,
        allowance: Allowance,
        wants_tables: bool,
    ) -> Self {
        let (query, goal) = query(bench, goal, setting);
        Self {
            machine: Machine::new(&bench.setup, &query),
            goal,
            allowance,
            spent: Duration::ZERO,
            tables: None,
            wants_tables,
            answers: Vec::new(),
            effects: Vec::new(),
            end: Ok(End::Open),
        }
    }

    pub fn steps(&self) -> u64 {
        self.machine.steps()
    }

    pub fn has_tables(&self) -> bool {
        self.wants_tables
    }

    /// Whether its answers so far are logical consequences, which a more specific call shares.
    pub fn is_pure(&self) -> bool {
        self.machine.world().purity == Purity::Pure
    }

    /// The database as it is now.
    pub fn tables(&mut self) -> Tables {
        if self.wants_tables { Tables::of(&mut self.machine) } else { Tables::default() }
    }

    /// Runs on until it has an answer with this number, and says whether it has.
    pub fn reach(&mut self, bench: &Bench, number: usize) -> Result<bool, Interrupted> {
        let started = Instant::now();
        while self.answers.len() <= number && matches!(self.end, Ok(End::Open)) {
            if bench.rerun.control.is_stopped() {
                return Err(Interrupted);
            }
            let Allowance { steps, time, bytes } = self.allowance;
            match self.machine.run(&bench.setup, &bench.rerun.inputs, SLICE, bytes) {
                Halt::Answer if self.tables.is_none() => self.tables = Some(self.tables()),
                Halt::Answer => {
                    self.answers.push(Answer::take(&mut self.machine, self.goal));
                    self.note_effects();
                }
                Halt::Paused | Halt::Port(_) => {
                    if self.steps() > steps
                        || self.machine.bytes() > bytes
                        || time.is_some_and(|time| self.spent + started.elapsed() > time)
                    {
                        self.end = Err("the oracle does not end on it".into());
                    }
                }
                Halt::Needs(_) => self.end = Err("the oracle wants input for it".into()),
                Halt::Ended(ending) => {
                    self.end = self.ending(bench, *ending);
                    self.note_effects();
                }
            }
        }
        self.spent += started.elapsed();
        Ok(number < self.answers.len())
    }

    fn note_effects(&mut self) {
        let changed = self.tables().since(&self.tables.clone().unwrap_or_default());
        let output = self.machine.take_output() + &self.machine.take_complaints();
        self.effects.push(Effects { output, changed });
    }

    fn ending(&mut self, bench: &Bench, ending: Ending) -> Result<End, String> {
        match ending {
            _ if self.tables.is_none() => {
                Err("the oracle cannot take on the database as it was at that call".into())
            }
            Ending::Exhausted => Ok(End::Complete),
            Ending::Halted(_) => Ok(End::Halted),
            Ending::Uncaught(thrown) => Ok(End::Threw(self.machine.trial(|heap, _| {
                let ball = heap.restore(&thrown.ball);
                Excerpt::new(heap, ball)
            }))),
            Ending::OutOfMemory => Err("the oracle does not end on it".into()),
            Ending::Unsupported { .. } => {
                Err(explain::prolog::ending(bench.setup.program(), &mut self.machine, &ending))
            }
        }
    }
}
