//! When each goal was proved or failed, and which nodes are still of use to a proof.
//!
//! A proof holds for the rest of the line. A failure can be lifted by a new marking or a cyclic
//! binding, and then moves to a side table.

use rustc_hash::FxHashMap;

use super::count::{Count, Excess};
use super::ids::{GoalId, GoalSlot, Interval, OrId, OrSlot, forget};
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
struct Stamps {
    proved: Proved,
    failed: Time,
}

/// Nearly every goal has one time to keep, and flags say what it is the time of.
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
struct Verdict {
    since: Time,
    flags: u8,
    /// At the tip.
    live_ors: Count,
}

impl Verdict {
    const PROVED: u8 = 1;
    const INDUCTIVELY: u8 = 2;
    const FAILED: u8 = 4;
    /// It is proved, and its stamps are not all the same.
    const SEVERAL: u8 = Self::PROVED | Self::FAILED;
    const STAMPS: u8 = 7;
    /// What happened above it has made it useless to a proof, at the tip.
    const NEEDLESS: u8 = 8;

    #[inline]
    fn has(self, flags: u8) -> bool {
        self.flags & flags == flags
    }
}

#[derive(Clone, Default)]
pub struct Verdicts {
    goals: Vec<Verdict>,
    several: FxHashMap<GoalSlot, Stamps>,
    more_live_ors: Excess,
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
    #[inline]
    pub fn add_goal(&mut self, needless: bool) {
        let flags = if needless { Verdict::NEEDLESS } else { 0 };
        self.goals.push(Verdict { since: Time::NEVER, flags, live_ors: Count::ZERO });
    }

    #[inline]
    fn stamps(&self, goal: GoalId) -> Stamps {
        let verdict = self.goals[goal.index()];
        if verdict.has(Verdict::SEVERAL) {
            return self.several_stamps(goal);
        }
        let time = |flag| if verdict.has(flag) { verdict.since } else { Time::NEVER };
        let proved =
            Proved { at_all: time(Verdict::PROVED), inductively: time(Verdict::INDUCTIVELY) };
        Stamps { proved, failed: time(Verdict::FAILED) }
    }

    #[cold]
    fn several_stamps(&self, goal: GoalId) -> Stamps {
        self.several[&goal.slot]
    }

    #[inline]
    fn set_stamps(&mut self, goal: GoalId, stamps: Stamps) {
        let verdict = &mut self.goals[goal.index()];
        if verdict.has(Verdict::SEVERAL) {
            self.several.remove(&goal.slot);
        }
        let flags = match (stamps.proved.at_all, stamps.proved.inductively, stamps.failed) {
            (Time::NEVER, _, Time::NEVER) => 0,
            (Time::NEVER, ..) => Verdict::FAILED,
            (_, Time::NEVER, Time::NEVER) => Verdict::PROVED,
            (at_all, inductively, Time::NEVER) if at_all == inductively => {
                Verdict::PROVED | Verdict::INDUCTIVELY
            }
            _ => {
                self.several.insert(goal.slot, stamps);
                Verdict::SEVERAL
            }
        };
        verdict.since = stamps.proved.at_all.min(stamps.failed);
        verdict.flags = verdict.flags & !Verdict::STAMPS | flags;
    }

    #[inline]
    fn set_proved(&mut self, goal: GoalId, proved: Proved) {
        self.set_stamps(goal, Stamps { proved, ..self.stamps(goal) });
    }

    fn set_failed(&mut self, goal: GoalId, failed: Time) {
        self.set_stamps(goal, Stamps { failed, ..self.stamps(goal) });
    }

    #[inline]
    pub fn add_live_or(&mut self, goal: GoalId) {
        self.dead.push(false);
        self.goals[goal.index()].live_ors.increment(goal, &mut self.more_live_ors);
    }

    pub fn add_dead_or(&mut self) {
        self.dead.push(true);
    }

    pub fn forget_live_or(&mut self, goal: GoalId) {
        self.goals[goal.index()].live_ors.decrement(goal, &mut self.more_live_ors);
    }

    pub fn forget_ors(&mut self, goal: GoalId) {
        self.goals[goal.index()].live_ors.clear(goal, &mut self.more_live_ors);
    }

    #[inline]
    pub fn proved(&self, goal: GoalId) -> Proved {
        self.stamps(goal).proved
    }

    #[inline]
    pub fn is_proved(&self, goal: GoalId) -> bool {
        self.goals[goal.index()].has(Verdict::PROVED)
    }

    /// Whether a goal is neither proved nor failed, at the tip.
    #[inline]
    pub fn is_unsettled(&self, goal: GoalId) -> bool {
        self.goals[goal.index()].flags & Verdict::STAMPS == 0
    }

    /// Whether a goal is neither proved, failed nor needless, at the tip.
    #[inline]
    pub fn is_at_stake(&self, goal: GoalId) -> bool {
        self.goals[goal.index()].flags & (Verdict::STAMPS | Verdict::NEEDLESS) == 0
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
        self.set_proved(goal, best);
        if old == Proved::NEVER {
            line.note(goal, Change::Proved);
            if let Some(depth) = assumes {
                self.assumptions.insert(goal.slot, depth);
            }
        } else if line.note(goal, Change::ProvedAgain) {
            self.replaced.push(old);
        }
        true
    }

    /// The same for an inductive proof of a goal that is unsettled.
    #[inline]
    pub fn prove_first(&mut self, goal: GoalId, since: Time, line: &mut Line) {
        debug_assert!(self.is_unsettled(goal));
        self.proofs_found += 1;
        let verdict = &mut self.goals[goal.index()];
        verdict.since = since;
        verdict.flags |= Verdict::PROVED | Verdict::INDUCTIVELY;
        line.note(goal, Change::Proved);
    }

    pub fn undo_proof(&mut self, goal: GoalId) {
        self.set_proved(goal, Proved::NEVER);
        self.assumptions.remove(&goal.slot);
    }

    pub fn undo_later_proof(&mut self, goal: GoalId) {
        debug_assert!(!self.replaced.is_empty());
        let before = self.replaced.pop().unwrap_or(Proved::NEVER);
        self.set_proved(goal, before);
    }

    /// The start of the failure that holds at the tip.
    #[inline]
    pub fn failure(&self, goal: GoalId) -> Option<Time> {
        self.goals[goal.index()].has(Verdict::FAILED).then_some(())?;
        Some(self.stamps(goal).failed).filter(|&time| time != Time::NEVER)
    }

    /// The start of the failure that held at a time.
    pub fn failure_at(&self, goal: GoalId, now: Time) -> Option<Time> {
        let lifted = || Interval::start_around(self.lifted_failures.get(&goal.slot)?, now);
        self.stamps(goal).failed.by(now).or_else(lifted)
    }

    pub fn fail(&mut self, goal: GoalId, since: Time, line: &mut Line) {
        debug_assert!(!self.is_proved(goal));
        line.note(goal, Change::Failed);
        self.set_failed(goal, since);
    }

    pub fn undo_failure(&mut self, goal: GoalId) {
        self.set_failed(goal, Time::NEVER);
    }

    pub fn revive(&mut self, goal: GoalId, now: Time, line: &mut Line) {
        line.note(goal, Change::Revived);
        let from = self.stamps(goal).failed;
        self.set_failed(goal, Time::NEVER);
        self.lifted_failures.entry(goal.slot).or_default().push(Interval { from, until: now });
    }

    pub fn undo_revival(&mut self, goal: GoalId) {
        let lifted = self.lifted_failures.get_mut(&goal.slot).and_then(Vec::pop);
        self.set_failed(goal, lifted.map_or(Time::NEVER, |interval| interval.from));
    }

    #[inline]
    pub fn has_live_or(&self, goal: GoalId) -> bool {
        self.goals[goal.index()].live_ors > Count::ZERO
    }

    #[inline]
    pub fn is_dead(&self, or: OrId) -> bool {
        self.dead[or.index()]
    }

    /// Its own undoing.
    #[inline]
    pub fn flip_dead(&mut self, goal: GoalId, or: OrId) {
        self.dead[or.index()] ^= true;
        let live = &mut self.goals[goal.index()].live_ors;
        match self.dead[or.index()] {
            true => live.decrement(goal, &mut self.more_live_ors),
            false => live.increment(goal, &mut self.more_live_ors),
        }
    }

    #[inline]
    pub fn is_needless(&self, goal: GoalId) -> bool {
        self.goals[goal.index()].has(Verdict::NEEDLESS)
    }

    /// Its own undoing.
    #[inline]
    pub fn flip_needless(&mut self, goal: GoalId) {
        self.goals[goal.index()].flags ^= Verdict::NEEDLESS;
    }

    pub fn truncate(&mut self, goals: GoalSlot, ors: OrSlot) {
        let dropped = goals.up_to(GoalSlot::new(self.goals.len()));
        forget(&mut self.more_live_ors, dropped.clone());
        forget(&mut self.several, dropped.clone());
        forget(&mut self.assumptions, dropped.clone());
        forget(&mut self.lifted_failures, dropped);
        self.goals.truncate(goals.index());
        self.dead.truncate(ors.index());
    }
}
