//! The phase of each or-node and the verdict on each goal, as of the time in view.

use super::Store;
use crate::program::Callee;
use crate::term::Time;
use crate::tree::parts::ids::{GoalId, OrId, Phase};
use crate::tree::parts::loops::{Closing, Reference};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum GoalState {
    Unexplored,
    Open,
    Waiting,
    Proved,
    /// Proved only as part of a proof of the ancestor at this depth, which a loop closes on.
    /// What leans on a lemma has depth 0.
    Assuming(u32),
    /// Proved but for citations whose targets are still open.
    Provisional,
    Looped(GoalId),
    Failed,
}

impl Store {
    #[inline]
    pub fn phase(&self, or: OrId) -> Phase {
        self.phases.at(or, self.now())
    }

    pub fn open_ors(&self, goal: GoalId) -> impl Iterator<Item = OrId> {
        self.or_nodes(goal).filter(|&or| self.phase(or) == Phase::Open)
    }

    /// Whether only the occurs check closes one of a goal's or-nodes.
    pub fn has_blocked_or(&self, goal: GoalId) -> bool {
        self.phases.any_blocked() && self.or_nodes(goal).any(|or| self.phase(or) == Phase::Blocked)
    }

    /// The or-nodes that wait at the tip. Only a built-in goal has any, and it has at most two.
    #[inline]
    pub(in crate::tree) fn waiting_ors(&self, goal: GoalId) -> impl Iterator<Item = OrId> {
        self.nodes.ors(goal).take(2).filter(|&or| self.phases.latest(or) == Phase::Waiting)
    }

    /// Whether it has any.
    #[inline]
    pub(in crate::tree) fn is_waiting(&self, goal: GoalId) -> bool {
        !matches!(self.callee(goal), Callee::Defined(_)) && self.waiting_ors(goal).next().is_some()
    }

    /// When an or-node became a clause or closed.
    pub fn settled_at(&self, or: OrId) -> Option<Time> {
        self.phases.settled(or).by(self.now()).or_else(|| self.phases.blocked_since(or, self.now()))
    }

    /// The loop or citation that has made the goal a leaf.
    #[inline]
    pub fn closed(&self, goal: GoalId) -> Option<Reference> {
        self.loops.get(goal).filter(|closed| closed.time <= self.now())
    }

    /// The ancestor that a loop has closed the goal against.
    #[inline]
    pub fn looped(&self, goal: GoalId) -> Option<GoalId> {
        self.closed(goal).filter(|closed| closed.kind == Closing::Loop).map(|closed| closed.target)
    }

    /// The goal that this one cites.
    #[inline]
    pub fn cited(&self, goal: GoalId) -> Option<GoalId> {
        self.closed(goal).filter(|it| it.kind == Closing::Citation).map(|closed| closed.target)
    }

    /// Each goal that a citation closes, with its target, oldest first.
    pub fn citations(&self) -> impl Iterator<Item = (GoalId, GoalId)> {
        self.loops.citing().iter().map_while(|&goal| Some((goal, self.cited(goal)?)))
    }

    pub fn has_citations(&self) -> bool {
        self.citations().next().is_some()
    }

    /// Whether a proof of it is known that leans on no open goal, above it or elsewhere.
    pub(in crate::tree) fn is_secure(&self, goal: GoalId) -> bool {
        self.is_proved_inductively(goal) || self.citations.secured(goal, self.now()).is_some()
    }

    /// Whether it has a proof if every loop and citation under it is taken on trust.
    pub(in crate::tree) fn is_complete(&self, goal: GoalId) -> bool {
        self.proved_at(goal).is_some() || self.citations.is_provisional(goal, self.now())
    }

    pub fn or_is_complete(&self, or: OrId) -> bool {
        self.phase(or) == Phase::Clause && self.children(or).all(|goal| self.is_complete(goal))
    }

    /// Whether a proof still needs something done about a goal, at the tip.
    #[inline]
    pub(in crate::tree) fn is_needed(&self, goal: GoalId) -> bool {
        self.verdicts.is_at_stake(goal) && self.loops.get(goal).is_none()
    }

    /// Whether the goals under an or-node are useless to its goal, at the tip.
    #[inline]
    pub(in crate::tree) fn makes_needless(&self, or: OrId) -> bool {
        self.verdicts.is_dead(or) || !self.is_needed(self.goal_of(or))
    }

    #[inline]
    pub fn proved_at(&self, goal: GoalId) -> Option<Time> {
        self.verdicts.proved(goal).at_all.by(self.now())
    }

    #[inline]
    pub(in crate::tree) fn is_proved_inductively(&self, goal: GoalId) -> bool {
        self.verdicts.proved(goal).inductively <= self.now()
    }

    pub fn failed_at(&self, goal: GoalId) -> Option<Time> {
        self.verdicts.failure_at(goal, self.now())
    }

    /// Whether a goal has all the or-nodes that were open at the time in view.
    #[inline]
    pub fn is_explored(&self, goal: GoalId) -> bool {
        self.phases.is_explored(goal)
            && self.phases.abridged_since(goal).is_none_or(|since| since <= self.now())
    }

    /// Whether its proof may use a lemma. Only the checker can tell whether that holds.
    fn leans_on_a_lemma(&self, goal: GoalId) -> bool {
        self.proved_at(goal).is_some()
            && !self.is_proved_inductively(goal)
            && self.hypotheses().lemmas_used_by(self.now()).next().is_some()
    }

    pub fn state(&self, goal: GoalId) -> GoalState {
        if let Some(ancestor) = self.looped(goal) {
            GoalState::Looped(ancestor)
        } else if self.depth(goal) == 0 && self.leans_on_a_lemma(goal) {
            GoalState::Assuming(0)
        } else if self.is_secure(goal) {
            GoalState::Proved
        } else if self.proved_at(goal).is_some() {
            self.verdicts.assumption(goal).map_or(GoalState::Proved, GoalState::Assuming)
        } else if self.failed_at(goal).is_some() {
            GoalState::Failed
        } else if self.citations.is_provisional(goal, self.now()) {
            GoalState::Provisional
        } else if !self.is_explored(goal) {
            GoalState::Unexplored
        } else if self.or_nodes(goal).take(2).any(|or| self.phase(or) == Phase::Waiting) {
            GoalState::Waiting
        } else {
            GoalState::Open
        }
    }

    pub fn or_is_proved(&self, or: OrId) -> bool {
        self.phase(or) == Phase::Clause
            && self.children(or).all(|goal| self.proved_at(goal).is_some())
    }

    /// Whether an or-node is closed, or is a clause with a failed goal.
    pub fn or_is_dead(&self, or: OrId) -> bool {
        self.phase(or).is_closed() || self.children(or).any(|goal| self.failed_at(goal).is_some())
    }

    pub fn is_proved(&self) -> bool {
        self.roots.iter().all(|&root| self.proved_at(root).is_some())
    }
}
