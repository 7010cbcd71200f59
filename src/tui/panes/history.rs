//! The history pane: the line of steps through the present one, with the branches that leave it.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::debugger::view::{StepText, View};
use crate::debugger::{Debugger, Position};
use crate::explain::grouped;
use crate::term::{Time, sanitise};
use crate::tui::canvas::Canvas;
use crate::tui::theme::{BOLD, Glyph, MUTED, PLAIN};

/// How many other branches are listed under one step.
const BRANCHES: usize = 3;

#[derive(Clone, Copy)]
enum Kind {
    OnLine(Time),
    /// The first step of another branch, with how many more branches are not listed.
    Branch(usize),
}

#[derive(Default)]
pub struct HistoryPane {
    top: Time,
    drawn: Vec<Position>,
    pub height: usize,
}

fn rows_at(view: &dyn View, time: Time) -> Vec<(Position, Kind)> {
    let others = view.branches_after(time);
    let hidden = others.len().saturating_sub(BRANCHES);
    let branches = (others.into_iter().skip(hidden).enumerate())
        .map(|(at, step)| (step, Kind::Branch(if at == 0 { hidden } else { 0 })));
    [(view.step_at(time), Kind::OnLine(time))].into_iter().chain(branches).collect()
}

impl HistoryPane {
    pub fn step_at(&self, row: usize) -> Option<Position> {
        self.drawn.get(row).copied()
    }

    /// The earliest time from which the rows up to a time still fit.
    fn earliest(&self, view: &dyn View, last: Time) -> Time {
        let mut used = 0;
        let fitting = (0..=last.0).rev().map(Time).take_while(|&time| {
            used += rows_at(view, time).len();
            used <= self.height
        });
        fitting.last().unwrap_or(last)
    }

    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: Rect,
        debugger: &mut Debugger,
        focused: bool,
    ) -> Rect {
        let view = debugger.view();
        let (now, end) = (view.now(), view.end());
        let note =
            if now < end { format!("{} ahead", grouped(end.0 - now.0)) } else { String::new() };
        let inside = canvas.frame(area, "History", &note, focused);
        self.height = inside.height.into();
        // The step in view keeps a row on each side, and after a jump back it goes low in the pane.
        let lowest = self.earliest(view, now.next().min(end));
        let kept = if self.top > now { lowest } else { self.top.min(now.previous()) };
        self.top = kept.min(self.earliest(view, end)).max(lowest).min(now);
        let times = (self.top.0..=end.0).map(Time);
        let rows: Vec<_> = times.flat_map(|time| rows_at(view, time)).take(self.height).collect();
        self.drawn = rows.iter().map(|row| row.0).collect();
        let digits = self.drawn.iter().map(|it| it.step.to_string().len()).max().unwrap_or(1);
        for (at, (position, kind)) in rows.into_iter().enumerate() {
            let (step, is_present) =
                (position.step, matches!(kind, Kind::OnLine(time) if time == now));
            let mut line = Line::from(match kind {
                Kind::OnLine(_) => {
                    format!("{} {:>digits$} ", if is_present { ">" } else { " " }, step.0)
                }
                Kind::Branch(_) => {
                    format!("  {:>digits$} {step} ", canvas.theme.glyph(Glyph::BRANCH))
                }
            });
            let marks = debugger.bookmarks().at(position);
            line.extend(marks.map(|name| Span::styled(format!("[{}] ", sanitise(name)), BOLD)));
            let room = usize::from(inside.width).saturating_sub(line.width());
            let StepText { what, mut aside } = debugger.view_mut().describe_step(position, room);
            if let Kind::Branch(hidden @ 1..) = kind {
                aside = format!("and {hidden} more");
            }
            let text = canvas.clip(format!("{what}  {aside}").trim_end(), room);
            let (what, aside) = text.split_at(text.floor_char_boundary(what.len()));
            line.extend([
                Span::raw(what.to_owned()),
                Span::styled(aside.to_owned(), canvas.theme.accent()),
            ]);
            let style = match kind {
                _ if is_present => BOLD,
                Kind::OnLine(time) if time < now => PLAIN,
                _ => MUTED,
            };
            canvas.line(inside, at, &line.style(style));
            if is_present && focused {
                canvas.highlight(inside, at);
            }
        }
        inside
    }
}
