//! Taking a search from one answer to the next, within its limits.

use std::sync::Arc;
use std::time::Instant;

use super::ending::{Answer, End, Limit};
use super::judge::Judge;
use super::log::Departure;
use super::mode::{Aim, Event, Mode, Record, Role};
use super::prefix::Prefix;
use super::report::{self, Refusal, Stuck};
use super::runner::Runner;
use super::seen::Seen;
use super::setup::{Options, Setup};
use super::tabled::{Tabled, Turn};
use super::turns::Turns;
use crate::engine::tables::AnswerId;
use crate::evidence::{Evidence, Proof, Skeleton};
use crate::logic::order::Reach;
use crate::program::{Marking, Program};
use crate::support::control::Control;
use crate::term::{Heap, Term};

/// What it costs to tell one cyclic answer from the others, in compared nodes for each of its moves.
const NODES_PER_MOVE: u64 = 256;

pub struct Search {
    setup: Setup,
    /// There if answers may need the checker, unless a replay will bring them to it.
    judge: Option<Judge>,
    turns: Turns,
    tabled: Tabled,
    /// Whether the latest answer or ending came from the tables.
    is_from_tables: bool,
    seen: Seen,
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
        Self {
            turns: Turns::new(&setup, heap, prefix, mode),
            setup,
            judge,
            tabled: Tabled::default(),
            is_from_tables: false,
            seen: Seen::new(shown),
            floundered: false,
            started: Instant::now(),
            step_limit: options.limits.steps,
        }
    }

    pub fn heap(&mut self) -> &mut Heap {
        match self.tabled.tables().filter(|_| self.is_from_tables) {
            Some(tables) => tables.heap(),
            None => &mut self.turns.current().heap,
        }
    }

    pub fn steps(&self) -> u64 {
        (self.searched() + self.tabled.ticks()).min(self.step_limit)
    }

    /// The steps without the tables', which are counted against the limit on their own.
    fn searched(&self) -> u64 {
        // One step that compares much may be charged as many.
        self.turns.steps().min(self.step_limit)
    }

    /// Grants the limits on steps and time afresh.
    pub fn renew(&mut self) {
        self.started = Instant::now();
        self.step_limit = self.steps().saturating_add(self.setup.options.limits.steps);
    }

    pub fn next(&mut self, control: &Control) -> Result<Answer, End> {
        self.next_or_last(control, usize::MAX)
    }

    /// An answer with at least `many` moves gets the search's own, with no copy. The search is
    /// then spent.
    pub fn next_or_last(&mut self, control: &Control, many: usize) -> Result<Answer, End> {
        self.turns.begin();
        self.is_from_tables = false;
        loop {
            self.check_limits(control)?;
            let (searched, limit) = (self.searched(), self.step_limit);
            match self.tabled.turn(&self.setup, self.turns.runners(), searched, limit) {
                Turn::Idle if searched >= limit => return Err(self.at_limit(Limit::Steps)),
                Turn::Idle => {}
                Turn::Worked => continue,
                Turn::Answer(id) if self.is_new_in_tables(id) => {
                    return self.tabled_answer(id, control);
                }
                Turn::Answer(_) => continue,
                Turn::Exhausted => return Err(self.tabled_end(control)),
            }
            match self.turns.run(&self.setup, limit - searched) {
                Event::Answer if self.is_new() => {
                    self.tabled.note_answer(searched);
                    return self.answer(control, many);
                }
                Event::Exhausted => {
                    return Err(if self.floundered { End::Waiting } else { End::Exhausted });
                }
                Event::Fault(goal, fault) => {
                    let (program, runner) = (&self.setup.program, self.turns.current());
                    return Err(End::Fault(report::faulty(program, runner, goal, fault)));
                }
                Event::InTheWay(ordered) => return Err(End::InTheWay(ordered)),
                Event::Floundered => self.floundered = true,
                Event::Paused
                | Event::Slow
                | Event::Answer
                | Event::Halted
                | Event::Ask(..)
                | Event::Refused(..) => {}
            }
            self.turns.move_on(&self.setup);
        }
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
        self.seen.bytes() + self.tabled.bytes() + self.turns.bytes()
    }

    /// Drops whatever the first machine can do without, and says whether there was anything.
    fn free_memory(&mut self) -> bool {
        if self.turns.drop_tables() {
            true
        } else if self.tabled.bytes() > self.turns.twin_bytes() / 8 {
            self.tabled.retire();
            true
        } else {
            self.turns.drop_twin()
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
        self.seen.insert(tables.heap())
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
        let claim = (self.turns.runners()[0].main.prefix.get(), proof);
        let evidence = judge.word_for(&self.setup, tables.heap(), claim, steps, control);
        Ok(Answer { evidence: evidence?, skeleton: Skeleton::default() })
    }

    /// The debugger passes every claim through the checker, and so it does a tabled "no".
    fn tabled_end(&mut self, control: &Control) -> End {
        self.is_from_tables = true;
        let is_checked = self.setup.options.replay && self.seen.is_empty();
        let tables = self.tabled.tables().filter(|_| is_checked);
        let checked =
            tables.map_or(Ok(()), |tables| Judge::refutation(&self.setup, tables, control));
        checked.map_or_else(End::from, |()| End::Exhausted)
    }

    /// Whether the answer that the current machine has reached has not been given before.
    fn is_new(&mut self) -> bool {
        if !self.setup.uses_tables() {
            return true;
        }
        let Runner { heap, main, .. } = self.turns.current();
        let is_new = self.seen.insert(heap);
        if !is_new && heap.has_cycles() {
            main.clock.charge_comparisons(NODES_PER_MOVE * u64::from(main.branch.moves()));
        }
        is_new
    }

    fn answer(&mut self, control: &Control, many: usize) -> Result<Answer, End> {
        let (steps, runner) = (self.steps(), self.turns.current());
        let skeleton = runner.main.branch.skeleton();
        let observation =
            self.setup.options.observe.filter(|_| !runner.main.branch.stops.is_empty());
        let has_cycle =
            skeleton.has_references() || runner.questions.has_looped && observation.is_none();
        let evidence = match &self.judge {
            Some(judge) if has_cycle || may_pass_ordered(&self.setup) => {
                judge.word(&self.setup, runner, steps, control)?
            }
            _ if has_cycle => Evidence::Circular,
            _ => observation.map_or(Evidence::Inductive, Evidence::Observed),
        };
        Ok(Answer { evidence, skeleton: runner.main.branch.hand_out_skeleton(many) })
    }

    /// The first test that has waited and so has come out otherwise than it does in Prolog.
    pub fn departure(&self) -> Option<Departure> {
        self.turns
            .runners()
            .iter()
            .find_map(|runner| runner.main.log.departure.or(runner.questions.departure))
    }

    /// After [`End::Exhausted`]: the goal that failed after the most moves, or, if the tables had
    /// the last word, the nearest that fails by itself. The search is spent.
    pub fn furthest(&mut self, control: &Control) -> Option<Stuck> {
        if self.is_from_tables {
            return self.tabled.stuck(&self.setup, control);
        }
        report::furthest(&self.setup, self.turns.current_with_checkpoints(), control)
    }

    /// After [`End::Exhausted`]: a head that only the occurs check refused. The search is spent.
    pub fn refusal(&mut self, control: &Control) -> Option<Refusal> {
        if self.is_from_tables {
            return self.tabled.refusal(&self.setup);
        }
        report::refusal(&self.setup, self.turns.current(), control)
    }

    /// After [`End::Waiting`]: the goals of the first branch that waited, and the way to the first
    /// of them. The search is spent.
    pub fn waiting(&mut self, control: &Control) -> (Vec<Term>, Option<Stuck>) {
        let (goals, stuck) = report::waiting(&self.setup, self.turns.current(), control).unzip();
        (goals.unwrap_or_default(), stuck)
    }
}

/// Whether an answer may be found out of Prolog's order, past a goal that would have stopped it.
fn may_pass_ordered(setup: &Setup) -> bool {
    setup.is_fair() && setup.reach.is_disruptive()
}
