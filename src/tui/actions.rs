//! What keys do.

use crossterm::event::{Event, KeyCode, KeyEvent};

use super::app::App;
use super::job::Host;
use super::keymap::{self, Action};
use super::overlays::{Overlay, Request};
use super::panes::Pane;
use super::panes::tree::TreePane;
use super::prompt::{Kind, Outcome, Prompt, Vocabulary};
use super::rows::Item;
use crate::debugger::examples::Example;
use crate::debugger::{
    Command, Destination, Direction, Entry, Error, Halt, Location, Next, Reply, Status,
};
use crate::evidence::Rule;
use crate::program::Callee;
use crate::term::Term;
use crate::tree::{Choice, GoalState, Node};

/// Most terminals refuse a longer OSC 52 sequence.
const LONGEST_COPY: usize = 74_000;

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

    fn edit(&mut self, key: KeyEvent, host: &mut impl Host) {
        let Some(mut prompt) = self.prompt.take() else { return };
        let words = Vocabulary { source: self.debugger.source(), debugger: Some(&self.debugger) };
        match (prompt.key(key, &mut self.recall, &words), prompt.kind) {
            (Outcome::Editing, _) => self.prompt = Some(prompt),
            (Outcome::Cancelled, _) => self.escaped.0 = Some(prompt),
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

    fn refuse(&mut self, error: &Error) {
        self.complain(match error {
            Error::Syntax(diagnostics) => diagnostics.summaries().join("\n"),
            other => other.to_string(),
        });
    }

    /// Runs a command beside the screen, and shows what it has to say.
    pub fn command(&mut self, command: Command, host: &mut impl Host) {
        self.message = None;
        let keeps_view = matches!(command, Command::Explore(_));
        let before =
            (self.debugger.position(), self.debugger.selected(), self.debugger.tree().revision());
        let debugger = &mut self.debugger;
        let result = host.run(&self.control, || match debugger.execute(command)? {
            Reply::Show(depth) => Ok(Reply::Page(
                "Tree",
                debugger.show_text(depth)?.lines().map(str::to_owned).collect(),
            )),
            reply => Ok(reply),
        });
        let moved = matches!(result, Ok(Reply::Arrived | Reply::Restarted(_)));
        match result {
            Ok(Reply::Arrived | Reply::Show(_)) => {}
            Ok(Reply::Message(text)) => self.say(text),
            Ok(Reply::Page(title, lines)) => self.overlay = Some(Overlay::page(title, lines)),
            Ok(Reply::Status) => {
                self.say(format!("{}: {}", self.debugger.status_text(), self.debugger.meaning()))
            }
            Ok(Reply::Restarted(text)) => self.restarted(text),
            Ok(Reply::Quit) => self.quitting = true,
            Err(error) => self.refuse(&error),
        }
        let after =
            (self.debugger.position(), self.debugger.selected(), self.debugger.tree().revision());
        if moved || after != before && !keeps_view {
            self.follow_selection();
        } else {
            self.picker.refresh(&mut self.debugger);
        }
    }

    fn restarted(&mut self, text: String) {
        (self.tree, self.overlay, self.focus, self.source_changed) =
            (TreePane::default(), None, Pane::Tree, false);
        self.say(text);
    }

    fn open_example(&mut self, example: &Example, host: &mut impl Host) {
        let (debugger, control) = (&mut self.debugger, self.control.clone());
        match host.run(&self.control, || example.start(control).map(|new| debugger.replace(new))) {
            Ok(kept) => {
                self.warnings.clear();
                self.restarted(kept.unwrap_or_default());
                self.follow_selection();
            }
            Err(error) => self.refuse(&error),
        }
    }

    fn ask(&mut self, kind: Kind, text: &str) {
        self.prompt = Some(Prompt::new(kind, text));
    }

    pub(super) fn act(&mut self, action: Action, host: &mut impl Host) {
        if let Some(overlay) = &mut self.overlay {
            let request = overlay.act(action, &self.debugger);
            return self.grant(request, host);
        }
        let here = Location::from(self.debugger.selected());
        let command = match action {
            Action::Take => return self.take(host),
            Action::Back => Command::Move(Direction::Backward, 1),
            Action::Forward => Command::Move(Direction::Forward, 1),
            Action::ToggleMarking => {
                let goal = self.debugger.selected_goal();
                Command::Mark {
                    predicates: self.debugger.predicate_name(goal),
                    coinductive: !self.debugger.tree().is_coinductive(goal),
                }
            }
            Action::Solve => Command::Solve(None),
            Action::SolveGoal => {
                Command::Solve(Some(Node::Goal(self.debugger.selected_goal()).into()))
            }
            Action::NextAnswer => Command::Next,
            Action::Observe => Command::Observe(None),
            Action::Why => Command::Why,
            Action::Made => Command::Made(here),
            Action::Settled => Command::Settled(here),
            Action::Continue => Command::Run(Direction::Forward),
            Action::Reverse => Command::Run(Direction::Backward),
            Action::Default => Command::Goto(Destination::Step(self.debugger.position())),
            Action::Witness => Command::Witness,
            Action::Reload => Command::Reload,
            Action::Quit => Command::Quit,
            Action::FindNext => return self.find(Direction::Forward, None, host),
            Action::FindPrevious => return self.find(Direction::Backward, None, host),
            Action::Move(motion) => return self.shift(self.focus, motion, host),
            Action::Pick(motion) => return self.shift(Pane::Picker, motion, host),
            Action::Left | Action::Right | Action::Fold => return self.sideways(action, host),
            Action::Copy => {
                return self.copy(self.debugger.tree().term(self.debugger.selected_goal()), host);
            }
            Action::Reductions => {
                let (debugger, control) = (&self.debugger, &self.control);
                self.overlay = Some(host.run(control, || Overlay::reductions(debugger, control)));
                return;
            }
            _ => return self.change_view(action),
        };
        self.command(command, host);
    }

    /// The actions that involve no command.
    fn change_view(&mut self, action: Action) {
        let (debugger, preferences) = (&self.debugger, &mut self.tree.preferences);
        match action {
            Action::NextPane => self.focus = self.focus.next(),
            Action::PreviousPane => self.focus = self.focus.next().next(),
            Action::WholeTree => self.picker.whole_tree ^= true,
            Action::ShowClosed => preferences.show_closed ^= true,
            Action::ProofOnly
                if preferences.proof_only || matches!(debugger.status(), Status::Proved(_)) =>
            {
                preferences.proof_only ^= true
            }
            Action::ProofOnly => self.complain("there is no proof to show yet"),
            Action::Zoom => preferences.zoom = Some(debugger.selected_goal()),
            Action::Unzoom => preferences.zoom = None,
            Action::Inspect => self.overlay = Some(Overlay::inspector(debugger, false)),
            Action::Source => self.overlay = Some(Overlay::source(debugger, self.current_rule())),
            Action::Predicates => self.overlay = Some(Overlay::predicates(debugger)),
            Action::Examples => self.overlay = Some(Overlay::examples()),
            Action::Help => self.overlay = Some(Overlay::help(debugger.ascii)),
            Action::Messages => {
                let lines: Vec<_> = self
                    .last_message
                    .text
                    .lines()
                    .filter(|line| {
                        !self.warnings.iter().any(|warning| warning == line)
                            && !line.starts_with("M shows")
                    })
                    .map(str::to_owned)
                    .chain(self.warnings.clone())
                    .collect();
                self.overlay = Some(Overlay::page(
                    "Messages",
                    if lines.is_empty() { vec!["none".into()] } else { lines },
                ));
            }
            Action::Find => self.ask(Kind::Find, ""),
            Action::Command => self.ask(Kind::Command, ""),
            Action::NewQuery => self.ask(Kind::Query, ""),
            Action::Break => self.ask(Kind::Command, "break "),
            Action::Bookmark => self.ask(Kind::Command, "bookmark "),
            Action::Jump => self.ask(Kind::Command, "goto "),
            _ => {}
        }
        if matches!(
            action,
            Action::WholeTree
                | Action::ShowClosed
                | Action::ProofOnly
                | Action::Zoom
                | Action::Unzoom
        ) {
            self.follow_selection();
        }
    }

    /// The rule that the user is looking at: the picker's, or else the one that made the goal.
    fn current_rule(&self) -> Option<Rule> {
        let (tree, goal) = (self.debugger.tree(), self.debugger.selected_goal());
        let own = match self.picker.entry() {
            Some(Entry::Move(Choice::Transition(or)) | Entry::Matched(or)) => Some(tree.rule(or)),
            Some(Entry::Closed(_, rule)) => Some(rule),
            _ => None,
        };
        let above = tree
            .lineage(goal)
            .take(64)
            .filter_map(|goal| tree.parent_or(goal))
            .map(|or| tree.rule(or));
        own.into_iter().chain(above).find(|rule| matches!(rule, Rule::Clause(_)))
    }

    fn grant(&mut self, request: Request, host: &mut impl Host) {
        match request {
            Request::Nothing => {}
            Request::Close => self.overlay = None,
            Request::Run(command) => self.command(command, host),
            Request::CloseAndRun(command) => {
                self.overlay = None;
                self.command(command, host);
            }
            Request::Prompt => {
                self.overlay = None;
                self.ask(Kind::Command, "");
            }
            Request::Copy(term) => self.copy(term, host),
            Request::Open(example) => self.open_example(example, host),
            Request::Say(text) => self.complain(text),
        }
    }

    pub(super) fn take(&mut self, host: &mut impl Host) {
        let (tree, goal) = (self.debugger.tree(), self.debugger.selected_goal());
        let upcoming = self.picker.upcoming(&self.debugger);
        let first_goal = |or| tree.children(or).next();
        match self.picker.entry() {
            _ if self.focus == Pane::Tree && matches!(self.tree.item(), Some(Item::Gap { .. })) => {
                self.sideways(Action::Right, host)
            }
            _ if upcoming == Some(Next::Halt(Halt::Proved)) => {}
            _ if upcoming.is_some() => self.command(Command::Proceed(1), host),
            Some(Entry::Move(choice)) => self.command(Command::Choose(choice), host),
            Some(Entry::Matched(or)) if let Some(child) = first_goal(or) => {
                self.debugger.select(Node::Goal(child));
                self.follow_selection();
            }
            _ if matches!(tree.state(goal), GoalState::Unexplored | GoalState::Waiting)
                && !tree.callee(goal).is_ordered() =>
            {
                self.command(Command::Explore(Node::Goal(goal).into()), host);
            }
            _ if self.debugger.status() == Status::Open => self
                .complain("there is no move to take here; . goes to the next one, and t lists all"),
            _ => {}
        }
    }

    fn find(&mut self, direction: Direction, pattern: Option<String>, host: &mut impl Host) {
        let command = if self.focus == Pane::History {
            Command::FindStep(direction, pattern)
        } else {
            Command::Find(direction, pattern)
        };
        self.command(command, host);
    }

    fn copy(&mut self, term: Term, host: &mut impl Host) {
        let debugger = &self.debugger;
        match host.run(&self.control, || debugger.full_text(term)) {
            Ok(text) if text.len() <= LONGEST_COPY => {
                host.copy(&text);
                self.say(format!(
                    "sent {} to the clipboard",
                    crate::explain::counted(text.chars().count(), "character")
                ));
            }
            _ => self.complain(
                "the term is too long for a terminal's clipboard; `export json PATH` writes it",
            ),
        }
    }
}
