//! What the step at the time in view changed.

use super::undo::Change;
use super::{GoalId, Tree};

impl Tree {
    /// The goals that waited, for a binding or for a cycle, until the last step. Oldest first.
    pub fn woken(&mut self) -> Vec<GoalId> {
        let now = self.now();
        let bound = self.heap.resolvent(now).iter();
        let mut ors: Vec<_> = bound.flat_map(|binding| self.watching(binding.var)).collect();
        let waits = |tree: &Self, or| {
            matches!(tree.phase(or), super::Phase::Waiting | super::Phase::Blocked)
        };
        ors.retain(|&or| !waits(self, or));
        self.at(now.previous(), |tree| ors.retain(|&or| waits(tree, or)));
        let mut goals: Vec<_> = ors.into_iter().map(|or| self.goal_of(or)).collect();
        goals.retain(|&goal| self.born(goal) < now);
        goals.sort_unstable_by_key(|&goal| self.goals[goal].serial);
        goals.dedup();
        goals
    }

    /// The goals that the last step made, and those whose or-nodes or verdict it changed.
    pub fn touched(&self) -> Vec<GoalId> {
        let now = self.now();
        let (start, end) = (self.moments[now.index()].before.log, self.checkpoint_after(now).log);
        let mut goals: Vec<_> = self.goal_of_step(now).into_iter().collect();
        let mut fresh = if now.index() == 0 { self.roots.clone() } else { Vec::new() };
        for &change in &self.log[start as usize..end as usize] {
            match change {
                Change::Phase(or, _)
                    if self.settled_at(or) == Some(now) || self.ors[or].opened == now =>
                {
                    goals.push(self.goal_of(or));
                    fresh.extend(self.children(or));
                }
                Change::Failed(goal) | Change::Revived(goal) => goals.push(goal),
                _ => {}
            }
        }
        while let Some(goal) = fresh.pop() {
            goals.push(goal);
            let at = fresh.len();
            fresh.extend(self.or_nodes(goal).flat_map(|or| self.children(or)));
            fresh[at..].reverse();
        }
        goals.dedup();
        goals.retain(|&goal| self.born(goal) <= now);
        goals
    }
}
