//! Making a derivation again from its journal.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::lines::Decoder;
use super::record::Reading;
use super::{Journal, JournalError, Problem, Record, file, folder, show};
use crate::debugger::breakpoints::Breakpoints;
use crate::debugger::{Debugger, Source};
use crate::program::{Callee, Edition, Marked, Marking, Order, PredId, Program};
use crate::support::control::Control;
use crate::term::Functor;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// The file is never changed.
    Read,
    /// New steps are added to it, or to an automatic copy if it cannot be written.
    Continue,
}

fn predicate(program: &Program, functor: Functor) -> Option<PredId> {
    if let Callee::Defined(pred) = program.lookup(functor) { Some(pred) } else { None }
}

fn unfit(error: impl ToString) -> Problem {
    Problem::Unfit(error.to_string())
}

impl Debugger {
    /// Reopens a journal. It also returns what the user should be told.
    pub fn resume(
        path: &Path,
        access: Access,
        control: Control,
    ) -> Result<(Self, Vec<String>), JournalError> {
        Self::reopen(path, access, control).map_err(|problem| problem.at(path))
    }

    fn reopen(
        path: &Path,
        access: Access,
        control: Control,
    ) -> Result<(Self, Vec<String>), Problem> {
        let writable = (access == Access::Continue).then(|| {
            let file = File::options().read(true).write(true).open(path)?;
            file::lock(&file).map(|()| file)
        });
        // On some file systems, another descriptor could not read it, or would release the lock.
        let bytes = match &writable {
            Some(Ok(locked)) => read(locked)?,
            _ => read(&File::open(path)?)?,
        };
        let mut decoder = Decoder::new(&bytes)?;
        let (mut debugger, reading) = Self::from_records(&mut decoder, control)?;
        let (torn, sequel, length) = (decoder.torn(), decoder.sequel(), bytes.len());
        // The replay needs the room.
        drop(bytes);
        debugger.derivation.restore(reading.mark).map_err(unfit)?;
        let mut notices = Vec::new();
        if torn > 0 {
            notices.push(format!("{}: the last record was torn, and has been dropped", show(path)));
        }
        let appendable = writable.map(|file| -> Result<_, Problem> {
            let mut file = file?;
            file.set_len((length - torn) as u64)?;
            file.seek(SeekFrom::End(0))?;
            Ok(file)
        });
        match appendable {
            Some(Ok(file)) => {
                let journal = Journal::continuing(file, path, sequel, reading);
                debugger.basis_mut().recorder.attach(journal);
                folder::remember(path);
            }
            Some(Err(problem)) => {
                notices.push(format!(
                    "{}; the work goes on in a copy in the state folder",
                    problem.at(path)
                ));
                debugger.start_automatic_journal();
            }
            None => {}
        }
        Ok((debugger, notices))
    }

    fn from_records(decoder: &mut Decoder, control: Control) -> Result<(Self, Reading), Problem> {
        let (mut debugger, mut reading) =
            (Self::from_opening(decoder, control)?, Reading::default());
        while let Some(record) = decoder.next()? {
            reading.note(&record);
            debugger
                .absorb(record)
                .ok_or_else(|| decoder.damaged("the record does not fit those before it"))?;
        }
        Ok((debugger, reading))
    }

    fn from_opening(decoder: &mut Decoder, control: Control) -> Result<Self, Problem> {
        let (mut files, mut order) = (Vec::new(), Order::Structural);
        loop {
            match decoder.next()?.ok_or(Problem::Incomplete)? {
                Record::File(name, text) => files.push((name, text)),
                Record::InPrologOrder if decoder.edition != Edition::First => order = Order::Prolog,
                Record::Start { query, coinductive, recurrent, folder } => {
                    let (mut source, _) =
                        Source::stored_in(files, folder.map(PathBuf::from), order, decoder.edition)
                            .map_err(unfit)?;
                    source.marking = Marking::default();
                    let coinductive = coinductive.into_iter().map(|it| (it, Marked::Coinductive));
                    let recurrent = recurrent.into_iter().map(|it| (it, Marked::Recurrent));
                    for (functor, marked) in coinductive.chain(recurrent) {
                        let pred = predicate(&source.program, functor)
                            .ok_or_else(|| decoder.damaged("it marks an unknown predicate"))?;
                        source.marking.set(pred, marked);
                    }
                    return Self::new(source, &query, control).map_err(unfit);
                }
                _ => return Err(decoder.damaged("a record comes before the query")),
            }
        }
    }

    fn absorb(&mut self, record: Record) -> Option<()> {
        match record {
            Record::Bookmark(name, Some(position)) if self.derivation.knows(position) => {
                self.bookmarks.add(Some(name), position).ok()?;
            }
            Record::Bookmark(name, None) => _ = self.bookmarks.remove(&name),
            Record::Breakpoints(texts) => {
                let mut breakpoints = Breakpoints::default();
                for text in texts {
                    breakpoints.add(self.source(), &text).ok()?;
                }
                self.basis_mut().breakpoints = breakpoints;
            }
            Record::Answer(entry) if self.source().program.edition != Edition::First => {
                self.basis_mut().answers.add(entry);
            }
            Record::Unanswer(position) => _ = self.basis_mut().answers.take_back(position)?,
            other => self.derivation.absorb(other)?,
        }
        Some(())
    }
}

/// The whole file, unless its start shows that it is no journal: it might have no end.
fn read(mut file: &File) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    file.take(64).read_to_end(&mut bytes)?;
    Decoder::new(&bytes)?;
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}
