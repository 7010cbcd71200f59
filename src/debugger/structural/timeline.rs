//! A rewriting tree with its history: taking steps, and going to any of them.

use std::collections::BTreeMap;

use super::history::History;
use super::words::why_refused;
use crate::debugger::journal::Record;
use crate::debugger::{Basis, Error, StepId};
use crate::support::memory;
use crate::term::Time;
use crate::tree::{Action, Choice, GoalId, Outline, Refusal, Tree};

const STEPS_AHEAD: u32 = 64;
/// Copying this much of a tree takes about as long as taking one step again.
const BYTES_FOR_A_STEP: usize = 8 << 10;
/// A larger tree is not copied, for fear of running out of memory.
const MOST_COPIED_BYTES: usize = 1 << 30;

/// The tree of a branch that was left, so that going back to it needs no replay.
struct Left {
    tree: Tree,
    /// The step at its tip.
    end: StepId,
}

pub struct Timeline {
    /// It holds the first part of the history's line, and the present step is the time in view.
    pub tree: Tree,
    pub history: History,
    /// Proofs that lie further into the tree than a replay would explore by itself.
    pub outlines: BTreeMap<StepId, Outline>,
    left: Option<Box<Left>>,
}

impl Timeline {
    pub fn new(tree: Tree) -> Self {
        memory::expect_growing_vectors();
        Self { tree, history: History::default(), outlines: BTreeMap::new(), left: None }
    }

    pub fn step_in_view(&self) -> StepId {
        self.history.at(self.tree.now())
    }

    fn step_at_tip(&self) -> StepId {
        self.history.at(self.tree.tip())
    }

    /// Whether a revision is that of the tree, or of the one that it may go back to.
    pub fn has_revision(&self, revision: u64) -> bool {
        self.tree.revision() == revision
            || self.left.as_ref().is_some_and(|left| left.tree.revision() == revision)
    }

    /// A copy of the tree, if that is cheaper than taking the steps after a time again.
    #[inline]
    fn copy_before_rewind(&self, time: Time, end: StepId) -> Option<Box<Left>> {
        let dropped = self.tree.tip().index().saturating_sub(time.index());
        let is_worthwhile =
            dropped > 0 && self.tree.bytes() <= MOST_COPIED_BYTES.min(dropped * BYTES_FOR_A_STEP);
        is_worthwhile.then(|| Box::new(Left { tree: self.tree.clone(), end }))
    }

    #[inline]
    fn keep(&mut self, left: Option<Box<Left>>) {
        if left.is_some() {
            self.tree.revise_apart_from(self.left.as_ref().map(|left| &left.tree));
            self.left = left;
        }
    }

    fn rewind(&mut self, time: Time, end: StepId) {
        let left = self.copy_before_rewind(time, end);
        self.tree.rewind(time);
        self.keep(left);
    }

    /// Makes the step in view the tree's tip.
    pub fn drop_later_steps(&mut self) {
        self.rewind(self.tree.now(), self.step_at_tip());
    }

    /// Makes the line run through a step, with whichever tree holds more of it. It takes no steps.
    pub fn lead_through(&mut self, step: StepId) {
        let (end, tip) = (self.step_at_tip(), self.tree.tip());
        let shared = self.history.lead_through(step).min(tip);
        if (shared < tip || tip < self.history.time(step))
            && let Some(left) = &mut self.left
            && let held = self.history.fork_of(left.end)
            && held > shared
        {
            self.tree.exchange(&mut left.tree);
            left.end = end;
            self.tree.rewind(held);
        } else if shared < tip {
            self.rewind(shared, end);
        }
    }

    /// Takes a step from the present one.
    pub fn take(&mut self, basis: &mut Basis, action: Action) -> Result<(), Error> {
        self.step(basis, action, Tree::apply)
    }

    pub fn choose(&mut self, basis: &mut Basis, choice: Choice) -> Result<(), Error> {
        self.step(basis, self.tree.action(choice), |tree, action| tree.choose(choice, action))
    }

    /// Has the tree take a step, and records it.
    fn step(
        &mut self,
        basis: &mut Basis,
        action: Action,
        take: impl FnOnce(&mut Tree, &Action) -> Result<(), Refusal>,
    ) -> Result<(), Error> {
        let parent = self.step_in_view();
        let left = self.copy_before_rewind(self.tree.now(), self.step_at_tip());
        take(&mut self.tree, &action).map_err(|refusal| {
            Error::refused(why_refused(&mut self.tree, &self.history, basis, refusal))
        })?;
        self.keep(left);
        self.history.add_to_line(parent, &action);
        if basis.recorder.is_on() {
            basis.recorder.record(&Record::step(&basis.source.program, parent, action));
        }
        Ok(())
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
        self.lead_through(step);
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
