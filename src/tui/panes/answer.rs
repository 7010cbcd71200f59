//! The answer so far.

use ratatui::layout::Rect;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use crate::debugger::{Debugger, Status};
use crate::support::wrap::wrap;
use crate::tui::canvas::Canvas;
use crate::tui::styling;
use crate::tui::theme::{MUTED, PLAIN};

/// The most rows that one value may take.
const ROWS_A_VALUE: usize = 3;

pub struct Answer {
    title: &'static str,
    lines: Vec<String>,
    /// What to say when no variable is bound, if anything is worth a row.
    otherwise: Option<&'static str>,
    cut: bool,
}

impl Answer {
    /// Lays the answer out in at most a number of rows.
    pub fn new(debugger: &Debugger, width: usize, rows: usize) -> Self {
        let (view, vars, rows) = (debugger.view(), &debugger.query().vars, rows.max(1));
        let bound = view.bound_count();
        let longest = vars.iter().map(|(name, _)| name.as_str().width() + 3).max().unwrap_or(0);
        let each = (rows / bound.max(1)).clamp(1, ROWS_A_VALUE);
        // Lines break early at commas, so several rows hold less than their full width.
        let room = (width * each - (each - 1) * width / 4).saturating_sub(longest.min(width / 2));
        let equations = view.answer(4 * rows, room);
        let mut lines: Vec<String> = Vec::new();
        let givens = view.givens().join("; ");
        lines.extend(wrap(&givens, width).filter(|line| !line.is_empty()).map(str::to_owned));
        lines.truncate(rows - usize::from(bound > 0 && rows > 1));
        let given_rows = lines.len();
        let definitions = view.definitions().into_iter().map(|it| format!("where {it}"));
        for equation in
            equations.iter().map(|(name, value)| format!("{name} = {value}")).chain(definitions)
        {
            let is_after_givens = lines.len() == given_rows;
            match lines.last_mut() {
                Some(last) if !is_after_givens && last.width() + 2 + equation.width() <= width => {
                    *last += &format!(", {equation}");
                }
                _ => lines.extend(wrap(&equation, width).map(str::to_owned)),
            }
        }
        let is_a_lemma = view.lemma().is_some();
        let otherwise = match view.status() {
            _ if is_a_lemma => None,
            Status::Proved(evidence) if vars.is_empty() || !evidence.is_proof() => Some("yes"),
            Status::Proved(_) => Some("yes, for all values of the variables"),
            Status::Failed => (!vars.is_empty()).then_some("none"),
            Status::Open => (!vars.is_empty()).then_some("nothing is bound yet"),
        };
        let cut = bound > 4 * rows || lines.len() > rows;
        lines.truncate(rows);
        Self { title: if is_a_lemma { "Lemma" } else { "Answer" }, lines, otherwise, cut }
    }

    pub fn rows(&self) -> u16 {
        self.lines.len().max(self.otherwise.iter().len()) as u16
    }

    pub fn draw(&self, canvas: &mut Canvas, area: Rect) -> Rect {
        let inside =
            canvas.frame(area, self.title, if self.cut { "i shows the rest" } else { "" }, false);
        for (row, line) in self.lines.iter().enumerate() {
            canvas.line(inside, row, &Line::from(styling::term(line, None, PLAIN, canvas.theme)));
        }
        if let Some(text) = self.otherwise.filter(|_| self.lines.is_empty()) {
            canvas.text(inside, 0, text, MUTED);
        }
        inside
    }
}
