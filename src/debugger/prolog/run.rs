//! A trace with its branches, moved about in a way that the journal can follow.

use std::path::Path;

use super::branches::Branches;
use crate::debugger::journal::{Mark, Record};
use crate::debugger::{Audience, Basis, BranchId, StepId, outside};
use crate::engine::prolog::{Input, Request, Setup};
use crate::engine::search::Limits;
use crate::term::Time;
use crate::trace::{Departure, Sealed, Stop, Surroundings, Trace, Visit, Watch};

/// A long run tells the journal how far it has come after this many steps.
const STEPS_BETWEEN_MARKS: u32 = 1 << 18;

const STEPS_AHEAD: u32 = 256;

pub struct Run {
    pub trace: Trace,
    pub branches: Branches,
    /// Counts the changes of branch, after which the same ids name other calls.
    revision: u64,
}

/// Answers a run from the world outside, and puts every answer in the journal.
struct Recorded<'a> {
    basis: &'a mut Basis,
    branch: BranchId,
    /// Steps up to here were taken before, so all that they need is known.
    known_until: Time,
    marked: Time,
}

impl Surroundings for Recorded<'_> {
    fn supply(&mut self, request: &Request) -> Option<Input> {
        let Basis { source, settings, recorder, .. } = self.basis;
        // A script's standard input holds its commands.
        let no_more = (settings.audience == Audience::Script).then_some(Input::EndOfText);
        let input = outside::look(request, source.folder.as_deref().unwrap_or(Path::new("")));
        input.or(no_more).inspect(|input| recorder.record(&Record::Input(input.clone())))
    }

    fn reached(&mut self, time: Time) {
        if time > self.known_until && time.0.saturating_sub(self.marked.0) >= STEPS_BETWEEN_MARKS {
            let (branch, step) = (self.branch, StepId(time.0));
            self.marked = time;
            self.basis.recorder.flush_at(Mark { branch, step, end: step });
        }
    }
}

impl Run {
    pub fn new(basis: &Basis) -> Self {
        let setup = Setup::new(basis.source.program.clone(), basis.source.marking.clone());
        let trace = Trace::new(setup, &basis.query, basis.settings.control.clone());
        Self { trace, branches: Branches::default(), revision: 0 }
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The last step that was ever taken on the present branch.
    pub fn end(&self) -> Time {
        self.branches.end(self.branches.current())
    }

    pub fn mark(&self) -> Mark {
        let (step, end) = (StepId(self.trace.now().0), StepId(self.end().0));
        Mark { branch: self.branches.current(), step, end }
    }

    /// Goes forward, with new steps if need be, until `wanted` accepts the step in view.
    pub fn until<T>(
        &mut self,
        basis: &mut Basis,
        watch: Watch,
        wanted: impl FnMut(&mut Visit) -> Option<T>,
    ) -> Result<T, Stop> {
        let limits = basis.settings.options.limits;
        self.lend(basis, |trace, outside| trace.run_until(watch, limits, outside, wanted))
    }

    /// Lends the trace for work that may take new steps.
    pub fn lend<T>(
        &mut self,
        basis: &mut Basis,
        work: impl FnOnce(&mut Trace, &mut dyn Surroundings) -> T,
    ) -> T {
        let (branch, known_until, marked) = (self.branches.current(), self.end(), self.trace.now());
        let result = work(&mut self.trace, &mut Recorded { basis, branch, known_until, marked });
        self.branches.reach(branch, self.trace.index().end());
        result
    }

    /// Goes to a step that was taken before on the present branch.
    pub fn revisit(&mut self, time: Time) -> Result<(), Stop> {
        self.trace.view(time);
        if self.trace.now() == time {
            return Ok(());
        } else if self.trace.now() < self.trace.index().end() {
            return Err(Stop::Interrupted);
        }
        let arrived = |visit: &mut Visit| (visit.time == time).then_some(());
        // It looks at nothing outside, whatever a journal claims.
        self.trace.run_until(Watch::step(time), Limits::steps(u64::MAX), &mut Sealed, arrived)
    }

    /// Takes again a few of the steps after the one in view, so that the history can name them.
    pub fn look_ahead(&mut self) {
        let now = self.trace.now();
        let ahead = |steps| self.end().min(Time(now.0 + steps));
        if self.trace.index().end() < ahead(STEPS_AHEAD / 2) {
            _ = self.revisit(ahead(STEPS_AHEAD));
            self.trace.return_to(now);
        }
    }

    pub fn switch(&mut self, branch: BranchId) {
        if branch != self.branches.current() {
            self.trace.branch(self.branches.departures(branch));
            self.branches.switch(branch);
            self.revision += 1;
        }
    }

    /// Changes to the branch on which the call at a step takes the clause at a position.
    pub fn depart(&mut self, basis: &mut Basis, departure: Departure) {
        let (branch, is_new) = self.branches.add(self.branches.current(), departure);
        if let Some(record) = self.branch_record(branch).filter(|_| is_new) {
            basis.recorder.record(&record);
        }
        self.switch(branch);
    }

    pub fn branch_record(&self, branch: BranchId) -> Option<Record> {
        self.branches.fork(branch).map(|(from, departure)| Record::Branch(from, departure))
    }
}
