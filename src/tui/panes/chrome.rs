//! The header and the footer.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::debugger::{Debugger, Status};
use crate::productivity::Verdict;
use crate::support::wrap::head;
use crate::term::sanitise;
use crate::tui::canvas::Canvas;
use crate::tui::keymap::{Action, key_of};
use crate::tui::theme::{BOLD, Glyph, PLAIN};

/// The file's name and the query get at least this much before the verdicts are shortened.
const LEAST_TITLE: usize = 20;

pub fn header(canvas: &mut Canvas, area: Rect, debugger: &Debugger) {
    let (theme, width) = (canvas.theme, usize::from(area.width));
    let view = debugger.view();
    let style = match view.status() {
        Status::Open => PLAIN,
        Status::Failed => theme.bad(),
        Status::Proved(_) => theme.good(),
    };
    // Productivity is news only to someone who works with streams, or has asked.
    let verdict = match debugger.source().known_productivity() {
        _ if view.lemma().is_some() => None,
        None => debugger.concerns_productivity().then_some("checking program"),
        Some(Verdict::Productive { .. }) => Some("program productive"),
        Some(Verdict::NotProductive { .. }) => Some("program not productive"),
        Some(Verdict::Unknown { .. }) => Some("productivity unknown"),
    };
    let dot = format!(" {} ", theme.glyph(Glyph::DOT));
    let mut right = Line::from(vec![
        Span::styled(format!("step {}", view.position().step), BOLD),
        Span::raw(dot.clone()),
        Span::styled(view.status().word(), style.patch(BOLD)),
    ]);
    let remarks = view.remarks().into_iter().map(|remark| (remark, 0));
    for (extra, reserve) in remarks.chain(verdict.map(|verdict| (verdict.into(), LEAST_TITLE))) {
        if right.width() + dot.width() + extra.width() + reserve < width {
            right.push_span(format!("{dot}{extra}"));
        }
    }
    let room = width.saturating_sub(right.width() + 1);
    let name = std::path::Path::new(debugger.source().name())
        .file_name()
        .unwrap_or_default()
        .to_string_lossy();
    let query =
        head(&debugger.query().text, 4 * width).split_whitespace().collect::<Vec<_>>().join(" ");
    let subject = view.lemma().unwrap_or_else(|| format!("?- {query}"));
    let title = canvas
        .clip(&format!(" {}  {}", sanitise(&name), sanitise(&subject)), room.saturating_sub(2));
    canvas.text(area, 0, &title, PLAIN);
    canvas.line(
        Rect { x: area.x + room as u16, width: area.width - room as u16, ..area },
        0,
        &right,
    );
}

/// Shows as many of the hints as fit, and always the `fixed` ones at the end.
pub fn footer(canvas: &mut Canvas, area: Rect, hints: &[(Action, &str)], fixed: &[(Action, &str)]) {
    let spans = |&(action, label): &(Action, &str)| {
        [Span::styled(format!(" {}", key_of(action)), BOLD), Span::raw(format!(" {label} "))]
    };
    let tail: Line = fixed.iter().flat_map(spans).collect();
    let mut line = Line::default();
    for hint in hints.iter().map(spans) {
        if line.width() + hint[0].width() + hint[1].width() + tail.width()
            <= usize::from(area.width) + 1
        {
            line.extend(hint);
        }
    }
    line.extend(tail);
    canvas.line(area, 0, &line);
}
