//! Moving about in the panes.

use super::app::App;
use super::job::Host;
use super::keymap::Action;
use super::panes::Pane;
use super::rows::Item;
use super::scroll::Motion;
use crate::debugger::{Command, Destination};
use crate::term::Time;

impl App {
    pub(super) fn shift(&mut self, pane: Pane, motion: Motion, host: &mut impl Host) {
        let view = self.debugger.view();
        match pane {
            Pane::Tree => {
                self.tree.shift(view, motion);
                self.select_row();
            }
            Pane::Picker => self.picker.shift(motion),
            Pane::Output => self.output.shift(motion),
            Pane::History => {
                let time =
                    view.now().index().saturating_add_signed(motion.distance(self.history.height));
                let time = Time(time.min(view.end().index()) as u32);
                if time != view.now() {
                    self.command(Command::Goto(Destination::Position(view.step_at(time))), host);
                }
            }
        }
    }

    /// Makes the tree's cursor the debugger's selection.
    pub(super) fn select_row(&mut self) {
        let view = self.debugger.view_mut();
        if let Some(node) = self.tree.item().map(Item::node).filter(|&node| node != view.selected())
        {
            view.select(node);
            self.picker.refresh(view);
        }
    }

    pub(super) fn sideways(&mut self, action: Action, host: &mut impl Host) {
        let view = self.debugger.view();
        if self.focus == Pane::History {
            return match view.other_branch(action == Action::Left) {
                Some(step) => self.command(Command::Goto(Destination::Position(step)), host),
                None => self.complain("there is no other branch near this step"),
            };
        }
        let unfolded = self.tree.is_unfolded(view);
        match action {
            Action::Left => self.tree.fold(view),
            Action::Fold if unfolded => self.tree.fold(view),
            _ if unfolded => self.tree.shift(view, Motion::Down),
            _ => {
                let exploration = self.tree.item().and_then(|item| view.exploration(item.node()));
                self.tree.unfold(view);
                exploration.into_iter().for_each(|command| self.command(command, host));
            }
        }
        self.select_row();
    }
}
