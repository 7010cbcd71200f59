//! The journal: a derivation on disk, written as it happens. docs/journal.md gives the format.

mod error;
mod file;
mod folder;
mod lines;
mod listing;
mod record;
mod recorder;
mod restore;
mod steps;

use std::path::{Path, PathBuf};

pub use error::JournalError;
use error::{Problem, show};
pub use file::{Journal, is_journal};
pub use folder::{find, is_in_folder, latest, remember, short_name};
pub use listing::summaries;
pub use record::{Mark, Record};
pub use recorder::Recorder;
pub use restore::Access;

use super::output::{spare_the_source, write_file};
use super::permissions::Readers;
use super::{Debugger, Error, Reply};
use crate::program::{Marked, Order};

/// Refuses a path for a new journal if something is there.
pub fn check_new(path: &Path) -> Result<(), JournalError> {
    if path.symlink_metadata().is_ok() { Err(Problem::Exists.at(path)) } else { Ok(()) }
}

impl Debugger {
    /// Every record that it takes to make this derivation again.
    fn snapshot(&self, mut write: impl FnMut(&Record)) {
        let (source, program) = (self.source(), &self.source().program);
        for file in source.files() {
            write(&Record::File(file.name.clone(), file.text.clone()));
        }
        if program.order == Order::Prolog {
            write(&Record::InPrologOrder);
        }
        let marked_as = |marked| {
            let all = source.marking.iter().filter(|&pred| source.marking.of(pred) == marked);
            all.map(|pred| program.predicate(pred).functor).collect()
        };
        write(&Record::Start {
            query: self.query().text.clone(),
            coinductive: marked_as(Marked::Coinductive),
            recurrent: marked_as(Marked::Recurrent),
            folder: source.folder.as_ref().map(|folder| folder.to_string_lossy().into_owned()),
        });
        self.derivation.records(&mut write);
        self.bookmarks
            .iter()
            .for_each(|(name, at)| write(&Record::Bookmark(name.into(), Some(at))));
        if self.has_breakpoints() {
            write(&Record::breakpoints(&self.basis().breakpoints));
        }
        self.basis().answers.entries().iter().for_each(|it| write(&Record::Answer(it.clone())));
        write(&Record::At(self.derivation.mark()));
    }

    fn attach(&mut self, mut journal: Journal) {
        self.snapshot(|record| journal.append(record));
        self.basis_mut().recorder.attach(journal);
        self.flush();
    }

    /// Records from here on at a path that must be new. If it cannot be written, work goes on.
    pub fn start_journal(&mut self, path: &Path) -> Result<(), JournalError> {
        match Journal::create(path, self.source().program.edition) {
            Ok(journal) => self.attach(journal),
            Err(problem @ Problem::Exists) => return Err(problem.at(path)),
            Err(problem) => self.basis_mut().recorder.attach(Journal::broken(&problem.at(path))),
        }
        Ok(())
    }

    /// Records from here on in the user's state folder.
    pub fn start_automatic_journal(&mut self) {
        match folder::create(self.source().name(), self.source().program.edition) {
            Ok(journal) => self.attach(journal),
            Err(error) => self.basis_mut().recorder.attach(Journal::broken(&error)),
        }
    }

    pub(super) fn flush(&mut self) {
        let mark = self.derivation.mark();
        self.basis_mut().recorder.flush_at(mark);
    }

    /// Why steps are not being recorded, if they should be and are not.
    pub fn journal_trouble(&self) -> Option<&str> {
        self.basis().recorder.trouble()
    }

    /// Ends the journal, and says where it is. An automatic one with nothing in it is removed.
    pub fn close_journal(&mut self) -> Option<PathBuf> {
        self.flush();
        let empty = self.derivation.step_count() == 0
            && self.basis().theory.lemmas().len() == self.source().program.lemmas.len()
            && self.bookmarks.is_empty()
            && self.basis().answers.entries().is_empty();
        self.basis_mut().recorder.close(empty)
    }

    pub(super) fn save(&mut self, path: &Path, overwrite: bool) -> Result<Reply, Error> {
        if self.basis().recorder.is_up_to_date_at(path) {
            return Ok(Reply::Message(format!(
                "{} is this derivation's journal, and is up to date",
                show(path)
            )));
        }
        spare_the_source(self.source(), path)?;
        let mut encoder = lines::Encoder::new(self.source().program.edition);
        self.snapshot(|record| encoder.append(record));
        write_file(path, &encoder.bytes, Readers::Owner, overwrite, "save!")?;
        Ok(Reply::Message(format!(
            "saved {} to {}",
            crate::explain::counted(self.derivation.step_count(), "step"),
            show(path)
        )))
    }
}
