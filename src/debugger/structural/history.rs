//! The steps of a derivation, as a tree in one vector, and the line through it that is in use.
//!
//! Nothing is ever removed. A step holds what is needed to take it again, not what it did.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::debugger::StepId;
use crate::program::{Marked, PredId};
use crate::support::numbers::Numbers;
use crate::term::Time;
use crate::tree::{Action, GoalRef, Hop, Name};

/// The first number of an action, which says how to read the rest.
mod kind {
    pub const TRANSITION: u32 = 0;
    pub const LOOP: u32 = 1;
    pub const CITE: u32 = 2;
    pub const MARK: u32 = 3;
}

struct Step {
    parent: StepId,
    time: Time,
    /// Its place in `History::actions`.
    action: u32,
}

pub struct History {
    steps: Vec<Step>,
    actions: Numbers,
    /// What the changes of marking are. Their actions give a position here.
    marks: Vec<(PredId, Marked)>,
    /// The children of each step, but for the one that follows it in number.
    later_children: FxHashMap<StepId, Vec<StepId>>,
    /// From the start to the end of one branch.
    line: Vec<StepId>,
}

impl Default for History {
    fn default() -> Self {
        Self {
            steps: vec![Step { parent: StepId::START, time: Time::START, action: 0 }],
            actions: Numbers::default(),
            marks: Vec::new(),
            later_children: FxHashMap::default(),
            line: vec![StepId::START],
        }
    }
}

fn write_goal(numbers: &mut Numbers, goal: &GoalRef) {
    numbers.push(goal.anchor.0);
    numbers.push(goal.hops.len() as u32);
    for hop in &goal.hops {
        numbers.push(hop.or);
        numbers.push(hop.goal);
    }
}

#[inline]
fn read_goal(numbers: &mut impl Iterator<Item = u32>) -> Option<GoalRef> {
    let mut goal = GoalRef { anchor: Name(numbers.next()?), hops: SmallVec::new() };
    for _ in 0..numbers.next()? {
        goal.hops.push(Hop { or: numbers.next()?, goal: numbers.next()? });
    }
    Some(goal)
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
        let place = (step != StepId::START).then(|| self.steps[step.0 as usize].action as usize)?;
        let numbers = &mut self.actions.read_from(place).map(|number| number as u32);
        Some(match numbers.next()? {
            kind::TRANSITION => {
                Action::Transition { goal: read_goal(numbers)?, or: numbers.next()? }
            }
            kind::LOOP => Action::Loop { goal: read_goal(numbers)?, up: numbers.next()? },
            kind::CITE => Action::Cite { goal: read_goal(numbers)?, target: read_goal(numbers)? },
            _ => {
                let (pred, marked) = self.marks[numbers.next()? as usize];
                Action::Mark { pred, marked }
            }
        })
    }

    /// Adds a step, without changing the line.
    pub fn add(&mut self, parent: StepId, action: &Action) -> StepId {
        let step = StepId(self.steps.len() as u32);
        if parent != self.last() {
            self.later_children.entry(parent).or_default().push(step);
        }
        self.steps.push(Step {
            parent,
            time: self.time(parent).next(),
            action: self.actions.end() as u32,
        });
        let numbers = &mut self.actions;
        match *action {
            Action::Transition { ref goal, or } => {
                numbers.push(kind::TRANSITION);
                write_goal(numbers, goal);
                numbers.push(or);
            }
            Action::Loop { ref goal, up } => {
                numbers.push(kind::LOOP);
                write_goal(numbers, goal);
                numbers.push(up);
            }
            Action::Cite { ref goal, ref target } => {
                numbers.push(kind::CITE);
                write_goal(numbers, goal);
                write_goal(numbers, target);
            }
            Action::Mark { pred, marked } => {
                numbers.push(kind::MARK);
                numbers.push(self.marks.len() as u32);
                self.marks.push((pred, marked));
            }
        }
        step
    }

    /// Adds a step after one on the line, and makes it the line's end.
    pub fn add_to_line(&mut self, parent: StepId, action: &Action) {
        debug_assert!(self.is_on_line(parent));
        let step = self.add(parent, action);
        self.line.truncate(self.time(step).index());
        self.line.push(step);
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
