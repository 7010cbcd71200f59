//! The command language of the `:` line and of scripts.

mod parse;
mod usage;

use std::path::PathBuf;

pub use self::usage::COMMANDS;
use super::breakpoints::BreakpointId;
use super::export::{Format, Scope};
use super::{BranchId, Error, Location, Position, StepId};
use crate::engine::prolog::CallId;
use crate::engine::search::Strategy;
use crate::evidence::Hypothesis;
use crate::explain::{Page, diagnosis};
use crate::program::{Marked, Order};
use crate::term::Time;
use crate::tree::Choice;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    /// The time a number of steps from `now` on a line that stops at `end`, if there is any room.
    pub(super) fn shift(self, now: Time, end: Time, count: u32) -> Result<Time, Error> {
        let (target, edge) = match self {
            Self::Backward => (Time(now.0.saturating_sub(count)), "this is the start"),
            Self::Forward => {
                (Time(now.0.saturating_add(count)).min(end), "this is the last step of its branch")
            }
        };
        if target == now && count > 0 { Err(Error::refused(edge)) } else { Ok(target) }
    }
}

/// A page whose lines lead to steps and clauses.
#[derive(Clone)]
pub struct Report {
    pub title: &'static str,
    pub page: Page,
    /// The order that its steps are counted in. It need not be the derivation's.
    pub order: Order,
}

/// What a command has to say.
pub enum Reply {
    /// It took or undid steps, and the present one speaks for itself.
    Arrived,
    Message(String),
    /// A title and its lines.
    Page(&'static str, Vec<String>),
    Report(Report),
    /// A command for the user to edit and give.
    Proposal(String),
    /// A diagnosis has a question now, which [`Debugger::question`](super::Debugger::question) gives.
    /// This comes before it.
    Question(String),
    /// The caller prints the tree this many goals deep, which have been explored.
    Show(u32),
    Status,
    /// The program waits for a line of standard input.
    NeedsInput,
    /// The derivation was replaced by another.
    Restarted(String),
    Quit,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Destination {
    /// In a trace, the one on the present branch.
    Step(StepId),
    Position(Position),
    /// The last step of a trace's branch.
    Branch(BranchId),
    Start,
    End,
    Bookmark(String),
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum LemmaCommand {
    State(String),
    List,
    /// Brings a lemma's derivation into view, or the query's.
    Open(BranchId),
    Use(Location, Hypothesis),
    Premise(Location),
    Generalise(Location),
    Infer,
    Export {
        path: PathBuf,
        overwrite: bool,
    },
}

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

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Command {
    Step(Location),
    Loop(Location, Location),
    Cite(Location, Location),
    /// A `step`, a `loop` or a `cite`, as the picker offers it.
    Choose(Choice),
    Mark {
        predicates: String,
        marked: Marked,
    },
    Move(Direction, u32),
    Goto(Destination),
    Proceed(u64),
    Advance(u64),
    Over,
    Out,
    Retry,
    /// Has a call take the clause at a position, as the picker offers it.
    Depart(CallId, usize),
    /// A line for the program to read, or else the end of its input.
    Input(Option<String>),
    Order(Order),
    Solve(Option<Location>),
    Next,
    /// Without a depth, one level more than has been observed.
    Observe(Option<u32>),
    Why,
    Inquire(Inquire),
    Lemma(LemmaCommand),
    Show(u32),
    Status,
    Moves(Location),
    Loops(Location),
    History,
    Output,
    Select(Location),
    Explore(Location),
    /// Without a pattern, the last one again.
    Find(Direction, Option<String>),
    FindStep(Direction, Option<String>),
    Break(Option<String>),
    Unbreak(Option<BreakpointId>),
    Run(Direction),
    Made(Location),
    Settled(Location),
    /// A query variable, and the argument positions that lead into its value.
    Bound(String, Vec<usize>),
    /// The same for a part of the selected goal.
    Built(Vec<usize>),
    Bookmark(Option<String>),
    Unbookmark(String),
    Bookmarks,
    Save {
        path: PathBuf,
        overwrite: bool,
    },
    Export {
        scope: Option<Scope>,
        format: Format,
        path: PathBuf,
        overwrite: bool,
    },
    Query(String),
    Reload,
    Check,
    Witness,
    SetStrategy(Strategy),
    SetLimit(u64),
    Help,
    Quit,
}
