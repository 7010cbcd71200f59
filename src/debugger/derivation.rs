//! What the debugger needs of a store, and what both stores start from.

use serde_json::Value;

use super::breakpoints::Breakpoints;
use super::export::{Format, Scope};
use super::journal::{Mark, Record, Recorder};
use super::view::View;
use super::{Command, Error, Position, Reply, Source};
use crate::engine::search::Options;
use crate::evidence::Evidence;
use crate::program::Query;
use crate::support::control::Control;
use crate::term::Time;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Status {
    Open,
    Failed,
    Proved(Evidence),
}

impl Status {
    pub fn word(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Failed => "failed",
            Self::Proved(evidence) => evidence.word(),
        }
    }
}

/// What the checker makes of the step in view.
pub enum Verification {
    /// With the number of goals in the proof.
    Holds(Evidence, usize),
    NoProof,
    Undecided,
    /// A trace keeps no proof for the checker to read.
    OnlyARun,
}

/// Who drives a derivation.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Audience {
    /// Nobody is there to ask, and addresses count on the selection of `advance`.
    Script,
    Screen {
        ascii: bool,
    },
}

/// What outlasts a derivation when another takes its place.
#[derive(Clone)]
pub struct Settings {
    pub audience: Audience,
    pub options: Options,
    pub control: Control,
}

impl Settings {
    pub fn new(control: Control) -> Self {
        let options = Options { replay: true, ..Options::default() };
        Self { audience: Audience::Script, options, control }
    }

    /// Whether text must do without other characters.
    pub fn ascii(&self) -> bool {
        self.audience == Audience::Screen { ascii: true }
    }
}

/// Steps between two looks at the stop key, each with a write to the journal.
const BATCH: u64 = 1024;

/// What a derivation has whichever store holds it.
pub struct Basis {
    pub source: Source,
    pub query: Query,
    pub settings: Settings,
    pub breakpoints: Breakpoints,
    pub recorder: Recorder,
}

impl Basis {
    pub fn new(source: Source, query: &str, settings: Settings) -> Result<Self, Error> {
        let query = crate::syntax::parse_query(&source.program, query)?;
        let (breakpoints, recorder) = Default::default();
        Ok(Self { source, query, settings, breakpoints, recorder })
    }

    /// Reports progress, with every step so far in the journal first. False once told to stop.
    pub fn carry_on(&mut self, done: u64) -> bool {
        self.carry_on_from(0, done)
    }

    /// The same, where the work before counts too.
    pub fn carry_on_from(&mut self, before: u64, done: u64) -> bool {
        if done.is_multiple_of(BATCH) {
            self.recorder.flush();
            self.settings.control.report(before + done);
        }
        !self.settings.control.is_stopped()
    }
}

/// A derivation that was made again on an edited program.
pub struct Reloaded {
    pub derivation: Box<dyn Derivation>,
    /// Up to here its steps are those of the old one.
    pub replayed: Time,
    /// How far that is, and why no further.
    pub report: String,
}

pub trait Derivation: View + Send + std::any::Any {
    fn basis(&self) -> &Basis;
    fn basis_mut(&mut self) -> &mut Basis;

    /// Carries out a command about steps or goals. A refused one changes nothing.
    fn execute(&mut self, command: Command) -> Result<Reply, Error>;
    /// Works out the selection again, now that the audience is a screen.
    fn refresh(&mut self);
    /// How many steps have been taken, on all branches.
    fn step_count(&self) -> u64;

    /// What the status claims, in plain words.
    fn meaning(&self) -> String;
    fn verification(&self) -> Verification;
    fn status_text(&self) -> String;
    /// One line for the present step, as a script prints it.
    fn step_text(&mut self) -> String;
    fn status_json(&mut self) -> Result<Value, Error>;
    /// The tree down to a number of goals, which `show` has explored.
    fn show_text(&mut self, depth: u32) -> Result<String, Error>;
    fn show_json(&mut self, depth: u32) -> Result<Value, Error>;
    fn export(&mut self, scope: Scope, format: Format) -> Result<String, Error>;

    /// The step in view and the end of its line, as the journal keeps them.
    fn mark(&self) -> Mark;
    /// Every record that it takes to make its steps again.
    fn records(&self, write: &mut dyn FnMut(&Record));
    /// Takes in such a record, without taking any step. `None` if it does not fit those before.
    fn absorb(&mut self, record: Record) -> Option<()>;
    /// Whether the records so far have a step.
    fn knows(&self, position: Position) -> bool;
    /// Goes to where the records left off.
    fn restore(&mut self, mark: Mark) -> Result<(), Error>;

    /// Takes the present line again on a new text, for as long as its steps apply.
    fn reload(&mut self, basis: Basis) -> Result<Reloaded, Error>;
    /// The time of a step, if it is on the present line.
    fn time_of(&self, position: Position) -> Option<Time>;
}
