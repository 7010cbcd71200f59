//! A derivation's way to its journal, if it has one.

use std::path::{Path, PathBuf};

use super::{Journal, Mark, Record};

#[derive(Default)]
pub struct Recorder(Option<Journal>);

impl Recorder {
    pub(super) fn attach(&mut self, journal: Journal) {
        self.0 = Some(journal);
    }

    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    pub fn record(&mut self, record: &Record) {
        self.0.iter_mut().for_each(|journal| journal.append(record));
    }

    /// Hands the records so far to the system, where they outlive this process.
    pub fn flush(&mut self) {
        self.0.iter_mut().for_each(Journal::flush);
    }

    /// The same, with the place that is to be reopened.
    pub fn flush_at(&mut self, mark: Mark) {
        if self.0.as_ref().is_some_and(|journal| journal.mark() != mark) {
            self.record(&Record::At(mark));
        }
        self.flush();
    }

    /// Why steps are not being recorded, if they should be and are not.
    pub fn trouble(&self) -> Option<&str> {
        self.0.as_ref()?.trouble()
    }

    pub(super) fn is_up_to_date_at(&self, path: &Path) -> bool {
        self.0.as_ref().is_some_and(|journal| journal.is_at(path) && journal.trouble().is_none())
    }

    /// Ends the journal, and says where it is. An automatic one that is `empty` is removed.
    pub(super) fn close(&mut self, empty: bool) -> Option<PathBuf> {
        self.0.take()?.close(empty)
    }
}
