//! Why a journal cannot be read or written.

use std::io;
use std::path::{Path, PathBuf};

use crate::debugger::text::reason;
use crate::term::sanitise;

#[derive(Debug, thiserror::Error)]
#[error("{}: {problem}", show(path))]
pub struct JournalError {
    path: PathBuf,
    problem: Problem,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Problem {
    #[error("{}", reason(.0))]
    Io(#[from] io::Error),
    #[error("this is not a strew journal")]
    NotJournal,
    #[error(
        "this journal has format version {found}, and this strew reads up to version {latest}; use a newer strew"
    )]
    Newer { found: u64, latest: u64 },
    #[error("the journal is damaged at line {line}: {what}")]
    Damaged { line: usize, what: String },
    #[error("the journal is cut short before its program and query end")]
    Incomplete,
    #[error("the journal does not replay: {0}")]
    Unfit(String),
    #[error("the file exists; reopen it with `strew resume`, or choose another path")]
    Exists,
    #[error("another debugger is writing this journal")]
    Busy,
    #[error("this journal cannot be locked, so another debugger may be writing it")]
    Unlockable,
}

impl Problem {
    pub fn at(self, path: &Path) -> JournalError {
        JournalError { path: path.into(), problem: self }
    }
}

pub(super) fn show(path: &Path) -> String {
    sanitise(&path.to_string_lossy()).into_owned()
}
