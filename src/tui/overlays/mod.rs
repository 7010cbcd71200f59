//! Views that take the place of the panes for a while.

mod examples;
mod help;
mod inspector;
mod lemmas;
mod page;
mod predicates;
mod reductions;
mod report;
mod request;
mod source;

use ratatui::layout::Rect;

pub use examples::ExampleList;
pub use request::Request;
pub use source::SourceView;

use super::canvas::Canvas;
use super::keymap::Action;
use super::scroll::Motion;
use crate::debugger::{Debugger, Report};
use crate::program::ClauseId;
use crate::support::control::Control;
use crate::term::{Symbol, Term};
use inspector::Inspector;
use lemmas::LemmaList;
use page::Page;
use predicates::PredicateList;
use reductions::Reductions;

pub enum Overlay {
    Page(Page),
    Report(report::ReportView),
    Source(SourceView),
    Predicates(PredicateList),
    Examples(ExampleList),
    Lemmas(LemmaList),
    Inspector(Inspector),
    Reductions(Box<Reductions>),
}

const SCROLLING: &[(Action, &str)] =
    &[(Action::Move(Motion::Down), "scroll"), (Action::Move(Motion::PageDown), "next page")];

impl Overlay {
    pub fn page(title: &'static str, lines: Vec<String>) -> Self {
        Self::Page(Page::new(title, lines))
    }

    pub fn report(report: Report, debugger: &Debugger) -> Self {
        Self::Report(report::ReportView::new(report, debugger))
    }

    pub fn help(ascii: bool) -> Self {
        Self::page("Help", help::lines(ascii))
    }

    pub fn source(debugger: &Debugger, clause: Option<ClauseId>) -> Self {
        Self::Source(SourceView::new(&debugger.source().program, clause))
    }

    pub fn predicates(debugger: &Debugger) -> Self {
        Self::Predicates(PredicateList::new(debugger))
    }

    pub fn lemmas(lines: Vec<String>, debugger: &Debugger) -> Self {
        Self::Lemmas(LemmaList::new(lines, debugger.view().position().branch))
    }

    /// Answers a [`Request::Unfold`].
    pub fn open_value(&mut self, value: Term, debugger: &Debugger) {
        if let Self::Inspector(inspector) = self {
            inspector.open_value(value, debugger);
        }
    }

    pub fn examples() -> Self {
        Self::Examples(ExampleList::default())
    }

    pub fn inspector(
        debugger: &Debugger,
        goal: Term,
        vars: Vec<(Symbol, Term)>,
        at_answer: bool,
    ) -> Self {
        Self::Inspector(Inspector::new(debugger, goal, vars, at_answer))
    }

    pub fn reductions(debugger: &Debugger, control: &Control) -> Self {
        Self::Reductions(Box::new(Reductions::new(debugger, control)))
    }

    pub fn hints(&self) -> Vec<(Action, &'static str)> {
        let fixed = match self {
            Self::Report(report) => return report.hints(),
            Self::Page(_) | Self::Source(_) => SCROLLING,
            Self::Predicates(_) => PredicateList::HINTS,
            Self::Lemmas(_) => LemmaList::HINTS,
            Self::Examples(_) => ExampleList::HINTS,
            Self::Inspector(_) => Inspector::HINTS,
            Self::Reductions(_) => Reductions::HINTS,
        };
        fixed.to_vec()
    }

    pub fn act(&mut self, action: Action, debugger: &Debugger) -> Request {
        match (self, action) {
            (_, Action::Dismiss | Action::Quit)
            | (Self::Page(_), Action::Help | Action::Messages | Action::Take)
            | (Self::Source(_), Action::Source)
            | (Self::Predicates(_), Action::Predicates)
            | (Self::Lemmas(_), Action::Lemmas)
            | (Self::Inspector(_), Action::Inspect)
            | (Self::Reductions(_), Action::Reductions) => return Request::Close,
            (Self::Source(view), Action::Edit) => return Request::Edit(view.id),
            (_, Action::Command) => return Request::Prompt,
            (Self::Page(page), Action::Move(motion)) => page.scroll.slide(motion),
            (Self::Page(page), Action::Fold) => page.scroll.slide(Motion::PageDown),
            (Self::Report(report), action) => return report.act(action),
            (Self::Source(view), action) => view.act(action),
            (Self::Predicates(list), action) => return list.act(action, debugger),
            (Self::Examples(list), Action::Move(motion)) => list.shift(motion),
            (Self::Lemmas(list), action) => return list.act(action),
            (Self::Examples(list), Action::Take) => return Request::Open(list.example()),
            (Self::Inspector(inspector), action) => return inspector.act(action, debugger),
            (Self::Reductions(reductions), action) => reductions.act(action),
            _ => {}
        }
        Request::Nothing
    }

    /// Selects the item at a row of the view, and says whether it was selected already.
    pub fn point_at(&mut self, row: usize) -> bool {
        match self {
            Self::Report(report) => report.point_at(row),
            Self::Predicates(list) => list.point_at(row),
            Self::Lemmas(list) => list.point_at(row),
            Self::Examples(list) => list.point_at(row),
            Self::Inspector(inspector) => inspector.point_at(row),
            _ => false,
        }
    }

    /// Returns the area whose rows [`Overlay::point_at`] counts.
    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect, debugger: &mut Debugger) -> Rect {
        match self {
            Self::Report(report) => report.draw(canvas, area),
            Self::Page(page) => page.draw(canvas, area),
            Self::Source(view) => view.draw(canvas, area, &debugger.source().program, true),
            Self::Predicates(list) => list.draw(canvas, area, debugger),
            Self::Lemmas(list) => list.draw(canvas, area),
            Self::Examples(list) => list.draw(canvas, area),
            Self::Inspector(inspector) => inspector.draw(canvas, area, debugger),
            Self::Reductions(reductions) => reductions.draw(canvas, area),
        }
    }
}
