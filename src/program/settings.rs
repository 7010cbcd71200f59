//! What a program was loaded for, and what its directives ask of a run.

use super::Place;
use crate::term::Term;

/// The way through a program. Each has its own library.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Order {
    /// Structural resolution, in a rewriting tree.
    #[default]
    Structural,
    /// Depth first and left to right, with ordered goals such as the cut.
    Prolog,
}

/// The rules by which text becomes clauses. A journal names clauses and goals by position, so it
/// must be loaded by the rules that it was written under.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Edition {
    /// Those of version 1 journals.
    First,
    #[default]
    Current,
}

/// What `"text"` is read as.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum DoubleQuotes {
    #[default]
    String,
    Codes,
    Chars,
    Atom,
}

impl DoubleQuotes {
    const ALL: [Self; 4] = [Self::String, Self::Codes, Self::Chars, Self::Atom];

    /// The value of the Prolog flag.
    pub fn name(self) -> &'static str {
        match self {
            Self::String => "string",
            Self::Codes => "codes",
            Self::Chars => "chars",
            Self::Atom => "atom",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|value| value.name() == name)
    }
}

/// The Prolog flags as the last directive left them.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub struct Flags {
    pub occurs_check: bool,
    pub double_quotes: DoubleQuotes,
}

/// A directive that may change the database, a flag or a global variable, and so must be run.
#[derive(Clone, Debug)]
pub struct Startup {
    /// In the program's heap, with variables of its own.
    pub goal: Term,
    pub place: Place,
    /// How many of the program's clauses are loaded when it runs.
    pub clauses_before: usize,
}
