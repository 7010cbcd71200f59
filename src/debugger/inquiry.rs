//! Finding a fault: what a store must do for that, and how far a diagnosis has come.

use rustc_hash::FxHashMap;

use super::view::Node;
use super::{Error, Location, Reply, Report, Source};
use crate::explain::diagnosis::words::{self, Wording};
use crate::explain::diagnosis::{Finding, Question, Statement};
use crate::explain::overview::Overview;
use crate::explain::{Interrupted, Writer};
use crate::term::Functor;

#[derive(Clone)]
pub struct Asked {
    pub statement: Statement,
    pub wording: Wording,
    pub predicate: Option<Functor>,
    /// How many goals may still hold the fault, or 0 before any is known to be wrong.
    pub suspects: usize,
}

impl Asked {
    pub fn new<N>(writer: Writer, question: &Question<N>) -> Self {
        let Question { claim, topic, suspects, .. } = question;
        Self {
            statement: Statement::new(&writer.program.operators, claim, *topic),
            wording: words::question(writer, claim, *topic),
            predicate: claim.called.functor(),
            suspects: *suspects,
        }
    }
}

/// What a store makes of the answers so far. It has selected the goal that this is about.
pub enum Turn {
    Ask(Asked),
    Found(Finding),
    /// The tree has no proof to look into.
    NeedsRun,
}

/// Who answers.
#[derive(Clone, Copy)]
pub enum Authority<'a> {
    /// From the step in view.
    UserAnew,
    User,
    Oracle(&'a Source),
}

pub trait Examinable {
    fn consult(&mut self, authority: Authority) -> Result<Turn, Error>;
    /// What a goal claims, for the user to judge unasked. It is looked at first from now on.
    fn volunteer(&mut self, goal: &Location) -> Result<(Node, Statement), Error>;
    fn overview(&mut self) -> Result<Overview, Error>;
    /// The failed leaves, or the calls that repeat.
    fn why(&mut self) -> Result<Reply, Error>;
}

#[derive(Clone, Default)]
pub enum Stage {
    #[default]
    Idle,
    Asking(Asked, Node),
    /// The positions of the two answers.
    Contradicted([usize; 2]),
    /// With the finding in one line.
    Concluded(String),
}

#[derive(Default)]
pub struct Inquiry {
    pub stage: Stage,
    /// The goals that have been judged in this derivation, and about what.
    pub judged: FxHashMap<Node, Statement>,
    pub report: Option<Report>,
}

impl From<Interrupted> for Error {
    fn from(_: Interrupted) -> Self {
        Self::refused("stopped")
    }
}

pub(super) fn trusted_already() -> Error {
    Error::refused(
        "that goal is built in or the library's, so it is trusted; judge one of the program's",
    )
}
