//! What the program has written by the step in view.

use ratatui::layout::Rect;

use crate::debugger::Position;
use crate::debugger::view::View;
use crate::explain::counted;
use crate::support::wrap::head;
use crate::term::sanitise;
use crate::tui::canvas::Canvas;
use crate::tui::scroll::{Motion, Scroll};
use crate::tui::theme::PLAIN;

#[derive(Default)]
pub struct OutputPane {
    scroll: Scroll,
    /// How many lines there were when it was last drawn.
    lines: usize,
}

pub fn line_count(view: &dyn View) -> usize {
    view.output().map_or(0, |output| output.line_count(view.now()))
}

impl OutputPane {
    pub fn shift(&mut self, motion: Motion) {
        self.scroll.shift(motion, self.lines);
    }

    /// Selects the line at a row, and says whether it was selected already.
    pub fn point_at(&mut self, row: usize) -> bool {
        self.scroll.point_at(row, self.lines)
    }

    /// The step that began the selected line.
    pub fn writer(&self, view: &dyn View) -> Option<Position> {
        let line = self.scroll.selected.min(line_count(view).checked_sub(1)?);
        Some(view.step_at(view.output()?.writer(line)))
    }

    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: Rect,
        view: &dyn View,
        focused: bool,
    ) -> Rect {
        let lines = line_count(view);
        if std::mem::replace(&mut self.lines, lines) != lines {
            self.scroll.selected = lines.saturating_sub(1);
        }
        let is_cut = lines > usize::from(area.height.saturating_sub(2));
        let note = if is_cut { counted(lines, "line") } else { String::new() };
        let inside = canvas.frame(area, "Output", &note, focused);
        let Some(output) = view.output() else { return inside };
        for (row, line) in self.scroll.following(lines, inside.height.into()).enumerate() {
            let text = output.line(line, view.now());
            let start = &text[..text.floor_char_boundary(8 * usize::from(inside.width))];
            let text = head(start, 2 * usize::from(inside.width)).replace('\t', "    ");
            canvas.text(inside, row, &sanitise(&text), PLAIN);
            if focused && line == self.scroll.selected {
                canvas.highlight(inside, row);
            }
        }
        inside
    }
}
