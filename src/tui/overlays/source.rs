//! The source text, with one clause highlighted.

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::explain::clause_name;
use crate::program::{ClauseId, FileId, Program};
use crate::term::sanitise;
use crate::tui::canvas::Canvas;
use crate::tui::keymap::Action;
use crate::tui::scroll::Scroll;
use crate::tui::theme::{MUTED, PLAIN, SELECTED};

/// Lines shown above the clause, and characters scrolled by one key.
const LEAD: usize = 6;
const SIDEWAYS: usize = 20;

pub struct SourceView {
    pub id: Option<ClauseId>,
    file: FileId,
    clause: Option<(String, Range<usize>)>,
    pub scroll: Scroll,
    /// Characters left out at the start of each line.
    left: usize,
}

impl SourceView {
    pub fn new(program: &Program, clause: Option<ClauseId>) -> Self {
        let place = clause.map(|id| program.clause(id).place);
        let (line, column) = place.map_or((1, 1), |place| {
            program.files[place.file.index()].position(place.start as usize)
        });
        Self {
            id: clause,
            file: place.map_or(FileId(0), |place| place.file),
            clause: clause.zip(place).map(|(id, place)| {
                (clause_name(program, id), place.start as usize..place.end as usize)
            }),
            scroll: Scroll { top: line.saturating_sub(1 + LEAD), ..Scroll::default() },
            left: if column > 2 * SIDEWAYS { column - SIDEWAYS } else { 0 },
        }
    }

    pub fn act(&mut self, action: Action) {
        match action {
            Action::Move(motion) => self.scroll.slide(motion),
            Action::Left => self.left = self.left.saturating_sub(SIDEWAYS),
            Action::Right => self.left += SIDEWAYS,
            _ => {}
        }
    }

    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: Rect,
        program: &Program,
        focused: bool,
    ) -> Rect {
        let file = &program.files[self.file.index()];
        let (note, marked) = self.clause.clone().unwrap_or_default();
        let inside =
            canvas.frame(area, &format!("Source: {}", sanitise(&file.name)), &note, focused);
        let lines = file.line_count() - usize::from(file.text.ends_with('\n'));
        let digits = lines.to_string().len();
        for (row, at) in self.scroll.view(lines, inside.height.into()).enumerate() {
            let (text, start) = file.line(at + 1);
            let in_clause = marked.start < start + text.len() && start < marked.end;
            let mut line = Line::from(vec![
                Span::raw(if in_clause { ">" } else { " " }),
                Span::styled(format!("{:>digits$} ", at + 1), MUTED),
            ]);
            for (offset, c) in text.char_indices().skip(self.left).take(inside.width.into()) {
                let shown = if c == '\t' {
                    "    ".into()
                } else {
                    sanitise(c.encode_utf8(&mut [0; 4])).into_owned()
                };
                line.push_span(Span::styled(
                    shown,
                    if marked.contains(&(start + offset)) { SELECTED } else { PLAIN },
                ));
            }
            canvas.line(inside, row, &line);
        }
        inside
    }
}
