//! The trace: the record of a run in Prolog's order, in which any step can be visited again.
//!
//! A step is a port. The [`Index`] holds the shape of the run, who called whom and when, in about
//! ten bytes a step. It holds no terms: a run is a function of its inputs, so the terms at a
//! step come from running again from the nearest checkpoint.

mod budget;
mod checkpoints;
mod output;
mod sketch;
#[cfg(test)]
mod tests;

pub use output::Output;
pub use sketch::Sketch;

use self::budget::Budget;
use self::checkpoints::{Checkpoints, Cursor};
use crate::engine::prolog::{Ending, Halt, Input, Inputs, Machine, Port, Request, Setup};
pub use crate::engine::prolog::{Index, Outcome, Watch};
use crate::engine::search::{Limit, Limits};
use crate::program::Query;
use crate::support::control::{Control, WORK_PER_RUN};
use crate::term::Time;

/// Steps between two looks at the limits.
const BATCH: u32 = 1 << 12;
/// Goals that the machine may call before it pauses. Built-in predicates call many in one step.
const SLICE: u64 = 1 << 14;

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

/// Surroundings that supply nothing, for a run that must not read anything new.
pub struct Sealed;

impl Surroundings for Sealed {
    fn supply(&mut self, _: &Request) -> Option<Input> {
        None
    }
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
    /// It is lent to the machine for each new step.
    index: Box<Index>,
    output: Output,
    control: Control,
}

impl Trace {
    pub fn new(setup: Setup, query: &Query, control: Control) -> Self {
        let mut cursor =
            Cursor { machine: Machine::for_ports(&setup, query), time: Time::START, port: None };
        Self {
            checkpoints: Checkpoints::new(&mut cursor),
            setup,
            inputs: Inputs::default(),
            departures: Vec::new(),
            cursor,
            index: Box::default(),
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
        let is_a_small_move = self.now().0.abs_diff(time.0) < BATCH;
        self.go(time.min(self.index.end()), is_a_small_move, &self.control.clone());
    }

    /// Like [`Trace::view`], but it cannot be interrupted.
    pub fn return_to(&mut self, time: Time) {
        self.go(time.min(self.index.end()), true, &Control::default());
    }

    fn go(&mut self, time: Time, will_recur: bool, control: &Control) {
        self.checkpoints.approach(&mut self.cursor, time);
        let (start, mut spare) =
            (self.now(), Checkpoints::next_spare(self.now(), time, will_recur));
        while self.now() < time && self.repeat(Watch::step(spare.unwrap_or(time))) {
            if Some(self.now()) == spare {
                self.checkpoints.keep_spare(&mut self.cursor);
                spare = Checkpoints::next_spare(self.now(), time, will_recur);
            }
            if self.now() < time && self.now().0 - start.0 >= BATCH {
                control.report(u64::from(self.now().0 - start.0));
                if control.is_stopped() {
                    break;
                }
            }
        }
    }

    /// Puts the machine at the last step, after it has run on without reaching another.
    fn restore(&mut self) {
        self.cursor.time = Time::NEVER;
        self.return_to(self.index.end());
    }

    /// Gets the machine ready to run on from the step in view, to a watched one at the latest.
    fn set_out(&mut self, watch: Watch) {
        let (now, machine) = (self.cursor.time, &mut self.cursor.machine);
        let mut step =
            Time(if now == Time::START { 1 } else { (now.0 + 1).next_multiple_of(BATCH) });
        for departure in &self.departures {
            if departure.at == now {
                machine.choose(departure.position);
            } else if departure.at > now {
                step = step.min(departure.at);
            }
        }
        machine.watch(watch.until(step));
    }

    /// Takes steps again, at least one, but none past a watched one or the last.
    fn repeat(&mut self, watch: Watch) -> bool {
        self.set_out(watch.until(self.index.end()));
        let Cursor { machine, time, port } = &mut self.cursor;
        loop {
            match machine.run(&self.setup, &self.inputs, SLICE, usize::MAX) {
                Halt::Port(next) => {
                    (*time, *port) = (machine.time(), Some(next));
                    if machine.world().has_output() {
                        _ = (machine.take_output(), machine.take_complaints());
                    }
                    return true;
                }
                Halt::Answer => {}
                Halt::Paused => _ = machine.watch_next_port(),
                Halt::Needs(_) | Halt::Ended(_) => {
                    debug_assert!(false, "a run that is repeated goes as it did before");
                    return false;
                }
            }
        }
    }

    /// The same for new steps after the last, which is in view.
    fn extend(
        &mut self,
        watch: Watch,
        budget: &Budget,
        outside: &mut dyn Surroundings,
    ) -> Result<(), Stop> {
        self.set_out(watch);
        loop {
            let (machine, bytes) = (&mut self.cursor.machine, budget.limits.bytes);
            let run = |machine: &mut Machine| machine.run(&self.setup, &self.inputs, SLICE, bytes);
            match machine.recording(&mut self.index, run) {
                Halt::Port(port) => {
                    self.output.record(self.index.end(), machine);
                    (self.cursor.time, self.cursor.port) = (self.index.end(), Some(port));
                    self.checkpoints.consider(&mut self.cursor);
                    return Ok(());
                }
                Halt::Answer => {}
                // A stop between two ports costs a replay, so the next port gets a chance first.
                Halt::Paused if !machine.watch_next_port() => {}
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
        if self.control.is_stopped() {
            return Err(Stop::Interrupted);
        }
        let limit = budget.reached(self.machine(), self.bytes(), self.output.bytes());
        limit.map_or(Ok(()), |limit| Err(Stop::Limit(limit)))
    }

    /// Goes forward, past the last step if need be, until `wanted` accepts the step in view. It is
    /// asked about each watched step and about some others. If the run cannot go on, the last step
    /// that it reached is in view.
    pub fn run_until<T>(
        &mut self,
        watch: Watch,
        limits: Limits,
        outside: &mut dyn Surroundings,
        mut wanted: impl FnMut(&mut Visit) -> Option<T>,
    ) -> Result<T, Stop> {
        let (start, mut budget, mut due) = (self.now(), None, (0, 0));
        loop {
            let (work, steps) = (self.machine().heap().work(), self.machine().steps());
            let is_due = self.now().0.is_multiple_of(BATCH) || work >= due.0 || steps >= due.1;
            if is_due && self.now() > start {
                due = (work + WORK_PER_RUN, steps + SLICE);
                outside.reached(self.now());
                self.control.report(u64::from(self.now().0 - start.0));
                if self.control.is_stopped() {
                    return Err(Stop::Interrupted);
                }
            }
            if self.now() < self.index.end() {
                self.repeat(watch);
            } else {
                // Only new steps count against the limits.
                let is_first = budget.is_none();
                let budget = budget.get_or_insert_with(|| Budget::new(limits, self.machine()));
                if is_first || is_due || budget.is_short() {
                    self.check(budget)?;
                }
                let watch = if budget.is_short() { Watch::default() } else { watch };
                self.extend(watch, budget, outside).inspect_err(|_| self.restore())?;
            }
            if let Some(found) = self.visit().and_then(|mut visit| wanted(&mut visit)) {
                return Ok(found);
            }
        }
    }

    fn visit(&mut self) -> Option<Visit<'_>> {
        let Cursor { machine, time, port } = &mut self.cursor;
        Some(Visit { time: *time, port: (*port)?, machine, index: &self.index })
    }

    /// What `wanted` makes of the last watched step up to `latest` that it accepts. The view is left
    /// anywhere. Ever longer stretches are run again, so the cost follows the distance.
    pub fn search_back<T>(
        &mut self,
        latest: Time,
        watch: Watch,
        mut wanted: impl FnMut(&mut Visit) -> Option<T>,
    ) -> Option<T> {
        let (mut last, mut length) = (latest.min(self.index.end()), BATCH);
        while last > Time::START {
            let before = self.checkpoints.time_before(Time(last.0.saturating_sub(length)));
            let mut found = None;
            self.view(before);
            while self.now() < last && !self.control.is_stopped() && self.repeat(watch.until(last))
            {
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
