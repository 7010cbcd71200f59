//! A query that is run for diagnosis: to its next answers, to its end, or until it seems endless.

use std::ops::DerefMut;

use super::record::Episode;
use super::traced::Traced;
use crate::engine::prolog::{CallId, Ending, Event, PortKind, Run};
use crate::engine::search::{Limit, Limits};
use crate::explain::calls::{exits, show};
use crate::explain::repeats::Repetition;
use crate::explain::{self, Interrupted, Rerun};
use crate::program::Query;
use crate::term::Time;
use crate::trace::{Stop, Surroundings, Trace, Watch};

/// How many of the query's answers are judged.
pub const COMPARED_ANSWERS: usize = 20;
/// After this many steps the run is looked at for a proof that it repeats.
const EARLY_LOOK: Time = Time(20_000);
/// A call can have any number of ports, so those are bounded too.
const PORTS_A_CALL: u64 = 8;

/// Where the run has stopped.
pub enum Outcome {
    /// It may have more answers.
    Paused,
    /// It has failed, thrown or halted.
    Ended,
    /// With the words for the limit.
    Unfinished(Option<Box<Repetition>>, String),
    /// It cannot go on, for this reason.
    Stuck(String),
}

pub struct Subject<T> {
    pub run: Traced<T>,
    pub outcome: Outcome,
    limits: Limits,
    /// For running it without a trace, which is many times quicker.
    plain: Option<(Rerun, Query)>,
}

/// What a run without a trace shows.
enum Forecast {
    /// It gets as far as it is wanted to.
    Arrives,
    Stopped(Limit, Box<Run>),
    Unknown,
}

impl Subject<Box<Trace>> {
    pub fn start(rerun: &Rerun, query: Query, limits: Limits) -> Self {
        let (program, marking) = (rerun.program.clone(), rerun.marking.clone());
        let run = Traced::new(Box::new(rerun.start(&query)), program, marking);
        Self { plain: Some((rerun.clone(), query)), ..Self::new(run, limits) }
    }
}

impl<T: DerefMut<Target = Trace>> Subject<T> {
    pub fn new(run: Traced<T>, limits: Limits) -> Self {
        let index = run.trace.index();
        let has_ended = matches!(
            index.port(index.end()),
            Some((PortKind::Fail | PortKind::Exception, CallId::QUERY))
        );
        Self {
            run,
            outcome: if has_ended { Outcome::Ended } else { Outcome::Paused },
            limits,
            plain: None,
        }
    }

    pub fn limits(&self) -> Limits {
        self.limits
    }

    fn end(&self) -> Time {
        self.run.trace.index().end()
    }

    /// The steps at which the query has succeeded.
    pub fn answers(&self) -> Vec<Time> {
        let found = (self.end() > Time::START)
            .then(|| exits(self.run.trace.index(), CallId::QUERY, self.end()));
        found.into_iter().flatten().collect()
    }

    /// What the query has done: all of it if it has ended, or else up to its last answer.
    pub fn whole(&self) -> Option<Episode> {
        let until = match self.outcome {
            Outcome::Ended => Some(self.end()).filter(|&end| end > Time::START),
            _ => self.answers().into_iter().take(COMPARED_ANSWERS).next_back(),
        };
        until.map(|until| Episode::history(CallId::QUERY, until))
    }

    /// Runs on until the query has this many answers, or does not go on.
    pub fn run_to(
        &mut self,
        answers: usize,
        outside: &mut dyn Surroundings,
    ) -> Result<(), Interrupted> {
        if self.answers().len() >= answers || !matches!(self.outcome, Outcome::Paused) {
            return Ok(());
        }
        let limits = self.limits;
        let after = |start: Time, steps: u64| {
            Time(u32::try_from(steps).map_or(u32::MAX, |it| it.saturating_add(start.0)))
        };
        let most = after(self.end(), limits.steps.saturating_mul(PORTS_A_CALL));
        let early = after(self.end(), EARLY_LOOK.0.into()).min(most);
        let Some(limit) = self.trace_to(answers, early, limits, outside)? else { return Ok(()) };
        if let Some(certain) = self.repetition()?.filter(|it| it.is_certain) {
            self.outcome = Outcome::Unfinished(Some(certain), "the run repeats itself".into());
            return Ok(());
        }
        let (repetition, why) = match self.forecast(answers)? {
            Forecast::Arrives => {
                let roomy =
                    Limits { bytes: limits.bytes.saturating_mul(4), ..Limits::steps(u64::MAX) };
                let Some(_) = self.trace_to(answers, Time::NEVER, roomy, outside)? else {
                    return Ok(());
                };
                (None, "the run ends, but is too long to keep; try a smaller query".into())
            }
            Forecast::Stopped(limit, mut plain) => {
                let steps = plain.machine().steps();
                let at_work = plain.clauses_at_work(limits);
                drop(plain);
                let until = Rerun::steps_for(steps).max(self.end().next());
                let Some(_) = self.trace_to(answers, until, limits, outside)? else {
                    return Ok(());
                };
                let is_it = |it: &Repetition| {
                    it.is_certain || it.clauses.iter().all(|id| at_work.contains(id))
                };
                (
                    self.repetition()?.filter(|it| is_it(it)),
                    explain::limit_reached(limit, limits, steps),
                )
            }
            Forecast::Unknown => {
                let limit = match self.end() == early && early < most {
                    true => self.trace_to(answers, most, limits, outside)?,
                    false => Some(limit),
                };
                let Some(limit) = limit else { return Ok(()) };
                let steps = self.run.trace.machine().steps();
                (self.repetition()?, explain::limit_reached(limit, limits, steps))
            }
        };
        self.outcome = Outcome::Unfinished(repetition, why);
        Ok(())
    }

    /// Extends the trace. It returns the limit, if one stops it before the answers or the end.
    fn trace_to(
        &mut self,
        answers: usize,
        until: Time,
        limits: Limits,
        outside: &mut dyn Surroundings,
    ) -> Result<Option<Limit>, Interrupted> {
        let (mut count, end) = (self.answers().len(), self.end());
        show(&mut self.run.trace, end)?;
        let reached = self.run.trace.run_until(Watch::step(until), limits, outside, |visit| {
            match Some(visit.port.kind).filter(|_| visit.port.call.id == CallId::QUERY) {
                Some(PortKind::Fail | PortKind::Exception) => return Some(Ok(Outcome::Ended)),
                Some(PortKind::Exit) => count += 1,
                _ => {}
            }
            let is_over = (visit.time >= until).then_some(Err(Stop::Limit(Limit::Steps)));
            (count >= answers).then_some(Ok(Outcome::Paused)).or(is_over)
        });
        self.run.uses.catch_up(&self.run.program, self.run.trace.index());
        self.outcome = match reached.flatten() {
            Ok(outcome) => outcome,
            Err(Stop::Interrupted) => return Err(Interrupted),
            Err(Stop::Limit(limit)) => return Ok(Some(limit)),
            Err(Stop::Needs(_)) => Outcome::Stuck("the program waits for input".into()),
            Err(Stop::Ended(ending @ Ending::Unsupported { .. })) => Outcome::Stuck(
                explain::prolog::ending(&self.run.program, self.run.trace.machine_mut(), &ending),
            ),
            Err(Stop::Ended(ending)) => {
                self.run.has_halted = matches!(ending, Ending::Halted(_));
                Outcome::Ended
            }
        };
        Ok(None)
    }

    fn forecast(&self, mut answers: usize) -> Result<Forecast, Interrupted> {
        let Some((rerun, query)) = &self.plain else { return Ok(Forecast::Unknown) };
        let mut run = Box::new(Run::new(rerun.setup(), query));
        self.run.trace.inputs().facts().for_each(|fact| run.learn(fact));
        while answers > 0 {
            match run.next(self.limits, &rerun.control) {
                Event::Answer => answers -= 1,
                Event::Wrote(..) => {}
                Event::Ended(_) => break,
                Event::Needs(_) => return Ok(Forecast::Unknown),
                Event::Limit(limit) => return Ok(Forecast::Stopped(limit, run)),
                Event::Stopped => return Err(Interrupted),
            }
        }
        Ok(Forecast::Arrives)
    }

    fn repetition(&mut self) -> Result<Option<Box<Repetition>>, Interrupted> {
        let (end, Traced { trace, program, marking, .. }) = (self.end(), &mut self.run);
        Ok(Repetition::find(trace, program, marking, end)?.map(Box::new))
    }
}
