//! The state of a run that backtracking does not undo.

use super::database::Database;
use crate::program::Program;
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
    pub operators: Operators,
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
            operators: program.operators.clone(),
            occurs: if program.flags.occurs_check { Occurs::Check } else { Occurs::Allow },
            lasting,
        }
    }

    /// It is asked after every built-in goal, so it must be quick.
    pub fn bytes(&self) -> usize {
        self.database.bytes() + self.output.len() + self.complaints.len()
    }
}
