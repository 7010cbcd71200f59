//! What the step at the time in view changed.

use super::undo::Change;
use super::{GoalId, Tree};

impl Tree {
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
