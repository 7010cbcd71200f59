//! Drawing that is safe at any size: everything is clipped to its area.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::symbols::merge::MergeStrategy;
use ratatui::text::Line;
use ratatui::widgets::{Block, Clear, Widget};
use unicode_width::UnicodeWidthStr;

use super::terse::is_blank;
use super::theme::{BOLD, Glyph, MUTED, SELECTED, Theme};
use crate::support::wrap;

/// A frame's note is left out rather than cut shorter than this.
const SHORTEST_NOTE: usize = 12;

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: Theme,
    /// Where the text cursor is to be, if it is shown.
    pub cursor: Option<Position>,
}

/// Splits rows off the top of an area.
pub fn take_top(area: &mut Rect, rows: u16) -> Rect {
    let taken = Rect { height: rows.min(area.height), ..*area };
    (area.y, area.height) = (area.y + taken.height, area.height - taken.height);
    taken
}

pub fn take_bottom(area: &mut Rect, rows: u16) -> Rect {
    let height = rows.min(area.height);
    area.height -= height;
    Rect { y: area.bottom(), height, ..*area }
}

pub fn take_left(area: &mut Rect, columns: u16) -> Rect {
    let taken = Rect { width: columns.min(area.width), ..*area };
    (area.x, area.width) = (area.x + taken.width, area.width - taken.width);
    taken
}

impl Canvas<'_> {
    pub fn area(&self) -> Rect {
        self.buffer.area
    }

    pub fn clear(&mut self, area: Rect) {
        Clear.render(area, self.buffer);
    }

    /// Draws a line at a row of an area, if there is such a row.
    pub fn line(&mut self, area: Rect, row: usize, line: &Line) {
        if row < area.height.into() && area.width > 0 {
            self.buffer.set_line(area.x, area.y + row as u16, line, area.width);
        }
    }

    pub fn text(&mut self, area: Rect, row: usize, text: &str, style: Style) {
        self.line(area, row, &Line::styled(self.clip(text, area.width.into()), style));
    }

    pub fn clip(&self, text: &str, width: usize) -> String {
        wrap::clip(text, width, self.theme.glyph(Glyph::ELLIPSIS))
    }

    /// Shows a row as selected. Colours go, since some terminals drop the reverse with them.
    pub fn highlight(&mut self, area: Rect, row: usize) {
        if row < area.height.into() {
            self.buffer.set_style(
                Rect { y: area.y + row as u16, height: 1, ..area },
                Style::reset().patch(SELECTED),
            );
        }
    }

    /// Draws a titled frame with a note in its upper edge, and returns its inside. Its borders
    /// join those that are there already.
    pub fn frame(&mut self, area: Rect, title: &str, note: &str, focused: bool) -> Rect {
        let room = usize::from(area.width.saturating_sub(4));
        let title = format!(" {} ", self.clip(title, room));
        let room = room.saturating_sub(title.width() + 1);
        let mut block = Block::bordered()
            .border_set(self.theme.border())
            .border_style(Style::reset().patch(MUTED))
            .merge_borders(if self.theme.ascii {
                MergeStrategy::Replace
            } else {
                MergeStrategy::Exact
            })
            .title(Line::styled(
                title,
                Style::reset().patch(if focused { SELECTED } else { BOLD }),
            ));
        if !note.is_empty() && room >= note.width().min(SHORTEST_NOTE) {
            let note = Line::styled(format!(" {} ", self.clip(note, room)), Style::reset());
            block = block.title(note.right_aligned());
        }
        let inside = block.inner(area);
        block.render(area, self.buffer);
        inside
    }

    /// The last guard: no control character reaches the terminal, and none but ASCII if asked.
    /// Blanks that look alike are made equal, so that the next frame need not write them again.
    pub fn finish(&mut self) {
        for cell in &mut self.buffer.content {
            let symbol = cell.symbol();
            if symbol.contains(char::is_control) || self.theme.ascii && !symbol.is_ascii() {
                cell.set_symbol(if symbol == "…" { "~" } else { "?" });
            } else if is_blank(cell) {
                cell.reset();
            }
        }
    }
}
