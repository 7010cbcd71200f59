//! Looking for proofs and observations without building the tree.
//!
//! `depth` is one machine in Prolog's order. `fair` deepens step by step, and once that has cut
//! off a branch it gives half its time to a depth-first twin, which finds deep proofs early.
//! Either may exhaust the space. A space that is small and finite is searched depth first alone,
//! so that its answers come in Prolog's order.
//!
//! A `Machine` puts policies beside the core: `deepening`, `lookahead` and the fixed `prefix`.
//! `questions` runs further machines for negations and conditions.

mod ask;
mod branch;
mod builtins;
mod clock;
mod deepening;
mod departure;
mod goal;
mod judge;
mod log;
mod lookahead;
mod machine;
mod mode;
mod prefix;
mod questions;
mod report;
mod resolve;
mod runner;
mod select;
mod setup;
#[cfg(test)]
mod tests;
mod unfold;

use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashSet;

pub use ask::{ScriptWriter, ask};
use judge::Judge;
pub use log::Departure;
use mode::{Aim, Event, Mode, Order, Record, Role};
pub use prefix::{Plan, Prefix, PrefixGoal, PrefixId};
pub use report::{Faulty, Refusal, Stuck};
use runner::Runner;
pub use setup::{Limits, Options, Setup, Strategy};

use crate::evidence::{Evidence, Skeleton};
use crate::logic::order::{Ordered, Reach};
use crate::program::{Marking, Program};
use crate::support::control::Control;
use crate::term::{Heap, Term, canonical};
use crate::verify::Flaw;

/// Steps that one machine takes before the limits are checked and the other has its turn.
const TURN: u64 = 1 << 14;
/// What it costs to tell one cyclic answer from the others, in compared nodes for each of its moves.
const NODES_PER_MOVE: u64 = 256;

/// An answer. Its bindings are in [`Search::heap`] until the search goes on.
pub struct Answer {
    /// For a replay, a proof with a cycle is only `Circular` until the checker has seen the tree.
    pub evidence: Evidence,
    /// Empty unless [`Options::replay`] asked for it or it was needed.
    pub skeleton: Skeleton,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Limit {
    Steps,
    Time,
    Memory,
    Output,
}

/// Why there is no further answer.
#[derive(Clone, Debug)]
pub enum End {
    Exhausted,
    /// The space is exhausted but for branches where only waiting goals were left.
    Waiting,
    Limit(Limit),
    Stopped,
    /// The goal is in [`Search::heap`].
    Fault(Faulty),
    /// Prolog might come to this ordered goal first.
    InTheWay(Ordered),
    /// The checker did not confirm the answer that was found.
    Unconfirmed(Flaw),
}

pub struct Search {
    setup: Setup,
    /// There if answers may need the checker, unless a replay will bring them to it.
    judge: Option<Judge>,
    /// The one that deepens, or the only one, comes first.
    runners: Vec<Runner>,
    current: usize,
    twin_started: bool,
    /// Steps of the twin, once it has been dropped.
    retired_steps: u64,
    /// What makes two answers the same.
    shown: Vec<Term>,
    seen: FxHashSet<Vec<u64>>,
    seen_bytes: usize,
    floundered: bool,
    started: Instant,
    step_limit: u64,
}

impl Search {
    /// `shown` holds the terms whose values make up an answer.
    pub fn new(
        program: Arc<Program>,
        marking: &Marking,
        heap: Heap,
        prefix: Prefix,
        shown: Vec<Term>,
        options: Options,
    ) -> Self {
        let query: Vec<_> = prefix.roots().collect();
        let reach = Arc::new(Reach::new(&program, &heap, &query));
        let setup = Setup::new(program, reach, marking, options);
        let needs_judge = setup.reach.can_loop(&setup.program, marking) || may_pass_ordered(&setup);
        let judge =
            (needs_judge && !options.replay).then(|| Judge::new(&setup, marking, &heap, &query));
        let mode = Mode {
            aim: options.observe.map_or(Aim::Proof, Aim::Observation),
            record: if options.replay || needs_judge { Record::Moves } else { Record::Nothing },
            role: Role::Query,
            ..Mode::default()
        };
        let mut runner = Runner::new(&setup, heap, prefix, mode);
        if setup.is_fair() {
            let order =
                if ends_soon(&setup, &mut runner) { Order::DepthFirst } else { Order::Deepening };
            runner.reset(&setup, Mode { order, ..mode });
        }
        Self {
            setup,
            judge,
            runners: vec![runner],
            current: 0,
            twin_started: false,
            retired_steps: 0,
            shown,
            seen: FxHashSet::default(),
            seen_bytes: 0,
            floundered: false,
            started: Instant::now(),
            step_limit: options.limits.steps,
        }
    }

    pub fn heap(&mut self) -> &mut Heap {
        &mut self.runners[self.current].heap
    }

    pub fn steps(&self) -> u64 {
        let taken = self.retired_steps + self.runners.iter().map(Runner::ticks).sum::<u64>();
        // One step that compares much may be charged as many.
        taken.min(self.step_limit)
    }

    /// Grants the limits on steps and time afresh.
    pub fn renew(&mut self) {
        self.started = Instant::now();
        self.step_limit = self.steps().saturating_add(self.setup.options.limits.steps);
    }

    pub fn next(&mut self, control: &Control) -> Result<Answer, End> {
        // The twin's answers tend to grow without end, so it gives way after each.
        self.current = 0;
        let mut turn_ends = self.runners[0].ticks() + TURN;
        loop {
            self.check_limits(control)?;
            let left = self.step_limit - self.steps();
            let runner = &mut self.runners[self.current];
            match runner.run(&self.setup, left.min(TURN)) {
                Event::Answer if self.is_new() => return self.answer(control),
                Event::Exhausted => {
                    return Err(if self.floundered { End::Waiting } else { End::Exhausted });
                }
                Event::Fault(goal, fault) => {
                    let runner = &self.runners[self.current];
                    return Err(End::Fault(report::faulty(
                        &self.setup.program,
                        runner,
                        goal,
                        fault,
                    )));
                }
                Event::InTheWay(ordered) => return Err(End::InTheWay(ordered)),
                Event::Floundered => self.floundered = true,
                Event::Paused | Event::Slow => turn_ends = 0,
                Event::Answer | Event::Halted | Event::Ask(..) | Event::Refused(..) => {}
            }
            if self.runners[self.current].ticks() >= turn_ends {
                self.change_turn();
                turn_ends = self.runners[self.current].ticks() + TURN;
            }
        }
    }

    fn change_turn(&mut self) {
        let first = &self.runners[0];
        if !self.twin_started && first.main.deepening.has_diverged() {
            let mut heap = first.heap.clone();
            heap.undo(first.main.base());
            let mode = Mode { order: Order::DepthFirst, ..first.mode };
            self.runners.push(Runner::new(
                &self.setup,
                heap,
                first.main.prefix.get().clone(),
                mode,
            ));
            self.twin_started = true;
        }
        self.current = (self.current + 1) % self.runners.len();
    }

    fn check_limits(&mut self, control: &Control) -> Result<(), End> {
        let limits = self.setup.options.limits;
        control.report(self.steps());
        if self.seen_bytes + self.runners.iter().map(Runner::bytes).sum::<usize>() > limits.bytes {
            let twin = self.runners.drain(1..).next().ok_or(End::Limit(Limit::Memory))?;
            (self.retired_steps, self.current) = (twin.ticks(), 0);
        }
        if control.is_stopped() {
            Err(End::Stopped)
        } else if self.steps() >= self.step_limit {
            Err(End::Limit(Limit::Steps))
        } else if limits.time.is_some_and(|time| self.started.elapsed() > time) {
            Err(End::Limit(Limit::Time))
        } else {
            Ok(())
        }
    }

    /// Whether the answer that the current machine has reached has not been given before.
    fn is_new(&mut self) -> bool {
        let Runner { heap, main, .. } = &mut self.runners[self.current];
        if !self.setup.is_fair() {
            return true;
        }
        let key = canonical(heap, &self.shown);
        let bytes = size_of_val(&key[..]) + 2 * size_of_val(&key);
        let is_new = self.seen.insert(key);
        if is_new {
            self.seen_bytes += bytes;
        } else if heap.has_cycles() {
            main.clock.charge_comparisons(NODES_PER_MOVE * u64::from(main.branch.moves()));
        }
        is_new
    }

    fn answer(&mut self, control: &Control) -> Result<Answer, End> {
        let (steps, runner) = (self.steps(), &mut self.runners[self.current]);
        let skeleton = runner.main.branch.skeleton().clone();
        let observation =
            self.setup.options.observe.filter(|_| !runner.main.branch.stops.is_empty());
        let has_cycle =
            skeleton.has_references() || runner.questions.has_looped && observation.is_none();
        let evidence = match &self.judge {
            Some(judge) if has_cycle || may_pass_ordered(&self.setup) => {
                judge.word(&self.setup, runner, steps, control).map_err(|flaw| match flaw {
                    Flaw::Stopped => End::Stopped,
                    Flaw::Ordered(ordered) => End::InTheWay(ordered),
                    flaw => End::Unconfirmed(flaw),
                })?
            }
            _ if has_cycle => Evidence::Circular,
            _ => observation.map_or(Evidence::Inductive, Evidence::Observed),
        };
        Ok(Answer { evidence, skeleton })
    }

    /// The first test that has waited and so has come out otherwise than it does in Prolog.
    pub fn departure(&self) -> Option<Departure> {
        self.runners
            .iter()
            .find_map(|runner| runner.main.log.departure.or(runner.questions.departure))
    }

    /// After [`End::Exhausted`]: the goal that failed after the most moves. The search is spent.
    pub fn furthest(&mut self, control: &Control) -> Option<Stuck> {
        report::furthest(&self.setup, &mut self.runners[self.current], control)
    }

    /// After [`End::Exhausted`]: a head that only the occurs check refused. The search is spent.
    pub fn refusal(&mut self, control: &Control) -> Option<Refusal> {
        report::refusal(&self.setup, &mut self.runners[self.current], control)
    }

    /// After [`End::Waiting`]: the goals of the first branch that waited, and the way to the first
    /// of them. The search is spent.
    pub fn waiting(&mut self, control: &Control) -> (Vec<Term>, Option<Stuck>) {
        let (goals, stuck) =
            report::waiting(&self.setup, &mut self.runners[self.current], control).unzip();
        (goals.unwrap_or_default(), stuck)
    }
}

/// Whether an answer may be found out of Prolog's order, past a goal that would have stopped it.
fn may_pass_ordered(setup: &Setup) -> bool {
    setup.is_fair() && setup.reach.is_disruptive()
}

/// Whether a depth-first run comes to its end within one turn.
fn ends_soon(setup: &Setup, runner: &mut Runner) -> bool {
    let (allowed, started) = (TURN.min(setup.options.limits.steps), Instant::now());
    while runner.ticks() < allowed {
        match runner.run(setup, allowed - runner.ticks()) {
            Event::Exhausted | Event::Fault(..) | Event::InTheWay(_) => return true,
            Event::Paused if started.elapsed().as_millis() > 200 => break,
            _ => {}
        }
    }
    false
}
