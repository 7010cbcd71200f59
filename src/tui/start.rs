//! The screens before there is a derivation: choosing an example, and asking for a query.

use crossterm::event::{Event, MouseButton, MouseEventKind};
use ratatui::layout::Rect;

use super::canvas::{take_bottom, take_top};
use super::input::Signal;
use super::job::Host;
use super::keymap::{self, Action};
use super::overlays::{ExampleList, SourceView};
use super::panes::chrome;
use super::prompt::{Kind, Outcome, Prompt, Recall, Vocabulary};
use super::scroll::Motion;
use super::terminal::Screen;
use super::theme::{BOLD, PLAIN};
use crate::debugger::{Debugger, Error, OrderChoice, Source};
use crate::support::control::Control;
use crate::support::wrap::wrap;
use crate::term::sanitise;

/// `None` if the user quits.
pub fn choose_example(screen: &mut Screen, control: &Control) -> Option<Debugger> {
    let (mut list, mut inside) = (ExampleList::default(), Rect::default());
    while screen.is_alive() {
        screen.draw(|canvas| {
            let mut area = canvas.area();
            canvas.text(
                take_top(&mut area, 1),
                0,
                " strew: choose an example, or quit and run `strew FILE QUERY`",
                BOLD,
            );
            let footer = take_bottom(&mut area, 1);
            chrome::footer(canvas, footer, ExampleList::HINTS, &[(Action::Quit, "quit")]);
            inside = list.draw(canvas, area);
        });
        let action = match screen.wait()? {
            Signal::Input(Event::Key(key)) => keymap::action(key),
            Signal::Input(Event::Mouse(mouse)) => match mouse.kind {
                MouseEventKind::ScrollUp => Some(Action::Move(Motion::Up)),
                MouseEventKind::ScrollDown => Some(Action::Move(Motion::Down)),
                MouseEventKind::Down(MouseButton::Left) => mouse
                    .row
                    .checked_sub(inside.y)
                    .filter(|&row| list.point_at(row.into()))
                    .map(|_| Action::Take),
                _ => None,
            },
            _ => None,
        };
        match action {
            Some(Action::Quit) => break,
            Some(Action::Move(motion)) => list.shift(motion),
            Some(Action::Take | Action::Right) => {
                return list.example().start(control.clone()).ok();
            }
            _ => {}
        }
    }
    None
}

/// `None` if the user quits, by Ctrl-C or Ctrl-D.
pub fn ask_query(
    screen: &mut Screen,
    (source, choice): (&Source, OrderChoice),
    warnings: &[String],
    control: &Control,
) -> Option<Debugger> {
    let (mut prompt, mut recall, mut view) =
        (Prompt::new(Kind::Query, ""), Recall::default(), SourceView::new(&source.program, None));
    let mut error = warnings.first().cloned().unwrap_or_default();
    while screen.is_alive() {
        screen.draw(|canvas| {
            let mut area = canvas.area();
            canvas.text(
                take_top(&mut area, 1),
                0,
                " The file has no query. Type one and press Enter; Tab completes, Ctrl-C quits.",
                BOLD,
            );
            prompt.draw(canvas, take_bottom(&mut area, 1));
            let note =
                if prompt.choices.is_empty() { error.clone() } else { prompt.choices.join("  ") };
            let lines: Vec<_> = wrap(&note, area.width.into()).take(3).collect();
            let rows = take_bottom(&mut area, lines.len() as u16);
            lines
                .iter()
                .enumerate()
                .for_each(|(row, line)| canvas.text(rows, row, &sanitise(line), PLAIN));
            view.draw(canvas, area, &source.program, true);
        });
        match screen.wait()? {
            Signal::Input(Event::Paste(text)) => prompt.paste(&text),
            Signal::Input(Event::Key(key)) => match keymap::action(key) {
                _ if key.modifiers == crossterm::event::KeyModifiers::CONTROL
                    && matches!(key.code.as_char(), Some('c' | 'd')) =>
                {
                    break;
                }
                Some(Action::Move(motion @ (Motion::PageUp | Motion::PageDown))) => {
                    view.scroll.slide(motion)
                }
                _ => match prompt.key(key, &mut recall, &Vocabulary { source, debugger: None }) {
                    Outcome::Entered(text) if !text.is_empty() => match screen.run(control, || {
                        Debugger::open(source.clone(), &text, choice, control.clone())
                    }) {
                        Ok(debugger) => return Some(debugger),
                        Err(Error::Syntax(diagnostics)) => {
                            error = diagnostics.summaries().join("\n")
                        }
                        Err(other) => error = other.to_string(),
                    },
                    _ => {}
                },
            },
            _ => {}
        }
    }
    None
}
