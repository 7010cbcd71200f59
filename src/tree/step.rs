//! The three kinds of step: a transition, a loop and a change of marking.

use super::classify::{Attempt, Zeal};
use super::undo::Change;
use super::{Epoch, GoalId, GoalRef, Loop, Moment, Name, NoLoop, OrId, Phase, Tree, Unreachable};
use crate::evidence::Rule;
use crate::program::{Callee, PredId, Recursion};
use crate::term::{Occurs, Time};

/// A step, in a form that can be taken again on a fresh tree.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Action {
    Transition {
        goal: GoalRef,
        or: u32,
    },
    /// Against the ancestor this many goals up.
    Loop {
        goal: GoalRef,
        up: u32,
    },
    Mark {
        pred: PredId,
        coinductive: bool,
    },
}

/// Why a step cannot be taken. Nothing has changed.
#[derive(Clone, Copy, Debug)]
pub enum Refusal {
    Unreachable(Unreachable),
    /// The head matches already.
    Matches,
    NotAncestor,
    /// The goal is inductive or closed, or this ancestor is inductive or does not unify.
    NoLoop(GoalId, NoLoop),
    SameMarking,
    /// The loop made at this time runs through the predicate.
    LoopThrough(Time),
    /// This negation or condition was settled under the present marking, and would change.
    Unsettles(GoalId),
}

impl From<Unreachable> for Refusal {
    fn from(why: Unreachable) -> Self {
        Self::Unreachable(why)
    }
}

enum Checked {
    Transition(OrId),
    Loop(GoalId, GoalId),
    Mark(PredId, bool),
}

impl Tree {
    /// Takes a step from the time in view. If it can be taken, any later steps are forgotten.
    pub fn apply(&mut self, action: &Action) -> Result<(), Refusal> {
        if self.now() < self.tip() {
            // Only the tip can try harder on a waiting goal.
            match self.check(action) {
                Ok(_) | Err(Refusal::Unreachable(Unreachable::Waiting(_))) => {
                    self.rewind(self.now())
                }
                Err(refusal) => return Err(refusal),
            }
        }
        let checked = self.check(action)?;
        let (before, from) = (self.checkpoint(), self.now());
        self.moments.push(Moment { before, goal: Name::NONE, default: None, observed: 0 });
        self.view(self.tip());
        let done = match checked {
            Checked::Transition(or) => self.transition(or),
            Checked::Loop(goal, ancestor) => {
                self.close(goal, ancestor);
                Ok(())
            }
            Checked::Mark(pred, coinductive) => self.mark(pred, coinductive),
        };
        match done {
            Ok(()) => self.finish_step(),
            Err(_) => self.rewind(from),
        }
        done
    }

    pub(super) fn finish_step(&mut self) {
        self.grow_fresh();
        self.sum_up();
    }

    fn check(&mut self, action: &Action) -> Result<Checked, Refusal> {
        match *action {
            Action::Transition { ref goal, or } => {
                let goal = self.reach(goal)?;
                let or = self.find_or(goal, or)?;
                if self.phase(or) == Phase::Open {
                    Ok(Checked::Transition(or))
                } else {
                    Err(Refusal::Matches)
                }
            }
            Action::Loop { ref goal, up } => {
                let goal = self.reach(goal)?;
                let depth = self
                    .depth(goal)
                    .checked_sub(up)
                    .filter(|_| up > 0)
                    .ok_or(Refusal::NotAncestor)?;
                let ancestor = self.ancestor_at(goal, depth);
                self.check_loop(goal, ancestor).map_err(|why| Refusal::NoLoop(goal, why))?;
                Ok(Checked::Loop(goal, ancestor))
            }
            Action::Mark { pred, coinductive }
                if self.marking().is_coinductive(pred) == coinductive =>
            {
                Err(Refusal::SameMarking)
            }
            Action::Mark { pred, coinductive } => match self.loop_through(pred) {
                Some(time) => Err(Refusal::LoopThrough(time)),
                None => Ok(Checked::Mark(pred, coinductive)),
            },
        }
    }

    fn check_loop(&mut self, goal: GoalId, ancestor: GoalId) -> Result<(), NoLoop> {
        if self.looped(goal).is_some() {
            Err(NoLoop::AlreadyClosed)
        } else if !self.is_coinductive(goal) {
            Err(NoLoop::Inductive)
        } else if let Some(obstacle) = self.obstacle(goal, self.depth(ancestor), u64::MAX)? {
            Err(NoLoop::Through(obstacle))
        } else if !self.heap.unifiable(self.term(goal), self.term(ancestor), Occurs::Allow) {
            Err(NoLoop::Clash(ancestor))
        } else {
            Ok(())
        }
    }

    /// The time of the first loop that runs through a predicate.
    fn loop_through(&self, pred: PredId) -> Option<Time> {
        let component = Some(self.program.predicate(pred).component);
        let runs_through = |goal: GoalId, ancestor| {
            let way =
                self.lineage(goal).take((self.depth(goal) - self.depth(ancestor)) as usize + 1);
            self.component(goal) == component
                && way.map(|goal| self.callee(goal)).any(|callee| callee == Callee::Defined(pred))
        };
        let loops = self.loops.iter().filter(|(_, closed)| closed.time <= self.now());
        loops
            .filter(|&(&goal, closed)| runs_through(goal, closed.ancestor))
            .map(|(_, closed)| closed.time)
            .min()
    }

    fn transition(&mut self, or: OrId) -> Result<(), Refusal> {
        let (goal, start, top) = (self.goal_of(or), self.heap.mark(), self.heap.top());
        let key = self.loop_key(goal);
        let Attempt::Unified { body, .. } =
            self.attempt(self.term(goal), self.rule(or), Occurs::Check, Zeal::Full)
        else {
            // Only a stop can keep an open condition from being settled again.
            self.heap.undo(start);
            return Err(Unreachable::Waiting(goal).into());
        };
        self.heap.commit(start);
        let goals = self.build(body);
        self.become_clause(or, &goals, top, key);
        self.spread(or);
        self.refresh(goal);
        self.wake(goal);
        Ok(())
    }

    fn close(&mut self, goal: GoalId, ancestor: GoalId) {
        let start = self.heap.mark();
        self.heap.unify(self.term(goal), self.term(ancestor), Occurs::Note);
        self.heap.commit(start);
        self.log.push(Change::Looped(goal));
        self.loops.insert(goal, Loop { ancestor, time: self.now() });
        self.prove_by_loop(goal, ancestor);
        self.wake(goal);
    }

    /// Finishes a step on a goal: looks again at the or-nodes that wait on what it bound.
    fn wake(&mut self, goal: GoalId) {
        let tip = self.tip();
        self.moments[tip.index()].goal = self.give_name(goal);
        let mut woken: Vec<_> = self
            .heap
            .resolvent(tip)
            .iter()
            .flat_map(|binding| self.watching(binding.var))
            .collect();
        woken.sort_unstable_by_key(|&or| (self.goals[self.goal_of(or)].serial, self.number(or)));
        woken.dedup();
        woken.into_iter().for_each(|or| self.reconsider(or, Zeal::Casual));
    }

    fn mark(&mut self, pred: PredId, coinductive: bool) -> Result<(), Refusal> {
        let mut marking = self.marking().clone();
        marking.set(pred, coinductive);
        self.epochs.push(Epoch::new(
            &self.program,
            self.latest_epoch().setup.reach.clone(),
            self.tip(),
            marking,
        ));
        self.refile();
        if self.program.predicate(pred).recursion == Recursion::None {
            return Ok(());
        }
        if self.growth.has_questions {
            self.ask_again()?;
        }
        let mut exhausted: Vec<_> = self.agenda.exhausted.iter().copied().collect();
        exhausted.sort_unstable_by_key(|&goal| std::cmp::Reverse(self.goals[goal].serial));
        exhausted.into_iter().for_each(|goal| self.review(goal));
        Ok(())
    }

    /// A negation depends on the marking, and the tree cannot take back one that it has settled.
    fn ask_again(&mut self) -> Result<(), Refusal> {
        let mut asking: Vec<_> =
            self.goals.keys().filter(|&goal| self.is_explored(goal) && self.asks(goal)).collect();
        asking.sort_unstable_by_key(|&goal| self.goals[goal].serial);
        let mut waiting = Vec::new();
        for goal in asking {
            if let Some(or) = self.stored_ors(goal).find(|&or| self.ors[or].phase == Phase::Waiting)
            {
                waiting.extend(std::iter::successors(Some(or), |&or| self.next_or(or)));
                continue;
            }
            for rule in self.rules(self.term(goal)) {
                let was_closed = !self
                    .stored_ors(goal)
                    .any(|or| self.rule(or) == rule && self.ors[or].phase != Phase::Closed);
                if !self.stands(goal, rule, was_closed) {
                    return Err(Refusal::Unsettles(goal));
                }
            }
        }
        waiting.into_iter().for_each(|or| self.reconsider(or, Zeal::Casual));
        Ok(())
    }

    fn stands(&mut self, goal: GoalId, rule: Rule, was_closed: bool) -> bool {
        let (phase, _) = self.classify(self.term(goal), rule, Zeal::Full);
        phase != Phase::Waiting && phase.is_closed() == was_closed
    }
}
