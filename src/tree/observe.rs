//! The depth of the sound observation that the tree holds at the tip.

use rustc_hash::FxHashMap;

use super::parts::ids::{GoalId, Phase};
use super::store::Store;

/// A tree of up to this many goals is searched for its best observation.
const SMALL: usize = 400;
/// How many ancestors may be counted one by one. A count that stops short is still sound.
const WALK: usize = 256;

/// What the best observation under a goal comes to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Best {
    None,
    Depth(u32),
    Proved,
}

/// 0 if there is none. `least_depth` gives that of all needed goals, if they are all streams.
#[inline]
pub(super) fn observation(store: &Store, least_depth: impl FnOnce() -> Option<u32>) -> u32 {
    let has_failed = |&root: &GoalId| store.verdicts.failure(root).is_some();
    if store.marking().is_empty() || store.has_hypotheses() || store.roots.iter().any(has_failed) {
        0
    } else if store.nodes.next_slots().0.index() <= SMALL {
        best_observation(store)
    } else if store.loops.is_empty() {
        // Asking this of every needed goal, on all or-branches at once, can only understate.
        least_depth().unwrap_or(0)
    } else {
        0
    }
}

fn best_observation(store: &Store) -> u32 {
    let mut order: Vec<_> = store.roots.iter().map(|&root| (root, 0)).collect();
    for at in 0.. {
        let Some(&(goal, above)) = order.get(at) else { break };
        if !store.is_proved_inductively(goal) {
            let below = above + u32::from(store.is_coinductive(goal));
            let children = store.or_nodes(goal).flat_map(|or| store.children(or));
            order.extend(children.map(|child| (child, below)));
        }
    }
    let mut best = FxHashMap::default();
    for (goal, above) in order.into_iter().rev() {
        let through = |or| match store.phase(or) {
            Phase::Open if store.is_coinductive(goal) => Best::Depth(above),
            Phase::Clause => {
                store.children(or).map(|child| best[&child]).min().unwrap_or(Best::Proved)
            }
            _ => Best::None,
        };
        let own = match store.is_proved_inductively(goal) {
            true => Best::Proved,
            false => store.or_nodes(goal).map(through).max().unwrap_or(Best::None),
        };
        best.insert(goal, own);
    }
    match store.roots.iter().map(|root| best[root]).min() {
        Some(Best::Depth(depth)) => depth,
        _ => 0,
    }
}

/// Counts coinductive ancestors. The next goal is usually just below the last, so it keeps that
/// count, which holds until a rewind or a new marking.
#[derive(Clone, Default)]
pub(super) struct AncestorCounter {
    last: Option<(GoalId, u32)>,
}

impl AncestorCounter {
    /// At least how many there are. It skips whole cycles of calls where it can.
    pub fn count(&mut self, store: &Store, goal: GoalId) -> u32 {
        let (mut count, mut below) = (0, goal);
        for _ in 0..WALK {
            if let Some((_, above)) = self.last.filter(|&(counted, _)| counted == below) {
                count += above;
                break;
            }
            let Some(parent) = store.parent(below) else { break };
            let (calls, top) = (store.nodes.calls_above(below), store.run_start(parent));
            match store.uniform_marking(parent) {
                Some(coinductive) => {
                    below = if top == 0 { store.roots[0] } else { store.ancestor_at(parent, top) };
                    count += if coinductive { calls - store.nodes.calls_above(below) } else { 0 };
                }
                None => {
                    below = parent;
                    count += u32::from(store.is_coinductive(parent));
                }
            }
        }
        self.last = Some((goal, count));
        count
    }
}
