//! A term, opened part by part. Each part knows the step that bound it.

use ratatui::layout::Rect;

use super::Request;
use crate::debugger::{Command, Debugger, Destination};
use crate::program::without_locals;
use crate::support::wrap::{pad, wrap};
use crate::term::{Heap, Symbol, Term, Time, sym};
use crate::tui::canvas::{Canvas, take_bottom};
use crate::tui::keymap::Action;
use crate::tui::scroll::Scroll;
use crate::tui::theme::{Glyph, PLAIN};

/// How many elements of a list or a stream are listed before its rest.
const ELEMENTS: usize = 1_000;

#[derive(Clone)]
struct Part {
    label: String,
    term: Term,
    /// The last binding on the way to it.
    bound: Option<Time>,
    /// The way to it from the part that it is in: so many times the last argument of a list or a
    /// stream, and then this argument if any.
    way: (usize, Option<usize>),
}

struct Level {
    parts: Vec<Part>,
    scroll: Scroll,
}

/// The first level holds the selected goal and the query's variables.
pub struct Inspector {
    levels: Vec<Level>,
    vars: Vec<(Symbol, Term)>,
}

/// A term's arguments. Those of a list or a stream are its elements, and then its rest.
fn parts_of(heap: &Heap, whole: &Part) -> Vec<Part> {
    let mut cell = Part { term: without_locals(heap, whole.term).0, ..whole.clone() };
    let Some(functor) = heap.functor(cell.term) else { return Vec::new() };
    let arg = |of: &Part, index, label, way| {
        let term = heap.raw_arg(heap.deref(of.term), index);
        Part { label, term, bound: heap.bound_at(term).or(of.bound), way }
    };
    let is_chain = functor.arity() == 2
        && (functor.name() == sym::CONS || heap.functor(heap.arg(cell.term, 1)) == Some(functor));
    if !is_chain {
        return (0..functor.arity())
            .map(|index| arg(&cell, index, format!("arg {}", index + 1), (0, Some(index))))
            .collect();
    }
    let (mut parts, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
    while parts.len() < ELEMENTS
        && heap.functor(cell.term) == Some(functor)
        && seen.insert(heap.deref(cell.term))
    {
        parts.push(arg(&cell, 0, format!("item {}", parts.len() + 1), (parts.len(), Some(0))));
        cell = arg(&cell, 1, "rest".into(), (parts.len(), None));
    }
    parts.push(cell);
    parts
}

impl Inspector {
    pub const HINTS: &[(Action, &str)] = &[
        (Action::Take, "open"),
        (Action::Left, "up"),
        (Action::Made, "go to the step that bound it"),
        (Action::Copy, "copy"),
    ];

    /// The terms are those of the view's last exhibit.
    pub fn new(
        debugger: &Debugger,
        goal: Term,
        vars: Vec<(Symbol, Term)>,
        at_answer: bool,
    ) -> Self {
        let mut parts =
            vec![Part { label: "goal".into(), term: goal, bound: None, way: (0, None) }];
        debugger.view().print(false, &mut |heap, _| {
            parts.extend(vars.iter().map(|&(name, term)| Part {
                label: name.as_str().into(),
                term,
                bound: heap.bound_at(term),
                way: (0, None),
            }));
        });
        let scroll =
            Scroll { selected: usize::from(at_answer && parts.len() > 1), ..Scroll::default() };
        Self { levels: vec![Level { parts, scroll }], vars }
    }

    fn level(&mut self) -> &mut Level {
        let last = self.levels.len() - 1;
        &mut self.levels[last]
    }

    /// The command that finds the step that bound the selected part.
    fn search_for_binding(&self) -> Option<Command> {
        let ways = self.levels.iter().map(|level| level.parts[level.scroll.selected].way);
        let path =
            ways.flat_map(|(tails, last)| std::iter::repeat_n(1, tails).chain(last)).collect();
        match self.levels[0].scroll.selected.checked_sub(1) {
            Some(at) => Some(Command::Bound(self.vars.get(at)?.0.as_str().into(), path)),
            None => Some(Command::Built(path)),
        }
    }

    /// Opens the value of the selected part, which is opaque.
    pub fn open_value(&mut self, term: Term, debugger: &Debugger) {
        let Level { parts, scroll } = self.level();
        let value = Part { label: "value".into(), term, way: (0, None), ..parts[scroll.selected] };
        let mut parts = vec![value.clone()];
        debugger.view().print(false, &mut |heap, _| {
            parts.extend(parts_of(heap, &value).into_iter().filter(|_| !heap.is_opaque(term)));
        });
        self.levels.push(Level { parts, scroll: Scroll::default() });
    }

    pub fn point_at(&mut self, row: usize) -> bool {
        let Level { parts, scroll } = self.level();
        scroll.point_at(row, parts.len())
    }

    pub fn act(&mut self, action: Action, debugger: &Debugger) -> Request {
        let (view, Level { parts, scroll }) = (debugger.view(), self.level());
        let part = parts[scroll.selected].clone();
        let mut is_opaque = false;
        view.print(false, &mut |heap, _| is_opaque = heap.is_opaque(part.term));
        match action {
            Action::Take | Action::Right | Action::Fold if is_opaque => {
                return Request::Unfold(part.term);
            }
            Action::Move(motion) => scroll.shift(motion, parts.len()),
            Action::Take | Action::Right | Action::Fold => view.print(false, &mut |heap, _| {
                let parts = Some(parts_of(heap, &part)).filter(|parts| !parts.is_empty());
                self.levels.extend(parts.map(|parts| Level { parts, scroll: Scroll::default() }));
            }),
            Action::Left | Action::Back => self.levels.truncate((self.levels.len() - 1).max(1)),
            Action::Copy => return Request::Copy(part.term, self.vars.clone()),
            Action::Made | Action::Settled | Action::Break => {
                let mut is_bound = false;
                view.print(false, &mut |heap, _| is_bound = !heap.deref(part.term).is_var());
                let stamped =
                    part.bound.map(|time| Command::Goto(Destination::Position(view.step_at(time))));
                let command = stamped.or_else(|| self.search_for_binding()).filter(|_| is_bound);
                return command
                    .map_or(Request::Say("no step has bound this part"), Request::CloseAndRun);
            }
            _ => {}
        }
        Request::Nothing
    }

    pub fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, debugger: &Debugger) -> Rect {
        let (view, then) = (debugger.view(), format!(" {} ", canvas.theme.glyph(Glyph::THEN)));
        let labels: Vec<_> = self
            .levels
            .iter()
            .map(|level| level.parts[level.scroll.selected].label.as_str())
            .collect();
        let way = labels[labels.len().saturating_sub(6)..].join(&then);
        let Level { parts, scroll } = self.level();
        let rows = area.height - (area.height / 2).min((parts.len().min(1_000) + 2) as u16);
        let whole = canvas.frame(take_bottom(&mut area, rows), &way, "", false);
        let inside = canvas.frame(area, "Inspector", "", true);
        view.print(canvas.theme.ascii, &mut |heap, printer| {
            for (row, at) in scroll.following(parts.len(), inside.height.into()).enumerate() {
                let Part { label, term, bound, .. } = &parts[at];
                let step = bound
                    .filter(|_| !heap.deref(*term).is_var())
                    .map(|time| format!("  step {}", view.step_at(time).step));
                let (step, label) = (step.unwrap_or_default(), pad(&canvas.clip(label, 16), 9));
                let room = usize::from(inside.width)
                    .saturating_sub(label.chars().count() + step.len() + 4);
                let cursor = if at == scroll.selected { ">" } else { " " };
                canvas.text(
                    inside,
                    row,
                    &format!("{cursor} {label} {}{step}", pad(&printer.brief(*term, room), room)),
                    PLAIN,
                );
                if at == scroll.selected {
                    canvas.highlight(inside, row);
                }
            }
            let (width, height) = (usize::from(whole.width), usize::from(whole.height));
            let text = printer.brief(
                parts[scroll.selected].term,
                width * height - width * height.saturating_sub(1) / 4,
            );
            wrap(&text, width)
                .take(height)
                .enumerate()
                .for_each(|(row, line)| canvas.text(whole, row, line, PLAIN));
        });
        inside
    }
}
