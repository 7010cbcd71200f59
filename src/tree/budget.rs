//! How much of a tree, which may be infinite, is explored unasked.
//!
//! Budgets count goals and the clauses tried on them.

const LEAST: u64 = 2_000;
const MOST: u64 = 6_000_000;
/// What each step adds to the credit. Once the tree seems endless, that is all there is.
pub(super) const PER_STEP: u64 = 16;
/// What a step may spend on older goals.
pub(super) const BACKLOG_PER_STEP: u64 = 2;
/// What a step may spend on goals that no proof needs, so that small trees are seen whole. It comes
/// out of a fund that later steps barely refill. Once any budget has run out, only commands do, so
/// that a long run of steps spends nothing on goals that nobody sees.
const ON_NEEDLESS: u64 = 64;
const NEEDLESS_PER_STEP: u64 = 1;

/// An amount to spend, or that was spent, on the goals that were just made.
#[derive(Clone, Copy)]
pub(super) struct Amount {
    pub in_all: u64,
    pub on_needless: u64,
}

impl Amount {
    pub const NOTHING: Self = Self { in_all: 0, on_needless: 0 };
    /// For a look under a goal that the user asked about.
    pub const A_LITTLE: Self = Self { in_all: ON_NEEDLESS, on_needless: ON_NEEDLESS };
}

#[derive(Clone)]
pub(super) struct Budget {
    /// Enough to rewrite all the way down the largest terms in the program and the query.
    ample: u64,
    credit: Amount,
    /// Whether an ample budget has failed to reach the end of the goals that are needed now.
    endless: bool,
    has_run_out: bool,
}

impl Budget {
    pub fn new(heap_cells: u32) -> Self {
        let ample = (LEAST + 2 * u64::from(heap_cells)).min(MOST);
        let credit = Amount { in_all: ample, on_needless: LEAST };
        Self { ample, credit, endless: false, has_run_out: false }
    }

    pub fn ample(&self) -> u64 {
        self.ample
    }

    /// What a new step may spend. A backlog is needed goals that earlier steps left unexplored.
    #[inline]
    pub fn allow_step(&mut self, has_backlog: bool) -> Amount {
        self.endless &= has_backlog;
        let credit = &mut self.credit;
        credit.in_all = (credit.in_all + PER_STEP).min(self.ample);
        if !self.has_run_out {
            credit.on_needless = (credit.on_needless + NEEDLESS_PER_STEP).min(LEAST);
        }
        Amount { on_needless: credit.on_needless.min(ON_NEEDLESS), ..*credit }
    }

    /// Needed goals are free if the step has reached the end of them.
    #[inline]
    pub fn charge_step(&mut self, spent: Amount, reached_the_end: bool) {
        let credit = &mut self.credit;
        credit.on_needless = credit.on_needless.saturating_sub(spent.on_needless);
        if !reached_the_end {
            self.endless |= credit.in_all == self.ample;
            credit.in_all = credit.in_all.saturating_sub(spent.in_all);
        }
    }

    /// A tree that has never run out gets nothing, since a replay must then see all that it sees.
    pub fn end_command(&mut self) {
        if self.has_run_out {
            self.credit.on_needless = self.credit.on_needless.max(ON_NEEDLESS);
        }
    }

    /// What may be spent on the backlog at the end of a command.
    pub fn allow_backlog(&self) -> u64 {
        if self.endless { LEAST / 2 } else { self.ample }
    }

    pub fn note_backlog(&mut self, remains: bool) {
        self.endless = remains;
    }

    pub fn note_running_out(&mut self) {
        self.has_run_out = true;
    }

    pub fn has_run_out(&self) -> bool {
        self.has_run_out
    }
}

/// How much work a search for a loop or a citation may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// Little enough to do at every key.
    Glance,
    /// What one step may take.
    Step,
    Thorough,
}

impl Effort {
    pub(super) fn budget(self) -> u64 {
        match self {
            Self::Glance => 600,
            Self::Step => 20_000,
            Self::Thorough => u64::MAX / 2,
        }
    }
}
