//! Which ancestors a goal can be closed against.

use super::{GoalId, OrId, Tree};
use crate::logic::ancestors::LoopKey;
use crate::program::{Callee, Component, Recursion};
use crate::term::Occurs;

/// Up to this many ancestors are simply walked.
const NEAR: u32 = 32;

/// How much work a search among ancestors may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// Little enough to do at every key.
    Glance,
    /// What one step may take.
    Step,
    Thorough,
}

impl Effort {
    fn budget(self) -> u64 {
        match self {
            Self::Glance => 600,
            Self::Step => 20_000,
            Self::Thorough => u64::MAX / 2,
        }
    }
}

/// Why no loop closes a goal.
#[derive(Clone, Copy, Debug)]
pub enum NoLoop {
    Inductive,
    AlreadyClosed,
    /// No ancestor has the same predicate.
    NoAncestor,
    /// This inductive goal lies on the way up.
    Through(GoalId),
    /// None unifies. This is the nearest.
    Clash(GoalId),
    /// There was too much to look at.
    Unsure,
}

impl NoLoop {
    pub fn is_unsure(self) -> bool {
        matches!(self, Self::Unsure)
    }
}

impl Tree {
    pub(super) fn component(&self, goal: GoalId) -> Option<Component> {
        let Callee::Defined(pred) = self.callee(goal) else { return None };
        Some(self.program.predicate(pred).component)
    }

    pub(super) fn is_recursive(&self, goal: GoalId) -> bool {
        matches!(self.callee(goal), Callee::Defined(pred) if self.program.predicate(pred).recursion != Recursion::None)
    }

    /// Whether a cycle of calls is all coinductive or all inductive, if it is either.
    pub(super) fn uniform_marking(&self, component: Component) -> Option<bool> {
        match self.epoch().coinductive.get(&component) {
            None => Some(false),
            Some(&count) => (count == self.program.members(component).len()).then_some(true),
        }
    }

    /// The nearest inductive ancestor that is at least `top` deep. `Err` if the budget ran out.
    pub(super) fn obstacle(
        &self,
        goal: GoalId,
        top: u32,
        budget: u64,
    ) -> Result<Option<GoalId>, NoLoop> {
        if top >= self.run_start(goal)
            && self.component(goal).and_then(|component| self.uniform_marking(component))
                == Some(true)
        {
            return Ok(None);
        }
        for (ancestor, walked) in
            self.ancestors(goal).take_while(|&ancestor| self.depth(ancestor) >= top).zip(0..)
        {
            if !self.marking().lets_loops_through(self.callee(ancestor)) {
                return Ok(Some(ancestor));
            } else if walked >= budget {
                return Err(NoLoop::Unsure);
            }
        }
        Ok(None)
    }

    pub(super) fn cannot_loop(&mut self, goal: GoalId, effort: Effort) -> bool {
        self.loop_targets(goal, 1, effort).is_err_and(|why| !why.is_unsure())
    }

    /// Up to `wanted` ancestors that a loop could close the goal against, nearest first.
    pub fn loop_targets(
        &mut self,
        goal: GoalId,
        wanted: usize,
        effort: Effort,
    ) -> Result<Vec<GoalId>, NoLoop> {
        let Callee::Defined(pred) = self.callee(goal) else { return Err(NoLoop::Inductive) };
        if !self.marking().is_coinductive(pred) {
            return Err(NoLoop::Inductive);
        } else if self.looped(goal).is_some() {
            return Err(NoLoop::AlreadyClosed);
        }
        let budget = effort.budget();
        // Ancestors with the same predicate are all in the goal's run.
        let (top, obstacle, mut sure) = match self.obstacle(goal, self.run_start(goal), budget) {
            Ok(None) => (self.run_start(goal), None, true),
            Ok(Some(obstacle)) => (self.depth(obstacle) + 1, Some(obstacle), true),
            Err(_) => (self.depth(goal) - budget as u32, None, false),
        };
        let within = |tree: &Self, ancestor| tree.depth(ancestor) >= top;
        let is_like = |tree: &Self, ancestor| tree.callee(ancestor) == Callee::Defined(pred);

        let mut indexed = self.indexed_ancestors(goal, top, budget).map(Vec::into_iter);
        let (mut found, mut cursor, limit) = (Vec::new(), goal, self.heap.work() + budget);
        while found.len() < wanted {
            let next = match &mut indexed {
                Some(candidates) => candidates.next(),
                None => self.parent(cursor).filter(|&parent| within(self, parent)),
            };
            let Some(ancestor) = next else { break };
            cursor = ancestor;
            self.heap.add_work(1);
            let (a, b) = (self.term(goal), self.term(ancestor));
            match self
                .heap
                .unifiable_before(a, b, Occurs::Allow, limit)
                .filter(|_| !self.control.is_stopped())
            {
                Some(true) => found.push(ancestor),
                Some(false) => {}
                None => {
                    sure = false;
                    break;
                }
            }
        }
        if !found.is_empty() {
            return Ok(found);
        } else if !sure {
            return Err(NoLoop::Unsure);
        }
        let near = self.ancestors(goal).take(budget as usize);
        let like = near
            .take_while(|&ancestor| self.depth(ancestor) >= self.run_start(goal))
            .find(|&ancestor| is_like(self, ancestor));
        Err(match (like, obstacle) {
            (Some(like), _) if within(self, like) => NoLoop::Clash(like),
            (Some(_), Some(obstacle)) => NoLoop::Through(obstacle),
            _ => NoLoop::NoAncestor,
        })
    }

    /// The ancestors that the index cannot rule out, if that is the quicker way to find them.
    fn indexed_ancestors(&self, goal: GoalId, top: u32, budget: u64) -> Option<Vec<GoalId>> {
        let Callee::Defined(pred) = self.callee(goal) else { return None };
        let distance = self.depth(goal).checked_sub(top).filter(|&distance| distance > NEAR)?;
        let most = (budget / 16).min(u64::from(distance) / 4) as usize;
        let candidates = self.loop_index.candidates(&self.heap, pred, self.term(goal))?;
        let ors: Vec<_> = candidates.take(most + 1).collect();
        let is_on_the_way = |&or: &OrId| {
            let depth = self.depth(self.goal_of(or));
            (top..self.depth(goal)).contains(&depth)
                && self.parent_or(self.ancestor_at(goal, depth + 1)) == Some(or)
        };
        (ors.len() <= most)
            .then(|| ors.into_iter().filter(is_on_the_way).map(|or| self.goal_of(or)).collect())
    }

    /// Where a goal is to be filed, if it could ever be the ancestor in a loop.
    pub(super) fn loop_key(&self, goal: GoalId) -> Option<LoopKey> {
        let Callee::Defined(pred) = self.callee(goal) else { return None };
        self.is_recursive(goal).then(|| LoopKey::new(&self.heap, pred, self.term(goal)))
    }
}
