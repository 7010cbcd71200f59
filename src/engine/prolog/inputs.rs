//! Everything that a run learns from outside. Each fact is learnt once and then holds for good.

use std::sync::Arc;

use rustc_hash::FxHashMap;

/// What a run must know before it can go on.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Request {
    /// More of standard input.
    Text,
    File(String),
    Clock,
    Seed,
}

/// One reading of the clocks, in microseconds.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Clock {
    /// Since 1970.
    pub wall: u64,
    /// Of work, since the process began.
    pub cpu: u64,
}

/// The reply to a [`Request`].
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Input {
    Text(String),
    EndOfText,
    /// A file's name and its text, or `None` if it cannot be read.
    File(String, Option<Arc<str>>),
    Clock(Clock),
    Seed(u64),
}

#[derive(Clone, Default)]
pub struct Inputs {
    text: String,
    text_has_ended: bool,
    files: FxHashMap<String, Option<Arc<str>>>,
    clocks: Vec<Clock>,
    seed: Option<u64>,
}

impl Inputs {
    /// Adds a fact, unless it contradicts those before. Says whether it did.
    pub fn learn(&mut self, input: Input) -> bool {
        match input {
            Input::Text(text) if !self.text_has_ended => self.text += &text,
            Input::EndOfText if !self.text_has_ended => self.text_has_ended = true,
            Input::File(name, text) if !self.files.contains_key(&name) => {
                self.files.insert(name, text);
            }
            Input::Clock(clock) => self.clocks.push(clock),
            Input::Seed(seed) if self.seed.is_none() => self.seed = Some(seed),
            _ => return false,
        }
        true
    }

    /// All that has been learnt, in an order that teaches it again.
    pub fn facts(&self) -> impl Iterator<Item = Input> {
        let mut files: Vec<_> = self.files.clone().into_iter().collect();
        files.sort_unstable();
        (Some(self.text.clone()).filter(|text| !text.is_empty()).map(Input::Text).into_iter())
            .chain(self.text_has_ended.then_some(Input::EndOfText))
            .chain(files.into_iter().map(|(name, text)| Input::File(name, text)))
            .chain(self.clocks.iter().copied().map(Input::Clock))
            .chain(self.seed.map(Input::Seed))
    }

    pub fn bytes(&self) -> usize {
        let files: usize = self.files.values().flatten().map(|text| text.len()).sum();
        self.text.len() + files + size_of_val(&self.clocks[..])
    }

    /// Standard input so far, and whether that is all. A replay may know more of it than the first
    /// run did, so a reader must depend only on the part that it consumes or peeks at.
    pub(super) fn text(&self) -> (&str, bool) {
        (&self.text, self.text_has_ended)
    }

    pub(super) fn file(&self, name: &str) -> Result<Option<&Arc<str>>, Request> {
        self.files.get(name).map(Option::as_ref).ok_or_else(|| Request::File(name.into()))
    }

    /// The reading that follows a number of earlier ones.
    pub(super) fn clock(&self, earlier: usize) -> Result<Clock, Request> {
        self.clocks.get(earlier).copied().ok_or(Request::Clock)
    }

    pub(super) fn seed(&self) -> Result<u64, Request> {
        self.seed.ok_or(Request::Seed)
    }
}
