//! Exploring goals, breadth first and under a budget.

use std::collections::VecDeque;

use super::classify::Zeal;
use super::{GoalId, Phase, Tree};

/// Budgets count goals and the clauses tried on them.
const LEAST_BUDGET: u64 = 2_000;
const MOST_BUDGET: u64 = 6_000_000;
/// What each step adds to the budget of a tree that does not stop growing.
const PER_STEP: u64 = 24;
/// What each step may spend on goals that no proof needs, so that small trees are seen whole.
const MOOT_BUDGET: u64 = 64;

pub(super) struct Growth {
    /// The goals that the present step has made and not yet explored.
    pub fresh: VecDeque<GoalId>,
    /// Enough to rewrite all the way down the largest terms in the program and the query.
    ample: u64,
    credit: u64,
    spent: u64,
    /// Whether a budget has ever left something undone.
    pub lazy: bool,
    pub has_questions: bool,
}

impl Growth {
    pub fn new(cells: u32) -> Self {
        let ample = (LEAST_BUDGET + 2 * u64::from(cells)).min(MOST_BUDGET);
        Self {
            fresh: VecDeque::new(),
            ample,
            credit: ample,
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
        let backlog = self.agenda.oldest_unexplored();
        self.growth.credit = (self.growth.credit + PER_STEP).min(self.growth.ample);
        let (spent, finished) = self.grow(self.growth.credit);
        if !finished {
            self.growth.credit = self.growth.credit.saturating_sub(spent);
        }
        if backlog.is_some() {
            self.grow_backlog(PER_STEP);
        }
    }

    /// Explores the fresh goals. Returns what it spent, and whether it reached all that are needed.
    fn grow(&mut self, budget: u64) -> (u64, bool) {
        let (start, mut on_moot, mut finished) = (self.growth.spent, 0, true);
        while let Some(goal) = self.growth.fresh.pop_front() {
            let (before, moot) = (self.growth.spent, self.goals[goal].moot);
            if before - start < budget
                && !(moot && on_moot >= MOOT_BUDGET)
                && (before - start < MOOT_BUDGET || !self.control.is_stopped())
            {
                self.expand(goal);
                on_moot += if moot { self.growth.spent - before } else { 0 };
            } else {
                finished &= moot;
                self.growth.lazy = true;
                self.refresh(goal);
            }
        }
        (self.growth.spent - start, finished)
    }

    fn grow_backlog(&mut self, budget: u64) {
        let start = self.growth.spent;
        while self.growth.spent - start < budget
            && !self.control.is_stopped()
            && let Some(goal) = self.agenda.oldest_unexplored()
        {
            self.expand(goal);
            self.grow(0);
        }
    }

    /// Does work at the tip that is no step, and keeps the time in view.
    fn exploring(&mut self, action: impl FnOnce(&mut Self)) {
        let (tip, proofs) = (self.tip(), self.agenda.proofs);
        self.at(tip, |tree| {
            action(tree);
            tree.grow(0);
            tree.sum_up();
        });
        self.revision += u64::from(self.agenda.proofs != proofs);
    }

    /// Spends a full budget on the needed goals that are still unexplored.
    pub fn explore_more(&mut self) {
        if self.has_unexplored() {
            self.exploring(|tree| tree.grow_backlog(tree.growth.ample));
        }
    }

    pub fn has_unexplored(&self) -> bool {
        self.agenda.oldest_unexplored().is_some()
    }

    /// Explores one goal.
    pub fn explore(&mut self, goal: GoalId) {
        if !self.goals[goal].explored {
            self.exploring(|tree| tree.expand(goal));
        }
    }

    /// Explores a goal and a little below it, and tries hard to settle it if it is undecided.
    pub fn explore_under(&mut self, goal: GoalId) {
        self.exploring(|tree| {
            tree.expand(goal);
            tree.grow(MOOT_BUDGET);
        });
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
                tree.grow(MOOT_BUDGET);
            });
        }
    }

    /// Whether a budget has ever left something undone, so that a replay may see less.
    pub fn is_lazy(&self) -> bool {
        self.growth.lazy
    }
}
