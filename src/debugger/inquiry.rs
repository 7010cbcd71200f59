//! Finding a fault: what a store must do for that, and how far a diagnosis has come.

use rustc_hash::FxHashMap;

use super::view::Node;
use super::{Error, Location, Reply, Source};
use crate::explain::diagnosis::words::{self, Wording};
use crate::explain::diagnosis::{self, Finding, Question, Statement};
use crate::explain::overview::Overview;
use crate::explain::{Interrupted, Page, Writer};
use crate::program::Order;
use crate::term::Functor;

/// The commands for finding a fault.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Inquire {
    /// With the file of an oracle, if that is to answer.
    Diagnose(Option<std::path::PathBuf>),
    /// Without a goal it answers the question, or if there is none it judges the selection.
    Judge(diagnosis::Reply, Option<Location>),
    Trust(Option<String>),
    /// The answer with this number from 1, or else the last.
    TakeBack(Option<usize>),
    Answers,
    /// Puts the question aside.
    Leave,
    Overview,
    /// Goes where a line of the last report leads, counting from 1 among those that lead to steps.
    Visit(usize),
}

/// A page whose lines lead to steps and clauses.
#[derive(Clone)]
pub struct Report {
    pub title: &'static str,
    pub page: Page,
    /// The order that its steps are counted in. It need not be the derivation's.
    pub order: Order,
}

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
