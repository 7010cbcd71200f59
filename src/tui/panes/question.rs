//! The question of a diagnosis, above the footer.

use ratatui::layout::Rect;
use ratatui::text::Line;

use crate::debugger::{Debugger, Stage};
use crate::support::wrap::wrap;
use crate::term::sanitise;
use crate::tui::canvas::{Canvas, take_bottom};
use crate::tui::keymap::Action;
use crate::tui::styling;
use crate::tui::theme::{BOLD, PLAIN};

/// The keys that answer, if there is a question.
pub fn hints(debugger: &Debugger) -> Option<Vec<(Action, &'static str)>> {
    let (undo, leave) = ((Action::Undo, "undo"), (Action::Dismiss, "leave"));
    Some(match debugger.stage() {
        Stage::Asking(_, node) if *node == debugger.view().selected() => vec![
            (Action::Yes, "yes"),
            (Action::No, "no"),
            (Action::Skip, "skip"),
            (Action::Trust, "trust"),
            undo,
            (Action::Inspect, "inspect"),
            leave,
        ],
        Stage::Asking(..) => vec![
            (Action::Yes, "yes"),
            (Action::No, "no"),
            (Action::SelectionIsRight, "selection is right"),
            (Action::SelectionIsWrong, "is wrong"),
            (Action::Diagnose, "back to it"),
            leave,
        ],
        Stage::Contradicted(_) => vec![(Action::Undo, "take back the last"), leave],
        Stage::Idle | Stage::Concluded(_) => return None,
    })
}

/// Takes the rows that it needs off the bottom of an area, up to half.
pub fn draw(canvas: &mut Canvas, area: &mut Rect, lines: &[String]) {
    let Some((question, about)) = lines.split_last() else { return };
    let width = usize::from(area.width).saturating_sub(2);
    let about: Vec<_> = about.iter().map(|line| sanitise(line)).collect();
    let mut rows: Vec<_> = about.iter().flat_map(|line| wrap(line, width)).collect();
    let most = usize::from(area.height / 2).max(2) - 1;
    if rows.len() > most {
        rows.splice(most.max(2) - 1.., (most > 1).then_some("  and more"));
    }
    let inside = take_bottom(area, rows.len() as u16 + 1);
    for (at, row) in rows.iter().enumerate() {
        let text = canvas.clip(&format!(" {row}"), width + 2);
        canvas.line(inside, at, &Line::from(styling::term(&text, None, PLAIN, canvas.theme)));
    }
    canvas.text(inside, rows.len(), &format!(" {question}"), canvas.theme.accent().patch(BOLD));
}
