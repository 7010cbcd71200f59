//! Undoing steps, so that another branch of history can grow in their place.

use super::{GoalId, Name, OrId, Phase, Tree};
use crate::term::Time;

/// A change to a node that was there before the present step. Younger nodes are simply dropped.
#[derive(Clone, Copy)]
pub(super) enum Change {
    Explored(GoalId),
    /// With the phase before.
    Phase(OrId, Phase),
    Dead(OrId),
    Proved(GoalId, Time),
    Inductive(GoalId, Time),
    Failed(GoalId),
    Revived(GoalId),
    Moot(GoalId),
    Looped(GoalId),
}

/// The lengths of everything that grows like a stack.
#[derive(Clone, Copy, Default)]
pub(super) struct Checkpoint {
    pub log: u32,
    pub top: u32,
    pub goals: u32,
    pub watchers: u32,
    pub named: u32,
}

impl Tree {
    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            log: self.log.len() as u32,
            top: self.heap.top(),
            goals: self.goals.len() as u32,
            watchers: self.watchers.len(),
            named: self.named.len() as u32,
        }
    }

    /// The state at the end of a time, before the next step.
    pub(super) fn checkpoint_after(&self, time: Time) -> Checkpoint {
        self.moments
            .get(time.next().index())
            .map_or_else(|| self.checkpoint(), |moment| moment.before)
    }

    /// Logs a change to a goal or to one of its or-nodes.
    pub(super) fn note(&mut self, goal: GoalId, change: Change) {
        if self.goals[goal].serial < self.moments[self.tip().index()].before.goals {
            self.log.push(change);
        }
    }

    /// Makes a time the tip, and forgets the steps after it. What was explored since goes too.
    pub fn rewind(&mut self, time: Time) {
        if time >= self.tip() {
            return self.view(time);
        }
        let kept = self.checkpoint_after(time);
        self.moments.truncate(time.next().index());
        let marked = self.latest_epoch().since > time;
        self.epochs.retain(|epoch| epoch.since <= time);
        for goal in self.named.drain(kept.named as usize..) {
            self.goals[goal].name = Name::NONE;
        }
        let mut touched = Vec::new();
        while self.log.len() > kept.log as usize
            && let Some(change) = self.log.pop()
        {
            let goal = self.revert(change);
            if self.goals[goal].serial < kept.goals {
                touched.push(goal);
            }
        }
        self.watchers.truncate(kept.watchers);
        self.loop_index
            .chains
            .pop_while(|or| self.ors.get(or).is_none_or(|or| or.phase != Phase::Clause));
        self.names.forget(kept.top);
        self.shortcuts.rewind(time, kept.top);
        self.heap.rewind(time, kept.top);
        self.heap.set_now(time);
        self.agenda.counted = None;
        touched.into_iter().for_each(|goal| self.refresh(goal));
        if marked {
            self.refile();
        }
        self.revision += 1;
        self.sum_up();
    }

    /// Undoes a change, and returns the goal that it was about.
    fn revert(&mut self, change: Change) -> GoalId {
        let goal = self.subject(change);
        let node = &mut self.goals[goal];
        match change {
            Change::Explored(_) => {
                let ors = self.stored_ors(goal).collect();
                self.drop_nodes(ors, Vec::new());
                self.belated.remove(&goal);
                let node = &mut self.goals[goal];
                (node.explored, node.first_or, node.live_ors, node.open_ors) = (false, None, 0, 0);
            }
            Change::Phase(or, old) => self.revert_phase(or, old),
            Change::Dead(or) => self.flip_dead(or),
            Change::Proved(_, old) => {
                node.proved = old;
                if old == Time::NEVER {
                    self.assumptions.remove(&goal);
                }
            }
            Change::Inductive(_, old) => node.inductive = old,
            Change::Failed(_) => node.failed = Time::NEVER,
            Change::Revived(_) => {
                let spell = self.past_failures.get_mut(&goal).and_then(Vec::pop);
                node.failed = spell.map_or(Time::NEVER, |spell| spell.from);
            }
            Change::Moot(_) => node.moot = !node.moot,
            Change::Looped(_) => _ = self.loops.remove(&goal),
        }
        goal
    }

    pub(super) fn subject(&self, change: Change) -> GoalId {
        use Change::{Dead, Explored, Failed, Inductive, Looped, Moot, Phase, Proved, Revived};
        match change {
            Phase(or, _) | Dead(or) => self.goal_of(or),
            Explored(goal)
            | Failed(goal)
            | Revived(goal)
            | Moot(goal)
            | Looped(goal)
            | Proved(goal, _)
            | Inductive(goal, _) => goal,
        }
    }

    fn revert_phase(&mut self, or: OrId, old: Phase) {
        let node = &mut self.ors[or];
        let (new, first_child) = (std::mem::replace(&mut node.phase, old), node.first_child.take());
        node.settled = Time::NEVER;
        if old == Phase::Waiting {
            node.opened = Time::NEVER;
        }
        let open = &mut self.goals[node.goal].open_ors;
        *open = *open + u32::from(old == Phase::Open) - u32::from(new == Phase::Open);
        if let Some(spells) = self.blocked.get_mut(&or) {
            if new == Phase::Blocked {
                spells.pop();
            }
            match spells.last_mut() {
                Some(spell) if old == Phase::Blocked => spell.until = Time::NEVER,
                Some(_) => {}
                None => _ = self.blocked.remove(&or),
            }
        }
        let children = std::iter::successors(first_child, |&goal| self.next_goal(goal)).collect();
        self.drop_nodes(Vec::new(), children);
    }

    /// Removes nodes and everything under them.
    fn drop_nodes(&mut self, mut ors: Vec<OrId>, mut goals: Vec<GoalId>) {
        loop {
            if let Some(or) = ors.pop() {
                goals.extend(std::iter::successors(self.ors[or].first_child, |&goal| {
                    self.next_goal(goal)
                }));
                self.ors.remove(or);
                self.blocked.remove(&or);
            } else if let Some(goal) = goals.pop() {
                ors.extend(self.stored_ors(goal));
                self.goals.remove(goal);
                self.agenda.remove(goal);
                self.agenda.exhausted.remove(&goal);
                self.assumptions.remove(&goal);
                self.past_failures.remove(&goal);
                self.belated.remove(&goal);
            } else {
                return;
            }
        }
    }
}
