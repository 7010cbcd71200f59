//! Exploring goals, breadth first and under a budget.

use std::collections::VecDeque;

use super::belated::WIDE;
use super::classify::Zeal;
use super::{GoalId, Phase, Tree};

/// Budgets count goals and the clauses tried on them.
const LEAST_BUDGET: u64 = 2_000;
const MOST_BUDGET: u64 = 6_000_000;
/// What each step may spend on its own goals, and on older ones, once the tree seems endless.
const PER_STEP: u64 = 16;
const BACKLOG_PER_STEP: u64 = 2;
/// What a step may spend on goals that no proof needs, so that small trees are seen whole. It comes
/// out of a fund that later steps barely refill.
const MOOT_BUDGET: u64 = 64;
const MOOT_PER_STEP: u64 = 1;

pub(super) struct Growth {
    /// The goals that the present step has made and not yet explored.
    pub fresh: VecDeque<GoalId>,
    /// Enough to rewrite all the way down the largest terms in the program and the query.
    ample: u64,
    credit: u64,
    moot_credit: u64,
    /// Whether an ample budget has failed to reach the end of the goals that are needed now.
    endless: bool,
    spent: u64,
    /// Whether a budget has ever left something undone.
    pub lazy: bool,
    pub has_questions: bool,
}

struct Spending {
    in_all: u64,
    on_moot: u64,
    /// Whether every needed goal was reached.
    finished: bool,
}

impl Growth {
    pub fn new(cells: u32) -> Self {
        let ample = (LEAST_BUDGET + 2 * u64::from(cells)).min(MOST_BUDGET);
        Self {
            fresh: VecDeque::new(),
            ample,
            credit: ample,
            moot_credit: LEAST_BUDGET,
            endless: false,
            spent: 0,
            lazy: false,
            has_questions: false,
        }
    }

    pub fn charge(&mut self, work: u64) {
        self.spent += work;
    }
}

impl Tree {
    /// Explores the goals that the present step made, and a little of what was left before.
    pub(super) fn grow_fresh(&mut self) {
        let had_backlog = self.has_unexplored();
        let growth = &mut self.growth;
        growth.endless &= had_backlog;
        growth.credit = (growth.credit + PER_STEP).min(growth.ample);
        growth.moot_credit = (growth.moot_credit + MOOT_PER_STEP).min(LEAST_BUDGET);
        let (needed, moot) = (growth.credit, growth.moot_credit.min(MOOT_BUDGET));
        let spending = self.grow(needed, moot);
        let growth = &mut self.growth;
        growth.moot_credit = growth.moot_credit.saturating_sub(spending.on_moot);
        if !spending.finished {
            growth.credit = growth.credit.saturating_sub(spending.in_all);
            growth.endless |= needed == growth.ample;
        }
        if had_backlog
            && self.agenda.unexplored_from(0).is_some_and(|goal| self.width(goal, WIDE + 1) <= WIDE)
        {
            self.grow_backlog(0, BACKLOG_PER_STEP);
        }
    }

    /// Explores the fresh goals, with a budget for all of them and one for those not needed.
    fn grow(&mut self, budget: u64, moot_budget: u64) -> Spending {
        let (start, mut spending) =
            (self.growth.spent, Spending { in_all: 0, on_moot: 0, finished: true });
        while let Some(goal) = self.growth.fresh.pop_front() {
            let moot = self.goals[goal].moot;
            let mut left = budget.saturating_sub(spending.in_all);
            if moot {
                left = left.min(moot_budget.saturating_sub(spending.on_moot));
            }
            // A stop still leaves the step's nearest goals explored, so that work can go on.
            let stopped = spending.in_all >= PER_STEP && self.control.is_stopped();
            let room = WIDE + left as usize;
            if left > 0 && !stopped && self.width(goal, room + 1) <= room {
                self.expand(goal);
                let cost = self.growth.spent - start - spending.in_all;
                spending.in_all += cost;
                spending.on_moot += if moot { cost } else { 0 };
            } else {
                spending.finished &= moot;
                self.growth.lazy = true;
                self.refresh(goal);
            }
        }
        spending
    }

    /// Explores needed goals in the order of their making, from a serial number on.
    fn grow_backlog(&mut self, serial: u32, budget: u64) {
        let start = self.growth.spent;
        while self.growth.spent - start < budget
            && !self.control.is_stopped()
            && let Some(goal) = self.agenda.unexplored_from(serial)
        {
            self.expand(goal);
            self.grow(0, 0);
        }
    }

    /// Does work at the tip that is no step, and keeps the time in view.
    fn exploring(&mut self, action: impl FnOnce(&mut Self)) {
        let (tip, proofs) = (self.tip(), self.agenda.proofs);
        self.at(tip, |tree| {
            action(tree);
            tree.grow(0, 0);
            tree.sum_up();
        });
        self.revision += u64::from(self.agenda.proofs != proofs);
    }

    /// Explores more of the needed goals: those of the last step, and then the oldest.
    pub fn explore_more(&mut self) {
        if self.has_unexplored() {
            let budget = if self.growth.endless { LEAST_BUDGET / 2 } else { self.growth.ample };
            let newest = self.moments[self.tip().index()].before.goals;
            self.exploring(|tree| {
                [newest, 0].into_iter().for_each(|serial| tree.grow_backlog(serial, budget))
            });
            self.growth.endless = self.has_unexplored();
        }
    }

    /// Explores needed goals, but only until there is a default move.
    pub fn explore_for_a_move(&mut self) {
        let start = self.growth.spent;
        while self.default_move().is_none()
            && !self.is_proved()
            && self.has_unexplored()
            && self.growth.spent - start < self.growth.ample
            && !self.control.is_stopped()
        {
            self.exploring(|tree| tree.grow_backlog(0, 1));
        }
    }

    /// Whether rewriting this many levels down could still be on its way through a finite term.
    pub fn may_rewrite_down(&self, levels: u32) -> bool {
        u64::from(levels) <= self.growth.ample + u64::from(self.now().0) && !self.is_stopped()
    }

    pub fn is_stopped(&self) -> bool {
        self.control.is_stopped()
    }

    pub fn is_ground(&mut self, goal: GoalId) -> bool {
        self.heap.variables(self.term(goal)).is_empty()
    }

    pub fn has_unexplored(&self) -> bool {
        self.agenda.unexplored_from(0).is_some()
    }

    /// Explores one goal.
    pub fn explore(&mut self, goal: GoalId) {
        if !self.goals[goal].explored {
            self.exploring(|tree| tree.expand(goal));
        }
        if self.is_abridged(goal) {
            self.fill_in(goal);
        }
    }

    /// Explores a goal and a little below it, and tries hard to settle it if it is undecided.
    pub fn explore_under(&mut self, goal: GoalId) {
        self.exploring(|tree| {
            tree.expand(goal);
            tree.grow(MOOT_BUDGET, MOOT_BUDGET);
        });
        self.explore(goal);
        self.insist(goal);
    }

    /// Tries hard to settle a negation or a condition. The verdict dates from the tip.
    pub fn insist(&mut self, goal: GoalId) {
        let waiting: Vec<_> = self
            .stored_ors(goal)
            .take(2)
            .filter(|&or| self.ors[or].phase == Phase::Waiting)
            .collect();
        if !waiting.is_empty() && self.asks(goal) {
            self.exploring(|tree| {
                waiting.into_iter().for_each(|or| tree.reconsider(or, Zeal::Full));
                tree.grow(MOOT_BUDGET, MOOT_BUDGET);
            });
        }
    }

    /// Whether a budget has ever left something undone, so that a replay may see less.
    pub fn is_lazy(&self) -> bool {
        self.growth.lazy
    }
}
