//! The depth of the sound observation that the tree holds at the tip.

use rustc_hash::FxHashMap;

use super::{GoalId, Phase, Tree};
use crate::term::Time;

/// A tree of up to this many goals is searched for its best observation.
const SMALL: usize = 400;
/// How many ancestors may be counted one by one. A count that stops short is still sound.
const WALK: usize = 256;

/// What the best observation under a goal comes to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    None,
    Depth(u32),
    Proved,
}

impl Tree {
    /// 0 if there is none.
    pub(super) fn observation(&mut self) -> u32 {
        if self.marking().is_empty()
            || self.roots.iter().any(|&root| self.goals[root].failed != Time::NEVER)
        {
            0
        } else if self.goals.len() <= SMALL {
            self.best_observation()
        } else if self.loops.is_empty() {
            // Asking this of every needed goal, on all or-branches at once, can only understate.
            self.agenda.least_depth().unwrap_or(0)
        } else {
            0
        }
    }

    fn best_observation(&self) -> u32 {
        let mut order: Vec<_> = self.roots.iter().map(|&root| (root, 0)).collect();
        for at in 0.. {
            let Some(&(goal, above)) = order.get(at) else { break };
            if self.goals[goal].inductive == Time::NEVER {
                let below = above + u32::from(self.is_coinductive(goal));
                order.extend(
                    self.or_nodes(goal)
                        .flat_map(|or| self.children(or))
                        .map(|child| (child, below)),
                );
            }
        }
        let mut reach = FxHashMap::default();
        for (goal, above) in order.into_iter().rev() {
            let through = |or| match self.phase(or) {
                Phase::Open if self.is_coinductive(goal) => Reach::Depth(above),
                Phase::Clause => {
                    self.children(or).map(|child| reach[&child]).min().unwrap_or(Reach::Proved)
                }
                _ => Reach::None,
            };
            let best = match self.goals[goal].inductive {
                Time::NEVER => self.or_nodes(goal).map(through).max().unwrap_or(Reach::None),
                _ => Reach::Proved,
            };
            reach.insert(goal, best);
        }
        match self.roots.iter().map(|root| reach[root]).min() {
            Some(Reach::Depth(depth)) => depth,
            _ => 0,
        }
    }

    /// At least how many ancestors of a goal are coinductive. It skips whole runs where it can.
    pub(super) fn coinductive_ancestors(&mut self, goal: GoalId) -> u32 {
        let (mut count, mut below) = (0, goal);
        for _ in 0..WALK {
            if let Some((_, above)) = self.agenda.counted.filter(|&(counted, _)| counted == below) {
                count += above;
                break;
            }
            let Some(parent) = self.parent(below) else { break };
            let (rank, start) = (self.goals[below].rank, self.run_start(parent));
            match self.component(parent).and_then(|component| self.uniform_marking(component)) {
                Some(coinductive) => {
                    below =
                        if start == 0 { self.roots[0] } else { self.ancestor_at(parent, start) };
                    count += if coinductive { rank - self.goals[below].rank } else { 0 };
                }
                None => {
                    below = parent;
                    count += u32::from(self.is_coinductive(parent));
                }
            }
        }
        self.agenda.counted = Some((goal, count));
        count
    }
}
