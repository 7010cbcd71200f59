//! What keys do that depends on the screen: its focus, its picker and its overlays.

use super::app::App;
use super::job::Host;
use super::keymap::Action;
use super::overlays::{Overlay, Request};
use super::panes::{Pane, output};
use super::prompt::Kind;
use super::rows::Item;
use super::{intent, outside};
use crate::debugger::view::Offer;
use crate::debugger::{Command, Destination, Direction, Status};
use crate::program::ClauseId;
use crate::term::{Symbol, Term};

impl App {
    pub(super) fn act(&mut self, action: Action, host: &mut impl Host) {
        if let Some(overlay) = &mut self.overlay {
            let request = overlay.act(action, &self.debugger);
            return self.grant(request, host);
        }
        match action {
            _ if let Some(command) = intent::command(action, &self.debugger) => {
                self.command(command, host)
            }
            Action::Take => self.take(host),
            Action::FindNext => self.find(Direction::Forward, None, host),
            Action::FindPrevious => self.find(Direction::Backward, None, host),
            Action::Move(motion) => self.shift(self.focus, motion, host),
            Action::Pick(motion) => self.shift(Pane::Picker, motion, host),
            Action::Left | Action::Right | Action::Fold => self.sideways(action, host),
            Action::Copy => {
                let debugger = &mut self.debugger;
                let (goal, vars) = host.run(&self.control, || debugger.view_mut().exhibit());
                self.copy(goal, &vars, host);
            }
            Action::Inspect => self.inspect(false, host),
            Action::Edit => self.edit_source(None, host),
            Action::Reductions => {
                let (debugger, control) = (&mut self.debugger, &self.control);
                self.overlay =
                    Some(host.run(control, move || Overlay::reductions(debugger, control)));
            }
            _ => self.change_view(action),
        }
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
            Action::Zoom => preferences.zoom = Some(intent::selected_goal(view)),
            Action::Unzoom => preferences.zoom = None,
            Action::Source => self.overlay = Some(Overlay::source(debugger, clause)),
            Action::Predicates => self.overlay = Some(Overlay::predicates(debugger)),
            Action::Examples => self.overlay = Some(Overlay::examples()),
            Action::Help => self.overlay = Some(Overlay::help(debugger.is_ascii())),
            Action::Messages => self.overlay = Some(self.messages()),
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

    /// The last message in full, and the program's warnings.
    fn messages(&self) -> Overlay {
        let is_news = |line: &&str| {
            !self.warnings.iter().any(|warning| warning == line) && !line.starts_with("M shows")
        };
        let own = self.last_message.text.lines().filter(is_news).map(str::to_owned);
        let lines: Vec<_> = own.chain(self.warnings.clone()).collect();
        Overlay::page("Messages", if lines.is_empty() { vec!["none".into()] } else { lines })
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
            _ if view.is_withheld() => self.complain(self.debugger.derivation().meaning()),
            _ if view.status() == Status::Open => {
                self.complain(
                    "there is no move to take here; . goes to the next one, and t lists all",
                );
            }
            _ => {}
        }
    }

    pub(super) fn find(
        &mut self,
        direction: Direction,
        pattern: Option<String>,
        host: &mut impl Host,
    ) {
        let command = if self.focus == Pane::History {
            Command::FindStep(direction, pattern)
        } else {
            Command::Find(direction, pattern)
        };
        self.command(command, host);
    }

    fn edit_source(&mut self, clause: Option<ClauseId>, host: &mut impl Host) {
        let clause = clause.or(self.current_clause());
        if let Err(why) = outside::edit(self.debugger.source(), clause, host) {
            self.complain(why);
        }
    }

    fn copy(&mut self, term: Term, vars: &[(Symbol, Term)], host: &mut impl Host) {
        match outside::copy(&mut self.debugger, (term, vars), &self.control, host) {
            Ok(done) => self.say(done),
            Err(why) => self.complain(why),
        }
    }
}
