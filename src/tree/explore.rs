//! Exploring goals, breadth first and under a budget.
//!
//! Exploring is not a step. A goal that is explored late gets the stamps that it would have had
//! if it had been explored at once, so exploring only ever adds to what is known of any time.

use super::agenda::Agenda;
use super::budget::{Amount, BACKLOG_PER_STEP, Budget, PER_STEP};
use super::expand::{Builder, fill_in};
use super::parts::ids::{GoalId, GoalSlot};
use super::parts::resolver::WIDE;
use super::parts::searches::Patience;
use super::secure::settle_citations;
use super::store::Store;

pub(super) struct Explorer<'a> {
    pub store: &'a mut Store,
    pub agenda: &'a mut Agenda,
    pub budget: &'a mut Budget,
    /// It goes up when a past time may be known to hold other proofs than before.
    pub revision: &'a mut u64,
}

impl Explorer<'_> {
    #[inline]
    pub fn builder(&mut self) -> Builder<'_> {
        Builder { store: self.store, agenda: self.agenda }
    }

    /// Explores a goal unless that has been done, and returns the cost.
    #[inline]
    fn expand(&mut self, goal: GoalId) -> u64 {
        if self.store.phases.is_explored(goal) {
            return 0;
        }
        let before = self.store.resolver.searches.cost();
        let rules = self.builder().expand(goal);
        1 + rules as u64 + self.store.resolver.searches.cost() - before
    }

    #[inline(always)]
    fn is_wider_than(&mut self, goal: GoalId, most: usize) -> bool {
        self.store.resolver.is_wider_than(self.store.call(goal), most)
    }

    /// Explores the goals that a step made, and a little of what was left before.
    pub fn finish_step(&mut self) {
        let had_backlog = self.agenda.has_unexplored();
        let allowed = self.budget.allow_step(had_backlog);
        let (spent, reached_the_end) = self.grow(allowed);
        self.budget.charge_step(spent, reached_the_end);
        if had_backlog
            && let Some(oldest) = self.agenda.unexplored_from(self.store, GoalSlot::FIRST)
            && !self.is_wider_than(oldest, WIDE)
        {
            self.grow_backlog(GoalSlot::FIRST, BACKLOG_PER_STEP);
        }
        settle_citations(&mut self.builder().judge());
        self.agenda.sum_up(self.store);
    }

    /// Explores the fresh goals, and files those that it cannot afford. Returns what it spent, and
    /// whether it reached every needed one.
    fn grow(&mut self, allowed: Amount) -> (Amount, bool) {
        let (mut spent, mut reached_the_end) = (Amount::NOTHING, true);
        while let Some(goal) = self.agenda.take_fresh(self.store) {
            let needless = self.store.verdicts.is_needless(goal);
            let mut left = allowed.in_all.saturating_sub(spent.in_all);
            if needless {
                left = left.min(allowed.on_needless.saturating_sub(spent.on_needless));
            }
            // A stop still leaves the step's nearest goals explored, so that work can go on.
            let stopped = spent.in_all >= PER_STEP && self.store.is_stopped();
            if left > 0 && !stopped && !self.is_wider_than(goal, WIDE + left as usize) {
                let cost = self.expand(goal);
                spent.in_all += cost;
                spent.on_needless += if needless { cost } else { 0 };
            } else {
                reached_the_end &= needless;
                self.budget.note_running_out();
                self.agenda.file(self.store, goal);
            }
        }
        (spent, reached_the_end)
    }

    /// Explores needed goals in the order of their making, from a slot on. Returns the cost.
    fn grow_backlog(&mut self, from: GoalSlot, allowed: u64) -> u64 {
        let mut spent = 0;
        while spent < allowed
            && !self.store.is_stopped()
            && let Some(goal) = self.agenda.unexplored_from(self.store, from)
        {
            spent += self.expand(goal);
            self.grow(Amount::NOTHING);
        }
        spent
    }

    /// Does work at the tip that is no step, and keeps the time in view.
    fn between_steps<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (now, proofs) = (self.store.view(self.store.tip()), self.store.verdicts.proofs_found());
        let result = work(self);
        self.grow(Amount::NOTHING);
        settle_citations(&mut self.builder().judge());
        self.agenda.sum_up(self.store);
        self.store.view(now);
        *self.revision += u64::from(self.store.verdicts.proofs_found() != proofs);
        result
    }

    /// Explores more of the needed goals: those of the last step, and then the oldest.
    pub fn explore_more(&mut self) {
        self.budget.end_command();
        if self.agenda.has_unexplored() {
            let (allowed, newest) = (self.budget.allow_backlog(), self.store.line.newest_goals());
            self.between_steps(|explorer| {
                explorer.grow_backlog(newest, allowed);
                explorer.grow_backlog(GoalSlot::FIRST, allowed);
            });
            self.budget.note_backlog(self.agenda.has_unexplored());
        }
    }

    /// Explores needed goals, but only until there is a default move.
    pub fn explore_for_a_move(&mut self) {
        let mut spent = 0;
        while self.store.default_move().is_none()
            && !self.store.is_proved()
            && self.agenda.has_unexplored()
            && spent < self.budget.ample()
            && !self.store.is_stopped()
        {
            spent += self.between_steps(|explorer| explorer.grow_backlog(GoalSlot::FIRST, 1));
        }
    }

    /// Explores one goal.
    #[inline]
    pub fn explore(&mut self, goal: GoalId) {
        if !self.store.phases.is_explored(goal) {
            self.between_steps(|explorer| explorer.expand(goal));
        }
        if !self.store.is_explored(goal) {
            fill_in(self.store, goal);
        }
    }

    /// Explores a goal and a little below it, and tries hard to settle it if it is undecided.
    pub fn explore_under(&mut self, goal: GoalId) {
        self.between_steps(|explorer| {
            explorer.expand(goal);
            explorer.grow(Amount::A_LITTLE);
        });
        self.explore(goal);
        self.insist(goal);
    }

    /// Tries hard to settle a negation or a condition. The verdict dates from the tip.
    #[inline]
    pub fn insist(&mut self, goal: GoalId) {
        if self.store.may_ask(goal) && self.store.is_waiting(goal) {
            let waiting: Vec<_> = self.store.waiting_ors(goal).collect();
            self.between_steps(|explorer| {
                explorer.builder().reconsider(waiting, Patience::Full);
                explorer.grow(Amount::A_LITTLE);
            });
        }
    }
}
