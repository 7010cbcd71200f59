//! What both stores start from.

use super::breakpoints::Breakpoints;
use super::journal::Recorder;
use super::{Error, Source};
use crate::engine::search::Options;
use crate::evidence::Theory;
use crate::explain::Writer;
use crate::explain::diagnosis::Answers;
use crate::program::{Lemmas, Query};
use crate::support::control::Control;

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
    /// The lemmas, each with the certificate that its derivation holds, if any.
    pub theory: Theory,
    pub settings: Settings,
    pub breakpoints: Breakpoints,
    /// What the user has said in a diagnosis.
    pub answers: Answers,
    pub recorder: Recorder,
}

impl Basis {
    pub fn new(source: Source, query: &str, settings: Settings) -> Result<Self, Error> {
        let query = crate::syntax::parse_query(&source.program, query)?;
        let (breakpoints, answers, recorder) = Default::default();
        let theory = Theory::new(Lemmas::stated(&source.program, &query.heap));
        Ok(Self { source, query, theory, settings, breakpoints, answers, recorder })
    }

    pub fn writer(&self) -> Writer<'_> {
        Writer { program: &self.source.program, ascii: self.settings.ascii() }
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
