//! The state of the screen, and its layout.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::canvas::{Canvas, take_bottom, take_top};
use super::guidance;
use super::job::Host;
use super::keymap::Action;
use super::layout::{self, Part, Wishes};
use super::overlays::{Overlay, SourceView};
use super::panes::answer::Answer;
use super::panes::history::HistoryPane;
use super::panes::output::{self, OutputPane};
use super::panes::picker::Picker;
use super::panes::tree::TreePane;
use super::panes::{Pane, chrome, question};
use super::prompt::{Prompt, Recall};
use super::theme::{BOLD, MUTED, PLAIN, Theme};
use crate::debugger::{Audience, Command, Debugger};
use crate::program::{ClauseId, Order};
use crate::support::control::Control;
use crate::support::wrap::wrap;
use crate::term::sanitise;

const MESSAGE_ROWS: usize = 4;
/// What a frame fetches can show that it needs more, but not for long.
const FETCHES: usize = 3;

#[derive(Clone, Default)]
pub struct Message {
    pub text: String,
    pub is_error: bool,
}

/// What a click lands on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Part(Part),
    Overlay,
}

pub struct App {
    pub debugger: Debugger,
    pub control: Control,
    pub focus: Pane,
    /// Whether the pane with the focus fills the screen.
    pub filled: bool,
    pub tree: TreePane,
    pub picker: Picker,
    pub history: HistoryPane,
    pub output: OutputPane,
    pub overlay: Option<Overlay>,
    pub prompt: Option<Prompt>,
    /// What the last key closed, if that key was Esc.
    pub escaped: (Option<Prompt>, Option<Overlay>),
    pub recall: Recall,
    /// What goes on once the program has the input that it waits for.
    pub after_input: Option<Command>,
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
        debugger.set_audience(Audience::Screen { ascii: theme.ascii });
        let mut app = Self {
            debugger,
            control,
            focus: Pane::Tree,
            filled: false,
            output: OutputPane::default(),
            tree: TreePane::default(),
            picker: Picker::default(),
            history: HistoryPane::default(),
            overlay: None,
            prompt: None,
            escaped: (None, None),
            recall: Recall::default(),
            after_input: None,
            message: None,
            last_message: Message::default(),
            warnings,
            source_changed: false,
            quitting: false,
            targets: Vec::new(),
        };
        app.follow_selection();
        // An example's own advice matters more than the warnings that it was written to have.
        if guidance::suggestion(&app.debugger).is_none() {
            app.say(guidance::greeting(&app.debugger, &app.warnings));
        }
        app
    }

    /// Brings the panes up to date with a selection that a command has moved.
    pub fn follow_selection(&mut self) {
        self.tree.reveal(self.debugger.view());
        self.picker.refresh(self.debugger.view_mut());
    }

    /// The clause that the user is looking at: the picker's, or else the one that made the goal.
    pub fn current_clause(&self) -> Option<ClauseId> {
        let view = self.debugger.view();
        self.picker.clause(view).or_else(|| view.clause(view.selected()))
    }

    /// Fetches, beside the screen, what the next frame would lack. A trial frame finds that out.
    pub fn prepare(&mut self, area: Rect, theme: Theme, host: &mut impl Host) {
        if self.debugger.source().program.order == Order::Structural {
            return;
        }
        for _ in 0..FETCHES {
            self.draw(&mut Canvas { buffer: &mut Buffer::empty(area), theme, cursor: None });
            let (debugger, control) = (&mut self.debugger, &self.control);
            if !debugger.view().is_incomplete() {
                break;
            }
            let was_stopped = host.run(control, || {
                debugger.view_mut().complete();
                control.is_stopped()
            });
            self.picker.reload(self.debugger.view_mut());
            if was_stopped {
                break;
            }
        }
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

    /// What the line above the footer says.
    fn notice(&self) -> Message {
        let text = match (&self.prompt, &self.message) {
            (Some(prompt), _) if prompt.choices.is_empty() => prompt.usage().unwrap_or_default(),
            (Some(prompt), _) => prompt.choices.join("  "),
            (None, Some(message)) => return message.clone(),
            _ if self.overlay.is_some() => String::new(),
            _ if self.source_changed => {
                "The source has changed. L reloads it and replays the steps that still apply."
                    .into()
            }
            _ => guidance::notice(&self.debugger).unwrap_or_default(),
        };
        Message { text, is_error: false }
    }

    /// The keys that work now, the most useful first.
    fn hints(&self) -> Vec<(Action, &'static str)> {
        let take = match self.focus {
            Pane::Output => Some("go to the step that wrote it"),
            _ => self.picker.take(self.debugger.view()).map(|take| take.0),
        };
        let own = [
            self.source_changed.then_some((Action::Reload, "reload")),
            take.map(|label| (Action::Take, label)),
            self.filled.then_some((Action::Fill, "all panes")),
            self.tree.preferences.zoom.map(|_| (Action::Unzoom, "zoom out")),
        ];
        let rest = guidance::hints(&self.debugger, self.tree.preferences.filter);
        own.into_iter().flatten().chain(rest).collect()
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
        let roomy = !layout::is_small(Rect { width: u16::MAX, ..area });
        let question = self.debugger.question().filter(|_| self.overlay.is_none());
        question.iter().for_each(|lines| question::draw(canvas, &mut area, lines));
        if self.message.is_some() || self.prompt.is_some() || roomy && question.is_none() {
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
                chrome::footer(canvas, footer, &overlay.hints(), &[(Action::Dismiss, "close")])
            }
            _ if let Some(hints) = question::hints(&self.debugger) => {
                chrome::footer(canvas, footer, &hints, &[(Action::Help, "help")])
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

    fn draw_panes(&mut self, canvas: &mut Canvas, area: Rect) {
        let lines = output::line_count(self.debugger.view());
        if lines == 0 && self.focus == Pane::Output {
            self.focus = Pane::Tree;
        }
        let most = (area.height / 6).max(1);
        let mut wishes = Wishes { answer: 1, output: lines.min(most.into()) as u16 };
        let arrange = |wishes| layout::arrange(area, self.focus, self.filled, wishes);
        let width =
            arrange(wishes).iter().find(|it| it.0 == Part::Answer).map_or(0, |it| it.1.width);
        let answer = Answer::new(&self.debugger, width.saturating_sub(2).into(), most.into());
        wishes.answer = answer.rows();
        for (part, area) in arrange(wishes) {
            let inside = match part {
                Part::Pane(pane) => self.draw_pane(canvas, area, pane),
                Part::Answer => answer.draw(canvas, area),
                Part::Source => {
                    let program = &self.debugger.source().program;
                    SourceView::new(program, self.current_clause())
                        .draw(canvas, area, program, false)
                }
            };
            self.targets.push((inside, Target::Part(part)));
        }
    }

    fn draw_pane(&mut self, canvas: &mut Canvas, area: Rect, pane: Pane) -> Rect {
        let (debugger, focused) = (&mut self.debugger, self.focus == pane);
        match pane {
            Pane::Tree => {
                let name = match debugger.source().program.order {
                    Order::Structural => "Rewriting tree",
                    Order::Prolog => "Call tree",
                };
                self.tree.labels = debugger.labels();
                self.tree.draw(canvas, area, (debugger.view_mut(), name), focused)
            }
            Pane::Picker => self.picker.draw(canvas, area, debugger.view_mut(), focused),
            Pane::History => self.history.draw(canvas, area, debugger, focused),
            Pane::Output => self.output.draw(canvas, area, debugger.view(), focused),
        }
    }
}
