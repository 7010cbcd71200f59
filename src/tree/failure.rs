//! When a goal, and when the whole derivation, has failed.

use rustc_hash::FxHashSet;

use super::loops::Effort;
use super::{GoalId, OrId, Phase, Tree};
use crate::term::{Occurs, Time};

impl Tree {
    /// Since when a goal has had no live or-node and no loop, if that is so at the tip.
    pub(super) fn failure_time(&mut self, goal: GoalId) -> Option<Time> {
        let node = &self.goals[goal];
        if !node.explored || node.live_ors > 0 || node.proved != Time::NEVER {
            return None;
        }
        let deaths = self.stored_ors(goal).map(|or| self.death_time(or));
        let exhausted =
            deaths.fold(self.belated.get(&goal).copied().unwrap_or(self.born(goal)), Time::max);
        // A goal that unifies with an ancestor also unifies with the ancestor's clause.
        let Some(watcher) = self.goals[goal].first_or.filter(|_| self.is_recursive(goal)) else {
            return Some(exhausted);
        };
        match self.loop_targets(goal, 1, Effort::Step) {
            Ok(ancestors) => {
                let mark = self.heap.mark();
                self.heap.unify(self.term(goal), self.term(ancestors[0]), Occurs::Allow);
                let vars = self.involved(mark);
                self.heap.undo(mark);
                self.watch(watcher, &vars);
                None
            }
            Err(why) if why.is_unsure() => None,
            Err(_) => {
                let since = exhausted.max(self.latest_epoch().since);
                let sure = since == self.now()
                    || self.at(since, |tree| tree.cannot_loop(goal, Effort::Step));
                Some(if sure { since } else { self.now() })
            }
        }
    }

    fn death_time(&self, or: OrId) -> Time {
        let first_failure = self.children(or).map(|goal| self.goals[goal].failed).min();
        first_failure.or(self.settled_at(or)).unwrap_or(Time::NEVER).min(self.now())
    }

    /// A goal of the query that no further step can prove.
    pub fn failed_root(&self) -> Option<GoalId> {
        let mut failed = self.roots.iter().copied().filter(|&root| self.failed_at(root).is_some());
        if self.blocked.is_empty() {
            return failed.next();
        }
        failed.find(|&root| self.fails_even_on_cycles(root) || !self.may_tie_a_cycle())
    }

    /// Whether a goal has failed, and no cycle that is tied later can bring it back.
    pub fn fails_for_good(&self, goal: GoalId) -> bool {
        self.failed_at(goal).is_some()
            && (self.blocked.is_empty()
                || !self.query_may_tie_a_cycle()
                || self.fails_even_on_cycles(goal))
    }

    /// Whether only the occurs check closes one of a goal's or-nodes.
    pub fn has_blocked_or(&self, goal: GoalId) -> bool {
        !self.blocked.is_empty() && self.or_nodes(goal).any(|or| self.phase(or) == Phase::Blocked)
    }

    /// Whether proving the query may lead to an `=` or a loop.
    pub fn query_may_tie_a_cycle(&self) -> bool {
        let setup = &self.epoch().setup;
        self.roots.iter().any(|&root| setup.may_tie_a_cycle(&self.heap, self.term(root)))
    }

    /// Whether a failure stands even if every or-node that the occurs check closed comes back.
    fn fails_even_on_cycles(&self, root: GoalId) -> bool {
        let mut order = vec![root];
        for at in 0.. {
            let Some(&goal) = order.get(at) else { break };
            let below = self.or_nodes(goal).flat_map(|or| self.children(or));
            order.extend(below.filter(|&child| self.failed_at(child).is_some()));
        }
        let mut sure = FxHashSet::default();
        for goal in order.into_iter().rev() {
            let dead = |or| {
                self.phase(or) == Phase::Closed
                    || self.children(or).any(|child| sure.contains(&child))
            };
            if self.or_nodes(goal).all(dead) {
                sure.insert(goal);
            }
        }
        sure.contains(&root)
    }

    /// Whether some step that is still possible could lead to an `=` or a loop.
    fn may_tie_a_cycle(&self) -> bool {
        let has_moves = |&goal: &GoalId| {
            !self.is_explored(goal)
                || self
                    .or_nodes(goal)
                    .any(|or| matches!(self.phase(or), Phase::Open | Phase::Waiting))
                || self.is_coinductive(goal)
                    && self.depth(goal) > 0
                    && self.failed_at(goal).is_none()
                    && self.looped(goal).is_none()
        };
        let setup = &self.epoch().setup;
        self.all_goals()
            .filter(has_moves)
            .any(|goal| setup.may_tie_a_cycle(&self.heap, self.term(goal)))
    }
}
