//! A rewriting tree with its history: taking steps, and going to any of them.

use std::collections::BTreeMap;

use super::history::History;
use super::words::why_refused;
use crate::debugger::journal::{Outline, Record};
use crate::debugger::{Basis, Error, StepId};
use crate::term::Time;
use crate::tree::{Action, Choice, GoalId, Tree};

const STEPS_AHEAD: u32 = 64;

pub struct Timeline {
    /// It holds the first part of the history's line, and the present step is the time in view.
    pub tree: Tree,
    pub history: History,
    /// Proofs that lie further into the tree than a replay would explore by itself.
    pub outlines: BTreeMap<StepId, Outline>,
}

impl Timeline {
    pub fn new(tree: Tree) -> Self {
        Self { tree, history: History::default(), outlines: BTreeMap::new() }
    }

    pub fn step_in_view(&self) -> StepId {
        self.history.at(self.tree.now())
    }

    /// Takes a step from the present one.
    pub fn take(&mut self, basis: &mut Basis, action: Action) -> Result<(), Error> {
        let parent = self.step_in_view();
        if let Err(refusal) = self.tree.apply(&action) {
            return Err(Error::refused(why_refused(&mut self.tree, &self.history, basis, refusal)));
        }
        let step = self.history.add(parent, &action);
        self.history.lead_through(step);
        if basis.recorder.is_on() {
            basis.recorder.record(&Record::step(&basis.source.program, parent, action));
        }
        Ok(())
    }

    pub fn choose(&mut self, basis: &mut Basis, choice: Choice) -> Result<(), Error> {
        self.take(basis, self.tree.action(choice))
    }

    /// Closes a goal against a target: by a loop if that is an ancestor, or else by a citation.
    pub fn close(&mut self, basis: &mut Basis, goal: GoalId, target: GoalId) -> Result<(), Error> {
        match self.tree.is_ancestor(target, goal) {
            true => self.choose(basis, Choice::Loop { goal, ancestor: target }),
            false => self.choose(basis, Choice::Cite { goal, target }),
        }
    }

    /// Shows a step. If that takes a replay and is stopped, it shows the last step that it reached.
    pub fn go(&mut self, basis: &mut Basis, step: StepId) -> Result<(), Error> {
        let shared = self.history.lead_through(step);
        if shared < self.tree.tip() {
            self.tree.rewind(shared);
        }
        let target = self.history.time(step);
        // A little more than is asked for, so that the history can describe the steps ahead.
        let ahead = if self.tree.tip() < target {
            Time(target.0 + STEPS_AHEAD).min(self.history.end())
        } else {
            target
        };
        let replayed = self.replay_to(basis, ahead);
        self.tree.view(target);
        replayed.or_else(|error| if self.tree.tip() < target { Err(error) } else { Ok(()) })
    }

    fn replay_to(&mut self, basis: &mut Basis, target: Time) -> Result<(), Error> {
        self.tree.view(self.tree.tip());
        while self.tree.tip() < target && basis.carry_on(self.tree.tip().0.into()) {
            let step = self.history.at(self.tree.tip().next());
            let Some(action) = self.history.action(step) else { break };
            if let Err(refusal) = self.tree.apply(&action) {
                if basis.settings.control.is_stopped() {
                    break;
                }
                return Err(Error::refused(format!(
                    "step {step} cannot be taken again: {}",
                    why_refused(&mut self.tree, &self.history, basis, refusal)
                )));
            }
            if let Some(outline) = self.outlines.get(&step) {
                self.tree.explore_along(outline);
            }
        }
        Ok(())
    }

    pub fn go_to_time(&mut self, basis: &mut Basis, time: Time) -> Result<(), Error> {
        self.go(basis, self.history.at(time))
    }
}
