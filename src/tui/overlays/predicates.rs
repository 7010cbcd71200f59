//! The list of predicates with their marking. Of the library's, only those in use are listed.

use std::collections::BTreeSet;

use ratatui::layout::Rect;

use super::Request;
use crate::debugger::{Command, Debugger};
use crate::explain::counted;
use crate::program::{Callee, PredId};
use crate::support::wrap::pad;
use crate::term::indicator;
use crate::tui::canvas::Canvas;
use crate::tui::keymap::Action;
use crate::tui::scroll::{Motion, Scroll};
use crate::tui::theme::{Glyph, MUTED, PLAIN};

pub struct PredicateList {
    predicates: Vec<PredId>,
    scroll: Scroll,
}

impl PredicateList {
    pub const HINTS: &[(Action, &str)] = &[
        (Action::Take, "switch marking"),
        (Action::Move(Motion::Down), "next"),
        (Action::Move(Motion::Up), "previous"),
    ];

    pub fn new(debugger: &Debugger) -> Self {
        let (program, query) = (&debugger.source().program, debugger.query());
        let own =
            program.clauses().filter(|(_, clause)| !program.predicate(clause.pred).from_library);
        let asked = query.goals.iter().flat_map(|&goal| program.plain_goals(&query.heap, goal));
        let called = own
            .flat_map(|(_, clause)| program.calls(clause))
            .chain(asked)
            .map(|(_, callee)| callee);
        let current = debugger.view().predicate(debugger.view().selected());
        let current = current.map_or(Callee::Undefined, |functor| program.lookup(functor));
        let mut used: BTreeSet<_> = debugger.view().marking().iter().collect();
        used.extend(called.chain([current]).filter_map(|callee| {
            if let Callee::Defined(pred) = callee { Some(pred) } else { None }
        }));
        let listed =
            program.predicates().filter(|(id, pred)| !pred.from_library || used.contains(id));
        let predicates: Vec<_> = listed.map(|(id, _)| id).collect();
        let selected =
            predicates.iter().position(|&pred| current == Callee::Defined(pred)).unwrap_or(0);
        Self { predicates, scroll: Scroll { selected, ..Scroll::default() } }
    }

    pub fn act(&mut self, action: Action, debugger: &Debugger) -> Request {
        match action {
            Action::Move(motion) => self.scroll.shift(motion, self.predicates.len()),
            Action::Take | Action::ToggleMarking | Action::Fold
                if let Some(&pred) = self.predicates.get(self.scroll.selected) =>
            {
                let predicates = indicator(debugger.source().program.predicate(pred).functor);
                return Request::Run(Command::Mark {
                    predicates,
                    marked: debugger.view().marking().of(pred).next(),
                });
            }
            _ => {}
        }
        Request::Nothing
    }

    pub fn point_at(&mut self, row: usize) -> bool {
        self.scroll.point_at(row, self.predicates.len())
    }

    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect, debugger: &Debugger) -> Rect {
        let inside = canvas.frame(area, "Predicates", "", true);
        for (row, at) in
            self.scroll.following(self.predicates.len(), inside.height.into()).enumerate()
        {
            let predicate = debugger.source().program.predicate(self.predicates[at]);
            let marking = debugger.view().marking().of(self.predicates[at]);
            let sign = Glyph::of_marking(marking).map_or(" ", |sign| canvas.theme.glyph(sign));
            let (cursor, name) = (
                if at == self.scroll.selected { ">" } else { " " },
                pad(&canvas.clip(&indicator(predicate.functor), 32), 24),
            );
            let (origin, style) =
                if predicate.from_library { (", library", MUTED) } else { ("", PLAIN) };
            canvas.text(
                inside,
                row,
                &format!(
                    "{cursor} {sign} {name} {marking:12} {}{origin}",
                    counted(predicate.clauses.len(), "clause")
                ),
                style,
            );
            if at == self.scroll.selected {
                canvas.highlight(inside, row);
            }
        }
        inside
    }
}
