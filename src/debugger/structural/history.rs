//! The steps of a derivation, as a tree in one vector, and the line through it that is in use.
//!
//! Nothing is ever removed. A step holds what is needed to take it again, not what it did.

use rustc_hash::FxHashMap;

use crate::debugger::StepId;
use crate::program::{Marked, PredId};
use crate::term::Time;
use crate::tree::{Action, GoalRef, Hop, Name};

#[derive(Clone, Copy)]
enum Kind {
    Start,
    Transition {
        anchor: Name,
        or: u32,
    },
    Loop {
        anchor: Name,
        up: u32,
    },
    /// The first `split` hops are the goal's, and the rest the target's.
    Cite {
        anchor: Name,
        target: Name,
        split: u32,
    },
    Mark {
        pred: PredId,
        marked: Marked,
    },
}

struct Step {
    parent: StepId,
    time: Time,
    /// Where its hops end in `History::hops`. They start where those of the step before end.
    hops_end: u32,
    kind: Kind,
}

pub struct History {
    steps: Vec<Step>,
    hops: Vec<Hop>,
    /// The children of each step, but for the one that follows it in number.
    later_children: FxHashMap<StepId, Vec<StepId>>,
    /// From the start to the end of one branch.
    line: Vec<StepId>,
}

impl Default for History {
    fn default() -> Self {
        let start =
            Step { parent: StepId::START, time: Time::START, hops_end: 0, kind: Kind::Start };
        Self {
            steps: vec![start],
            hops: Vec::new(),
            later_children: FxHashMap::default(),
            line: vec![StepId::START],
        }
    }
}

impl History {
    pub fn last(&self) -> StepId {
        StepId(self.steps.len() as u32 - 1)
    }

    pub fn parent(&self, step: StepId) -> StepId {
        self.steps[step.0 as usize].parent
    }

    pub fn time(&self, step: StepId) -> Time {
        self.steps[step.0 as usize].time
    }

    /// Oldest first.
    pub fn children(&self, step: StepId) -> impl Iterator<Item = StepId> {
        let next = Some(StepId(step.0 + 1))
            .filter(|&next| next <= self.last() && self.parent(next) == step);
        next.into_iter().chain(self.later_children.get(&step).into_iter().flatten().copied())
    }

    pub fn action(&self, step: StepId) -> Option<Action> {
        let start = self.steps[(step.0 as usize).checked_sub(1)?].hops_end as usize;
        let Step { hops_end, kind, .. } = self.steps[step.0 as usize];
        let goal = |anchor| GoalRef { anchor, hops: self.hops[start..hops_end as usize].into() };
        match kind {
            Kind::Start => None,
            Kind::Cite { anchor, target, split } => {
                let mut goal = goal(anchor);
                let target =
                    GoalRef { anchor: target, hops: goal.hops.drain(split as usize..).collect() };
                Some(Action::Cite { goal, target })
            }
            Kind::Transition { anchor, or } => Some(Action::Transition { goal: goal(anchor), or }),
            Kind::Loop { anchor, up } => Some(Action::Loop { goal: goal(anchor), up }),
            Kind::Mark { pred, marked } => Some(Action::Mark { pred, marked }),
        }
    }

    /// Adds a step, without changing the line.
    pub fn add(&mut self, parent: StepId, action: &Action) -> StepId {
        let (kind, hops) = match *action {
            Action::Transition { ref goal, or } => {
                (Kind::Transition { anchor: goal.anchor, or }, &goal.hops[..])
            }
            Action::Cite { ref goal, ref target } => {
                self.hops.extend_from_slice(&goal.hops);
                let split = goal.hops.len() as u32;
                (Kind::Cite { anchor: goal.anchor, target: target.anchor, split }, &target.hops[..])
            }
            Action::Loop { ref goal, up } => {
                (Kind::Loop { anchor: goal.anchor, up }, &goal.hops[..])
            }
            Action::Mark { pred, marked } => (Kind::Mark { pred, marked }, &[][..]),
        };
        self.hops.extend_from_slice(hops);
        let step = StepId(self.steps.len() as u32);
        if parent != self.last() {
            self.later_children.entry(parent).or_default().push(step);
        }
        self.steps.push(Step {
            parent,
            time: self.time(parent).next(),
            hops_end: self.hops.len() as u32,
            kind,
        });
        step
    }

    pub fn at(&self, time: Time) -> StepId {
        self.line[time.index()]
    }

    /// The time of the line's last step.
    pub fn end(&self) -> Time {
        Time(self.line.len() as u32 - 1)
    }

    pub fn is_on_line(&self, step: StepId) -> bool {
        self.line.get(self.time(step).index()) == Some(&step)
    }

    /// The last time that the way to a step shares with the line.
    pub fn fork_of(&self, mut step: StepId) -> Time {
        while !self.is_on_line(step) {
            step = self.parent(step);
        }
        self.time(step)
    }

    /// Makes the line run through a step, and on through the newest steps after it.
    /// Returns the last time that it shares with the line before.
    pub fn lead_through(&mut self, step: StepId) -> Time {
        if self.is_on_line(step)
            && (self.at(self.end()) != step || self.children(step).next().is_none())
        {
            return self.end();
        }
        let upwards = std::iter::successors(Some(step), |&step| Some(self.parent(step)));
        let off_line: Vec<_> = upwards.take_while(|&step| !self.is_on_line(step)).collect();
        let shared = Time(self.time(step).0 - off_line.len() as u32);
        self.line.truncate(shared.next().index());
        self.line.extend(off_line.into_iter().rev());
        while let Some(newest) = self.children(self.at(self.end())).last() {
            self.line.push(newest);
        }
        shared
    }
}
