//! The state of a run that backtracking does not undo.

use std::sync::Arc;

use super::database::Database;
use super::globals::Globals;
use super::streams::{StreamId, Streams};
use super::tables::Tables;
use crate::program::{DoubleQuotes, Program};
use crate::term::{Mark, Occurs, Operators, Stored};

/// How far a run so far is one that the logical reading of its program vouches for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Purity {
    Pure,
    /// A negation or a test was settled while a later binding could still have changed it.
    SettledEarly,
    /// An ordered goal has run.
    Ordered,
}

/// A directive that did not succeed, by its number, with its exception if it threw one.
pub type FailedDirective = (usize, Option<Stored>);

/// How far a run has got with the inputs that are not text.
#[derive(Clone, Copy, Default)]
pub struct Readings {
    /// How often it has read the clock.
    pub clocks: usize,
    /// The state of the random numbers, once they have a seed.
    pub random: Option<u64>,
}

#[derive(Clone)]
pub struct World {
    pub purity: Purity,
    /// Whether a coinductive goal has been closed against an ancestor, on any branch.
    pub has_looped: bool,
    pub failed_directives: Vec<FailedDirective>,
    pub database: Database,
    /// What the program has written to standard output since the machine's owner last took it.
    pub output: String,
    /// The same for standard error.
    pub complaints: String,
    pub streams: Streams,
    pub globals: Globals,
    pub tables: Tables,
    pub readings: Readings,
    pub operators: Arc<Operators>,
    pub double_quotes: DoubleQuotes,
    /// What unification does about cycles, by the `occurs_check` flag.
    pub occurs: Occurs,
    /// Covers the terms that never go away, for [`Heap::store`](crate::term::Heap::store).
    pub lasting: Mark,
}

impl World {
    pub fn new(program: &Program, lasting: Mark) -> Self {
        Self {
            purity: Purity::Pure,
            has_looped: false,
            complaints: String::new(),
            failed_directives: Vec::new(),
            database: Database::new(lasting),
            output: String::new(),
            streams: Streams::default(),
            globals: Globals::default(),
            tables: Tables::default(),
            readings: Readings::default(),
            operators: Arc::new(program.operators.clone()),
            double_quotes: program.flags.double_quotes,
            occurs: if program.flags.occurs_check { Occurs::Check } else { Occurs::Allow },
            lasting,
        }
    }

    /// It is asked after every built-in goal, so it must be quick.
    pub fn bytes(&self) -> usize {
        let unsent = self.output.len() + self.complaints.len();
        self.database.bytes()
            + self.streams.bytes()
            + self.globals.bytes()
            + self.tables.bytes()
            + unsent
    }

    /// What a copy would take, beside what it would share with an earlier one.
    pub fn bytes_apart_from(&self, earlier: &Self) -> usize {
        self.bytes() - self.database.bytes() + self.database.bytes_apart_from(&earlier.database)
    }

    #[inline]
    pub fn has_output(&self) -> bool {
        !self.output.is_empty() || !self.complaints.is_empty()
    }

    pub fn write(&mut self, stream: StreamId, text: &str) {
        self.streams.note_written(stream, text);
        match stream {
            StreamId::OUTPUT => self.output += text,
            StreamId::ERROR => self.complaints += text,
            _ => {}
        }
    }

    /// Drops what has been written so far, as if the standard streams were new.
    pub fn discard_output(&mut self) {
        self.output.clear();
        self.complaints.clear();
        self.streams.note_written(StreamId::OUTPUT, "\n");
    }
}
