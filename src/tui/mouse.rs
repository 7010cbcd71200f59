//! What clicks and the wheel do.

use super::app::{App, Target};
use super::job::Host;
use super::keymap::Action;
use super::layout::Part;
use super::panes::Pane;
use super::scroll::Motion;
use crate::debugger::{Command, Destination};
use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

const WHEEL_ROWS: usize = 3;

impl App {
    pub(super) fn point(&mut self, mouse: MouseEvent, host: &mut impl Host) {
        let Some((target, row)) = self.target_at(Position::new(mouse.column, mouse.row)) else {
            return;
        };
        let motion = match mouse.kind {
            MouseEventKind::ScrollUp => Motion::Up,
            MouseEventKind::ScrollDown => Motion::Down,
            MouseEventKind::Down(MouseButton::Left) => return self.click(target, row, host),
            _ => return,
        };
        match target {
            Target::Overlay => (0..WHEEL_ROWS).for_each(|_| self.act(Action::Move(motion), host)),
            Target::Part(Part::Pane(Pane::Tree)) => {
                (0..WHEEL_ROWS).for_each(|_| self.shift(Pane::Tree, motion, host))
            }
            Target::Part(Part::Pane(pane)) => self.shift(pane, motion, host),
            Target::Part(Part::Answer | Part::Source) => {}
        }
    }

    /// A click selects, and a click on what is selected acts on it.
    fn click(&mut self, target: Target, row: usize, host: &mut impl Host) {
        self.message = None;
        if let Target::Part(Part::Pane(pane)) = target {
            self.focus = pane;
        }
        match target {
            Target::Overlay
                if self.overlay.as_mut().is_some_and(|overlay| overlay.point_at(row)) =>
            {
                self.act(Action::Take, host)
            }
            Target::Part(Part::Answer) => self.inspect(true, host),
            Target::Part(Part::Source) => self.act(Action::Source, host),
            Target::Part(Part::Pane(Pane::Output)) if self.output.point_at(row) => self.take(host),
            Target::Part(Part::Pane(Pane::Tree)) if self.tree.point_at(row) => {
                let view = self.debugger.view();
                let is_leaf =
                    view.first_child(view.selected(), self.tree.preferences.filter).is_none();
                match self.picker.take(view) {
                    Some((_, command @ Command::Choose(_))) if is_leaf => {
                        self.command(command, host)
                    }
                    _ => self.sideways(Action::Fold, host),
                }
            }
            Target::Part(Part::Pane(Pane::Tree)) => self.select_row(),
            Target::Part(Part::Pane(Pane::Picker)) if self.picker.point_at(row) => self.take(host),
            Target::Part(Part::Pane(Pane::History))
                if let Some(step) = self.history.step_at(row) =>
            {
                self.command(Command::Goto(Destination::Position(step)), host)
            }
            _ => {}
        }
    }
}
