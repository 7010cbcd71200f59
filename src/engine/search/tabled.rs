//! The tables for a search's own query: when they start, and what their results come to.

use super::frontier::{Steps, frontier};
use super::prefix::Prefix;
use super::report::{Faulty, Refusal, Stuck};
use super::runner::Runner;
use super::setup::Setup;
use super::tabling::Tabling;
use crate::engine::tables::{AnswerId, State, Tables};
use crate::evidence::{Cause, Purpose, Rule};
use crate::logic::clash::{cause_of_failure, kept_clash};
use crate::support::control::Control;
use crate::term::Heap;

/// A search that is over within this many steps never sees a table.
const START_AFTER: u64 = 1 << 15;
/// Unfinished tables give their answers only when the search has found none for this many steps,
/// so that the answers of an endless space keep the search's order.
const QUIET_STEPS: u64 = 1 << 20;

pub(super) enum Turn {
    /// It is the search's turn.
    Idle,
    Worked,
    Answer(AnswerId),
    Exhausted,
}

/// What it means when the tables are complete.
enum Scope {
    Everything,
    /// The prefix allows other proofs too. This is the heap to look at those from.
    SomeProofs(Box<Heap>),
    /// Those had no answer. These tables ignore the prefix's steps, and can only confirm a "no".
    Refutation(Box<Tables>),
}

struct Running {
    tabling: Tabling,
    scope: Scope,
    given: Option<AnswerId>,
}

#[derive(Default)]
pub(super) struct Tabled {
    has_started: bool,
    running: Option<Running>,
    /// The steps of tables that have been dropped.
    retired_ticks: u64,
    /// The steps of search and tables together at the last answer.
    answered_at: u64,
}

impl Tabled {
    pub fn tables(&mut self) -> Option<&mut Tables> {
        self.running.as_mut().map(|running| &mut running.tabling.tables)
    }

    pub fn ticks(&self) -> u64 {
        self.retired_ticks + self.running.as_ref().map_or(0, |it| it.tabling.tables.ticks())
    }

    pub fn bytes(&self) -> usize {
        self.running.as_ref().map_or(0, |running| running.tabling.tables.bytes())
    }

    pub fn retire(&mut self) {
        (self.retired_ticks, self.running) = (self.ticks(), None);
    }

    pub fn note_answer(&mut self, searched: u64) {
        self.answered_at = searched + self.ticks();
    }

    fn start(&mut self, setup: &Setup, runner: &Runner, searched: u64) -> Option<Running> {
        if !setup.uses_tables() || setup.options.observe.is_some() || setup.reach.is_disruptive() {
            return None;
        }
        let mut heap = runner.heap.clone();
        heap.undo(runner.main.base());
        let found = frontier(&setup.program, &mut heap, runner.main.prefix.get(), Steps::Follow)?;
        let scope = match found.is_only_way {
            true => Scope::Everything,
            false => Scope::SomeProofs(Box::new(heap.clone())),
        };
        let tabling = Tabling::new(setup, heap, Purpose::All, found.start, searched)?;
        Some(Running { tabling, scope, given: None })
    }

    /// The search has taken `searched` steps, and may take `limit`. So may the tables.
    pub fn turn(&mut self, setup: &Setup, runners: &[Runner], searched: u64, limit: u64) -> Turn {
        let (runner, is_alone) = (&runners[0], searched >= limit);
        if !self.has_started && (searched >= START_AFTER || is_alone || setup.has_declared_tables) {
            self.has_started = true;
            self.running = self.start(setup, runner, searched);
        }
        let ticks = self.ticks();
        let is_quiet = is_alone || searched + ticks >= self.answered_at + QUIET_STEPS;
        let Some(Running { tabling, scope, given }) = &mut self.running else { return Turn::Idle };
        let state = tabling.tables.state();
        let answer = tabling.tables.answer_after(*given);
        match (state, answer, &*scope) {
            (_, Some(_), Scope::Refutation(_)) => self.retire(),
            (_, Some(answer), _) if is_quiet || state == State::Complete => {
                *given = Some(answer);
                return Turn::Answer(answer);
            }
            (State::Complete, _, Scope::SomeProofs(_)) => {
                self.widen(setup, runner.main.prefix.get(), searched)
            }
            (State::Complete, ..) => return Turn::Exhausted,
            (State::Inconclusive, ..) => return Turn::Idle,
            (State::Working, ..) => {
                let left = limit.saturating_sub(ticks);
                let steps = match is_alone {
                    _ if left == 0 => 0,
                    true if ticks < START_AFTER || tabling.is_promising() => tabling.work(left),
                    _ => tabling.take_turn(searched, runners.iter().map(Runner::growth).sum()),
                };
                if tabling.tables.state() != State::Working {
                    *given = None;
                } else if steps == 0 {
                    return Turn::Idle;
                }
            }
        }
        Turn::Worked
    }

    /// Goes on from the proofs that follow the prefix's steps to all the others.
    fn widen(&mut self, setup: &Setup, prefix: &Prefix, searched: u64) {
        self.retired_ticks = self.ticks();
        self.running = self.running.take().and_then(|Running { tabling, scope, .. }| {
            let Scope::SomeProofs(mut heap) = scope else { return None };
            let start = frontier(&setup.program, &mut heap, prefix, Steps::Ignore)?.start;
            let scope = Scope::Refutation(Box::new(tabling.tables));
            let tabling = Tabling::new(setup, *heap, Purpose::All, start, searched)?;
            Some(Running { tabling, scope, given: None })
        });
    }

    /// After [`Turn::Exhausted`]: the nearest goal that fails by itself.
    pub fn stuck(&mut self, setup: &Setup, control: &Control) -> Option<Stuck> {
        let running = self.running.as_mut()?;
        // The way must fit the steps that have been taken.
        if let Scope::Refutation(first) = std::mem::replace(&mut running.scope, Scope::Everything) {
            running.tabling.tables = *first;
        }
        let tables = &mut running.tabling.tables;
        let failure = tables.failure(setup.options.limits.bytes, control)?;
        let cause = cause_of_failure(&setup.program, tables.heap(), failure.goal);
        Some(Stuck {
            goal: failure.goal,
            cause: cause.unwrap_or(Cause::Repeats),
            node: failure.node,
            moves: failure.skeleton.moves.len() as u32,
            skeleton: failure.skeleton,
            way: Some(failure.way),
        })
    }

    pub fn refusal(&mut self, setup: &Setup) -> Option<Refusal> {
        let tables = self.tables()?;
        let (goal, clause) = tables.refusal()?;
        let clash = kept_clash(&setup.program, tables.heap(), goal, Rule::Clause(clause));
        Some(Refusal { goal, clause, clash })
    }

    /// The goal without meaning that kept the tables from a result, if one did.
    pub fn fault(&mut self) -> Option<Faulty> {
        let tables = self.tables().filter(|tables| tables.state() == State::Inconclusive)?;
        tables.fault().map(|(goal, site, fault)| Faulty { goal, site, fault })
    }
}
