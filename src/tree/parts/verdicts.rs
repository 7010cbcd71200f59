//! When each goal was proved or failed, and which nodes are still of use to a proof.
//!
//! A proof holds for the rest of the line. A failure can be lifted by a new marking or a cyclic
//! binding, and then moves to a side table.

use rustc_hash::FxHashMap;

use super::ids::{GoalId, GoalSlot, Interval, OrId, OrSlot};
use super::line::{Change, Line};
use crate::term::Time;

/// Since when a goal has had a proof.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Proved {
    pub at_all: Time,
    /// Without loops. It is never the earlier of the two.
    pub inductively: Time,
}

impl Proved {
    pub const NEVER: Self = Self { at_all: Time::NEVER, inductively: Time::NEVER };
}

#[derive(Clone, Copy)]
struct Verdict {
    proved: Proved,
    failed: Time,
    /// At the tip.
    live_ors: u32,
}

#[derive(Clone, Default)]
pub struct Verdicts {
    goals: Vec<Verdict>,
    /// Whether what happened above a goal has made it useless to a proof, at the tip.
    needless: Vec<bool>,
    /// Whether an or-node is closed or has a failed goal, at the tip.
    dead: Vec<bool>,
    /// For a goal whose proof loops to a goal above it, that goal's depth.
    assumptions: FxHashMap<GoalSlot, u32>,
    lifted_failures: FxHashMap<GoalSlot, Vec<Interval>>,
    /// The stamps before each [`Change::ProvedAgain`] in the log.
    replaced: Vec<Proved>,
    proofs_found: u64,
}

impl Verdicts {
    pub fn add_goal(&mut self, needless: bool) {
        self.goals.push(Verdict { proved: Proved::NEVER, failed: Time::NEVER, live_ors: 0 });
        self.needless.push(needless);
    }

    pub fn add_live_or(&mut self, goal: GoalId) {
        self.dead.push(false);
        self.goals[goal.index()].live_ors += 1;
    }

    pub fn add_dead_or(&mut self) {
        self.dead.push(true);
    }

    pub fn forget_live_or(&mut self, goal: GoalId) {
        self.goals[goal.index()].live_ors -= 1;
    }

    pub fn forget_ors(&mut self, goal: GoalId) {
        self.goals[goal.index()].live_ors = 0;
    }

    pub fn proved(&self, goal: GoalId) -> Proved {
        self.goals[goal.index()].proved
    }

    pub fn is_proved(&self, goal: GoalId) -> bool {
        self.proved(goal).at_all != Time::NEVER
    }

    pub fn assumption(&self, goal: GoalId) -> Option<u32> {
        self.assumptions.get(&goal.slot).copied()
    }

    /// Counts the times that an or-node was found proved, even of a goal that was already.
    pub fn proofs_found(&self) -> u64 {
        self.proofs_found
    }

    /// Takes a proof into account, and says whether it is earlier than those known. `assumes` is
    /// the depth of the highest goal above this one that it loops to.
    pub fn prove(
        &mut self,
        goal: GoalId,
        new: Proved,
        assumes: Option<u32>,
        line: &mut Line,
    ) -> bool {
        debug_assert!(new.at_all <= new.inductively);
        self.proofs_found += 1;
        let old = self.proved(goal);
        let best = Proved {
            at_all: old.at_all.min(new.at_all),
            inductively: old.inductively.min(new.inductively),
        };
        if best == old {
            return false;
        }
        self.goals[goal.index()].proved = best;
        if old == Proved::NEVER {
            line.note(goal, Change::Proved(goal.slot));
            if let Some(depth) = assumes {
                self.assumptions.insert(goal.slot, depth);
            }
        } else if line.note(goal, Change::ProvedAgain(goal.slot)) {
            self.replaced.push(old);
        }
        true
    }

    pub fn undo_proof(&mut self, goal: GoalId) {
        self.goals[goal.index()].proved = Proved::NEVER;
        self.assumptions.remove(&goal.slot);
    }

    pub fn undo_later_proof(&mut self, goal: GoalId) {
        debug_assert!(!self.replaced.is_empty());
        self.goals[goal.index()].proved = self.replaced.pop().unwrap_or(Proved::NEVER);
    }

    /// The start of the failure that holds at the tip.
    pub fn failure(&self, goal: GoalId) -> Option<Time> {
        Some(self.goals[goal.index()].failed).filter(|&time| time != Time::NEVER)
    }

    /// The start of the failure that held at a time.
    pub fn failure_at(&self, goal: GoalId, now: Time) -> Option<Time> {
        let lifted = || Interval::start_around(self.lifted_failures.get(&goal.slot)?, now);
        self.goals[goal.index()].failed.by(now).or_else(lifted)
    }

    pub fn fail(&mut self, goal: GoalId, since: Time, line: &mut Line) {
        debug_assert!(!self.is_proved(goal));
        line.note(goal, Change::Failed(goal.slot));
        self.goals[goal.index()].failed = since;
    }

    pub fn undo_failure(&mut self, goal: GoalId) {
        self.goals[goal.index()].failed = Time::NEVER;
    }

    pub fn revive(&mut self, goal: GoalId, now: Time, line: &mut Line) {
        line.note(goal, Change::Revived(goal.slot));
        let from = std::mem::replace(&mut self.goals[goal.index()].failed, Time::NEVER);
        self.lifted_failures.entry(goal.slot).or_default().push(Interval { from, until: now });
    }

    pub fn undo_revival(&mut self, goal: GoalId) {
        let lifted = self.lifted_failures.get_mut(&goal.slot).and_then(Vec::pop);
        self.goals[goal.index()].failed = lifted.map_or(Time::NEVER, |interval| interval.from);
    }

    pub fn has_live_or(&self, goal: GoalId) -> bool {
        self.goals[goal.index()].live_ors > 0
    }

    pub fn is_dead(&self, or: OrId) -> bool {
        self.dead[or.index()]
    }

    /// Its own undoing.
    pub fn flip_dead(&mut self, goal: GoalId, or: OrId) {
        self.dead[or.index()] ^= true;
        let live = &mut self.goals[goal.index()].live_ors;
        *live = if self.dead[or.index()] { *live - 1 } else { *live + 1 };
    }

    pub fn is_needless(&self, goal: GoalId) -> bool {
        self.needless[goal.index()]
    }

    /// Its own undoing.
    pub fn flip_needless(&mut self, goal: GoalId) {
        self.needless[goal.index()] ^= true;
    }

    pub fn truncate(&mut self, goals: GoalSlot, ors: OrSlot) {
        for slot in (goals.index()..self.goals.len()).map(GoalSlot::new) {
            self.assumptions.remove(&slot);
            self.lifted_failures.remove(&slot);
        }
        self.goals.truncate(goals.index());
        self.needless.truncate(goals.index());
        self.dead.truncate(ors.index());
    }
}
