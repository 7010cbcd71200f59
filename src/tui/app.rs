//! The state of the screen, and its layout.

use ratatui::layout::{Position, Rect};

use super::canvas::{Canvas, take_bottom, take_left, take_top};
use super::keymap::Action;
use super::overlays::Overlay;
use super::panes::answer::Answer;
use super::panes::history::HistoryPane;
use super::panes::picker::Picker;
use super::panes::tree::TreePane;
use super::panes::{Pane, chrome};
use super::prompt::{Prompt, Recall};
use super::theme::{BOLD, MUTED, PLAIN, Theme};
use crate::debugger::examples;
use crate::debugger::{Debugger, Entry, Next, Status};
use crate::explain::counted;
use crate::productivity::Verdict;
use crate::program::Callee;
use crate::support::control::Control;
use crate::support::wrap::wrap;
use crate::term::sanitise;
use crate::tree::Choice;

/// Below this size only the pane with the focus is shown.
const SMALLEST_FULL: (u16, u16) = (56, 10);
const MESSAGE_ROWS: usize = 4;

#[derive(Clone, Default)]
pub struct Message {
    pub text: String,
    pub is_error: bool,
}

/// What a click lands on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Pane(Pane),
    Answer,
    Overlay,
}

pub struct App {
    pub debugger: Debugger,
    pub control: Control,
    pub focus: Pane,
    pub tree: TreePane,
    pub picker: Picker,
    pub history: HistoryPane,
    pub overlay: Option<Overlay>,
    pub prompt: Option<Prompt>,
    /// What the last key closed, if that key was Esc.
    pub escaped: (Option<Prompt>, Option<Overlay>),
    pub recall: Recall,
    /// Shown until a key does more than move, and kept after that for `Action::Messages`.
    pub message: Option<Message>,
    pub last_message: Message,
    pub warnings: Vec<String>,
    pub source_changed: bool,
    pub quitting: bool,
    targets: Vec<(Rect, Target)>,
}

impl App {
    pub fn new(
        mut debugger: Debugger,
        control: Control,
        theme: Theme,
        warnings: Vec<String>,
    ) -> Self {
        debugger.ascii = theme.ascii;
        debugger.follow_proceed();
        let mut app = Self {
            debugger,
            control,
            focus: Pane::Tree,
            tree: TreePane::default(),
            picker: Picker::default(),
            history: HistoryPane::default(),
            overlay: None,
            prompt: None,
            escaped: (None, None),
            recall: Recall::default(),
            message: None,
            last_message: Message::default(),
            warnings,
            source_changed: false,
            quitting: false,
            targets: Vec::new(),
        };
        app.follow_selection();
        // An example's own advice matters more than the warnings that it was written to have.
        if let Some(first) = app.warnings.first().filter(|_| app.suggestion().is_none()) {
            let more = Some(app.warnings.len() - 1)
                .filter(|&more| more > 0)
                .map(|more| format!("\nM shows {} more", counted(more, "warning")));
            app.say(format!("{first}{}", more.unwrap_or_default()));
        }
        app
    }

    /// Brings the panes up to date with a selection that a command has moved.
    pub fn follow_selection(&mut self) {
        self.tree.reveal(&self.debugger);
        self.picker.refresh(&mut self.debugger);
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.show(Message { text: text.into(), is_error: false });
    }

    pub fn complain(&mut self, text: impl Into<String>) {
        self.show(Message { text: text.into(), is_error: true });
    }

    fn show(&mut self, message: Message) {
        if !message.text.is_empty() {
            self.last_message = message.clone();
            self.message = Some(message);
        }
    }

    pub fn take_back_escape(&mut self) {
        let (prompt, overlay) = std::mem::take(&mut self.escaped);
        (self.prompt, self.overlay) =
            (prompt.or(self.prompt.take()), overlay.or(self.overlay.take()));
    }

    pub fn source_changed(&mut self) {
        self.source_changed = true;
        self.message = None;
    }

    pub fn target_at(&self, position: Position) -> Option<(Target, usize)> {
        let (area, target) = self.targets.iter().rev().find(|(area, _)| area.contains(position))?;
        Some((*target, usize::from(position.y - area.y)))
    }

    fn suggestion(&self) -> Option<&str> {
        let source = self.debugger.source();
        let fresh = source.query.as_deref() == Some(&self.debugger.query().text)
            && self.debugger.history().last().0 < 3;
        examples::suggestion(&source.files()[0].text).filter(|_| fresh)
    }

    /// What the line above the footer says.
    fn notice(&self) -> Message {
        let plain = |text: String| Message { text, is_error: false };
        let (debugger, standing) = (&self.debugger, self.debugger.standing());
        if let Some(prompt) = &self.prompt {
            plain(if prompt.choices.is_empty() {
                prompt.usage().unwrap_or_default()
            } else {
                prompt.choices.join("  ")
            })
        } else if let Some(message) = &self.message {
            message.clone()
        } else if self.overlay.is_some() {
            Message::default()
        } else if self.source_changed {
            plain(
                "The source has changed. L reloads it and replays the steps that still apply."
                    .into(),
            )
        } else if standing.status != Status::Open || standing.doubt.is_some() {
            plain(format!("{}: {}", standing.status.word(), debugger.meaning()))
        } else if debugger.observed().is_some()
            && matches!(
                debugger.source().known_productivity(),
                Some(Verdict::NotProductive { .. } | Verdict::Unknown { .. })
            )
        {
            plain(debugger.source().observation_caveat().unwrap_or_default().into())
        } else {
            plain(self.suggestion().unwrap_or_default().into())
        }
    }

    /// The keys that work now, the most useful first.
    fn hints(&self) -> Vec<(Action, &'static str)> {
        let (debugger, tree) = (&self.debugger, self.debugger.tree());
        let (status, goal) = (debugger.status(), debugger.selected_goal());
        let take = match self.picker.entry() {
            _ if matches!(self.picker.upcoming(debugger), Some(Next::Back(_))) => Some("go back"),
            Some(Entry::Move(Choice::Loop { .. })) => Some("close loop"),
            Some(Entry::Move(_)) => Some("take"),
            _ => (!tree.is_explored(goal)).then_some("explore"),
        };
        let (open, proved) = (status == Status::Open, matches!(status, Status::Proved(_)));
        let hints = [
            (self.source_changed, Action::Reload, "reload"),
            (take.is_some(), Action::Take, take.unwrap_or("")),
            (debugger.has_failure_to_show(), Action::Why, "why"),
            (tree.now().index() > 0, Action::Back, "rewind"),
            (tree.now() < debugger.history().end(), Action::Forward, "forward"),
            (debugger.has_search(), Action::NextAnswer, "next answer"),
            (
                proved,
                Action::ProofOnly,
                if self.tree.preferences.proof_only { "whole tree" } else { "proof only" },
            ),
            (self.tree.preferences.zoom.is_some(), Action::Unzoom, "zoom out"),
            (debugger.has_breakpoints(), Action::Continue, "run"),
            (debugger.has_breakpoints(), Action::Reverse, "run back"),
            (open, Action::Solve, "solve"),
            (open && !tree.marking().is_empty(), Action::Observe, "observe"),
            (
                !proved && matches!(tree.callee(goal), Callee::Defined(_)),
                Action::ToggleMarking,
                if tree.is_coinductive(goal) { "inductive" } else { "coinductive" },
            ),
            (
                matches!(
                    debugger.source().known_productivity(),
                    Some(Verdict::NotProductive { .. })
                ),
                Action::Witness,
                "witness",
            ),
            (true, Action::Find, "find"),
            (true, Action::NextPane, "pane"),
            (true, Action::Inspect, "inspect"),
            (true, Action::Source, "source"),
            (true, Action::NewQuery, "query"),
        ];
        hints.into_iter().filter(|hint| hint.0).map(|(_, action, label)| (action, label)).collect()
    }

    pub fn draw(&mut self, canvas: &mut Canvas) {
        let mut area = canvas.area();
        let header = take_top(&mut area, 1);
        let footer = take_bottom(&mut area, 1);
        chrome::header(canvas, header, &self.debugger);
        if let Some(trouble) = self.debugger.journal_trouble() {
            let lines: Vec<_> =
                wrap(trouble, usize::from(area.width).saturating_sub(10)).take(2).collect();
            let rows = take_top(&mut area, lines.len() as u16);
            lines.iter().enumerate().for_each(|(row, line)| {
                canvas.text(
                    rows,
                    row,
                    &format!(" {} {line}", if row == 0 { "Warning:" } else { "        " }),
                    canvas.theme.bad().patch(BOLD),
                )
            });
        }
        let roomy = area.height > SMALLEST_FULL.1;
        if self.message.is_some() || self.prompt.is_some() || roomy {
            self.draw_notice(canvas, &mut area);
        }
        self.targets.clear();
        match &mut self.overlay {
            Some(overlay) => {
                self.targets.push((overlay.draw(canvas, area, &mut self.debugger), Target::Overlay))
            }
            None => self.draw_panes(canvas, area),
        }
        match (&self.prompt, &self.overlay) {
            (Some(prompt), _) => prompt.draw(canvas, footer),
            (_, Some(overlay)) => {
                chrome::footer(canvas, footer, overlay.hints(), &[(Action::Dismiss, "close")])
            }
            _ => chrome::footer(
                canvas,
                footer,
                &self.hints(),
                &[(Action::Command, "command"), (Action::Help, "help"), (Action::Quit, "quit")],
            ),
        }
    }

    fn draw_notice(&self, canvas: &mut Canvas, area: &mut Rect) {
        let notice = self.notice();
        let mut lines: Vec<_> = wrap(&notice.text, usize::from(area.width).saturating_sub(2))
            .take(MESSAGE_ROWS + 1)
            .filter(|line| !line.is_empty())
            .collect();
        if lines.len() > MESSAGE_ROWS {
            lines.splice(
                MESSAGE_ROWS - 1..,
                [if self.prompt.is_some() { "and more" } else { "M shows the rest" }],
            );
        }
        let rows = take_bottom(area, lines.len().max(1) as u16);
        let style = if notice.is_error {
            canvas.theme.bad().patch(BOLD)
        } else if self.prompt.is_some() {
            MUTED
        } else {
            PLAIN
        };
        lines
            .iter()
            .enumerate()
            .for_each(|(row, line)| canvas.text(rows, row, &format!(" {}", sanitise(line)), style));
    }

    fn draw_panes(&mut self, canvas: &mut Canvas, mut area: Rect) {
        if area.width < SMALLEST_FULL.0 || area.height < SMALLEST_FULL.1 {
            if area.height >= SMALLEST_FULL.1 {
                self.draw_answer(canvas, &mut area);
            }
            return self.draw_pane(canvas, area, self.focus);
        }
        let split = (u32::from(area.width) * 11 / 20) as u16;
        let mut left = take_left(&mut area, split);
        self.draw_answer(canvas, &mut left);
        self.draw_pane(canvas, left, Pane::Tree);
        let history = area.height - (u32::from(area.height) * 3 / 5) as u16;
        let history = take_bottom(&mut area, history);
        self.draw_pane(canvas, area, Pane::Picker);
        self.draw_pane(canvas, history, Pane::History);
    }

    fn draw_answer(&mut self, canvas: &mut Canvas, area: &mut Rect) {
        let answer = Answer::new(
            &self.debugger,
            usize::from(area.width.saturating_sub(2)),
            usize::from(area.height / 5),
        );
        let inside = answer.draw(canvas, take_bottom(area, answer.height()));
        self.targets.push((inside, Target::Answer));
    }

    fn draw_pane(&mut self, canvas: &mut Canvas, area: Rect, pane: Pane) {
        let (debugger, focused) = (&mut self.debugger, self.focus == pane);
        let inside = match pane {
            Pane::Tree => self.tree.draw(canvas, area, debugger, focused),
            Pane::Picker => self.picker.draw(canvas, area, debugger, focused),
            Pane::History => self.history.draw(canvas, area, debugger, focused),
        };
        self.targets.push((inside, Target::Pane(pane)));
    }
}
