//! A journal that is open for writing. It is locked, and only ever appended to.

use std::fs::{File, TryLockError};
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use super::lines::{Encoder, MAGIC};
use super::record::{Mark, Reading};
use super::{JournalError, Problem, Record};
use crate::debugger::permissions::{Readers, create_file};
use crate::program::Edition;

/// Records are handed to the system once this many bytes wait, if not before.
const BUFFER_BYTES: usize = 1 << 16;

pub struct Journal {
    /// `None` if it could not be made.
    file: Option<(File, PathBuf)>,
    /// Its bytes are those not yet written. They stay while the disk is full.
    encoder: Encoder,
    reading: Reading,
    trouble: Option<String>,
    pub(super) automatic: bool,
}

/// Whether a file begins as journals do.
pub fn is_journal(path: &Path) -> bool {
    let mut start = [0; MAGIC.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == MAGIC.as_bytes()
}

/// Takes the lock that keeps two debuggers apart. The file must be open for writing.
pub(super) fn lock(file: &File) -> Result<(), Problem> {
    file.try_lock().map_err(|error| match error {
        TryLockError::WouldBlock => Problem::Busy,
        TryLockError::Error(_) => Problem::Unlockable,
    })
}

impl Journal {
    pub(super) fn create(path: &Path, edition: Edition) -> Result<Self, Problem> {
        let file = create_file(path, Readers::Owner).map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => Problem::Exists,
            _ => error.into(),
        })?;
        // Whoever holds the lock of a file so new is only looking at it.
        _ = file.lock();
        Ok(Self::continuing(file, path, Encoder::new(edition), Reading::default()))
    }

    /// `file` is locked, and positioned after its last whole record.
    pub(super) fn continuing(file: File, path: &Path, encoder: Encoder, reading: Reading) -> Self {
        Self { file: Some((file, path.into())), encoder, reading, trouble: None, automatic: false }
    }

    /// Stands for a journal that could not be made.
    pub(super) fn broken(error: &JournalError) -> Self {
        let trouble = Some(format!("steps are not being recorded: {error}. Use `save PATH`"));
        Self {
            file: None,
            encoder: Encoder::new(Edition::Current),
            reading: Reading::default(),
            trouble,
            automatic: false,
        }
    }

    pub(super) fn mark(&self) -> Mark {
        self.reading.mark
    }

    pub(super) fn trouble(&self) -> Option<&str> {
        self.trouble.as_deref()
    }

    pub(super) fn is_at(&self, other: &Path) -> bool {
        let same = |path: &Path| {
            path.canonicalize()
                .is_ok_and(|path| other.canonicalize().is_ok_and(|other| path == other))
        };
        self.file.as_ref().is_some_and(|(_, path)| same(path))
    }

    pub(super) fn append(&mut self, record: &Record) {
        self.reading.note(record);
        if self.file.is_some() {
            self.encoder.append(record);
        }
        if self.encoder.bytes.len() >= BUFFER_BYTES && self.trouble.is_none() {
            self.flush();
        }
    }

    pub(super) fn flush(&mut self) {
        let Some((file, path)) = &mut self.file else { return };
        while !self.encoder.bytes.is_empty() {
            let error = match file.write(&self.encoder.bytes) {
                Ok(0) => ErrorKind::WriteZero.into(),
                Ok(written) => {
                    self.encoder.bytes.drain(..written);
                    continue;
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => error,
            };
            let error = Problem::from(error).at(path);
            self.trouble = Some(format!(
                "steps are not being recorded: {error}. Make room, or use `save PATH`"
            ));
            return;
        }
        self.trouble = None;
    }

    /// Returns its path if it is complete and kept.
    pub(super) fn close(self, empty: bool) -> Option<PathBuf> {
        let (file, path) = self.file?;
        if empty && self.automatic {
            _ = std::fs::remove_file(path);
            return None;
        }
        _ = file.sync_data();
        self.trouble.is_none().then_some(path)
    }
}
