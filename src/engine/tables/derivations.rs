//! The choices that lead to an answer. A proof is rebuilt from them, so no goal needs keeping.

use super::ids::{AnswerId, LinkId, StepId};
use crate::evidence::Way;
use crate::program::ClauseId;

/// What was done with the first goal of a body.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Choice {
    Clause(ClauseId),
    Way(Way),
    Answer(AnswerId),
    /// Its test has this solution.
    Solved(AnswerId),
    /// Its test has no solution.
    Refuted,
    /// It waits, and the goal at this position comes first.
    Select(u32),
    /// It was passed over, true or not.
    Unknown,
}

struct Step {
    before: Option<StepId>,
    choice: Choice,
    kept: Option<LinkId>,
}

/// Most branches fail or repeat an answer, so choices are kept only on request.
#[derive(Default)]
pub(super) struct Derivations {
    steps: Vec<Step>,
    links: Vec<(Option<LinkId>, Choice)>,
    unkept: Vec<StepId>,
}

impl Derivations {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.steps[..]) + size_of_val(&self.links[..])
    }

    pub fn steps(&self) -> u32 {
        self.steps.len() as u32
    }

    #[inline]
    pub fn truncate(&mut self, steps: u32) {
        self.steps.truncate(steps as usize);
    }

    #[inline]
    pub fn step(&mut self, before: Option<StepId>, choice: Choice) -> StepId {
        self.steps.push(Step { before, choice, kept: None });
        StepId::at(self.steps.len() - 1)
    }

    /// A step from which a kept derivation goes on.
    pub fn resume(&mut self, link: LinkId) -> StepId {
        self.steps.push(Step {
            before: None,
            choice: self.links[link.index()].1,
            kept: Some(link),
        });
        StepId::at(self.steps.len() - 1)
    }

    /// Makes the choices up to a step outlast backtracking.
    pub fn keep(&mut self, mut last: Option<StepId>) -> Option<LinkId> {
        while let Some(id) = last.filter(|id| self.steps[id.index()].kept.is_none()) {
            self.unkept.push(id);
            last = self.steps[id.index()].before;
        }
        let mut link = last.and_then(|id| self.steps[id.index()].kept);
        while let Some(id) = self.unkept.pop() {
            let step = &mut self.steps[id.index()];
            self.links.push((link, step.choice));
            link = Some(LinkId::at(self.links.len() - 1));
            step.kept = link;
        }
        link
    }

    /// The choices of a derivation, from the last to the first.
    pub fn backwards(&self, last: Option<LinkId>) -> impl Iterator<Item = Choice> {
        let links = std::iter::successors(last, |id| self.links[id.index()].0);
        links.map(|id| self.links[id.index()].1)
    }
}
