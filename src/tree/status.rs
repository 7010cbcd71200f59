//! Passing proofs and failures up the tree, and uselessness down it.
//!
//! A goal is proved once on a line, so all of this costs only what it changes.

use super::node::Spell;
use super::undo::Change;
use super::{GoalId, OrId, Phase, Tree};
use crate::term::Time;

impl Tree {
    /// Passes on what an or-node's new phase means for its goal, short of the goal's failure.
    pub(super) fn spread(&mut self, or: OrId) {
        self.update_dead(or);
        if self.ors[or].phase == Phase::Clause {
            self.raise_proof(or);
        }
    }

    fn raise_proof(&mut self, or: OrId) {
        let mut next = Some(or);
        while let Some(or) = next {
            let (goal, settled) = (self.goal_of(or), self.ors[or].settled);
            let (mut proved, mut inductive, mut assumes) = (settled, settled, u32::MAX);
            for child in self.children(or) {
                proved = proved.max(self.goals[child].proved);
                inductive = inductive.max(self.goals[child].inductive);
                if proved == Time::NEVER {
                    return;
                }
                if self.goals[child].inductive == Time::NEVER {
                    assumes =
                        assumes.min(self.assumptions.get(&child).copied().unwrap_or(u32::MAX));
                }
            }
            // A closed goal is a leaf, and what happens under it afterwards does not count.
            let closed = self.loops.get(&goal).map_or(Time::NEVER, |closed| closed.time);
            let [proved, inductive] =
                [proved, inductive].map(|time| if time < closed { time } else { Time::NEVER });
            next = self.parent_or(goal);
            if !self.prove(goal, proved, inductive, assumes) {
                return;
            }
        }
    }

    /// Records that a goal is closed against an ancestor at the tip.
    pub(super) fn prove_by_loop(&mut self, goal: GoalId, ancestor: GoalId) {
        if self.prove(goal, self.now(), Time::NEVER, self.depth(ancestor))
            && let Some(or) = self.parent_or(goal)
        {
            self.raise_proof(or);
        }
    }

    /// Lowers a goal's stamps, and says whether either changed.
    fn prove(&mut self, goal: GoalId, proved: Time, inductive: Time, assumes: u32) -> bool {
        let (was_proved, was_inductive) = (self.goals[goal].proved, self.goals[goal].inductive);
        self.agenda.proofs += 1;
        if inductive < was_inductive {
            self.note(goal, Change::Inductive(goal, was_inductive));
            self.goals[goal].inductive = inductive;
        }
        if proved < was_proved {
            self.note(goal, Change::Proved(goal, was_proved));
            self.goals[goal].proved = proved;
        }
        if was_proved == Time::NEVER && proved != Time::NEVER {
            if assumes < self.depth(goal) {
                self.assumptions.insert(goal, assumes);
            }
            self.update_need(goal);
        }
        proved < was_proved || inductive < was_inductive
    }

    /// Brings an or-node's deadness up to date, and says whether it changed.
    fn update_dead(&mut self, or: OrId) -> bool {
        let failed = |goal| self.goals[goal].failed != Time::NEVER;
        let dead = self.ors[or].phase.is_closed() || self.children(or).any(failed);
        if dead == self.ors[or].dead {
            return false;
        }
        self.note(self.goal_of(or), Change::Dead(or));
        self.flip_dead(or);
        self.update_moot(vec![or]);
        true
    }

    pub(super) fn flip_dead(&mut self, or: OrId) {
        let node = &mut self.ors[or];
        node.dead = !node.dead;
        let live = &mut self.goals[node.goal].live_ors;
        *live = if node.dead { *live - 1 } else { *live + 1 };
    }

    /// Decides afresh whether a goal has failed, and its ancestors if that changes anything.
    pub(super) fn review(&mut self, mut goal: GoalId) {
        loop {
            let was = self.goals[goal].failed;
            match (was, self.failure_time(goal)) {
                (Time::NEVER, Some(time)) => {
                    self.note(goal, Change::Failed(goal));
                    self.goals[goal].failed = time;
                }
                (Time::NEVER, None) | (_, Some(_)) => return self.refresh(goal),
                (from, None) => {
                    self.note(goal, Change::Revived(goal));
                    let until = self.now();
                    self.past_failures.entry(goal).or_default().push(Spell { from, until });
                    self.goals[goal].failed = Time::NEVER;
                }
            }
            self.update_need(goal);
            match self.parent_or(goal) {
                Some(or) if self.update_dead(or) => goal = self.goal_of(or),
                _ => return,
            }
        }
    }

    pub(super) fn is_needed(&self, goal: GoalId) -> bool {
        let goal = &self.goals[goal];
        !goal.moot && goal.proved == Time::NEVER && goal.failed == Time::NEVER
    }

    /// Whether the goals under an or-node are useless to a proof.
    pub(super) fn makes_moot(&self, or: OrId) -> bool {
        self.ors[or].dead || !self.is_needed(self.goal_of(or))
    }

    fn update_need(&mut self, goal: GoalId) {
        self.refresh(goal);
        self.update_moot(
            self.stored_ors(goal).filter(|&or| self.ors[or].first_child.is_some()).collect(),
        );
    }

    fn update_moot(&mut self, mut pending: Vec<OrId>) {
        while let Some(or) = pending.pop() {
            let (moot, mut next) = (self.makes_moot(or), self.ors[or].first_child);
            while let Some(goal) = next {
                next = self.next_goal(goal);
                // A proved goal stays proved, and everything under it is moot already.
                if self.goals[goal].moot != moot && self.goals[goal].proved == Time::NEVER {
                    self.note(goal, Change::Moot(goal));
                    self.goals[goal].moot = moot;
                    self.refresh(goal);
                    pending.extend(self.stored_ors(goal));
                }
            }
        }
    }
}
