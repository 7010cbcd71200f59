//! The history pane: the line of steps through the present one, with the branches that leave it.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::debugger::{Debugger, StepId};
use crate::term::{Time, sanitise};
use crate::tui::canvas::Canvas;
use crate::tui::theme::{BOLD, Glyph, MUTED, PLAIN};

/// How many other branches are listed under one step.
const BRANCHES: usize = 3;

#[derive(Clone, Copy)]
enum Row {
    OnLine(StepId),
    /// The first step of another branch, and how many more branches are not listed.
    Branch(StepId, usize),
}

#[derive(Default)]
pub struct HistoryPane {
    top: Time,
    drawn: Vec<StepId>,
    pub height: usize,
}

fn rows_at(debugger: &Debugger, time: Time) -> Vec<Row> {
    let history = debugger.history();
    let step = history.at(time);
    let others = || history.children(step).filter(|&child| !history.is_on_line(child));
    let hidden = others().count().saturating_sub(BRANCHES);
    let branches = others()
        .skip(hidden)
        .enumerate()
        .map(|(at, child)| Row::Branch(child, if at == 0 { hidden } else { 0 }));
    [Row::OnLine(step)].into_iter().chain(branches).collect()
}

impl HistoryPane {
    pub fn step_at(&self, row: usize) -> Option<StepId> {
        self.drawn.get(row).copied()
    }

    /// The earliest time from which the rows up to a time still fit.
    fn earliest(&self, debugger: &Debugger, last: Time) -> Time {
        let mut used = 0;
        let fitting = (0..=last.0).rev().map(Time).take_while(|&time| {
            used += rows_at(debugger, time).len();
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
        let (now, end) = (debugger.tree().now(), debugger.history().end());
        let note = if now < end {
            format!("{} more ahead", crate::explain::grouped(end.0 - now.0))
        } else {
            String::new()
        };
        let inside = canvas.frame(area, "History", &note, focused);
        self.height = inside.height.into();
        // The step in view keeps a row on each side, and after a jump back it goes low in the pane.
        let lowest = self.earliest(debugger, now.next().min(end));
        let kept = if self.top > now { lowest } else { self.top.min(now.previous()) };
        self.top = kept.min(self.earliest(debugger, end)).max(lowest).min(now);
        let rows: Vec<_> = (self.top.0..=end.0)
            .flat_map(|time| rows_at(debugger, Time(time)))
            .take(self.height)
            .collect();
        self.drawn = rows.iter().map(|&(Row::OnLine(step) | Row::Branch(step, _))| step).collect();
        let digits = self.drawn.iter().max().map_or(1, |step| step.to_string().len());
        for (at, (row, &step)) in rows.into_iter().zip(&self.drawn).enumerate() {
            let current = step == debugger.position();
            let mut line = Line::from(match row {
                Row::OnLine(_) => {
                    format!("{} {:>digits$} ", if current { ">" } else { " " }, step.0)
                }
                Row::Branch(..) => {
                    format!("  {:>digits$} {step} ", canvas.theme.glyph(Glyph::BRANCH))
                }
            });
            let marks = debugger.bookmarks().iter().filter(|&(_, &marked)| marked == step);
            line.extend(
                marks.map(|(name, _)| Span::styled(format!("[{}] ", sanitise(name)), BOLD)),
            );
            let room = usize::from(inside.width).saturating_sub(line.width());
            let (what, resolvent) = debugger.describe_step(step, room);
            let aside = match row {
                Row::Branch(_, hidden @ 1..) => format!("and {hidden} more"),
                Row::Branch(..) => debugger.describe_branch(step),
                Row::OnLine(_) => resolvent,
            };
            let text = canvas.clip(format!("{what}  {aside}").trim_end(), room);
            let (what, aside) = text.split_at(text.floor_char_boundary(what.len()));
            line.extend([
                Span::raw(what.to_owned()),
                Span::styled(aside.to_owned(), canvas.theme.accent()),
            ]);
            let past = matches!(row, Row::OnLine(_)) && debugger.history().time(step) <= now;
            canvas.line(
                inside,
                at,
                &line.style(if current {
                    BOLD
                } else if past {
                    PLAIN
                } else {
                    MUTED
                }),
            );
            if current && focused {
                canvas.highlight(inside, at);
            }
        }
        inside
    }
}
