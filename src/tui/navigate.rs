//! Moving about in the panes.

use super::app::App;
use super::job::Host;
use super::keymap::Action;
use super::panes::Pane;
use super::rows::Item;
use super::scroll::Motion;
use crate::debugger::StepId;
use crate::debugger::{Command, Debugger, Destination};
use crate::term::Time;
use crate::tree::Node;

impl App {
    pub(super) fn shift(&mut self, pane: Pane, motion: Motion, host: &mut impl Host) {
        match pane {
            Pane::Tree => {
                self.tree.shift(&self.debugger, motion);
                self.select_row();
            }
            Pane::Picker => self.picker.shift(motion),
            Pane::History => {
                let (history, now) = (self.debugger.history(), self.debugger.tree().now());
                let time = now
                    .index()
                    .saturating_add_signed(motion.distance(self.history.height))
                    .min(history.end().index());
                if time != now.index() {
                    self.command(
                        Command::Goto(Destination::Step(history.at(Time(time as u32)))),
                        host,
                    );
                }
            }
        }
    }

    /// Makes the tree's cursor the debugger's selection.
    pub(super) fn select_row(&mut self) {
        if let Some(node) =
            self.tree.item().map(Item::node).filter(|&node| node != self.debugger.selected())
        {
            self.debugger.select(node);
            self.picker.refresh(&mut self.debugger);
        }
    }

    pub(super) fn sideways(&mut self, action: Action, host: &mut impl Host) {
        if self.focus == Pane::History {
            return self.change_branch(action == Action::Left, host);
        }
        let unfolded = self.tree.is_unfolded(&self.debugger);
        match (action, self.tree.item()) {
            (Action::Left, _) => self.tree.fold(&self.debugger),
            (Action::Fold, _) if unfolded => self.tree.fold(&self.debugger),
            _ if unfolded => self.tree.shift(&self.debugger, Motion::Down),
            (_, item) => {
                self.tree.unfold(&self.debugger);
                if let Some(Item::Goal(goal)) = item
                    && !self.debugger.tree().is_explored(goal)
                {
                    self.command(Command::Explore(Node::Goal(goal).into()), host);
                }
            }
        }
        self.select_row();
    }

    /// Goes to a sibling of the present step, or of the nearest step before it that has any.
    fn change_branch(&mut self, older: bool, host: &mut impl Host) {
        match sibling(&self.debugger, older) {
            Some(step) => self.command(Command::Goto(Destination::Step(step)), host),
            None => self.complain("there is no other branch near this step"),
        }
    }
}

fn sibling(debugger: &Debugger, older: bool) -> Option<StepId> {
    const NEARBY: usize = 10_000;
    let (history, now) = (debugger.history(), debugger.tree().now());
    let times = (1..=now.0).rev().take(NEARBY).chain((now.0 + 1..=history.end().0).take(1));
    times.map(|time| history.at(Time(time))).find_map(|step| {
        let mut siblings: Vec<_> = history.children(history.parent(step)).collect();
        if older {
            siblings.reverse();
        }
        let at = siblings.iter().position(|&sibling| sibling == step)?;
        Some(siblings[(at + 1) % siblings.len()]).filter(|&sibling| sibling != step)
    })
}
