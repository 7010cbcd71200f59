//! Where an event goes: to the prompt, to a question, to an overlay, or to the panes.

use crossterm::event::{Event, KeyCode, KeyEvent};

use super::app::App;
use super::intent;
use super::job::Host;
use super::keymap::{self, Action};
use super::prompt::{Kind, Outcome, Prompt, Vocabulary};
use crate::debugger::{Command, Direction, Inquire, Stage};

impl App {
    pub fn handle(&mut self, event: Event, host: &mut impl Host) {
        self.escaped = (None, None);
        match event {
            Event::Key(key) if self.prompt.is_some() => self.edit(key, host),
            Event::Key(key) if let Some(keys) = super::input::escape_then(key) => {
                keys.into_iter().for_each(|key| self.handle(Event::Key(key), host))
            }
            Event::Key(key) if key.code == KeyCode::Esc && self.overlay.is_some() => {
                self.escaped.1 = self.overlay.take()
            }
            Event::Key(key)
                if self.overlay.is_none()
                    && let Some(inquire) = self.answer(key) =>
            {
                self.command(Command::Inquire(inquire), host)
            }
            Event::Key(key) if let Some(action) = keymap::action(key) => {
                if !matches!(action, Action::Move(_) | Action::Pick(_) | Action::NextPane) {
                    self.message = None;
                }
                self.act(action, host);
            }
            Event::Mouse(mouse) if self.prompt.is_none() => self.point(mouse, host),
            // Pasted text is never taken for keys.
            Event::Paste(text) => {
                self.prompt.get_or_insert_with(|| Prompt::new(Kind::Command, "")).paste(&text)
            }
            _ => {}
        }
    }

    /// What a key says to the question of a diagnosis, if there is one.
    fn answer(&self, key: KeyEvent) -> Option<Inquire> {
        if !matches!(self.debugger.stage(), Stage::Asking(..) | Stage::Contradicted(_)) {
            None
        } else if key.code == KeyCode::Esc && self.message.is_none() {
            Some(Inquire::Leave)
        } else {
            keymap::answer(key).map(|action| intent::reply(action, self.debugger.view()))
        }
    }

    fn edit(&mut self, key: KeyEvent, host: &mut impl Host) {
        let Some(mut prompt) = self.prompt.take() else { return };
        let words = Vocabulary { source: self.debugger.source(), debugger: Some(&self.debugger) };
        match (prompt.key(key, &mut self.recall, &words), prompt.kind) {
            (Outcome::Editing, _) => self.prompt = Some(prompt),
            (Outcome::Cancelled, _) => self.escaped.0 = Some(prompt),
            (Outcome::EndOfInput, _) => self.give_input(None, host),
            (Outcome::Entered(text), Kind::Input) => self.give_input(Some(text), host),
            (Outcome::Entered(text), Kind::Find) => {
                self.find(Direction::Forward, Some(text).filter(|text| !text.is_empty()), host)
            }
            (Outcome::Entered(text), _) if text.is_empty() => {}
            (Outcome::Entered(text), Kind::Query) => self.command(Command::Query(text), host),
            (Outcome::Entered(text), Kind::Command) => match Command::parse(&text) {
                Ok(command) => command.into_iter().for_each(|command| self.command(command, host)),
                Err(error) => self.refuse(&error),
            },
        }
    }

    fn give_input(&mut self, line: Option<String>, host: &mut impl Host) {
        let commands = [Command::Input(line)].into_iter().chain(self.after_input.take());
        commands.for_each(|command| self.command(command, host));
    }
}
