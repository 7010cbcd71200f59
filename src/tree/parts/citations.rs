//! What citations add to the verdicts. A tree without any keeps nothing here.
//!
//! A goal is *provisional* while it has a proof but for citations that are not yet known to hold.
//! It is *secured* once a proof of it is known that leans on nothing open, wherever it leads.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::ids::{GoalId, OrId};
use crate::term::Time;

#[derive(Clone, Copy)]
pub struct Secured {
    pub since: Time,
    /// The or-node that its proof takes, unless a loop or a citation closes it.
    pub through: Option<OrId>,
}

#[derive(Clone, Default)]
pub struct Citations {
    /// The times at which a goal began and ceased to be provisional, in turn.
    provisional: FxHashMap<GoalId, SmallVec<[Time; 2]>>,
    flips: Vec<(Time, GoalId)>,
    secured: FxHashMap<GoalId, Secured>,
    securing: Vec<(Time, GoalId)>,
    pub news: News,
}

/// What has happened since the citations were last looked at.
#[derive(Clone, Default)]
pub struct News {
    /// Citing goals whose target has got a proof of its own.
    pub due: Vec<GoalId>,
    /// Whether some citations may now hold by way of each other.
    pub may_hold_together: bool,
    pub has_lifted_a_failure: bool,
}

impl Citations {
    pub fn is_provisional(&self, goal: GoalId, now: Time) -> bool {
        let flips = self.provisional.get(&goal);
        flips.is_some_and(|flips| flips.partition_point(|&time| time <= now) % 2 == 1)
    }

    pub fn flip_provisional(&mut self, goal: GoalId, now: Time) {
        self.provisional.entry(goal).or_default().push(now);
        self.flips.push((now, goal));
    }

    pub fn secured(&self, goal: GoalId, now: Time) -> Option<Secured> {
        self.secured.get(&goal).copied().filter(|secured| secured.since <= now)
    }

    pub fn secure(&mut self, goal: GoalId, secured: Secured) {
        let before = self.secured.insert(goal, secured);
        debug_assert!(before.is_none());
        self.securing.push((secured.since, goal));
    }

    pub fn rewind(&mut self, time: Time) {
        while let Some((_, goal)) = self.flips.pop_if(|&mut (at, _)| at > time) {
            if self.provisional.get_mut(&goal).is_some_and(|it| it.pop().is_some() && it.is_empty())
            {
                self.provisional.remove(&goal);
            }
        }
        while let Some((_, goal)) = self.securing.pop_if(|&mut (at, _)| at > time) {
            self.secured.remove(&goal);
        }
        self.news = News { may_hold_together: true, ..News::default() };
    }
}
