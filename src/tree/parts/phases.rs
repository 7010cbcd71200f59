//! Which goals have been explored, and the phase of each or-node at every time.
//!
//! An or-node waits, is open, and then is settled for good as a clause or as closed, so two stamps
//! hold its past. Only being blocked comes and goes, and that is rare enough for a side table.

use rustc_hash::FxHashMap;

use super::count::{Count, Excess};
use super::ids::{GoalId, GoalSlot, Interval, OrId, OrSlot, Phase, forget};
use super::line::{Change, Line};
use crate::term::Time;

#[derive(Clone, Copy)]
#[repr(C, packed)]
struct Stamps {
    /// When it stopped waiting.
    opened: Time,
    settled: Time,
    latest: Phase,
}

/// A wide goal that was explored late, and so got only the or-nodes that had not closed by then.
/// A lookup in a large table is born with one for each row, and the next step closes all but one.
#[derive(Clone, Copy)]
struct Abridgement {
    since: Time,
    filled_in: bool,
}

#[derive(Clone, Default)]
pub struct Phases {
    ors: Vec<Stamps>,
    /// Zero for a goal that is unexplored, and else one more than it has open or-nodes at the tip.
    goals: Vec<Count>,
    excess: Excess,
    blocked: FxHashMap<OrSlot, Vec<Interval>>,
    abridged: FxHashMap<GoalSlot, Abridgement>,
}

impl Phases {
    #[inline]
    pub fn add_goal(&mut self) {
        self.goals.push(Count::ZERO);
    }

    #[inline]
    pub fn add_waiting(&mut self) {
        self.ors.push(Stamps { opened: Time::NEVER, settled: Time::NEVER, latest: Phase::Waiting });
    }

    pub fn add_closed(&mut self, open: Interval) {
        self.ors.push(Stamps { opened: open.from, settled: open.until, latest: Phase::Closed });
    }

    #[inline]
    pub fn is_explored(&self, goal: GoalId) -> bool {
        self.goals[goal.index()] != Count::ZERO
    }

    #[inline]
    pub fn set_explored(&mut self, goal: GoalId, line: &mut Line) {
        debug_assert!(!self.is_explored(goal));
        line.note(goal, Change::Explored);
        self.goals[goal.index()] = Count::ONE;
    }

    pub fn undo_explored(&mut self, goal: GoalId) {
        debug_assert!(!self.has_open(goal), "the phases of its or-nodes are undone first");
        self.goals[goal.index()] = Count::ZERO;
        self.abridged.remove(&goal.slot);
    }

    /// The time by which the or-nodes that a goal lacks had all closed.
    #[inline]
    pub fn abridged_since(&self, goal: GoalId) -> Option<Time> {
        (!self.abridged.is_empty()).then_some(())?;
        let abridgement = self.abridged.get(&goal.slot)?;
        (!abridgement.filled_in).then_some(abridgement.since)
    }

    pub fn abridge(&mut self, goal: GoalId, since: Time) {
        self.abridged.insert(goal.slot, Abridgement { since, filled_in: false });
    }

    pub fn fill_in(&mut self, goal: GoalId, line: &mut Line) {
        line.note(goal, Change::FilledIn);
        self.abridged.entry(goal.slot).and_modify(|known| known.filled_in = true);
    }

    pub fn undo_fill_in(&mut self, goal: GoalId) {
        self.abridged.entry(goal.slot).and_modify(|known| known.filled_in = false);
    }

    #[inline]
    pub fn has_open(&self, goal: GoalId) -> bool {
        self.goals[goal.index()] > Count::ONE
    }

    /// Whether any or-node has been blocked on this line.
    pub fn any_blocked(&self) -> bool {
        !self.blocked.is_empty()
    }

    #[inline]
    pub fn latest(&self, or: OrId) -> Phase {
        self.ors[or.index()].latest
    }

    pub fn opened(&self, or: OrId) -> Time {
        self.ors[or.index()].opened
    }

    #[inline]
    pub fn settled(&self, or: OrId) -> Time {
        self.ors[or.index()].settled
    }

    pub fn blocked_since(&self, or: OrId, now: Time) -> Option<Time> {
        Interval::start_around(self.blocked.get(&or.slot)?, now)
    }

    #[inline]
    pub fn at(&self, or: OrId, now: Time) -> Phase {
        let Stamps { opened, settled, latest } = self.ors[or.index()];
        if settled <= now {
            latest
        } else if now < opened {
            Phase::Waiting
        } else if self.any_blocked() && self.blocked_since(or, now).is_some() {
            Phase::Blocked
        } else {
            Phase::Open
        }
    }

    #[inline(always)]
    fn replace(&mut self, goal: GoalId, or: OrId, new: Phase) -> Phase {
        let old = std::mem::replace(&mut self.ors[or.index()].latest, new);
        if old == Phase::Open {
            self.goals[goal.index()].decrement(goal, &mut self.excess);
        }
        if new == Phase::Open {
            self.goals[goal.index()].increment(goal, &mut self.excess);
        }
        old
    }

    /// Moves an or-node of a goal on to a phase. One that has stopped waiting never waits again.
    #[inline(always)]
    pub fn set(&mut self, goal: GoalId, or: OrId, phase: Phase, now: Time, line: &mut Line) {
        if phase == self.latest(or) || phase == Phase::Waiting {
            return;
        }
        let old = self.replace(goal, or, phase);
        debug_assert!(!old.is_final());
        line.note_or(goal, or, Change::Phase(old));
        let stamps = &mut self.ors[or.index()];
        stamps.opened = now.min(stamps.opened);
        if phase.is_final() {
            stamps.settled = now;
        }
        if phase == Phase::Blocked || old == Phase::Blocked {
            self.toggle_blocked(or, phase, now);
        }
    }

    #[cold]
    fn toggle_blocked(&mut self, or: OrId, phase: Phase, now: Time) {
        let intervals = self.blocked.entry(or.slot).or_default();
        if phase == Phase::Blocked {
            intervals.push(Interval { from: now, until: Time::NEVER });
        } else if let Some(last) = intervals.last_mut() {
            last.until = now;
        }
    }

    pub fn undo(&mut self, goal: GoalId, or: OrId, old: Phase) {
        let undone = self.replace(goal, or, old);
        let stamps = &mut self.ors[or.index()];
        stamps.settled = Time::NEVER;
        if old == Phase::Waiting {
            stamps.opened = Time::NEVER;
        }
        let Some(intervals) = self.blocked.get_mut(&or.slot) else { return };
        if undone == Phase::Blocked {
            intervals.pop();
        }
        match intervals.last_mut() {
            Some(last) if old == Phase::Blocked => last.until = Time::NEVER,
            Some(_) => {}
            None => _ = self.blocked.remove(&or.slot),
        }
    }

    pub fn truncate(&mut self, goals: GoalSlot, ors: OrSlot) {
        forget(&mut self.excess, goals.up_to(GoalSlot::new(self.goals.len())));
        forget(&mut self.abridged, goals.up_to(GoalSlot::new(self.goals.len())));
        forget(&mut self.blocked, (ors.index()..self.ors.len()).map(OrSlot::new));
        self.ors.truncate(ors.index());
        self.goals.truncate(goals.index());
    }
}
