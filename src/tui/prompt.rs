//! The line at the bottom where the user types, with history and completion.

use std::path::Path;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use tui_input::backend::crossterm::EventHandler;
use tui_input::{Input, InputRequest};

use super::canvas::{Canvas, take_left};
use super::theme::BOLD;
use crate::debugger::{COMMANDS, Debugger, Source};
use crate::term::indicator;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Command,
    Find,
    Query,
    /// A line for the program that is being run.
    Input,
}

pub enum Outcome {
    Editing,
    Cancelled,
    Entered(String),
    EndOfInput,
}

pub struct Prompt {
    pub kind: Kind,
    input: Input,
    /// How far back in the history the text came from, and what was typed before going there.
    recalled: Option<(usize, String)>,
    /// The words that Tab could not choose between.
    pub choices: Vec<String>,
}

/// Lines that were entered or abandoned, oldest first.
#[derive(Default)]
pub struct Recall(Vec<(Kind, String)>);

/// What words are completed from.
pub struct Vocabulary<'a> {
    pub source: &'a Source,
    pub debugger: Option<&'a Debugger>,
}

impl Prompt {
    pub fn new(kind: Kind, text: &str) -> Self {
        Self { kind, input: Input::new(text.into()), recalled: None, choices: Vec::new() }
    }

    pub fn paste(&mut self, text: &str) {
        let (before, after) = self.halves();
        // Line ends stay, since they end comments. Terminals send them as `\r`.
        let lines = text.trim_end().replace("\r\n", "\n").replace('\r', "\n");
        let pasted = lines.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), " ");
        self.set(&format!("{before}{pasted}"), &after);
    }

    fn halves(&self) -> (String, String) {
        let chars = || self.input.value().chars();
        (chars().take(self.input.cursor()).collect(), chars().skip(self.input.cursor()).collect())
    }

    fn set(&mut self, before: &str, after: &str) {
        self.input = Input::new(format!("{before}{after}")).with_cursor(before.chars().count());
    }

    pub fn key(&mut self, key: KeyEvent, recall: &mut Recall, words: &Vocabulary) -> Outcome {
        self.choices.clear();
        let control = |c| key.code == KeyCode::Char(c) && key.modifiers == KeyModifiers::CONTROL;
        match key.code {
            _ if key.code == KeyCode::Enter || control('j') => {
                return Outcome::Entered(self.keep(recall));
            }
            _ if control('d') && self.kind == Kind::Input && self.input.value().is_empty() => {
                return Outcome::EndOfInput;
            }
            _ if let Some(request) = word_editing(key) => _ = self.input.handle(request),
            KeyCode::Backspace if self.input.value().is_empty() => return Outcome::Cancelled,
            // The text stays in the history, so a stray Esc loses nothing.
            _ if key.code == KeyCode::Esc || control('c') => {
                self.keep(recall);
                return Outcome::Cancelled;
            }
            KeyCode::Up => self.recall(recall, 1),
            KeyCode::Down => self.recall(recall, -1),
            KeyCode::Tab => self.complete(words),
            _ => _ = self.input.handle_event(&Event::Key(key)),
        }
        Outcome::Editing
    }

    fn keep(&self, recall: &mut Recall) -> String {
        let entry = (self.kind, self.input.value().trim().to_owned());
        if !entry.1.is_empty() {
            recall.0.retain(|known| *known != entry);
            recall.0.push(entry.clone());
        }
        entry.1
    }

    fn recall(&mut self, recall: &Recall, by: isize) {
        let lines: Vec<_> = recall
            .0
            .iter()
            .rev()
            .filter(|(kind, _)| *kind == self.kind)
            .map(|(_, line)| line)
            .collect();
        let (back, draft) = self.recalled.take().unwrap_or_else(|| (0, self.input.value().into()));
        let back = back.saturating_add_signed(by).min(lines.len());
        self.set(if back == 0 { &draft } else { lines[back - 1] }, "");
        self.recalled = (back > 0).then_some((back, draft));
    }

    fn complete(&mut self, words: &Vocabulary) {
        let (before, after) = self.halves();
        let command = before
            .split_once(' ')
            .map(|(command, _)| command.trim_end_matches('!'))
            .filter(|_| self.kind == Kind::Command);
        let is_path = matches!(command, Some("save" | "export"));
        let stem = before.trim_end_matches(|c: char| c != ' ' && (is_path || !"(),".contains(c)));
        let partial = &before[stem.len()..];
        let mut choices = match (self.kind, command) {
            (Kind::Command, None) => COMMANDS
                .iter()
                .filter_map(|(usage, _)| usage.split(' ').next())
                .map(|name| format!("{name} "))
                .collect(),
            (_, command) => words.arguments(
                command.unwrap_or("query"),
                stem.split_whitespace().count(),
                partial,
            ),
        };
        choices.retain(|choice| choice.starts_with(partial));
        choices.sort_unstable();
        choices.dedup();
        if let (Some(first), Some(last)) = (choices.first(), choices.last()) {
            let shared: String = first
                .chars()
                .zip(last.chars())
                .take_while(|(a, b)| a == b)
                .map(|(a, _)| a)
                .collect();
            self.set(&format!("{stem}{shared}"), &after);
        }
        if choices.len() > 1 {
            self.choices =
                choices.iter().take(200).map(|choice| choice.trim_end().to_owned()).collect();
        }
    }

    /// The usage of the command being typed.
    pub fn usage(&self) -> Option<String> {
        if self.kind == Kind::Input {
            return Some(
                "The program reads a line. Ctrl-D ends its input; Esc leaves it waiting.".into(),
            );
        }
        let (name, _) =
            self.input.value().split_once(' ').filter(|_| self.kind == Kind::Command)?;
        let (usage, effect) =
            COMMANDS.iter().find(|(usage, _)| usage.split(' ').next() == Some(name))?;
        Some(format!("{usage}: {effect}"))
    }

    pub fn draw(&self, canvas: &mut Canvas, mut area: Rect) {
        let label = match self.kind {
            Kind::Command => ":",
            Kind::Find => "/",
            Kind::Query => "?- ",
            Kind::Input => "input: ",
        };
        canvas.text(take_left(&mut area, label.len() as u16), 0, label, BOLD);
        if !area.is_empty() {
            let line_end = if canvas.theme.ascii { " " } else { "↵" };
            let text = self.input.value().replace('\n', line_end).replace('\t', " ");
            let input = Input::new(text).with_cursor(self.input.cursor());
            let scroll = input.visual_scroll(usize::from(area.width) - 1);
            let shown = &input.value()[crate::support::wrap::head(input.value(), scroll).len()..];
            canvas.line(
                area,
                0,
                &Line::from(Span::raw(crate::support::wrap::head(shown, area.width.into()))),
            );
            canvas.cursor = Some(Position::new(
                area.x + input.visual_cursor().saturating_sub(scroll) as u16,
                area.y,
            ));
        }
    }
}

fn word_editing(key: KeyEvent) -> Option<InputRequest> {
    match key.code {
        _ if key.modifiers != KeyModifiers::ALT => None,
        KeyCode::Char('b') | KeyCode::Left => Some(InputRequest::GoToPrevWord),
        KeyCode::Char('f') | KeyCode::Right => Some(InputRequest::GoToNextWord),
        KeyCode::Char('d') => Some(InputRequest::DeleteNextWord),
        KeyCode::Backspace => Some(InputRequest::DeletePrevWord),
        _ => None,
    }
}

impl Vocabulary<'_> {
    /// What can follow a command, after `position` words.
    fn arguments(&self, command: &str, position: usize, partial: &str) -> Vec<String> {
        let words =
            |words: &[&str]| words.iter().map(|word| format!("{word} ")).collect::<Vec<_>>();
        let predicates = || {
            self.source
                .program
                .predicates()
                .filter(|(_, pred)| !pred.from_library)
                .map(|(_, pred)| pred.functor)
        };
        let goals = || {
            let opened = |functor| {
                indicator(functor)
                    .rsplit_once('/')
                    .map(|(name, arity)| format!("{name}{}", if arity == "0" { "" } else { "(" }))
            };
            predicates().filter_map(opened).collect::<Vec<_>>()
        };
        match (command, position, self.debugger) {
            ("mark", 1, _) => predicates().map(|functor| indicator(functor) + " ").collect(),
            ("mark", ..) => words(&["coinductive", "recurrent", "inductive"]),
            ("set", 1, _) => words(&["strategy", "limit"]),
            ("set", ..) => words(&["fair", "depth"]),
            ("export", 1, _) => {
                words(&["tree", "proof", "text", "json", "dot", "latex", "script", "lemmas"])
            }
            ("lemmas", ..) => words(&["query"]),
            ("export", 2, _) => [words(&["text", "json", "dot", "latex"]), paths(partial)].concat(),
            ("export" | "save", ..) => paths(partial),
            ("break", 1, _) => {
                [words(&["failure", "exception", "loop", "citation"]), goals()].concat()
            }
            ("goto" | "unbookmark", _, Some(debugger)) => debugger
                .bookmarks()
                .names()
                .map(str::to_owned)
                .chain(["start", "end"].map(String::from))
                .collect(),
            ("bound", _, Some(debugger)) => {
                debugger.query().vars.iter().map(|(name, _)| name.as_str().to_owned()).collect()
            }
            ("step", _, Some(debugger)) => debugger.view().step_addresses(),
            ("order", ..) => words(&["prolog", "structural"]),
            _ => goals(),
        }
    }
}

fn paths(partial: &str) -> Vec<String> {
    let folder = &partial[..partial.rfind('/').map_or(0, |at| at + 1)];
    let entries = std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let name = |entry: std::fs::DirEntry| {
        Some(format!(
            "{folder}{}{}",
            entry.file_name().to_str()?,
            if entry.path().is_dir() { "/" } else { "" }
        ))
    };
    entries.take(10_000).filter_map(name).filter(|name| !name.contains(char::is_control)).collect()
}
