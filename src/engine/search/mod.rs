//! Looking for proofs and observations without building the tree.
//!
//! `depth` is one machine in Prolog's order. `fair` deepens step by step, and once that has cut
//! off a branch it gives half its time to a depth-first twin, which finds deep proofs early.
//! Either may exhaust the space. A space that is small and finite is searched depth first alone,
//! so that its answers come in Prolog's order.
//!
//! A `Machine` puts policies beside the core: `deepening`, `lookahead` and the fixed `prefix`.
//! `questions` runs further machines for negations and conditions. Where goals repeat, `tabling`
//! gives most of the time to [tables](crate::engine::tables), which may finish first.

mod ask;
mod branch;
mod builtins;
mod clock;
mod deepening;
mod departure;
mod frontier;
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
mod tabled;
mod tabling;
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
use tabled::{Tabled, Turn};

use crate::engine::tables::AnswerId;
use crate::evidence::{Evidence, Proof, Skeleton};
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
    tabled: Tabled,
    /// Whether the latest answer or ending came from the tables.
    is_from_tables: bool,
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
        let judge = (needs_judge && !options.replay).then(|| Judge::new(&setup, &heap, &query));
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
            tabled: Tabled::default(),
            is_from_tables: false,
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
        match self.tabled.tables().filter(|_| self.is_from_tables) {
            Some(tables) => tables.heap(),
            None => &mut self.runners[self.current].heap,
        }
    }

    pub fn steps(&self) -> u64 {
        (self.searched() + self.tabled.ticks()).min(self.step_limit)
    }

    /// The steps without the tables', which are counted against the limit on their own.
    fn searched(&self) -> u64 {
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
        (self.current, self.is_from_tables) = (0, false);
        let mut turn_ends = self.runners[0].ticks() + TURN;
        loop {
            self.check_limits(control)?;
            let (searched, limit) = (self.searched(), self.step_limit);
            match self.tabled.turn(&self.setup, &self.runners, searched, limit) {
                Turn::Idle if searched >= limit => return Err(self.at_limit(Limit::Steps)),
                Turn::Idle => {}
                Turn::Worked => continue,
                Turn::Answer(id) if self.is_new_in_tables(id) => {
                    return self.tabled_answer(id, control);
                }
                Turn::Answer(_) => continue,
                Turn::Exhausted => return Err(self.tabled_end(control)),
            }
            let left = limit - searched;
            let runner = &mut self.runners[self.current];
            match runner.run(&self.setup, left.min(TURN)) {
                Event::Answer if self.is_new() => {
                    self.tabled.note_answer(searched);
                    return self.answer(control);
                }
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
        if self.bytes() > limits.bytes && !self.free_memory() {
            return Err(self.at_limit(Limit::Memory));
        }
        if control.is_stopped() {
            Err(End::Stopped)
        } else if limits.time.is_some_and(|time| self.started.elapsed() > time) {
            Err(self.at_limit(Limit::Time))
        } else {
            Ok(())
        }
    }

    fn bytes(&self) -> usize {
        self.seen_bytes
            + self.tabled.bytes()
            + self.runners.iter().map(Runner::bytes).sum::<usize>()
    }

    /// Drops whatever the first machine can do without, and says whether there was anything.
    fn free_memory(&mut self) -> bool {
        let twin_bytes = self.runners.get(1).map_or(0, Runner::bytes);
        if self.runners.iter_mut().any(|runner| runner.questions.drop_tables()) {
            true
        } else if self.tabled.bytes() > twin_bytes / 8 {
            self.tabled.retire();
            true
        } else if let Some(twin) = self.runners.drain(1..).next() {
            (self.retired_steps, self.current) = (twin.ticks(), 0);
            true
        } else {
            false
        }
    }

    /// The tables may have come to an error that the search has not got as far as.
    fn at_limit(&mut self, limit: Limit) -> End {
        let fault = self.tabled.fault();
        self.is_from_tables = fault.is_some();
        fault.map_or(End::Limit(limit), End::Fault)
    }

    fn is_new_in_tables(&mut self, id: AnswerId) -> bool {
        let Some(tables) = self.tabled.tables() else { return false };
        tables.bind(id);
        let key = canonical(tables.heap(), &self.shown);
        self.remember(key)
    }

    fn remember(&mut self, key: Vec<u64>) -> bool {
        let bytes = size_of_val(&key[..]) + 2 * size_of_val(&key);
        let is_new = self.seen.insert(key);
        self.seen_bytes += if is_new { bytes } else { 0 };
        is_new
    }

    /// The answer is bound already. Its proof is made only if someone is going to look at it.
    fn tabled_answer(&mut self, id: AnswerId, control: &Control) -> Result<Answer, End> {
        self.is_from_tables = true;
        let Options { limits, replay, .. } = self.setup.options;
        let steps = self.searched() + self.tabled.ticks();
        let tables = self.tabled.tables().ok_or(End::Limit(Limit::Memory))?;
        let may_loop = tables.may_loop(Some(id));
        if !may_loop && !replay {
            return Ok(Answer { evidence: Evidence::Inductive, skeleton: Skeleton::default() });
        }
        let room = limits.bytes.saturating_sub(tables.bytes());
        let proof = tables.prove(id, room).ok_or(End::Limit(Limit::Memory))?;
        let Some(judge) = self.judge.as_ref().filter(|_| may_loop) else {
            let evidence = if may_loop { Evidence::Circular } else { Evidence::Inductive };
            return Ok(Answer { evidence, skeleton: proof.skeleton });
        };
        let proof = |_: &mut Heap| Proof::new(proof.skeleton, proof.goals, None);
        let claim = (self.runners[0].main.prefix.get(), proof);
        let evidence = judge.word_for(&self.setup, tables.heap(), claim, steps, control);
        Ok(Answer { evidence: evidence.map_err(unconfirmed)?, skeleton: Skeleton::default() })
    }

    /// The debugger passes every claim through the checker, and so it does a tabled "no".
    fn tabled_end(&mut self, control: &Control) -> End {
        self.is_from_tables = true;
        let is_checked = self.setup.options.replay && self.seen.is_empty();
        let tables = self.tabled.tables().filter(|_| is_checked);
        let checked =
            tables.map_or(Ok(()), |tables| Judge::refutation(&self.setup, tables, control));
        checked.map_or_else(unconfirmed, |()| End::Exhausted)
    }

    /// Whether the answer that the current machine has reached has not been given before.
    fn is_new(&mut self) -> bool {
        if !self.setup.uses_tables() {
            return true;
        }
        let is_new = self.remember(canonical(&self.runners[self.current].heap, &self.shown));
        let Runner { heap, main, .. } = &mut self.runners[self.current];
        if !is_new && heap.has_cycles() {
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
                judge.word(&self.setup, runner, steps, control).map_err(unconfirmed)?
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

    /// After [`End::Exhausted`]: the goal that failed after the most moves, or, if the tables had
    /// the last word, the nearest that fails by itself. The search is spent.
    pub fn furthest(&mut self, control: &Control) -> Option<Stuck> {
        if self.is_from_tables {
            return self.tabled.stuck(&self.setup, control);
        }
        report::furthest(&self.setup, &mut self.runners[self.current], control)
    }

    /// After [`End::Exhausted`]: a head that only the occurs check refused. The search is spent.
    pub fn refusal(&mut self, control: &Control) -> Option<Refusal> {
        if self.is_from_tables {
            return self.tabled.refusal(&self.setup);
        }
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

fn unconfirmed(flaw: Flaw) -> End {
    match flaw {
        Flaw::Stopped => End::Stopped,
        Flaw::Ordered(ordered) => End::InTheWay(ordered),
        flaw => End::Unconfirmed(flaw),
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
