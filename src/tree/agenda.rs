//! The goals that a proof still needs something done about, as of the tip.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{GoalId, OrId, Phase, Tree};
use crate::term::Time;

/// The order is that of the picker's default.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(super) enum Need {
    InductiveStep,
    CoinductiveStep,
    /// It waits, or only a loop is left to it.
    Other,
    Exploring,
}

/// How many goals a list leaves out.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Remainder {
    Exactly(usize),
    AtLeast(usize),
}

/// A need, a time of birth and a serial number.
type Rank = (Need, Time, u32);

#[derive(Clone, Copy)]
struct Entry {
    rank: Rank,
    /// For a coinductive step, how many coinductive ancestors the goal has.
    observed: u32,
}

#[derive(Default)]
pub(super) struct Agenda {
    entries: FxHashMap<GoalId, Entry>,
    queue: BTreeMap<Rank, GoalId>,
    /// How many coinductive steps there are at each depth of observation.
    depths: BTreeMap<u32, usize>,
    /// Recursive goals with no live or-node. Whether they have failed depends on the marking.
    pub exhausted: FxHashSet<GoalId>,
    /// The last goal whose coinductive ancestors were counted, and the count.
    pub counted: Option<(GoalId, u32)>,
    /// Counts the times that an or-node was found proved.
    pub proofs: u64,
}

impl Agenda {
    pub fn remove(&mut self, goal: GoalId) {
        let Some(entry) = self.entries.remove(&goal) else { return };
        self.queue.remove(&entry.rank);
        if entry.rank.0 == Need::CoinductiveStep
            && let Some(count) = self.depths.get_mut(&entry.observed)
        {
            *count -= 1;
            if *count == 0 {
                self.depths.remove(&entry.observed);
            }
        }
    }

    fn insert(&mut self, goal: GoalId, entry: Entry) {
        self.entries.insert(goal, entry);
        self.queue.insert(entry.rank, goal);
        if entry.rank.0 == Need::CoinductiveStep {
            *self.depths.entry(entry.observed).or_default() += 1;
        }
    }

    /// The needed goal that was made first among the unexplored ones from a serial number on.
    pub fn unexplored_from(&self, serial: u32) -> Option<GoalId> {
        let from = self.queue.range((Need::Exploring, Time::START, serial)..);
        from.map(|(_, &goal)| goal).next()
    }

    /// If coinductive steps are all that is needed, the least depth of observation among them.
    pub fn least_depth(&self) -> Option<u32> {
        let ends = [self.queue.first_key_value()?, self.queue.last_key_value()?];
        let only_streams = ends.iter().all(|(rank, _)| rank.0 == Need::CoinductiveStep);
        self.depths.keys().next().copied().filter(|_| only_streams)
    }
}

impl Tree {
    /// Files a goal under what it needs now. Every change to a goal ends with this.
    pub(super) fn refresh(&mut self, goal: GoalId) {
        let node = &self.goals[goal];
        let exhausted = node.explored && node.live_ors == 0;
        if exhausted && node.first_or.is_some() && self.is_recursive(goal) {
            self.agenda.exhausted.insert(goal);
        } else if !self.agenda.exhausted.is_empty() {
            self.agenda.exhausted.remove(&goal);
        }
        let waits = || self.stored_ors(goal).take(2).any(|or| self.ors[or].phase == Phase::Waiting);
        let need = match () {
            () if !self.is_needed(goal) => None,
            () if !node.explored => Some(Need::Exploring),
            () if node.open_ors > 0 && self.is_coinductive(goal) => Some(Need::CoinductiveStep),
            () if node.open_ors > 0 => Some(Need::InductiveStep),
            () => (exhausted || waits()).then_some(Need::Other),
        };
        if self.agenda.entries.get(&goal).map(|entry| entry.rank.0) == need {
            return;
        }
        self.agenda.remove(goal);
        if let Some(need) = need {
            let observed =
                if need == Need::CoinductiveStep { self.coinductive_ancestors(goal) } else { 0 };
            // Goals that are explored late date from long ago, and must not go first for that.
            let born = if need == Need::Exploring { Time::START } else { self.born(goal) };
            self.agenda
                .insert(goal, Entry { rank: (need, born, self.goals[goal].serial), observed });
        }
    }

    /// Files every goal afresh, as a new marking requires.
    pub(super) fn refile(&mut self) {
        self.agenda.counted = None;
        for goal in self.agenda.queue.clone().into_values() {
            self.agenda.remove(goal);
            self.refresh(goal);
        }
    }

    /// Records the default move and the depth observed at the tip.
    pub(super) fn sum_up(&mut self) {
        let first = self.agenda.queue.first_key_value().filter(|(rank, _)| rank.0 < Need::Other);
        let default = first.and_then(|(_, &goal)| self.open_ors(goal).next());
        let (tip, observed) = (self.tip(), self.observation());
        let before = if self.latest_epoch().since == tip {
            0
        } else {
            self.moments[tip.previous().index()].observed
        };
        let moment = &mut self.moments[tip.index()];
        (moment.default, moment.observed) = (default, before.max(observed));
    }

    pub fn open_ors(&self, goal: GoalId) -> impl Iterator<Item = OrId> {
        self.or_nodes(goal).filter(|&or| self.phase(or) == Phase::Open)
    }

    /// Up to `most` goals that a proof needs and that have or could have moves, in the order of
    /// the default move. In the past only the `effort` goals nearest the top are looked at.
    pub fn needed_goals(&self, most: usize, effort: usize) -> (Vec<GoalId>, Remainder) {
        if self.now() == self.tip() {
            let goals = self.agenda.queue.values().take(most).copied().collect();
            return (goals, Remainder::Exactly(self.agenda.queue.len().saturating_sub(most)));
        }
        let unsettled =
            |&goal: &GoalId| self.proved_at(goal).is_none() && self.failed_at(goal).is_none();
        let mut pending: std::collections::VecDeque<_> =
            self.roots.iter().copied().filter(unsettled).collect();
        let mut found = Vec::new();
        for _ in 0..effort {
            let Some(goal) = pending.pop_front() else { break };
            let before = pending.len();
            let live = self.or_nodes(goal).take(effort).filter(|&or| !self.or_is_dead(or));
            pending.extend(live.flat_map(|or| self.children(or)).filter(unsettled));
            if pending.len() == before || self.open_ors(goal).next().is_some() {
                found.push(goal);
            }
        }
        found.extend(
            self.default_move().map(|or| self.goal_of(or)).filter(|goal| !found.contains(goal)),
        );
        found.sort_by_key(|&goal| {
            (
                self.open_ors(goal).next().is_none(),
                self.is_coinductive(goal),
                self.born(goal),
                self.goals[goal].serial,
            )
        });
        let left_out = found.len().saturating_sub(most);
        found.truncate(most);
        match pending.len() {
            0 => (found, Remainder::Exactly(left_out)),
            unseen => (found, Remainder::AtLeast(left_out + unseen)),
        }
    }
}
