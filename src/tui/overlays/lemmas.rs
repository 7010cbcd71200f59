//! The list of the query's derivation and those of the lemmas.

use ratatui::layout::Rect;

use super::Request;
use crate::debugger::{BranchId, Command, LemmaCommand};
use crate::program::LemmaId;
use crate::term::sanitise;
use crate::tui::canvas::Canvas;
use crate::tui::keymap::Action;
use crate::tui::scroll::{Motion, Scroll};
use crate::tui::theme::PLAIN;

/// The query's line comes first.
pub struct LemmaList {
    lines: Vec<String>,
    scroll: Scroll,
}

impl LemmaList {
    pub const HINTS: &[(Action, &str)] = &[
        (Action::Take, "open"),
        (Action::Move(Motion::Down), "next"),
        (Action::Move(Motion::Up), "previous"),
    ];

    pub fn new(lines: Vec<String>, in_view: BranchId) -> Self {
        let selected = in_view.lemma().map_or(0, |id| id.index() + 1);
        Self { lines, scroll: Scroll { selected, ..Scroll::default() } }
    }

    pub fn act(&mut self, action: Action) -> Request {
        match action {
            Action::Move(motion) => self.scroll.shift(motion, self.lines.len()),
            Action::Take => {
                let lemma = (self.scroll.selected as u32).checked_sub(1).map(LemmaId);
                let branch = lemma.map_or(BranchId::MAIN, BranchId::of_lemma);
                return Request::CloseAndRun(Command::Lemma(LemmaCommand::Open(branch)));
            }
            _ => {}
        }
        Request::Nothing
    }

    pub fn point_at(&mut self, row: usize) -> bool {
        self.scroll.point_at(row, self.lines.len())
    }

    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect) -> Rect {
        let inside = canvas.frame(area, "Lemmas", "", true);
        for (row, at) in self.scroll.following(self.lines.len(), inside.height.into()).enumerate() {
            let is_selected = at == self.scroll.selected;
            let text =
                format!("{} {}", if is_selected { ">" } else { " " }, sanitise(&self.lines[at]));
            canvas.text(inside, row, &text, PLAIN);
            if is_selected {
                canvas.highlight(inside, row);
            }
        }
        inside
    }
}
