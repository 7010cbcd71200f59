//! Tables beside a search, and how the two share the time.
//!
//! Tables start only when a search has taken a while. They then get a sliver of its time, enough to
//! notice that goals repeat, and most of it once they do.

use std::time::Instant;

use super::setup::Setup;
use crate::engine::tables::{Outlook, Partial, State, Tables};
use crate::evidence::Purpose;
use crate::logic::builtin::{Question, Reply};
use crate::term::{Copier, Heap, sym};

/// The steps that tables get at once.
const FIRST_STEPS: u64 = 1 << 12;
const LONGEST_TURN: u64 = 1 << 14;
/// Tables that have not finished after this many steps may never do, so they get less from then on.
const PROMISING_STEPS: u64 = 1 << 23;
/// Credit is counted in these parts of a step.
const PARTS: u64 = 256;

pub(super) struct Tabling {
    pub tables: Tables,
    credit: u64,
    /// The search's tick up to which it has been credited.
    paid_until: u64,
    is_declared: bool,
    /// From then on the search gets its share back, so that it can still answer within the limit.
    favoured_until: Option<Instant>,
}

impl Tabling {
    pub fn new(
        setup: &Setup,
        heap: Heap,
        purpose: Purpose,
        start: Partial,
        now: u64,
    ) -> Option<Self> {
        Some(Self {
            tables: Tables::new(setup.basis(), heap, purpose, start)?,
            credit: FIRST_STEPS * PARTS,
            paid_until: now,
            is_declared: setup.has_declared_tables,
            favoured_until: setup.options.limits.time.map(|time| Instant::now() + time / 2),
        })
    }

    /// Tables for a test, if it can reach no cut, throw or change. Nothing of it may be bound yet.
    pub fn for_question(setup: &Setup, heap: &Heap, question: &Question, now: u64) -> Option<Self> {
        if !setup.uses_tables() || setup.reach.needs_order(&setup.program, heap, &question.goals) {
            return None;
        }
        let mut heap = heap.clone();
        let is_first = question.commits() && question.unknowns(&mut heap).is_empty();
        let purpose = if is_first { Purpose::First } else { Purpose::Any };
        Self::new(setup, heap, purpose, Partial::new(&question.goals), now)
    }

    fn outlook(&self) -> Outlook {
        if self.is_declared { Outlook::Good } else { self.tables.outlook() }
    }

    pub fn is_promising(&self) -> bool {
        self.outlook() > Outlook::Poor
    }

    /// Works if it has credit, now that the search is at a tick and has grown by some bytes.
    /// Returns the steps that it took.
    pub fn take_turn(&mut self, now: u64, growth: usize) -> u64 {
        let rate = match self.outlook() {
            Outlook::Good | Outlook::Fair
                if self.favoured_until.is_some_and(|it| Instant::now() > it) =>
            {
                PARTS / 2
            }
            // A search that goes round in circles fills the memory that the tables need.
            Outlook::Good if growth > self.tables.bytes() / 8 => return self.work(LONGEST_TURN),
            Outlook::Good if self.tables.ticks() < PROMISING_STEPS => 32 * PARTS,
            Outlook::Good | Outlook::Fair => 4 * PARTS,
            Outlook::Poor => 1,
        };
        self.credit += rate * now.saturating_sub(self.paid_until);
        self.paid_until = self.paid_until.max(now);
        if self.credit < FIRST_STEPS * PARTS / 8 {
            return 0;
        }
        let steps = self.work(self.credit / PARTS);
        // One step that walks a large term may take more than there was credit for.
        self.paid_until += (steps * PARTS).saturating_sub(self.credit) / rate;
        self.credit = self.credit.saturating_sub(steps * PARTS);
        steps
    }

    /// Works for one turn of at most some steps, with or without credit.
    pub fn work(&mut self, steps: u64) -> u64 {
        let before = self.tables.ticks();
        self.tables.run(steps.min(LONGEST_TURN));
        self.tables.ticks() - before
    }

    pub fn is_over(&self) -> bool {
        self.tables.state() != State::Working
    }

    /// Once it is over: the reply to its question, and whether that rests on a cycle.
    pub fn reply(&mut self, heap: &mut Heap, question: &Question) -> Option<(Reply, bool)> {
        let solution = self.tables.solution()?;
        let reply = match solution {
            None => Reply::No,
            Some(_) if !question.unknowns(heap).is_empty() => return None,
            Some(answer) if question.commits() => {
                let (vars, mut copier) = (self.tables.bind(answer), Copier::default());
                let own = self.tables.heap();
                let values: Vec<_> =
                    vars.iter().map(|&var| copier.import(heap, own, var)).collect();
                let sides = [vars, values].map(|terms| heap.compound(sym::CURLY, &terms));
                Reply::Yes(Some(sides.into()))
            }
            Some(_) => Reply::Yes(None),
        };
        Some((reply, self.tables.may_loop(solution)))
    }
}
