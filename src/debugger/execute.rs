//! The commands that are the same for both stores. The rest go to the derivation.

use std::path::Path;

use super::derivation::Reloaded;
use super::export::{Format, Scope};
use super::journal::Record;
use super::output::{spare_the_source, write_file};
use super::permissions::Readers;
use super::text::excerpt;
use super::{
    Basis, COMMANDS, Command, Debugger, Destination, Error, OrderChoice, Reply, Source, Status,
};
use crate::engine::search::Limits;
use crate::explain::{self, counted};
use crate::productivity::Verdict;
use crate::program::Order;
use crate::syntax;
use crate::term::sanitise;

fn page_or(title: &'static str, lines: Vec<String>, otherwise: &str) -> Reply {
    Reply::Page(title, if lines.is_empty() { vec![otherwise.into()] } else { lines })
}

impl Debugger {
    /// When this returns, whatever the command did is in the journal.
    pub fn execute(&mut self, command: Command) -> Result<Reply, Error> {
        let reply = self.dispatch(command);
        if let Ok(Reply::Report(report)) = &reply {
            self.inquiry.report = Some(report.clone());
        }
        self.flush();
        reply
    }

    pub(super) fn dispatch(&mut self, command: Command) -> Result<Reply, Error> {
        let Basis { source, settings, breakpoints, recorder, .. } = self.derivation.basis_mut();
        Ok(match command {
            Command::Status => Reply::Status,
            Command::Break(Some(text)) => {
                let id = breakpoints.add(source, &text)?;
                recorder.record(&Record::breakpoints(breakpoints));
                Reply::Message(breakpoints.confirmation(id, source))
            }
            Command::Break(None) => {
                let lines = (1..)
                    .zip(breakpoints.texts())
                    .map(|(n, text)| format!("{n}: {}", excerpt(text)));
                page_or("Breakpoints", lines.collect(), "no breakpoints")
            }
            Command::Unbreak(id) => {
                breakpoints.remove(id)?;
                recorder.record(&Record::breakpoints(breakpoints));
                Reply::Message(format!("{} left", counted(breakpoints.len(), "breakpoint")))
            }
            Command::Bookmark(name) => {
                let position = self.view().position();
                let name = self.bookmarks.add(name, position)?;
                let message = format!("step {position} is bookmarked as {}", excerpt(&name));
                self.basis_mut().recorder.record(&Record::Bookmark(name, Some(position)));
                Reply::Message(message)
            }
            Command::Unbookmark(name) => {
                let position = self.bookmarks.remove(&name)?;
                recorder.record(&Record::Bookmark(name, None));
                Reply::Message(format!("removed the bookmark of step {position}"))
            }
            Command::Bookmarks => {
                let lines =
                    self.bookmarks.iter().map(|(name, at)| format!("step {at}: {}", excerpt(name)));
                page_or("Bookmarks", lines.collect(), "no bookmarks")
            }
            Command::Goto(Destination::Bookmark(name)) => {
                let destination = Destination::Position(self.bookmarks.get(&name)?);
                self.derivation.execute(Command::Goto(destination))?
            }
            Command::Save { path, overwrite } => self.save(&path, overwrite)?,
            Command::Export { scope, format, path, overwrite } => {
                self.export(scope, format, &path, overwrite)?
            }
            Command::Query(text) => self.restart(self.marked_source(), &text, self.choice)?,
            Command::Order(order) if order == source.program.order => {
                return Err(Error::refused("the query is open in that order already"));
            }
            Command::Order(order) => {
                let (source, query) =
                    (self.marked_source().in_order(order)?, self.query().text.clone());
                self.restart(source, &query, OrderChoice::AsLoaded)?
            }
            Command::Reload => self.reload()?,
            Command::Check => Reply::Page(
                "Productivity",
                explain::productivity(&source.program, source.productivity()),
            ),
            Command::Witness => self.witness()?,
            Command::SetStrategy(strategy) => {
                settings.options.strategy = strategy;
                Reply::Message("the next `solve` uses that strategy".into())
            }
            Command::SetLimit(steps) => {
                settings.options.limits = Limits::steps(steps);
                Reply::Message(format!(
                    "the next `solve` gives up after {}",
                    counted(steps, "step")
                ))
            }
            Command::Help => {
                let lines = COMMANDS.iter().map(|(usage, effect)| format!("{usage:40} {effect}"));
                Reply::Page("Commands", lines.collect())
            }
            Command::Why => self.derivation.why()?,
            Command::Inquire(inquire) => self.inquire(inquire)?,
            Command::Quit => Reply::Quit,
            other => self.derivation.execute(other)?,
        })
    }

    /// The program with the marking of the step in view.
    fn marked_source(&self) -> Source {
        let mut source = self.source().clone();
        source.marking = self.view().marking().clone();
        source
    }

    fn restart(
        &mut self,
        source: Source,
        query: &str,
        choice: OrderChoice,
    ) -> Result<Reply, Error> {
        let mut new = Self::start(source, query, choice, self.basis().settings.clone())?;
        new.derivation.inherit(&*self.derivation)?;
        let mut lines = syntax::query_warnings(&new.source().program, new.query()).summaries();
        lines.extend(new.reason_for_order());
        lines.extend(self.replace(new));
        Ok(Reply::Restarted(lines.join("\n")))
    }

    fn witness(&mut self) -> Result<Reply, Error> {
        let mut source = self.marked_source();
        if source.program.order == Order::Prolog {
            source = source.in_order(Order::Structural)?;
        }
        let Verdict::NotProductive { witness, .. } = source.productivity().clone() else {
            let word = source.productivity().word();
            return Err(Error::refused(format!(
                "there is no witness, since the check says {word}"
            )));
        };
        let choice = self.choice;
        self.restart(source, &witness, OrderChoice::AsLoaded)?;
        self.choice = choice;
        Ok(Reply::Restarted(format!(
            "{} rewrites for ever, so its tree has no end",
            excerpt(&witness)
        )))
    }

    fn reload(&mut self) -> Result<Reply, Error> {
        let (source, _) = self.source().reopen()?;
        Ok(Reply::Restarted(format!("reloaded, and {}", self.replay_on(source)?)))
    }

    /// Takes the present line again on another load of the program, and says how that went.
    pub(super) fn replay_on(&mut self, source: Source) -> Result<String, Error> {
        let basis = Basis::new(source, &self.query().text, self.basis().settings.clone())?;
        let Reloaded { derivation, report, replayed } = self.derivation.reload(basis)?;
        let bookmarks = self.bookmarks.moved(|position| {
            let time = self.derivation.time_of(position).filter(|&time| time <= replayed);
            time.map(|time| derivation.step_at(time))
        });
        let kept = self.replace(Self {
            derivation,
            bookmarks,
            inquiry: Default::default(),
            choice: self.choice,
            reason: None,
        });
        let lines: Vec<_> = [report].into_iter().chain(kept).collect();
        Ok(lines.join("\n"))
    }

    fn export(
        &mut self,
        scope: Option<Scope>,
        format: Format,
        path: &Path,
        overwrite: bool,
    ) -> Result<Reply, Error> {
        let proved = matches!(self.view().status(), Status::Proved(_));
        let scope = scope.unwrap_or(if proved && format == Format::Latex {
            Scope::Proof
        } else {
            Scope::Tree
        });
        if scope == Scope::Proof && !proved {
            let step = self.view().position();
            return Err(Error::refused(format!("there is no proof at step {step} to export")));
        }
        let text = self.derivation.export(scope, format)?;
        if path == Path::new("-") {
            return Ok(Reply::Page("Export", text.lines().map(str::to_owned).collect()));
        }
        spare_the_source(self.source(), path)?;
        write_file(path, text.as_bytes(), Readers::Usual, overwrite, "export!")?;
        let what = match (format, scope) {
            (Format::Script, _) => "the steps",
            (_, Scope::Tree) => "the tree",
            (_, Scope::Proof) => "the proof",
        };
        Ok(Reply::Message(format!("wrote {what} to {}", sanitise(&path.to_string_lossy()))))
    }
}
