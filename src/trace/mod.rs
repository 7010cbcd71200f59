//! The trace: the record of a run in Prolog's order, in which any step can be visited again.
//!
//! A step is a port. The [`Index`] holds the shape of the run, who called whom and when, in about
//! twenty bytes a step. It holds no terms: a run is a function of its inputs, so the terms at a
//! step come from running again from the nearest checkpoint.

mod checkpoints;
mod index;
mod output;
mod sketch;
#[cfg(test)]
mod tests;

use std::time::Instant;

pub use index::{Index, Outcome};
pub use output::Output;
pub use sketch::Sketch;

use self::checkpoints::{Checkpoints, Cursor};
use crate::engine::prolog::{Ending, Halt, Input, Inputs, Machine, Port, Request, Setup};
use crate::engine::search::{Limit, Limits};
use crate::program::Query;
use crate::support::control::Control;
use crate::term::{Symbol, Time};

/// Steps between two looks at the limits.
const BATCH: u32 = 1 << 12;
/// Steps on large terms can be slow, so this much work on the heap brings the next look forward.
const BATCH_WORK: u64 = 1 << 20;
/// The index counts calls in 29 bits.
const MOST_STEPS: Time = Time(1 << 29);

/// A departure from Prolog's run: the call at a step goes on from the clause at a position.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Departure {
    pub at: Time,
    pub position: usize,
}

/// Why a run does not go on.
#[derive(Clone, Debug)]
pub enum Stop {
    Ended(Ending),
    /// Nobody had the answer to this.
    Needs(Request),
    Limit(Limit),
    Interrupted,
}

/// What a trace needs of its owner to take new steps.
pub trait Surroundings {
    fn supply(&mut self, request: &Request) -> Option<Input>;

    /// Hears of a long run now and then.
    fn reached(&mut self, _time: Time) {}
}

/// The step in view, for a search to look at.
pub struct Visit<'a> {
    pub time: Time,
    pub port: Port,
    pub machine: &'a mut Machine,
    /// It holds this step, and perhaps later ones.
    pub index: &'a Index,
}

pub struct Trace {
    setup: Setup,
    inputs: Inputs,
    /// In order of time.
    departures: Vec<Departure>,
    /// The machine at the step in view.
    cursor: Cursor,
    checkpoints: Checkpoints,
    index: Index,
    output: Output,
    control: Control,
}

impl Trace {
    pub fn new(setup: Setup, query: &Query, control: Control) -> Self {
        let cursor =
            Cursor { machine: Machine::for_ports(&setup, query), time: Time::START, port: None };
        Self {
            checkpoints: Checkpoints::new(cursor.clone()),
            setup,
            inputs: Inputs::default(),
            departures: Vec::new(),
            cursor,
            index: Index::default(),
            output: Output::default(),
            control,
        }
    }

    pub fn index(&self) -> &Index {
        &self.index
    }

    pub fn output(&self) -> &Output {
        &self.output
    }

    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// Adds a fact from outside, unless it contradicts those before. Says whether it did.
    pub fn learn(&mut self, input: Input) -> bool {
        self.inputs.learn(input)
    }

    /// The step in view.
    pub fn now(&self) -> Time {
        self.cursor.time
    }

    /// The port of the step in view. The start has none.
    pub fn port(&self) -> Option<Port> {
        self.cursor.port
    }

    /// The machine at the step in view.
    pub fn machine(&self) -> &Machine {
        &self.cursor.machine
    }

    /// The same, for trials that leave it as it is.
    pub fn machine_mut(&mut self) -> &mut Machine {
        &mut self.cursor.machine
    }

    /// The machine for trials, the index and the step in view, all at once.
    pub fn parts(&mut self) -> (&mut Machine, &Index, Time) {
        (&mut self.cursor.machine, &self.index, self.cursor.time)
    }

    pub fn bytes(&self) -> usize {
        self.index.bytes() + self.checkpoints.bytes() + self.output.bytes() + self.inputs.bytes()
    }

    /// Changes to another branch. The steps that it does not share with this one are forgotten,
    /// and the view is at the last shared step at the latest.
    pub fn branch(&mut self, departures: Vec<Departure>) {
        let shared = self.departures.iter().zip(&departures).take_while(|(a, b)| a == b).count();
        let differing =
            [&self.departures, &departures].map(|list| list.get(shared).map(|it| it.at));
        if let Some(fork) = differing.into_iter().flatten().min() {
            self.return_to(self.now().min(fork));
            self.index.truncate(fork);
            self.output.truncate(fork);
            self.checkpoints.truncate(fork);
        }
        self.departures = departures;
    }

    /// Shows a step that the index holds. If it is interrupted, it shows one on the way.
    pub fn view(&mut self, time: Time) {
        self.go(time.min(self.index.end()), &self.control.clone());
    }

    /// Like [`Trace::view`], but it cannot be interrupted.
    pub fn return_to(&mut self, time: Time) {
        self.go(time.min(self.index.end()), &Control::default());
    }

    fn go(&mut self, time: Time, control: &Control) {
        let is_back = time < self.now();
        if let Some(nearer) = self.checkpoints.before(time, (!is_back).then(|| self.now())) {
            // The old machine goes first, so that two large ones never take room together.
            self.cursor = self.checkpoints.start().clone();
            if nearer.time > Time::START {
                self.cursor = nearer.clone();
            }
        }
        let (start, worth_keeping) = (self.now(), Checkpoints::near(self.now(), time));
        while self.now() < time && self.repeat() {
            if is_back && Some(self.now()) == worth_keeping {
                self.checkpoints.keep_near(&self.cursor, self.index.end());
            } else if self.now().0.is_multiple_of(BATCH) {
                control.report(u64::from(self.now().0 - start.0));
                if control.is_stopped() {
                    break;
                }
            }
        }
    }

    /// Puts the machine back at the step in view, after it has run on without reaching another.
    fn restore(&mut self) {
        let time = std::mem::replace(&mut self.cursor.time, Time::NEVER);
        self.go(time, &Control::default());
    }

    fn depart(&mut self) {
        if let Some(departure) = self.departures.iter().find(|it| it.at == self.cursor.time) {
            self.cursor.machine.choose(departure.position);
        }
    }

    /// Takes again the step after the one in view.
    fn repeat(&mut self) -> bool {
        self.depart();
        let Cursor { machine, time, port } = &mut self.cursor;
        loop {
            match machine.run(&self.setup, &self.inputs, u64::from(u32::MAX), usize::MAX) {
                Halt::Port(next) => {
                    (*time, *port) = (time.next(), Some(next));
                    machine.drop_output();
                    return true;
                }
                Halt::Answer | Halt::Paused => {}
                Halt::Needs(_) | Halt::Ended(_) => {
                    debug_assert!(false, "a run that is repeated goes as it did before");
                    return false;
                }
            }
        }
    }

    /// Takes the step after the last, which is in view.
    fn extend(&mut self, budget: &Budget, outside: &mut dyn Surroundings) -> Result<(), Stop> {
        self.depart();
        loop {
            let machine = &mut self.cursor.machine;
            match machine.run(&self.setup, &self.inputs, BATCH.into(), budget.limits.bytes) {
                Halt::Port(port) => {
                    self.index.record(machine.heap(), &port);
                    self.output.record(self.index.end(), machine);
                    (self.cursor.time, self.cursor.port) = (self.index.end(), Some(port));
                    self.checkpoints.consider(&self.cursor);
                    return Ok(());
                }
                Halt::Answer => {}
                Halt::Paused => self.check(budget)?,
                Halt::Needs(request) => match outside.supply(&request) {
                    Some(input) if self.inputs.learn(input.clone()) => {}
                    _ => return Err(Stop::Needs(request)),
                },
                Halt::Ended(ending) => {
                    return Err(match *ending {
                        Ending::OutOfMemory => Stop::Limit(Limit::Memory),
                        ending => Stop::Ended(ending),
                    });
                }
            }
        }
    }

    fn check(&self, budget: &Budget) -> Result<(), Stop> {
        let (limits, machine) = (budget.limits, &self.cursor.machine);
        let names = Symbol::total_bytes() - budget.names_before;
        let limit = if self.control.is_stopped() {
            return Err(Stop::Interrupted);
        } else if machine.steps().saturating_sub(budget.calls_before) >= limits.steps
            || self.index.end() >= MOST_STEPS
        {
            Limit::Steps
        } else if machine.bytes() + names > limits.bytes || self.bytes() / 2 > limits.bytes {
            Limit::Memory
        } else if self.output.bytes() > limits.output_bytes() {
            Limit::Output
        } else if limits.time.is_some_and(|time| budget.started.elapsed() > time) {
            Limit::Time
        } else {
            return Ok(());
        };
        Err(Stop::Limit(limit))
    }

    /// Goes forward, past the last step if need be, until `wanted` accepts the step in view.
    /// If it cannot go on, the last step that it reached is in view.
    pub fn run_until<T>(
        &mut self,
        limits: Limits,
        outside: &mut dyn Surroundings,
        mut wanted: impl FnMut(&mut Visit) -> Option<T>,
    ) -> Result<T, Stop> {
        let (start, mut budget, mut work_due) = (self.now(), None, 0);
        loop {
            if self.now() < self.index.end() {
                self.repeat();
            } else {
                // Only new steps count against the limits.
                let budget = *budget.get_or_insert_with(|| Budget::new(limits, self.machine()));
                let work = self.machine().heap().work();
                if self.now().0.is_multiple_of(BATCH) || budget.is_short() || work >= work_due {
                    work_due = work + BATCH_WORK;
                    outside.reached(self.now());
                    self.check(&budget)?;
                }
                if let Err(stop) = self.extend(&budget, outside) {
                    self.restore();
                    return Err(stop);
                }
            }
            if let Some(found) = self.visit().and_then(|mut visit| wanted(&mut visit)) {
                return Ok(found);
            } else if self.now().0.is_multiple_of(BATCH) {
                self.control.report(u64::from(self.now().0 - start.0));
                if self.control.is_stopped() {
                    return Err(Stop::Interrupted);
                }
            }
        }
    }

    fn visit(&mut self) -> Option<Visit<'_>> {
        let Cursor { machine, time, port } = &mut self.cursor;
        Some(Visit { time: *time, port: (*port)?, machine, index: &self.index })
    }

    /// What `wanted` makes of the last step up to `latest` that it accepts. The view is left
    /// anywhere. Ever longer stretches are run again, so the cost follows the distance.
    pub fn search_back<T>(
        &mut self,
        latest: Time,
        mut wanted: impl FnMut(&mut Visit) -> Option<T>,
    ) -> Option<T> {
        let (mut last, mut length) = (latest.min(self.index.end()), BATCH);
        while last > Time::START {
            let before = self.checkpoints.time_before(Time(last.0.saturating_sub(length)));
            let mut found = None;
            self.view(before);
            while self.now() < last && !self.control.is_stopped() && self.repeat() {
                found = self.visit().and_then(|mut visit| wanted(&mut visit)).or(found);
            }
            if self.control.is_stopped() {
                return None;
            } else if found.is_some() {
                return found;
            }
            (last, length) = (before, length.saturating_mul(2));
        }
        None
    }

    /// Visits some steps that the index holds, in order of time, and comes back to this one.
    pub fn tour(&mut self, mut times: Vec<Time>, mut look: impl FnMut(&mut Visit)) {
        let (now, end) = (self.now(), self.index.end());
        times.sort_unstable();
        times.dedup();
        for time in times.into_iter().filter(|&time| time <= end) {
            self.view(time);
            if self.now() != time {
                break;
            }
            self.visit().iter_mut().for_each(&mut look);
        }
        self.return_to(now);
    }
}

/// The limits of one stretch of new steps.
#[derive(Clone, Copy)]
struct Budget {
    limits: Limits,
    started: Instant,
    calls_before: u64,
    names_before: usize,
}

impl Budget {
    fn new(limits: Limits, machine: &Machine) -> Self {
        let (calls_before, names_before) = (machine.steps(), Symbol::total_bytes());
        Self { limits, started: Instant::now(), calls_before, names_before }
    }

    /// Whether it could be spent many times over within one batch.
    fn is_short(self) -> bool {
        self.limits.steps < 16 * u64::from(BATCH)
    }
}
