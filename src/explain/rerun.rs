//! Running a query again for its trace, when the engine that ran it keeps none.

use std::sync::Arc;
use std::time::Duration;

use crate::engine::prolog::{CallId, Inputs, PortKind, Setup};
use crate::engine::search::{Limit, Limits};
use crate::program::{Marking, Program, Query};
use crate::support::control::Control;
use crate::term::{Heap, Term, Time};
use crate::trace::{Sealed, Stop, Trace, Watch};

/// What it takes to run goals in Prolog's order as a query was run, or would be.
#[derive(Clone)]
pub struct Rerun {
    /// Loaded for Prolog's order.
    pub program: Arc<Program>,
    pub marking: Marking,
    /// The text of that query. If it is one of the file's own, that one is not run at the start.
    pub query: String,
    /// What the first run read.
    pub inputs: Inputs,
    pub control: Control,
}

impl Rerun {
    /// An explanation must not take much longer than what it explains.
    const LIMITS: Limits =
        Limits { steps: u64::MAX, time: Some(Duration::from_millis(1_500)), bytes: 200 << 20 };
    pub const MOST_STEPS: Time = Time(3_000_000);

    pub fn setup(&self) -> Setup {
        Setup::new(self.program.clone(), self.marking.clone())
    }

    /// Other goals in the query's place. `heap` is a copy of the program's.
    pub fn instead(&self, heap: Heap, goals: Vec<Term>) -> Query {
        Query { text: self.query.clone(), heap, goals, vars: Vec::new() }
    }

    pub fn start(&self, query: &Query) -> Trace {
        let mut trace = Trace::new(self.setup(), query, self.control.clone());
        self.inputs.facts().for_each(|fact| _ = trace.learn(fact));
        trace
    }

    /// Runs on from the last step, up to a step or, if `to_answer`, up to an answer.
    pub fn run_on(trace: &mut Trace, until: Time, to_answer: bool) -> Result<(), Stop> {
        trace.view(trace.index().end());
        trace.run_until(Watch::step(until), Self::LIMITS, &mut Sealed, |visit| {
            let is_answer =
                (visit.port.kind, visit.port.call.id) == (PortKind::Exit, CallId::QUERY);
            // Steps that compare goals with all their ancestors can each count as many.
            let is_over = visit.time >= until || visit.machine.steps() > 8 * u64::from(until.0);
            let is_over = is_over.then_some(Err(Stop::Limit(Limit::Steps)));
            (to_answer && is_answer).then_some(Ok(())).or(is_over)
        })?
    }

    /// How many steps of a trace it may take to cover a run of some steps in another engine.
    pub fn steps_for(steps: u64) -> Time {
        Time(steps.saturating_mul(8).clamp(2_000, Self::MOST_STEPS.0.into()) as u32)
    }

    pub fn first_answer(&self, query: &Query, until: Time) -> (Trace, Result<(), Stop>) {
        let mut trace = self.start(query);
        let result = Self::run_on(&mut trace, until, true);
        (trace, result)
    }
}
