//! A page whose lines lead to steps and to clauses.

use ratatui::layout::Rect;

use super::request::Request;
use crate::debugger::{Command, Debugger, Inquire, Report, Stage};
use crate::explain::Target;
use crate::support::wrap::wrap;
use crate::term::sanitise;
use crate::tui::canvas::Canvas;
use crate::tui::keymap::Action;
use crate::tui::scroll::{Motion, Scroll};
use crate::tui::theme::{BOLD, PLAIN};

/// The later rows of a line that wraps are indented this much further.
const HANGING: usize = 2;

pub struct ReportView {
    report: Report,
    /// It selects a line, and scrolls by rows.
    scroll: Scroll,
    /// The line of each row, as last drawn.
    rows: Vec<usize>,
    is_finding: bool,
}

impl ReportView {
    pub fn new(report: Report, debugger: &Debugger) -> Self {
        let is_finding =
            report.title == "Diagnosis" && matches!(debugger.stage(), Stage::Concluded(_));
        let first = |wanted: fn(Target) -> bool| {
            report.page.lines.iter().position(|it| it.target.is_some_and(wanted))
        };
        let step = first(|target| matches!(target, Target::Step(_)));
        let selected = step.or(first(|_| true)).unwrap_or(0);
        Self {
            report,
            scroll: Scroll { selected, ..Scroll::default() },
            rows: Vec::new(),
            is_finding,
        }
    }

    fn target(&self) -> Option<Target> {
        self.report.page.lines.get(self.scroll.selected)?.target
    }

    pub fn hints(&self) -> Vec<(Action, &'static str)> {
        let (is_step, is_clause) = match self.target() {
            Some(Target::Step(_)) => (true, false),
            other => (false, other.is_some()),
        };
        let hints = [
            (is_step, Action::Take, "go to that step"),
            (is_clause, Action::Take, "view the source"),
            (is_clause, Action::Edit, "edit"),
            (true, Action::Move(Motion::Down), "select"),
            (self.is_finding, Action::Back, "undo the last answer"),
            (self.report.title == "Why not", Action::Diagnose, "diagnose"),
        ];
        hints.into_iter().filter(|hint| hint.0).map(|(_, action, label)| (action, label)).collect()
    }

    /// Up and down go to the next line that leads somewhere, if one is near.
    fn shift(&mut self, motion: Motion) {
        let (lines, distance) = (&self.report.page.lines, motion.distance(self.scroll.height));
        let onwards = (1..self.scroll.height as isize / 2).map(|count| count * distance.signum());
        let mut near = onwards.filter_map(|offset| self.scroll.selected.checked_add_signed(offset));
        match near
            .find(|&at| distance.abs() == 1 && lines.get(at).is_some_and(|it| it.target.is_some()))
        {
            Some(linked) => self.scroll.selected = linked,
            None => self.scroll.shift(motion, lines.len()),
        }
    }

    pub fn act(&mut self, action: Action) -> Request {
        let inquire = |inquire| Request::CloseAndRun(Command::Inquire(inquire));
        match (action, self.target()) {
            (Action::Move(motion), _) => self.shift(motion),
            (Action::Fold, _) => self.shift(Motion::PageDown),
            (Action::Take, Some(Target::Step(_))) => {
                let lines = self.report.page.lines[..=self.scroll.selected].iter();
                return inquire(Inquire::Visit(
                    lines.filter(|it| matches!(it.target, Some(Target::Step(_)))).count(),
                ));
            }
            (Action::Take | Action::Source, Some(Target::Clause(id))) => {
                return Request::Source(id);
            }
            (Action::Edit, Some(Target::Clause(id))) => return Request::Edit(Some(id)),
            (Action::Back, _) if self.is_finding => return inquire(Inquire::TakeBack(None)),
            (Action::Reload, _) => return Request::CloseAndRun(Command::Reload),
            (Action::Diagnose, _) if !self.is_finding => return inquire(Inquire::Diagnose(None)),
            (Action::Diagnose | Action::Why | Action::Overview, _) => return Request::Close,
            _ => {}
        }
        Request::Nothing
    }

    pub fn point_at(&mut self, row: usize) -> bool {
        let line = self.rows.get(self.scroll.top + row);
        line.is_some_and(|&line| std::mem::replace(&mut self.scroll.selected, line) == line)
    }

    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect) -> Rect {
        let (width, height) =
            (usize::from(area.width.saturating_sub(4)), usize::from(area.height.saturating_sub(2)));
        let mut rows = Vec::new();
        for (at, line) in self.report.page.lines.iter().enumerate() {
            let text = sanitise(&line.text);
            let first = wrap(&text, width).next().unwrap_or_default();
            let indent = (text.len() - text.trim_start().len() + HANGING).min(width / 2);
            rows.push((at, first.to_owned()));
            let rest =
                wrap(text[first.len()..].trim_start(), width - indent).filter(|it| !it.is_empty());
            rows.extend(rest.map(|row| (at, format!("{:indent$}{row}", ""))));
        }
        self.rows = rows.iter().map(|row| row.0).collect();
        let Scroll { selected, top, .. } = &mut self.scroll;
        let (start, end) = (
            self.rows.partition_point(|at| at < selected),
            self.rows.partition_point(|at| at <= selected),
        );
        // What explains a line comes after it, so a few more rows are kept in view.
        *top = (*top)
            .max((end + height / 4).saturating_sub(height))
            .min(start.saturating_sub(height / 4));
        let shown = self.scroll.view(rows.len(), height);
        let inside = canvas.frame(
            area,
            self.report.title,
            if shown.end < rows.len() { "more below" } else { "" },
            true,
        );
        for (row, at) in shown.enumerate() {
            let (line, text) = &rows[at];
            let style = if *line == 0 && self.is_finding { BOLD } else { PLAIN };
            canvas.text(
                inside,
                row,
                &format!("{}{text}", if at == start { ">" } else { " " }),
                style,
            );
            if *line == self.scroll.selected {
                canvas.highlight(inside, row);
            }
        }
        inside
    }
}
