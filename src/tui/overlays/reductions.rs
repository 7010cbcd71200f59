//! The three reductions of the query, side by side and step by step.

use ratatui::layout::Rect;

use crate::debugger::Debugger;
use crate::engine::reduction::{self, Column};
use crate::support::control::Control;
use crate::tui::canvas::{Canvas, take_top};
use crate::tui::keymap::Action;
use crate::tui::scroll::{Motion, Scroll};
use crate::tui::theme::{BOLD, PLAIN};

const STEPS: usize = 100;
/// The table's titles and the rule under them.
const HEAD_ROWS: usize = 2;

pub struct Reductions {
    columns: [Column; 3],
    /// How many rows of each column are shown.
    shown: usize,
    scroll: Scroll,
}

impl Reductions {
    pub const HINTS: &[(Action, &str)] = &[
        (Action::Take, "one step more"),
        (Action::Back, "one step less"),
        (Action::Move(Motion::Up), "scroll"),
    ];

    pub fn new(debugger: &Debugger, control: &Control) -> Self {
        let columns =
            reduction::compare(&debugger.source().program, debugger.query(), STEPS, control);
        Self { columns, shown: 4, scroll: Scroll::default() }
    }

    pub fn act(&mut self, action: Action) {
        let most = self.columns.iter().map(|column| column.rows.len()).max().unwrap_or(1);
        match action {
            Action::Move(motion) => return self.scroll.slide(motion),
            Action::Take | Action::Right | Action::Forward | Action::Fold => {
                self.shown = (self.shown + 1).min(most)
            }
            Action::Back | Action::Left => {
                self.shown = self.shown.min(most).saturating_sub(1).max(1)
            }
            _ => return,
        }
        self.scroll.slide(Motion::Last);
    }

    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect) -> Rect {
        let mut inside = canvas.frame(area, "Three reductions", "", true);
        let lines =
            reduction::table(&self.columns, self.shown, inside.width.into(), canvas.theme.ascii);
        let (titles, body) = lines.split_at(HEAD_ROWS);
        let head = take_top(&mut inside, HEAD_ROWS as u16);
        titles.iter().enumerate().for_each(|(row, line)| {
            canvas.text(head, row, line, if row == 0 { BOLD } else { PLAIN })
        });
        for (row, at) in self.scroll.view(body.len(), inside.height.into()).enumerate() {
            canvas.text(inside, row, &body[at], PLAIN);
        }
        inside
    }
}
