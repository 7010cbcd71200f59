//! Running a command beside the screen, and showing its reply.

use super::app::App;
use super::job::Host;
use super::overlays::Overlay;
use super::panes::Pane;
use super::panes::tree::TreePane;
use super::prompt::{Kind, Prompt};
use crate::debugger::examples::Example;
use crate::debugger::view::Node;
use crate::debugger::{Command, Error, LemmaCommand, Position, Reply, Status};

impl App {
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

    pub(super) fn open_example(&mut self, example: &Example, host: &mut impl Host) {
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

    pub(super) fn ask(&mut self, kind: Kind, text: &str) {
        self.prompt = Some(Prompt::new(kind, text));
    }

    pub(super) fn refuse(&mut self, error: &Error) {
        self.complain(match error {
            Error::Syntax(diagnostics) => diagnostics.summaries().join("\n"),
            other => other.to_string(),
        });
    }
}
