//! A structural derivation: a [rewriting tree](crate::tree) with its history, and its commands.

mod breakpoints;
mod commands;
mod derivation;
mod export;
mod find;
mod history;
mod locate;
mod picker;
mod proceed;
mod proceeding;
mod reload;
mod report;
mod rows;
mod run;
mod solve;
mod standing;
#[cfg(test)]
pub mod testing;
mod view;
mod words;

use std::collections::BTreeMap;
use std::sync::Arc;

use self::history::History;
use self::standing::Standing;
use super::derivation::{Audience, Basis};
use super::journal::{Outline, Record};
use super::pattern::Pattern;
use super::{Error, Status, StepId};
use crate::term::Time;
use crate::tree::{Action, Choice, Effort, GoalId, Node, Tree};

pub struct Structural {
    basis: Basis,
    /// It holds the first part of the history's line, and the present step is the time in view.
    tree: Tree,
    history: History,
    selected: Node,
    /// Proofs that lie further into the tree than a replay would explore by itself.
    outlines: BTreeMap<StepId, Outline>,
    order: proceed::PrologOrder,
    upcoming: Option<proceeding::Upcoming>,
    solving: Option<solve::Solving>,
    last_find: Option<Pattern>,
    /// The standing at the present step comes last.
    standings: Vec<Arc<Standing>>,
    /// How each step that has been in view ended, if in a proof or a failure.
    outcomes: BTreeMap<StepId, Status>,
    /// What the picker lists, and the entry that it prefers.
    listed: (Vec<picker::Entry>, usize),
}

/// Steps between two looks at the stop key, each with a write to the journal.
const BATCH: u64 = 1024;
const STEPS_AHEAD: u32 = 64;

impl Structural {
    pub fn new(basis: Basis) -> Self {
        let Basis { source, query, settings, .. } = &basis;
        let tree = Tree::new(
            source.program.clone(),
            query,
            source.marking.clone(),
            settings.control.clone(),
        );
        let mut derivation = Self {
            selected: Node::Goal(tree.roots()[0]),
            basis,
            tree,
            history: History::default(),
            outlines: BTreeMap::new(),
            order: proceed::PrologOrder::default(),
            upcoming: None,
            solving: None,
            last_find: None,
            standings: Vec::new(),
            outcomes: BTreeMap::new(),
            listed: (Vec::new(), 0),
        };
        derivation.arrive();
        derivation
    }

    fn step_in_view(&self) -> StepId {
        self.history.at(self.tree.now())
    }

    pub fn selected_goal(&self) -> GoalId {
        self.tree.goal_at(self.selected)
    }

    /// Takes a step from the present one.
    fn take(&mut self, action: Action) -> Result<(), Error> {
        let parent = self.step_in_view();
        if let Err(refusal) = self.tree.apply(&action) {
            return Err(Error::refused(self.refusal(refusal)));
        }
        let step = self.history.add(parent, &action);
        self.history.lead_through(step);
        if self.basis.recorder.is_on() {
            self.basis.recorder.record(&Record::step(&self.basis.source.program, parent, action));
        }
        Ok(())
    }

    fn choose(&mut self, choice: Choice) -> Result<(), Error> {
        self.take(self.tree.action(choice))
    }

    /// Shows a step. If that takes a replay and is stopped, it shows the last step that it reached.
    fn go(&mut self, step: StepId) -> Result<(), Error> {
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
        let replayed = self.replay_to(ahead);
        self.tree.view(target);
        replayed.or_else(|error| if self.tree.tip() < target { Err(error) } else { Ok(()) })
    }

    fn replay_to(&mut self, target: Time) -> Result<(), Error> {
        self.tree.view(self.tree.tip());
        while self.tree.tip() < target && self.carry_on(self.tree.tip().0.into()) {
            let step = self.history.at(self.tree.tip().next());
            let Some(action) = self.history.action(step) else { break };
            if let Err(refusal) = self.tree.apply(&action) {
                if self.basis.settings.control.is_stopped() {
                    break;
                }
                return Err(Error::refused(format!(
                    "step {step} cannot be taken again: {}",
                    self.refusal(refusal)
                )));
            }
            if let Some(outline) = self.outlines.get(&step) {
                self.tree.explore_along(outline);
            }
        }
        Ok(())
    }

    fn go_to_time(&mut self, time: Time) -> Result<(), Error> {
        self.go(self.history.at(time))
    }

    /// Reports progress, with every step so far in the journal first. False once told to stop.
    fn carry_on(&mut self, done: u64) -> bool {
        self.carry_on_from(0, done)
    }

    /// The same, where the work before counts too.
    fn carry_on_from(&mut self, before: u64, done: u64) -> bool {
        if done.is_multiple_of(BATCH) {
            self.basis.recorder.flush();
            self.basis.settings.control.report(before + done);
        }
        !self.basis.settings.control.is_stopped()
    }

    /// Ends a command that changed the step in view.
    fn arrive(&mut self) {
        if self.tree.now() == self.tree.tip() && !self.tree.is_proved() {
            self.tree.explore_more();
        }
        self.assess();
        (self.selected, self.upcoming) = (Node::Goal(self.suggestion()), None);
        if self.basis.settings.audience != Audience::Script {
            self.select_upcoming();
        }
    }

    /// The goal that the user is most likely to want next.
    fn suggestion(&mut self) -> GoalId {
        const NEARBY: usize = 64;
        let tree = &mut self.tree;
        let stepped = tree.goal_of_step(tree.now());
        if let Some(root) = tree.failed_root() {
            let failed = |&goal: &GoalId| tree.failed_at(goal).is_some();
            let cause = |&goal: &GoalId| {
                tree.or_nodes(goal).take(NEARBY).flat_map(|or| tree.children(or)).find(failed)
            };
            return std::iter::successors(stepped.filter(failed).or(Some(root)), cause)
                .take(NEARBY)
                .last()
                .unwrap_or(root);
        }
        if tree.is_proved() {
            return stepped.unwrap_or(tree.roots()[0]);
        }
        if let Some(or) = tree.default_move().filter(|&or| tree.holds(Node::Or(or))) {
            return tree.goal_of(or);
        }
        let (needed, _) = tree.needed_goals(NEARBY, 16 * NEARBY);
        let start = stepped.unwrap_or(tree.roots()[0]);
        let below = std::iter::successors(Some(start), |&goal| tree.following(goal)).take(NEARBY);
        let unproved: Vec<_> = below
            .filter(|&goal| tree.proved_at(goal).is_none())
            .chain(needed.iter().copied())
            .collect();
        let closable =
            unproved.into_iter().find(|&goal| tree.loop_targets(goal, 1, Effort::Glance).is_ok());
        closable.or(needed.into_iter().find(|&goal| tree.is_explored(goal))).unwrap_or(start)
    }
}
