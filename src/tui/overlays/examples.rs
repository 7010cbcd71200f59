//! The list of built-in examples.

use ratatui::layout::Rect;

use crate::debugger::examples::{self, EXAMPLES, Example};
use crate::tui::canvas::{Canvas, take_bottom};
use crate::tui::keymap::Action;
use crate::tui::scroll::{Motion, Scroll};
use crate::tui::theme::{BOLD, PLAIN};

#[derive(Default)]
pub struct ExampleList(Scroll);

impl ExampleList {
    pub const HINTS: &[(Action, &str)] = &[
        (Action::Take, "open"),
        (Action::Move(Motion::Down), "next"),
        (Action::Move(Motion::Up), "previous"),
    ];

    pub fn example(&self) -> &'static Example {
        &EXAMPLES[self.0.selected]
    }

    pub fn shift(&mut self, motion: Motion) {
        self.0.shift(motion, EXAMPLES.len());
    }

    pub fn point_at(&mut self, row: usize) -> bool {
        self.0.point_at(row, EXAMPLES.len())
    }

    pub fn draw(&mut self, canvas: &mut Canvas, mut area: Rect) -> Rect {
        let advice = examples::suggestion(self.example().text).unwrap_or_default();
        canvas.text(take_bottom(&mut area, 1), 0, &format!(" {advice}"), BOLD);
        let inside = canvas.frame(area, "Examples", "", true);
        for (row, at) in self.0.following(EXAMPLES.len(), inside.height.into()).enumerate() {
            let (example, selected) = (&EXAMPLES[at], at == self.0.selected);
            canvas.text(
                inside,
                row,
                &format!(
                    "{} {:13} {}",
                    if selected { ">" } else { " " },
                    example.name,
                    example.summary()
                ),
                PLAIN,
            );
            if selected {
                canvas.highlight(inside, row);
            }
        }
        inside
    }
}
