//! A machine run for its answers, within limits.

use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::halt::{Ending, Halt};
use super::inputs::{Input, Inputs, Request};
use super::machine::Machine;
use super::port::{Active, PortKind};
use super::setup::Setup;
use crate::engine::search::{Limit, Limits};
use crate::program::{ClauseId, Query};
use crate::support::control::Control;
use crate::term::{Heap, Symbol};

/// Steps between two looks at the limits.
const SLICE: u64 = 1 << 14;
/// How long a run may be repeated to find out who called whom.
const REPEAT_TIME: Duration = Duration::from_secs(3);

pub enum Event {
    Answer,
    /// What the program wrote to standard output, and to standard error.
    Wrote(String, String),
    /// Give it with [`Run::learn`].
    Needs(Request),
    Ended(Ending),
    /// It can go on under other limits.
    Limit(Limit),
    Stopped,
}

pub struct Run {
    setup: Setup,
    machine: Machine,
    inputs: Inputs,
    /// It follows the output that led up to it.
    held: Option<Event>,
    /// Not counting the time that it waits for input, or for its output to be read.
    spent: Duration,
    written: usize,
    names_before: usize,
}

impl Run {
    pub fn new(setup: Setup, query: &Query) -> Self {
        Self {
            machine: Machine::new(&setup, query),
            setup,
            inputs: Inputs::default(),
            held: None,
            spent: Duration::ZERO,
            written: 0,
            names_before: Symbol::total_bytes(),
        }
    }

    pub fn machine(&mut self) -> &mut Machine {
        &mut self.machine
    }

    pub fn learn(&mut self, input: Input) {
        self.inputs.learn(input);
    }

    /// The limits count from the start of the run.
    pub fn next(&mut self, limits: Limits, control: &Control) -> Event {
        if let Some(event) = self.held.take() {
            return event;
        }
        let started = Instant::now();
        let event = loop {
            let event = self.limit(limits, started.elapsed()).map(Event::Limit);
            let event = event
                .or(control.is_stopped().then_some(Event::Stopped))
                .or_else(|| self.slice(limits));
            control.report(self.machine.steps());
            let (output, complaints) = (self.machine.take_output(), self.machine.take_complaints());
            if !output.is_empty() || !complaints.is_empty() {
                self.written += output.len() + complaints.len();
                self.held = event;
                break Event::Wrote(output, complaints);
            } else if let Some(event) = event {
                break event;
            }
        };
        self.spent += started.elapsed();
        event
    }

    fn bytes_beside(&self) -> usize {
        self.inputs.bytes() + (Symbol::total_bytes() - self.names_before)
    }

    fn limit(&self, limits: Limits, running: Duration) -> Option<Limit> {
        if self.machine.steps() >= limits.steps {
            Some(Limit::Steps)
        } else if self.machine.bytes() + self.bytes_beside() > limits.bytes {
            Some(Limit::Memory)
        } else if self.written > limits.output_bytes() {
            Some(Limit::Output)
        } else {
            limits.time.is_some_and(|time| self.spent + running > time).then_some(Limit::Time)
        }
    }

    fn slice(&mut self, limits: Limits) -> Option<Event> {
        let steps = SLICE.min(limits.steps - self.machine.steps());
        let bytes = limits.bytes.saturating_sub(self.bytes_beside());
        match self.machine.run(&self.setup, &self.inputs, steps, bytes) {
            Halt::Answer => Some(Event::Answer),
            Halt::Needs(request) => Some(Event::Needs(request)),
            Halt::Ended(ending) => Some(match *ending {
                Ending::OutOfMemory => Event::Limit(Limit::Memory),
                ending => Event::Ended(ending),
            }),
            Halt::Paused | Halt::Port(_) => None,
        }
    }

    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// Runs on a little past a limit, to see which clauses are at work. The run is then of no use.
    pub fn clauses_at_work(&mut self, limits: Limits) -> FxHashSet<ClauseId> {
        let (mut clauses, started) = (FxHashSet::default(), Instant::now());
        self.machine.report_ports();
        for _ in (0..SLICE).take_while(|_| started.elapsed() < REPEAT_TIME / 10) {
            match self.machine.run(&self.setup, &self.inputs, 1, limits.bytes.saturating_mul(2)) {
                Halt::Port(port) => clauses.extend(port.call.site),
                Halt::Paused | Halt::Answer => _ = self.machine.take_output(),
                Halt::Needs(_) | Halt::Ended(_) => break,
            }
        }
        clauses
    }

    /// The calls that led to an uncaught exception or an unsupported goal, innermost first, each
    /// as `describe` has it. A run keeps no callers, so it is repeated for ports, unless it is long.
    pub fn callers<T>(
        &self,
        query: &Query,
        limits: Limits,
        mut describe: impl FnMut(&Heap, Active, usize) -> T,
    ) -> Option<Vec<T>> {
        let (mut machine, started) = (Machine::for_ports(&self.setup, query), Instant::now());
        let mut callers = Vec::new();
        for turn in 0_u64.. {
            match machine.run(&self.setup, &self.inputs, SLICE, limits.bytes) {
                Halt::Port(port) if port.kind == PortKind::Exception => {
                    callers.push(describe(machine.heap(), port.call, callers.len()));
                    continue;
                }
                Halt::Port(_) if turn % SLICE != 0 => {}
                Halt::Port(_) | Halt::Paused | Halt::Answer => {
                    machine.take_output();
                    if started.elapsed() > REPEAT_TIME || machine.bytes() > limits.bytes {
                        return None;
                    }
                }
                Halt::Needs(_) => return None,
                Halt::Ended(ending) if matches!(*ending, Ending::Uncaught(_)) => break,
                Halt::Ended(_) => {
                    let active = machine.active().enumerate();
                    return Some(
                        active.map(|(up, call)| describe(machine.heap(), call, up)).collect(),
                    );
                }
            }
            callers.clear();
        }
        Some(callers)
    }
}
