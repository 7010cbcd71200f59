//! What keys do.

use crossterm::event::{Event, KeyCode, KeyEvent};

use super::app::App;
use super::job::Host;
use super::keymap::{self, Action};
use super::overlays::{Overlay, Request};
use super::panes::Pane;
use super::panes::output;
use super::panes::tree::TreePane;
use super::prompt::{Kind, Outcome, Prompt, Vocabulary};
use super::rows::Item;
use crate::debugger::examples::Example;
use crate::debugger::view::{Node, Offer};
use crate::debugger::{
    Command, Destination, Direction, Error, Inquire, LemmaCommand, Location, Position, Reply,
    Stage, Status, text,
};
use crate::explain::diagnosis;
use crate::program::{ClauseId, Order, Origin};
use crate::term::{Symbol, Term, indicator, sanitise};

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
            Event::Key(key) if let Some(inquire) = self.answer(key) => {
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

    /// What a key says to the question of a diagnosis, if there is one in view.
    fn answer(&self, key: KeyEvent) -> Option<Inquire> {
        let is_asking = matches!(self.debugger.stage(), Stage::Asking(..) | Stage::Contradicted(_));
        let key = Some(key).filter(|_| is_asking && self.overlay.is_none())?;
        if key.code == KeyCode::Esc && self.message.is_none() {
            return Some(Inquire::Leave);
        }
        let view = self.debugger.view();
        let selection = view.ancestor(view.selected(), view.depth(view.selected())).into();
        Some(match keymap::answer(key)? {
            Action::Yes => Inquire::Judge(diagnosis::Reply::Right, None),
            Action::No => Inquire::Judge(diagnosis::Reply::Wrong, None),
            Action::Skip => Inquire::Judge(diagnosis::Reply::Skip, None),
            Action::SelectionIsRight => Inquire::Judge(diagnosis::Reply::Right, Some(selection)),
            Action::SelectionIsWrong => Inquire::Judge(diagnosis::Reply::Wrong, Some(selection)),
            Action::Trust => Inquire::Trust(None),
            _ => Inquire::TakeBack(None),
        })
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
        let seeks_answer = matches!(
            command,
            Command::Solve(None) | Command::Next | Command::Lemma(LemmaCommand::Infer)
        );
        let lists_lemmas = command == Command::Lemma(LemmaCommand::List);
        // Other commands count from where they were given, so they cannot simply be repeated.
        let after_input = match command {
            Command::Solve(None) | Command::Next | Command::Run(_) => command.clone(),
            _ => Command::Proceed(1),
        };
        let order = self.debugger.source().program.order;
        let (before, debugger) = (self.place(), &mut self.debugger);
        let result = host.run(&self.control, || match debugger.execute(command)? {
            Reply::Show(depth) => {
                let text = debugger.derivation_mut().show_text(depth)?;
                Ok(Reply::Page("Tree", text.lines().map(str::to_owned).collect()))
            }
            reply => Ok(reply),
        });
        let moved = matches!(result, Ok(Reply::Arrived | Reply::Restarted(_) | Reply::Question(_)));
        // A diagnosis may have gone over to the other store.
        let has_switched = order != self.debugger.source().program.order;
        if has_switched {
            self.restarted(String::new());
        }
        match result {
            Ok(Reply::Arrived | Reply::Show(_)) => {}
            Ok(Reply::Message(text) | Reply::Question(text)) => self.say(text),
            Ok(Reply::Report(report)) => {
                self.overlay = Some(Overlay::report(report, &self.debugger))
            }
            Ok(Reply::Proposal(command)) => self.ask(Kind::Command, &command),
            Ok(Reply::Page(_, lines)) if lists_lemmas => {
                self.overlay = Some(Overlay::lemmas(lines, &self.debugger))
            }
            Ok(Reply::Page(title, lines)) => self.overlay = Some(Overlay::page(title, lines)),
            Ok(Reply::Status) => {
                let derivation = self.debugger.derivation();
                self.say(format!("{}: {}", derivation.status_text(), derivation.meaning()));
            }
            Ok(Reply::NeedsInput) => {
                self.after_input = Some(after_input);
                self.ask(Kind::Input, "");
            }
            Ok(Reply::Restarted(text)) => self.restarted(text),
            Ok(Reply::Quit) => self.quitting = true,
            Err(error) => self.refuse(&error),
        }
        let view = self.debugger.view_mut();
        // A proof that was found in one go is read from the top.
        if seeks_answer && matches!(view.status(), Status::Proved(_)) {
            view.select(view.first_root());
        }
        let after = self.place();
        if moved || has_switched || after != before && (!keeps_view || after.2 != before.2) {
            self.follow_selection();
        } else {
            self.picker.refresh(self.debugger.view_mut());
        }
    }

    /// What the tree pane's rows depend on.
    fn place(&self) -> (Position, Node, u64) {
        let view = self.debugger.view();
        (view.position(), view.selected(), view.revision())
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
        let view = self.debugger.view();
        let here = Location::from(view.selected());
        let command = match action {
            Action::Take => return self.take(host),
            Action::Back => Command::Move(Direction::Backward, 1),
            Action::Forward => Command::Move(Direction::Forward, 1),
            Action::ToggleMarking => {
                let (program, functor) =
                    (&self.debugger.source().program, view.predicate(view.selected()));
                Command::Mark {
                    predicates: functor.map(indicator).unwrap_or_default(),
                    marked: functor
                        .map(|it| view.marking().of_callee(program.lookup(it)))
                        .unwrap_or_default()
                        .next(),
                }
            }
            Action::Solve => Command::Solve(None),
            Action::SolveGoal => Command::Solve(Some(
                view.ancestor(view.selected(), view.depth(view.selected())).into(),
            )),
            Action::Over => Command::Over,
            Action::Out => Command::Out,
            Action::Retry => Command::Retry,
            Action::SwitchOrder => Command::Order(match self.debugger.source().program.order {
                Order::Structural => Order::Prolog,
                Order::Prolog => Order::Structural,
            }),
            Action::Generalise => Command::Lemma(LemmaCommand::Generalise(Location::SELECTION)),
            Action::Infer => Command::Lemma(LemmaCommand::Infer),
            Action::Lemmas => Command::Lemma(LemmaCommand::List),
            Action::NextAnswer => Command::Next,
            Action::Observe => Command::Observe(None),
            Action::Why => Command::Why,
            Action::Diagnose => Command::Inquire(Inquire::Diagnose(None)),
            Action::Overview => Command::Inquire(Inquire::Overview),
            Action::Made => Command::Made(here),
            Action::Settled => Command::Settled(here),
            Action::Continue => Command::Run(Direction::Forward),
            Action::Reverse => Command::Run(Direction::Backward),
            Action::Default => Command::Goto(Destination::Position(view.position())),
            Action::Witness => Command::Witness,
            Action::Reload => Command::Reload,
            Action::Quit => Command::Quit,
            Action::FindNext => return self.find(Direction::Forward, None, host),
            Action::FindPrevious => return self.find(Direction::Backward, None, host),
            Action::Move(motion) => return self.shift(self.focus, motion, host),
            Action::Pick(motion) => return self.shift(Pane::Picker, motion, host),
            Action::Left | Action::Right | Action::Fold => return self.sideways(action, host),
            Action::Copy => {
                let debugger = &mut self.debugger;
                let (goal, vars) = host.run(&self.control, || debugger.view_mut().exhibit());
                return self.copy(goal, &vars, host);
            }
            Action::Inspect => return self.inspect(false, host),
            Action::Edit => return self.edit_source(None, host),
            Action::Reductions => {
                let (debugger, control) = (&mut self.debugger, &self.control);
                self.overlay =
                    Some(host.run(control, move || Overlay::reductions(debugger, control)));
                return;
            }
            _ => return self.change_view(action),
        };
        self.command(command, host);
    }

    /// The actions that involve no command.
    fn change_view(&mut self, action: Action) {
        let (debugger, clause) = (&self.debugger, self.current_clause());
        let (view, preferences) = (debugger.view(), &mut self.tree.preferences);
        let has_output = output::line_count(view) > 0;
        match action {
            Action::NextPane => self.focus = self.focus.after(1, has_output),
            Action::PreviousPane => self.focus = self.focus.after(-1, has_output),
            Action::Fill => self.filled ^= true,
            Action::WholeTree => self.picker.whole_tree ^= true,
            Action::ShowClosed => preferences.filter.closed ^= true,
            Action::ProofOnly if preferences.filter.proof_only || view.offers(Offer::ProofOnly) => {
                preferences.filter.proof_only ^= true;
            }
            Action::ProofOnly => self.complain("there is no proof to show yet"),
            Action::Zoom => {
                preferences.zoom = Some(view.ancestor(view.selected(), view.depth(view.selected())))
            }
            Action::Unzoom => preferences.zoom = None,
            Action::Source => self.overlay = Some(Overlay::source(debugger, clause)),
            Action::Predicates => self.overlay = Some(Overlay::predicates(debugger)),
            Action::Examples => self.overlay = Some(Overlay::examples()),
            Action::Help => self.overlay = Some(Overlay::help(debugger.is_ascii())),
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

    pub(super) fn inspect(&mut self, at_answer: bool, host: &mut impl Host) {
        let debugger = &mut self.debugger;
        let (goal, vars) = host.run(&self.control, || debugger.view_mut().exhibit());
        self.overlay = Some(Overlay::inspector(&self.debugger, goal, vars, at_answer));
    }

    fn edit_source(&mut self, clause: Option<ClauseId>, host: &mut impl Host) {
        let (source, program) = (self.debugger.source(), &self.debugger.source().program);
        let is_own = |&id: &_| program.predicate(program.clause(id).pred).origin == Origin::Own;
        let (file, line) = (clause.or(self.current_clause()).filter(is_own)).map_or((0, 1), |id| {
            (program.clause(id).place.file.index(), text::line_of(program, id))
        });
        let Some(folder) = &source.folder else {
            return self
                .complain("this program is built in; `strew examples NAME` prints a copy to edit");
        };
        if let Err(error) = host.edit(&folder.join(&program.files[file].name), line) {
            self.complain(format!("the editor did not work: {}", sanitise(&error.to_string())));
        }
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
            Request::Copy(term, vars) => self.copy(term, &vars, host),
            Request::Edit(clause) => self.edit_source(clause, host),
            Request::Source(id) => self.overlay = Some(Overlay::source(&self.debugger, Some(id))),
            Request::Open(example) => self.open_example(example, host),
            Request::Unfold(term) => {
                match (self.debugger.view_mut().unfold(term), &mut self.overlay) {
                    (Some(value), Some(overlay)) => overlay.open_value(value, &self.debugger),
                    _ => self.complain("its lemma's derivation has not defined this term yet"),
                }
            }
            Request::Say(text) => self.complain(text),
        }
    }

    pub(super) fn take(&mut self, host: &mut impl Host) {
        let view = self.debugger.view();
        match (self.focus, self.picker.take(view)) {
            (Pane::Tree, _) if matches!(self.tree.item(), Some(Item::Gap { .. })) => {
                self.sideways(Action::Right, host);
            }
            (Pane::Output, _) if let Some(step) = self.output.writer(view) => {
                self.command(Command::Goto(Destination::Position(step)), host);
            }
            (_, Some((_, command))) => self.command(command, host),
            _ if view.status() == Status::Open => {
                self.complain(
                    "there is no move to take here; . goes to the next one, and t lists all",
                );
            }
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

    fn copy(&mut self, term: Term, vars: &[(Symbol, Term)], host: &mut impl Host) {
        let (debugger, mut full) = (&mut self.debugger, None);
        host.run(&self.control, || {
            let view = debugger.view_mut();
            view.print(false, &mut |_, printer| full = text::full_text(printer, vars, term).ok());
        });
        match full {
            Some(text) if text.len() <= LONGEST_COPY => {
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
