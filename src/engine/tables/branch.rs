//! The branch in hand, and the stacks that backtracking cuts back.

use super::ids::{AnswerId, ConsumerId, GoalId, StepId, TableId};
use crate::program::{Callee, Candidates, PredId};
use crate::term::{Mark, Term};

/// What a derivation has leaned on so far, from the best case to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(super) enum Support {
    Finite,
    /// True answers, some of whose proofs may have a cycle.
    Looping,
    /// Something provisional or unknown.
    Conditional,
}

/// Some of [`Stacks::values`].
#[derive(Clone, Copy, Default)]
pub(super) struct Values {
    start: u32,
    end: u32,
}

/// A derivation of an answer for a table, part of the way.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub table: TableId,
    /// The terms that will be the answer's values.
    pub template: Values,
    pub goals: Option<GoalId>,
    pub last: Option<StepId>,
    /// How many choices it has made, up to a few hundred.
    pub length: u8,
    pub support: Support,
}

/// What to do on coming back to a frame's branch.
#[derive(Clone, Copy)]
pub(super) enum Alternative {
    /// Resolve its first goal with these clauses.
    Clauses(PredId, Candidates),
    /// Take the second way of its first goal.
    SecondWay,
    /// Bind the variables of its first goal to this answer of a complete table, or a later one.
    Answers(Values, AnswerId),
    /// Likewise with the answers that a consumer has not had.
    Consume(Values, ConsumerId),
    /// The table for its first goal, which has these variables, has tried all its clauses.
    Return(Values, TableId),
    /// Likewise for the goals that the evaluation is for.
    Finish,
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub branch: Branch,
    pub alternative: Alternative,
    pub mark: Mark,
    pub steps: u32,
    goals: u32,
    values: u32,
}

struct Goal {
    term: Term,
    callee: Callee,
    next: Option<GoalId>,
}

#[derive(Default)]
pub(super) struct Stacks {
    frames: Vec<Frame>,
    goals: Vec<Goal>,
    values: Vec<Term>,
}

impl Stacks {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.frames[..]) + size_of_val(&self.goals[..]) + size_of_val(&self.values[..])
    }

    #[inline]
    pub fn push_frame(&mut self, branch: Branch, alternative: Alternative, mark: Mark, steps: u32) {
        let (goals, values) = (self.goals.len() as u32, self.values.len() as u32);
        self.frames.push(Frame { branch, alternative, mark, steps, goals, values });
    }

    /// Takes the newest frame, and drops the goals and values that came after it.
    #[inline]
    pub fn pop_frame(&mut self) -> Option<Frame> {
        let frame = self.frames.pop()?;
        self.goals.truncate(frame.goals as usize);
        self.values.truncate(frame.values as usize);
        Some(frame)
    }

    #[inline]
    pub fn push_goal(&mut self, (term, callee): (Term, Callee), next: Option<GoalId>) -> GoalId {
        self.goals.push(Goal { term, callee, next });
        GoalId::at(self.goals.len() - 1)
    }

    /// Puts goals, in order, before others.
    #[inline]
    pub fn prepend(
        &mut self,
        goals: impl ExactSizeIterator<Item = (Term, Callee)>,
        rest: Option<GoalId>,
    ) -> Option<GoalId> {
        let (start, end) = (self.goals.len(), self.goals.len() + goals.len());
        let from = |index| if index < end { Some(GoalId::at(index)) } else { rest };
        for (goal, next) in goals.zip(start + 1..) {
            self.push_goal(goal, from(next));
        }
        from(start)
    }

    #[inline]
    pub fn goals(&self, first: Option<GoalId>) -> impl Iterator<Item = (Term, Callee)> {
        let ids = std::iter::successors(first, |id| self.goals[id.index()].next);
        ids.map(|id| (self.goals[id.index()].term, self.goals[id.index()].callee))
    }

    /// The goals after the first.
    #[inline]
    pub fn rest(&self, goals: Option<GoalId>) -> Option<GoalId> {
        self.goals[goals?.index()].next
    }

    /// The same goals, with the one at a position first.
    pub fn bring_forward(&mut self, goals: Option<GoalId>, position: usize) -> Option<GoalId> {
        let mut front: Vec<_> = self.goals(goals).take(position + 1).collect();
        front.rotate_right(1);
        let rest = (0..=position).fold(goals, |goals, _| self.rest(goals));
        self.prepend(front.into_iter(), rest)
    }

    #[inline]
    pub fn push_values(&mut self, values: impl Iterator<Item = Term>) -> Values {
        let start = self.values.len() as u32;
        self.values.extend(values);
        Values { start, end: self.values.len() as u32 }
    }

    #[inline]
    pub fn values(&self, values: Values) -> &[Term] {
        &self.values[values.start as usize..values.end as usize]
    }
}
