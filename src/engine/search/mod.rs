//! Looking for proofs and observations without building the tree.
//!
//! `depth` is one machine in Prolog's order. `fair` deepens step by step, and once that has cut
//! off a branch it gives half its time to a depth-first twin, which finds deep proofs early.
//! Either may exhaust the space. A space that is small and finite is searched depth first alone,
//! so that its answers come in Prolog's order.

mod builtins;
mod choice;
mod deepening;
mod goal;
mod guard;
mod machine;
mod path;
mod postpone;
mod resolve;
mod runner;
mod setup;
mod sweep;
#[cfg(test)]
mod tests;
mod waiting;
mod watched;

use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashSet;

use goal::Goal;
pub use guard::{evidence, unguarded_loops};
use machine::{Cause, Event, Mode};
use runner::Runner;
pub use runner::{Faulty, ask};
pub use setup::{Limits, Options, Plan, Seed, SeedGoal, SeedId, Setup, Strategy};

use crate::evidence::{self, Evidence, NodeId, Skeleton};
use crate::logic::clash::cause_of_failure;
use crate::logic::order::Reach;
use crate::program::{Marking, Program};
use crate::support::control::Control;
use crate::term::{Heap, Term, canonical};

/// Steps that one machine takes before the limits are checked and the other has its turn.
const TURN: u64 = 1 << 14;
/// Steps spent on looking for an inductive proof of an answer that was found with loops.
const SECOND_LOOK: u64 = 1_000;

/// An answer. Its bindings are in [`Search::heap`] until the search goes on.
pub struct Answer {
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
}

/// A goal that a branch could not get past. Its bindings are in [`Search::heap`].
pub struct Stuck {
    pub goal: Term,
    pub cause: evidence::Cause,
    pub node: NodeId,
    /// The moves that led to it, if [`Options::replay`] is on.
    pub skeleton: Skeleton,
    pub moves: u32,
}

pub struct Search {
    setup: Setup,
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
        seed: Seed,
        shown: Vec<Term>,
        options: Options,
    ) -> Self {
        let roots: Vec<_> =
            seed.goals[..seed.roots as usize].iter().map(|goal| goal.term).collect();
        let reach = Arc::new(Reach::new(&program, &heap, &roots));
        let setup = Setup::new(program, reach, marking, options);
        let record = options.replay || setup.has_coinductive && options.observe.is_none();
        let mode = Mode { observe: options.observe, record, postpone: true, ..Mode::default() };
        let mut runner = Runner::new(&setup, heap, seed, mode);
        if setup.is_fair() {
            let small = ends_soon(&setup, &mut runner);
            runner.reset(&setup, Mode { deepen: !small, ..mode });
        }
        Self {
            setup,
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
        self.retired_steps + self.runners.iter().map(Runner::ticks).sum::<u64>()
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
                Event::Answer if let Some(answer) = self.answer() => return Ok(answer),
                Event::Exhausted => {
                    return Err(if self.floundered { End::Waiting } else { End::Exhausted });
                }
                Event::Fault(goal, fault) => {
                    return Err(End::Fault(Faulty {
                        goal: goal.term,
                        site: goal.context.site,
                        fault,
                    }));
                }
                Event::Floundered => self.floundered = true,
                Event::Paused => turn_ends = 0,
                Event::Answer | Event::Halted | Event::Ask(..) => {}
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
            heap.undo(first.main.base);
            let mode = Mode { deepen: false, ..first.main.mode };
            self.runners.push(Runner::new(&self.setup, heap, first.main.seed.clone(), mode));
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

    /// The answer that the current machine has reached, unless it is one that was given before.
    fn answer(&mut self) -> Option<Answer> {
        let Runner { heap, main, .. } = &mut self.runners[self.current];
        if self.setup.is_fair() {
            let key = canonical(heap, &self.shown);
            let bytes = size_of_val(&key[..]) + 2 * size_of_val(&key);
            if !self.seen.insert(key) {
                return None;
            }
            self.seen_bytes += bytes;
        }
        let skeleton = Skeleton { roots: main.seed.roots, moves: main.moves.clone() };
        let mut evidence = match main.mode.observe {
            Some(depth) if !main.stops.is_empty() => Evidence::Observed(depth),
            _ => evidence(&self.setup.program, heap, &skeleton),
        };
        // In the debugger the tree tells, and here nothing else would.
        let may_be_better = matches!(evidence, Evidence::Productive | Evidence::Circular)
            && !self.setup.options.replay;
        if may_be_better && holds_without_loops(&self.setup, heap, main.seed.clone()) {
            evidence = Evidence::Inductive;
        }
        Some(Answer { evidence, skeleton })
    }

    /// After [`End::Exhausted`]: the goal that failed after the most moves. The search is spent.
    pub fn furthest(&mut self, control: &Control) -> Option<Stuck> {
        let furthest = self.runners[self.current].main.furthest?;
        self.run_again(furthest.tick, control, |event| matches!(event, Event::Halted))?;
        let Runner { heap, main, .. } = &mut self.runners[self.current];
        let goal = match furthest.cause {
            Cause::Step => main.pending().next(),
            Cause::Sweep => main.first_dead(&self.setup, heap).0,
            Cause::Stop => main.spent_stop(&self.setup, heap),
        };
        goal.map(|goal| self.stuck(goal, furthest.cause == Cause::Stop))
    }

    /// After [`End::Waiting`]: the goals of the first branch that waited, and the way to the first
    /// of them. The search is spent.
    pub fn waiting(&mut self, control: &Control) -> (Vec<Term>, Option<Stuck>) {
        let found = self.run_again(u64::MAX, control, |event| matches!(event, Event::Floundered));
        let goals: Vec<_> =
            self.runners[self.current].main.waiting.goals().filter(|_| found.is_some()).collect();
        (
            goals.iter().map(|goal| goal.term).collect(),
            goals.first().map(|&goal| self.stuck(goal, false)),
        )
    }

    /// Failures are too many to keep, so the run is repeated up to the one that is wanted.
    fn run_again(
        &mut self,
        halt_at: u64,
        control: &Control,
        wanted: fn(&Event) -> bool,
    ) -> Option<()> {
        let runner = &mut self.runners[self.current];
        runner.reset(&self.setup, runner.main.mode);
        runner.main.halt_at = halt_at;
        while !control.is_stopped() {
            match runner.run(&self.setup, TURN) {
                event if wanted(&event) => return Some(()),
                Event::Exhausted | Event::Fault(..) => break,
                _ => {}
            }
        }
        None
    }

    fn stuck(&mut self, goal: Goal, observed: bool) -> Stuck {
        let Runner { heap, main, .. } = &mut self.runners[self.current];
        let cause = match cause_of_failure(&self.setup.program, heap, goal.term) {
            _ if observed => evidence::Cause::NoOpenOrNode,
            Some(cause) => cause,
            None if main.mode.observe.is_some() => evidence::Cause::AddsNoDepth,
            None => evidence::Cause::Repeats,
        };
        let skeleton = Skeleton { roots: main.seed.roots, moves: main.moves.clone() };
        Stuck {
            goal: goal.term,
            cause,
            node: goal.context.node,
            skeleton,
            moves: main.progress.moves,
        }
    }
}

/// Whether a depth-first run comes to its end within one turn.
fn ends_soon(setup: &Setup, runner: &mut Runner) -> bool {
    let (allowed, started) = (TURN.min(setup.options.limits.steps), Instant::now());
    while runner.ticks() < allowed {
        match runner.run(setup, allowed - runner.ticks()) {
            Event::Exhausted | Event::Fault(..) => return true,
            Event::Paused if started.elapsed().as_millis() > 200 => break,
            _ => {}
        }
    }
    false
}

/// Whether a short search proves goals as they stand, with no loop and no further binding.
fn holds_without_loops(setup: &Setup, heap: &mut Heap, seed: Seed) -> bool {
    let mode = Mode { inductive: true, deepen: true, ..Mode::default() };
    let mut runner = Runner::new(setup, std::mem::take(heap), seed, mode);
    let (base, mut holds) = (runner.main.base, false);
    while !holds && runner.ticks() < SECOND_LOOK {
        match runner.run(setup, SECOND_LOOK - runner.ticks()) {
            Event::Answer => holds = runner.heap.bound_since(base).next().is_none(),
            Event::Floundered => {}
            _ => break,
        }
    }
    *heap = runner.heap;
    heap.undo(base);
    holds
}
