//! What keys and clicks do.

use crossterm::event::{Event, KeyEvent, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::app::{App, Target};
use super::job::Host;
use super::keymap::{self, Action};
use super::overlays::{Overlay, Request};
use super::panes::Pane;
use super::panes::tree::TreePane;
use super::prompt::{Kind, Outcome, Prompt, Vocabulary};
use super::rows::Item;
use super::scroll::Motion;
use crate::debugger::{
    Command, Debugger, Destination, Direction, Entry, Error, Location, Reply, Status,
};
use crate::examples::Example;
use crate::program::Callee;
use crate::proof::Rule;
use crate::term::Term;
use crate::tree::{Choice, GoalState, Node};

/// Most terminals refuse a longer OSC 52 sequence.
const LONGEST_COPY: usize = 74_000;
const WHEEL_ROWS: usize = 3;

impl App {
    pub fn handle(&mut self, event: Event, host: &mut impl Host) {
        match event {
            Event::Key(key) if self.prompt.is_some() => self.edit(key, host),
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
            (Outcome::Cancelled, _) => {}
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

    fn act(&mut self, action: Action, host: &mut impl Host) {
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
        let above = [goal]
            .into_iter()
            .chain(tree.ancestors(goal))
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

    fn take(&mut self, host: &mut impl Host) {
        let (tree, goal) = (self.debugger.tree(), self.debugger.selected_goal());
        let first_goal = |or| tree.children(or).next();
        match self.picker.entry() {
            _ if self.focus == Pane::Tree && matches!(self.tree.item(), Some(Item::Gap { .. })) => {
                self.sideways(Action::Right, host)
            }
            Some(Entry::Move(choice)) => self.command(Command::Choose(choice), host),
            Some(Entry::Matched(or)) if let Some(child) = first_goal(or) => {
                self.debugger.select(Node::Goal(child));
                self.follow_selection();
            }
            _ if matches!(tree.state(goal), GoalState::Unexplored | GoalState::Waiting)
                && tree.callee(goal) != Callee::Unsupported =>
            {
                self.command(Command::Explore(Node::Goal(goal).into()), host);
            }
            _ if self.debugger.status() == Status::Open => self
                .complain("there is no move to take here; . goes to the default, and t lists all"),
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

    fn shift(&mut self, pane: Pane, motion: Motion, host: &mut impl Host) {
        match pane {
            Pane::Tree => {
                self.tree.shift(&self.debugger, motion);
                self.select_row();
            }
            Pane::Picker => self.picker.shift(motion),
            Pane::History => {
                let (history, now) = (self.debugger.history(), self.debugger.tree().now());
                let time = now
                    .index()
                    .saturating_add_signed(motion.distance(self.history.height))
                    .min(history.end().index());
                if time != now.index() {
                    self.command(
                        Command::Goto(Destination::Step(
                            history.at(crate::term::Time(time as u32)),
                        )),
                        host,
                    );
                }
            }
        }
    }

    /// Makes the tree's cursor the debugger's selection.
    fn select_row(&mut self) {
        if let Some(node) =
            self.tree.item().map(Item::node).filter(|&node| node != self.debugger.selected())
        {
            self.debugger.select(node);
            self.picker.refresh(&mut self.debugger);
        }
    }

    fn sideways(&mut self, action: Action, host: &mut impl Host) {
        if self.focus == Pane::History {
            return self.change_branch(action == Action::Left, host);
        }
        let unfolded = self.tree.is_unfolded(&self.debugger);
        match (action, self.tree.item()) {
            (Action::Left, _) => self.tree.fold(&self.debugger),
            (Action::Fold, _) if unfolded => self.tree.fold(&self.debugger),
            _ if unfolded => self.tree.shift(&self.debugger, Motion::Down),
            (_, item) => {
                self.tree.unfold(&self.debugger);
                if let Some(Item::Goal(goal)) = item
                    && !self.debugger.tree().is_explored(goal)
                {
                    self.command(Command::Explore(Node::Goal(goal).into()), host);
                }
            }
        }
        self.select_row();
    }

    /// Goes to a sibling of the present step, or of the nearest step before it that has any.
    fn change_branch(&mut self, older: bool, host: &mut impl Host) {
        match sibling(&self.debugger, older) {
            Some(step) => self.command(Command::Goto(Destination::Step(step)), host),
            None => self.complain("there is no other branch near this step"),
        }
    }

    fn point(&mut self, mouse: MouseEvent, host: &mut impl Host) {
        let Some((target, row)) = self.target_at(Position::new(mouse.column, mouse.row)) else {
            return;
        };
        let motion = match mouse.kind {
            MouseEventKind::ScrollUp => Motion::Up,
            MouseEventKind::ScrollDown => Motion::Down,
            MouseEventKind::Down(MouseButton::Left) => return self.click(target, row, host),
            _ => return,
        };
        match target {
            Target::Overlay => (0..WHEEL_ROWS).for_each(|_| self.act(Action::Move(motion), host)),
            Target::Pane(Pane::Tree) => {
                (0..WHEEL_ROWS).for_each(|_| self.shift(Pane::Tree, motion, host))
            }
            Target::Pane(pane) => self.shift(pane, motion, host),
            Target::Answer => {}
        }
    }

    /// A click selects, and a click on what is selected acts on it.
    fn click(&mut self, target: Target, row: usize, host: &mut impl Host) {
        self.message = None;
        if let Target::Pane(pane) = target {
            self.focus = pane;
        }
        match target {
            Target::Overlay
                if self.overlay.as_mut().is_some_and(|overlay| overlay.point_at(row)) =>
            {
                self.act(Action::Take, host)
            }
            Target::Answer => self.overlay = Some(Overlay::inspector(&self.debugger, true)),
            Target::Pane(Pane::Tree) if self.tree.point_at(row) => {
                self.sideways(Action::Fold, host)
            }
            Target::Pane(Pane::Tree) => self.select_row(),
            Target::Pane(Pane::Picker) if self.picker.point_at(row) => self.take(host),
            Target::Pane(Pane::History) if let Some(step) = self.history.step_at(row) => {
                self.command(Command::Goto(Destination::Step(step)), host)
            }
            _ => {}
        }
    }
}

fn sibling(debugger: &Debugger, older: bool) -> Option<crate::debugger::StepId> {
    const NEARBY: usize = 10_000;
    let (history, now) = (debugger.history(), debugger.tree().now());
    let times = (1..=now.0).rev().take(NEARBY).chain((now.0 + 1..=history.end().0).take(1));
    times.map(|time| history.at(crate::term::Time(time))).find_map(|step| {
        let mut siblings: Vec<_> = history.children(history.parent(step)).collect();
        if older {
            siblings.reverse();
        }
        let at = siblings.iter().position(|&sibling| sibling == step)?;
        Some(siblings[(at + 1) % siblings.len()]).filter(|&sibling| sibling != step)
    })
}
