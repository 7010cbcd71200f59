//! Finding the citations that hold.
//!
//! No step may close a cycle that the rule forbids, through any or-nodes. So a set of goals holds
//! as soon as each has a way that stays inside the set, and the greatest such set is what is sought.

use rustc_hash::FxHashMap;

use super::judge::Judge;
use super::parts::citations::Secured;
use super::parts::ids::{GoalId, OrId};
use super::parts::loops::Closing;
use super::store::Store;

/// Up to this many named goals, all open citations are looked at after every step.
const SMALL: u32 = 512;

/// One way in which a goal could hold: through an or-node, or else by its target.
struct Way {
    owner: usize,
    through: Option<OrId>,
    is_live: bool,
}

#[derive(Default)]
struct Member {
    live_ways: u32,
    /// The ways that lean on it.
    users: Vec<usize>,
}

/// The goals that some goals lean on, short of those that are secure already.
#[derive(Default)]
struct Region {
    goals: Vec<GoalId>,
    positions: FxHashMap<GoalId, usize>,
    members: Vec<Member>,
    ways: Vec<Way>,
}

impl Region {
    fn new(store: &Store, starts: impl IntoIterator<Item = GoalId>) -> Self {
        let mut region = Self::default();
        starts.into_iter().for_each(|goal| _ = region.admit(store, goal));
        for owner in 0.. {
            let Some(&goal) = region.goals.get(owner) else { break };
            if !store.is_complete(goal) {
                continue;
            } else if let Some(closed) = store.closed(goal) {
                region.add_way(store, owner, None, [closed.target]);
            }
            for or in store.or_nodes(goal).filter(|&or| store.or_is_complete(or)) {
                region.add_way(store, owner, Some(or), store.children(or));
            }
        }
        region
    }

    fn admit(&mut self, store: &Store, goal: GoalId) -> Option<usize> {
        (!store.is_secure(goal)).then(|| {
            *self.positions.entry(goal).or_insert_with(|| {
                self.goals.push(goal);
                self.members.push(Member::default());
                self.goals.len() - 1
            })
        })
    }

    fn add_way(
        &mut self,
        store: &Store,
        owner: usize,
        through: Option<OrId>,
        needs: impl IntoIterator<Item = GoalId>,
    ) {
        for goal in needs {
            if let Some(at) = self.admit(store, goal) {
                self.members[at].users.push(self.ways.len());
            }
        }
        self.members[owner].live_ways += 1;
        self.ways.push(Way { owner, through, is_live: true });
    }

    /// The goals that hold, each with its first way that does.
    fn holding(mut self) -> Vec<(GoalId, Option<OrId>)> {
        let mut lost: Vec<_> =
            (0..self.goals.len()).filter(|&at| self.members[at].live_ways == 0).collect();
        while let Some(at) = lost.pop() {
            for user in std::mem::take(&mut self.members[at].users) {
                let way = &mut self.ways[user];
                if std::mem::take(&mut way.is_live) {
                    self.members[way.owner].live_ways -= 1;
                    lost.extend((self.members[way.owner].live_ways == 0).then_some(way.owner));
                }
            }
        }
        self.ways.retain(|way| way.is_live);
        self.ways.dedup_by_key(|way| way.owner);
        self.ways.iter().map(|way| (self.goals[way.owner], way.through)).collect()
    }
}

/// The open goals that citations lead to, once nothing else is left of the query.
pub(super) fn awaited(store: &Store) -> Vec<GoalId> {
    if !store.has_citations() || !store.roots.iter().all(|&root| store.is_complete(root)) {
        return Vec::new();
    }
    let mut goals = Region::new(store, store.roots.iter().copied()).goals;
    goals.retain(|&goal| !store.is_complete(goal) && store.failed_at(goal).is_none());
    goals
}

/// Whether to look at all open citations now. That takes time in proportion to the tree, so a
/// large one does it only now and then, and whenever the query's proof may be at stake.
fn is_time_for_all(store: &Store) -> bool {
    let names = store.addresses.next_name().0;
    names <= SMALL
        || store.now().0.is_multiple_of((names / 4).next_power_of_two())
        || store.roots.iter().all(|&root| store.is_complete(root))
}

/// Ends a step, or some exploring. The tip is in view.
#[inline]
pub(super) fn settle_citations(judge: &mut Judge) {
    if judge.store.loops.citing().is_empty() {
        return;
    } else if judge.store.citations.news.has_lifted_a_failure {
        judge.review_failed_citations();
        judge.store.citations.news.has_lifted_a_failure = false;
    }
    if judge.store.citations.news.may_hold_together && is_time_for_all(judge.store) {
        let all = judge.store.loops.citing().to_vec();
        secure(judge, all);
        judge.store.citations.news.may_hold_together = false;
    }
    while !judge.store.citations.news.due.is_empty() {
        let due = std::mem::take(&mut judge.store.citations.news.due);
        secure(judge, due);
    }
}

fn secure(judge: &mut Judge, starts: Vec<GoalId>) {
    let (holding, since) = (Region::new(judge.store, starts).holding(), judge.store.now());
    for &(goal, through) in &holding {
        let Store { citations, loops, .. } = judge.store;
        citations.secure(goal, Secured { since, through });
        citations.news.due.extend(loops.referrers(goal, Closing::Citation));
    }
    for (goal, _) in holding {
        if judge.store.cited(goal).is_some() {
            judge.prove_by_citation(goal);
        }
    }
}
