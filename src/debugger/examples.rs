//! The example programs that are built into the binary.

use crate::debugger::{Debugger, Error, Source};
use crate::support::control::Control;

/// Its first line says what it is, and its second what to try.
pub struct Example {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! examples {
    ($($name:literal)*) => {
        &[$(Example { name: $name, text: include_str!(concat!("../../examples/", $name, ".pl")) }),*]
    };
}

/// In the order in which a newcomer might take them.
pub const EXAMPLES: &[Example] = examples! {
    "nat" "zeros" "nats" "fibs" "from" "from_error" "conn" "overlap" "good" "bad" "needs_cycle"
    "implied" "fibnats" "any_successor" "traffic" "automata" "bisimulation" "subtyping" "typeclass"
    "traits" "buchi" "nest" "streams" "bug_sort" "bug_grammar" "bug_grades" "bug_endless"
};

impl Example {
    pub fn named(name: &str) -> Option<&'static Self> {
        EXAMPLES.iter().find(|example| example.name == name.trim_end_matches(".pl"))
    }

    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or("").trim_start_matches("% ")
    }

    /// The derivation of its query.
    pub fn start(&self, control: Control) -> Result<Debugger, Error> {
        let (source, _) =
            Source::stored(vec![(format!("{}.pl", self.name), self.text.into())], None)?;
        let query = source.query.clone().unwrap_or_default();
        Debugger::open(source, &query, super::OrderChoice::AsNeeded, control)
    }
}

/// The line that says what to try, in a program that has one near its top.
pub fn suggestion(text: &str) -> Option<&str> {
    text.lines()
        .take(3)
        .find_map(|line| line.strip_prefix("% ").filter(|line| line.starts_with("Try: ")))
}
