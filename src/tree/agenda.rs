//! The goals that a proof still needs something done about, as of the tip.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::observe::{AncestorCounter, observation};
use super::parts::ids::{GoalId, GoalSlot, OrId, Phase};
use super::parts::line::Summary;
use super::store::Store;
use crate::program::Callee;
use crate::term::Time;

/// The order is that of the default move.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
enum Need {
    InductiveStep,
    CoinductiveStep,
    /// It waits, or only a loop is left to it.
    Other,
    Exploring,
}

/// A goal's place among those with the same need: by its birth, and then by its slot.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank(u64);

impl Rank {
    fn new(born: Time, goal: GoalSlot) -> Self {
        Self(u64::from(born.0) << 32 | goal.index() as u64)
    }

    #[inline]
    fn of(store: &Store, goal: GoalId, need: Need) -> Self {
        // Goals that are explored late date from long ago, and must not go first for that.
        Self::new(if need == Need::Exploring { Time::START } else { store.born(goal) }, goal.slot)
    }

    fn goal(self, store: &Store) -> GoalId {
        store.nodes.goal_in(GoalSlot::new(self.0 as u32 as usize))
    }
}

/// Where a goal is filed.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Filing {
    need: Option<Need>,
    is_exhausted: bool,
}

/// How many goals a list leaves out.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Remainder {
    Exactly(usize),
    AtLeast(usize),
}

/// Every goal is either fresh or filed under its present need, if it has one.
#[derive(Clone, Default)]
pub(super) struct Agenda {
    /// How many of the youngest goals were just made, and are neither explored nor filed yet.
    fresh: usize,
    filings: Vec<Filing>,
    /// One for each need. A coinductive step is filed with how many coinductive ancestors it has.
    queues: [BTreeMap<Rank, u32>; 4],
    /// How many coinductive steps there are at each depth of observation.
    depths: BTreeMap<u32, usize>,
    /// Recursive goals with no live or-node. Whether they have failed depends on the marking.
    exhausted: BTreeSet<GoalSlot>,
    counter: AncestorCounter,
    /// The last default move. Its goal may have thousands of closed or-nodes before it.
    default: Option<OrId>,
}

impl Agenda {
    #[inline]
    pub fn add_fresh(&mut self) {
        self.filings.push(Filing::default());
        self.fresh += 1;
    }

    /// The oldest.
    #[inline]
    pub fn take_fresh(&mut self, store: &Store) -> Option<GoalId> {
        self.fresh = self.fresh.checked_sub(1)?;
        Some(store.nodes.goal_in(GoalSlot::new(self.filings.len() - self.fresh - 1)))
    }

    fn queue(&self, need: Need) -> &BTreeMap<Rank, u32> {
        &self.queues[need as usize]
    }

    fn remove(&mut self, store: &Store, goal: GoalId) {
        let Some(need) = self.filings[goal.index()].need.take() else { return };
        let observed = self.queues[need as usize].remove(&Rank::of(store, goal, need));
        debug_assert!(observed.is_some());
        if let Some(observed) = observed.filter(|_| need == Need::CoinductiveStep)
            && let Some(count) = self.depths.get_mut(&observed)
        {
            *count -= 1;
            if *count == 0 {
                self.depths.remove(&observed);
            }
        }
    }

    /// Files a goal under what it needs now. Every change to a goal ends with this.
    #[inline(always)]
    pub fn file(&mut self, store: &Store, goal: GoalId) {
        // Most goals are never filed: rewriting has dealt with them, and a proof passes through.
        let needs_nothing = match store.verdicts.is_at_stake(goal) {
            true => {
                store.verdicts.has_live_or(goal)
                    && !store.phases.has_open(goal)
                    && matches!(store.callee(goal), Callee::Defined(_))
            }
            false => store.verdicts.has_live_or(goal) || !store.phases.is_explored(goal),
        };
        match self.filings[goal.index()] {
            Filing { need: None, is_exhausted: false } if needs_nothing => {}
            Filing { is_exhausted: false, .. } if needs_nothing => self.remove(store, goal),
            _ => self.work_out_filing(store, goal),
        }
    }

    fn work_out_filing(&mut self, store: &Store, goal: GoalId) {
        let explored = store.phases.is_explored(goal);
        let exhausted = explored && !store.verdicts.has_live_or(goal);
        let is_exhausted =
            exhausted && store.nodes.first_or(goal).is_some() && store.is_recursive(goal);
        let need = match () {
            () if !store.is_needed(goal) => None,
            () if store.use_at_the_tip(goal).is_some() => None,
            () if !explored => Some(Need::Exploring),
            () if store.phases.has_open(goal) && store.is_coinductive(goal) => {
                Some(Need::CoinductiveStep)
            }
            () if store.phases.has_open(goal) => Some(Need::InductiveStep),
            () => (exhausted || store.is_waiting(goal)).then_some(Need::Other),
        };
        if self.filings[goal.index()] != (Filing { need, is_exhausted }) {
            self.refile_goal(store, goal, Filing { need, is_exhausted });
        }
    }

    #[inline]
    fn refile_goal(&mut self, store: &Store, goal: GoalId, Filing { need, is_exhausted }: Filing) {
        let filing = &mut self.filings[goal.index()];
        match (std::mem::replace(&mut filing.is_exhausted, is_exhausted), is_exhausted) {
            (false, true) => _ = self.exhausted.insert(goal.slot),
            (true, false) => _ = self.exhausted.remove(&goal.slot),
            _ => {}
        }
        if filing.need == need {
            return;
        }
        self.remove(store, goal);
        let Some(need) = need else { return };
        let mut observed = 0;
        if need == Need::CoinductiveStep {
            observed = self.counter.count(store, goal);
            *self.depths.entry(observed).or_default() += 1;
        }
        self.filings[goal.index()].need = Some(need);
        self.queues[need as usize].insert(Rank::of(store, goal, need), observed);
    }

    /// Files every goal afresh, as a new marking requires.
    pub fn refile(&mut self, store: &Store) {
        self.counter = AncestorCounter::default();
        for goal in self.goals(store).collect::<Vec<_>>() {
            self.remove(store, goal);
            self.file(store, goal);
        }
    }

    /// Drops the goals from a slot on. The store must still have them.
    pub fn truncate(&mut self, store: &Store, goals: GoalSlot) {
        store.nodes.goals_from(goals).for_each(|goal| self.remove(store, goal));
        self.fresh = self.fresh.saturating_sub(self.filings.len() - goals.index());
        self.filings.truncate(goals.index());
        self.exhausted.split_off(&goals);
        self.default = None;
        self.counter = AncestorCounter::default();
    }

    fn goals(&self, store: &Store) -> impl Iterator<Item = GoalId> {
        self.queues.iter().flat_map(BTreeMap::keys).map(|rank| rank.goal(store))
    }

    fn len(&self) -> usize {
        self.queues.iter().map(BTreeMap::len).sum()
    }

    /// Youngest first.
    pub fn exhausted(&self, store: &Store) -> Vec<GoalId> {
        self.exhausted.iter().rev().map(|&slot| store.nodes.goal_in(slot)).collect()
    }

    pub fn has_unexplored(&self) -> bool {
        !self.queue(Need::Exploring).is_empty()
    }

    /// The oldest needed goal that is unexplored, from a slot on.
    pub fn unexplored_from(&self, store: &Store, goal: GoalSlot) -> Option<GoalId> {
        let mut from = self.queue(Need::Exploring).range(Rank::new(Time::START, goal)..);
        from.next().map(|(rank, _)| rank.goal(store))
    }

    /// If coinductive steps are all that is needed, the least depth of observation among them.
    fn least_depth(&self) -> Option<u32> {
        let only_streams = self.queue(Need::CoinductiveStep).len() == self.len();
        self.depths.keys().next().copied().filter(|_| only_streams)
    }

    fn first_open_or(&self, store: &Store, goal: GoalId) -> Option<OrId> {
        // Only a cycle or a lemma can open an earlier or-node of a program's own goal.
        let stays_first = matches!(store.callee(goal), Callee::Defined(_))
            && !store.heap().has_cycles()
            && !store.has_hypotheses();
        let is_current = |&or: &OrId| store.goal_of(or) == goal && store.phase(or) == Phase::Open;
        let known = self.default.filter(|_| stays_first).filter(is_current);
        known.or_else(|| store.open_ors(goal).next())
    }

    /// Records the default move and the depth observed. The tip is in view.
    pub fn sum_up(&mut self, store: &mut Store) {
        let first = |need| self.queue(need).first_key_value();
        let first = first(Need::InductiveStep).or_else(|| first(Need::CoinductiveStep));
        let default = first.and_then(|(rank, _)| self.first_open_or(store, rank.goal(store)));
        self.default = default;
        let tip = store.tip();
        let epoch = store.markings.latest();
        let starts_afresh =
            epoch.since == tip || epoch.marking.is_empty() || store.has_hypotheses();
        let before = if starts_afresh { 0 } else { store.line.summary(tip.previous()).observed };
        let observed = before.max(observation(store, || self.least_depth()));
        store.line.sum_up(Summary { default: default.map(|or| or.slot), observed });
    }

    /// Up to `most` goals that a proof needs and that have or could have moves, in the order of
    /// the default move. In the past only the `effort` goals nearest the top are looked at.
    pub fn needed_goals(
        &self,
        store: &Store,
        most: usize,
        effort: usize,
    ) -> (Vec<GoalId>, Remainder) {
        if store.now() == store.tip() {
            let left_out = self.len().saturating_sub(most);
            return (self.goals(store).take(most).collect(), Remainder::Exactly(left_out));
        }
        let unsettled = |&goal: &GoalId| {
            store.proved_at(goal).is_none()
                && store.failed_at(goal).is_none()
                && store.closed(goal).is_none()
        };
        let mut pending: VecDeque<_> = store.roots.iter().copied().filter(unsettled).collect();
        let mut found = Vec::new();
        for _ in 0..effort {
            let Some(goal) = pending.pop_front() else { break };
            let before = pending.len();
            let live = store.or_nodes(goal).take(effort).filter(|&or| !store.or_is_dead(or));
            pending.extend(live.flat_map(|or| store.children(or)).filter(unsettled));
            if pending.len() == before || store.open_ors(goal).next().is_some() {
                found.push(goal);
            }
        }
        let default = store.default_move().map(|or| store.goal_of(or));
        found.extend(default.filter(|goal| !found.contains(goal)));
        found.sort_by_key(|&goal| {
            let has_no_move = store.open_ors(goal).next().is_none();
            (has_no_move, store.is_coinductive(goal), store.born(goal), goal)
        });
        let left_out = found.len().saturating_sub(most);
        found.truncate(most);
        match pending.len() {
            0 => (found, Remainder::Exactly(left_out)),
            // The default goal may be among those that were not reached.
            unseen => (found, Remainder::AtLeast((left_out + unseen).saturating_sub(1).max(1))),
        }
    }
}
