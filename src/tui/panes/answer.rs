//! The answer so far.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use crate::debugger::{Debugger, Status};
use crate::support::wrap::wrap;
use crate::tui::canvas::Canvas;
use crate::tui::theme::{MUTED, PLAIN};

pub struct Answer {
    lines: Vec<String>,
    /// What to say when no variable is bound.
    otherwise: &'static str,
    cut: bool,
}

impl Answer {
    /// Lays the answer out in at most a number of rows.
    pub fn new(debugger: &Debugger, width: usize, rows: usize) -> Self {
        let (tree, rows) = (debugger.tree(), rows.max(1));
        let all = tree.query_vars();
        let bound: Vec<_> =
            all.iter().copied().filter(|&(_, var)| tree.heap().deref(var) != var).collect();
        let shown = &bound[..bound.len().min(rows)];
        let longest = shown.iter().map(|(name, _)| name.as_str().width() + 3).max().unwrap_or(0);
        let each = (rows / shown.len().max(1)).min(3);
        // Lines break early at commas, so several rows hold less than their full width.
        let room = (width * each - (each - 1) * width / 4).saturating_sub(longest);
        let equations = match &debugger.standing().cyclic_answer {
            Some(answer) if answer.iter().all(|(_, value)| value.width() <= room) => {
                answer.iter().filter(|(name, value)| name != value).cloned().collect()
            }
            _ => tree.print(debugger.ascii, |printer| printer.brief_bindings(shown, room)),
        };
        let lines: Vec<_> = equations
            .iter()
            .flat_map(|(name, value)| {
                wrap(&format!("{name} = {value}"), width).map(str::to_owned).collect::<Vec<_>>()
            })
            .collect();
        let otherwise = match debugger.status() {
            Status::Proved(_) if all.is_empty() => "yes",
            Status::Proved(_) => "yes, for all values of the variables",
            _ if all.is_empty() => "the query has no variables",
            _ => "nothing is bound yet",
        };
        Self {
            cut: shown.len() < bound.len() || lines.len() > rows,
            lines: lines.into_iter().take(rows).collect(),
            otherwise,
        }
    }

    pub fn height(&self) -> u16 {
        self.lines.len().max(1) as u16 + 2
    }

    pub fn draw(&self, canvas: &mut Canvas, area: Rect) -> Rect {
        let inside =
            canvas.frame(area, "Answer", if self.cut { "i shows the rest" } else { "" }, false);
        self.lines.iter().enumerate().for_each(|(row, line)| canvas.text(inside, row, line, PLAIN));
        if self.lines.is_empty() {
            canvas.text(inside, 0, self.otherwise, MUTED);
        }
        inside
    }
}
