//! The formats that a derivation can be written out in. Each store fills them in.

mod dot;
mod figure;
mod latex;

use std::str::FromStr;

pub use figure::{Figure, Item, Kind, Link, Look};

use super::text::excerpt;
use super::{Basis, Error};
use crate::support::control::Control;
use crate::term::{Printer, TooLarge, sanitise};

pub const MOST_BYTES: usize = 256 << 20;
/// Longer terms are elided in text: in full, the goals of a long derivation take quadratic room.
pub const TEXT_WIDTH: usize = 1_000;
/// Deeper lines of text are indented no further, and give their depth.
pub const MOST_LEVELS: u32 = 40;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Scope {
    Tree,
    Proof,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Format {
    Text,
    Json,
    Dot,
    Latex,
    Script,
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Ok(match name {
            "text" | "txt" => Self::Text,
            "json" => Self::Json,
            "dot" => Self::Dot,
            "latex" | "tex" => Self::Latex,
            "script" => Self::Script,
            _ => {
                return Err(Error::refused(format!(
                    "there is no format `{}`; use text, json, dot, latex or script",
                    excerpt(name)
                )));
            }
        })
    }
}

impl Format {
    /// Where the terms of a figure are elided.
    pub fn term_width(self) -> usize {
        if self == Self::Latex { 70 } else { 120 }
    }
}

impl Figure {
    /// In LaTeX, or else for Graphviz.
    pub fn render(&self, format: Format, control: &Control) -> Result<String, Error> {
        let text = if format == Format::Latex { latex::render(self)? } else { dot::render(self) };
        keep_within(control, text.len()).map(|()| text)
    }
}

/// Refuses to go on with a text that has grown too long, or that the user has stopped.
pub fn keep_within(control: &Control, bytes: usize) -> Result<(), Error> {
    if control.is_stopped() {
        return Err(Error::refused("stopped; nothing was written"));
    }
    if bytes > MOST_BYTES { Err(TooLarge.into()) } else { Ok(()) }
}

/// The query on one line.
pub fn query_line(basis: &Basis) -> Result<String, TooLarge> {
    let Basis { query, source, .. } = basis;
    let mut printer = Printer::new(&query.heap, &source.program.operators).source_names();
    let goals: Result<Vec<_>, _> = query.goals.iter().map(|&goal| printer.term(goal)).collect();
    Ok(goals?.join(", "))
}

/// The comment that says how to run an exported script.
pub fn script_opening(basis: &Basis, flags: &str) -> Result<String, TooLarge> {
    let (name, query) = (sanitise(basis.source.name()), query_line(basis)?);
    Ok(format!(
        "% Replay with: strew script {name} QUERY{flags} < this file\n% QUERY is: {query}\n"
    ))
}
