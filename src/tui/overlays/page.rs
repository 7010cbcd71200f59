//! Lines of text to read.

use ratatui::layout::Rect;

use crate::support::wrap::wrap;
use crate::term::sanitise;
use crate::tui::canvas::Canvas;
use crate::tui::scroll::Scroll;
use crate::tui::theme::{BOLD, PLAIN};

/// A line that begins with this is a heading.
pub const HEADING: &str = "# ";

pub struct Page {
    title: &'static str,
    lines: Vec<String>,
    /// It counts lines before they are wrapped, so that only those in view need be.
    pub scroll: Scroll,
}

impl Page {
    pub fn new(title: &'static str, lines: Vec<String>) -> Self {
        Self { title, lines, scroll: Scroll::default() }
    }

    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect) -> Rect {
        let (width, height) =
            (usize::from(area.width.saturating_sub(4)), usize::from(area.height.saturating_sub(2)));
        let rows_of = |line: &String| wrap(line, width).take(height.max(1)).count();
        let fitting = |lines: &mut dyn Iterator<Item = &String>| {
            let used =
                lines.scan(0, |used, line| Some(*used + rows_of(line)).inspect(|now| *used = *now));
            used.take_while(|&used| used <= height).count().max(1)
        };
        self.scroll.top = self
            .scroll
            .top
            .min(self.lines.len().saturating_sub(fitting(&mut self.lines.iter().rev())));
        let shown = &self.lines[self.scroll.top..];
        self.scroll.height = fitting(&mut shown.iter());
        let note = if self.scroll.height < shown.len() { "more below" } else { "" };
        let inside = canvas.frame(area, self.title, note, true);
        let rows = shown.iter().flat_map(|line| {
            let (text, style) =
                line.strip_prefix(HEADING).map_or((&**line, PLAIN), |heading| (heading, BOLD));
            wrap(text, width).map(move |row| (row, style))
        });
        rows.take(height).enumerate().for_each(|(at, (row, style))| {
            canvas.text(inside, at, &format!(" {}", sanitise(row)), style)
        });
        inside
    }
}
