//! The journal's records, and their lines of text.

use std::io::Write;
use std::str::FromStr;

use serde::de::DeserializeOwned;
use serde_json::json;

use super::Problem;
use crate::debugger::{Outline, StepId};
use crate::program::{Edition, Program};
use crate::term::{Functor, Symbol};
use crate::tree::{Action, GoalRef, Hop, Name};

pub(super) const VERSION: u64 = 2;
pub(super) const MAGIC: &str = "strew journal ";

/// The step in view, and the last step of the line through it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Position {
    pub step: StepId,
    pub end: StepId,
}

#[derive(Clone, PartialEq, Debug)]
pub enum Record {
    /// A source file's name and text.
    File(String, String),
    Start {
        query: String,
        coinductive: Vec<Functor>,
        folder: Option<String>,
    },
    Transition {
        parent: StepId,
        goal: GoalRef,
        or: u32,
    },
    Loop {
        parent: StepId,
        goal: GoalRef,
        up: u32,
    },
    Mark {
        parent: StepId,
        predicate: Functor,
        coinductive: bool,
    },
    At(Position),
    /// With no step, the bookmark is removed.
    Bookmark(String, Option<StepId>),
    Breakpoints(Vec<String>),
    Proof(StepId, Outline),
}

fn functor_json(functor: Functor) -> serde_json::Value {
    json!([functor.name().as_str(), functor.arity()])
}

fn functor((name, arity): (String, u32)) -> Functor {
    Functor::new(Symbol::new(&name), arity as usize)
}

impl Record {
    pub fn step(program: &Program, parent: StepId, action: Action) -> Self {
        match action {
            Action::Transition { goal, or } => Self::Transition { parent, goal, or },
            Action::Loop { goal, up } => Self::Loop { parent, goal, up },
            Action::Mark { pred, coinductive } => {
                Self::Mark { parent, predicate: program.predicate(pred).functor, coinductive }
            }
        }
    }

    pub(super) fn is_step(&self) -> bool {
        matches!(self, Self::Transition { .. } | Self::Loop { .. } | Self::Mark { .. })
    }

    fn write(&self, out: &mut Vec<u8>) -> std::io::Result<()> {
        let mut at_goal = |kind, parent, goal: &GoalRef, last| {
            write!(out, "{kind} {parent} {}", goal.anchor.0)?;
            goal.hops.iter().try_for_each(|hop| write!(out, ".{}.{}", hop.or, hop.goal))?;
            write!(out, " {last}")
        };
        match self {
            Self::Transition { parent, goal, or } => at_goal("step", parent, goal, or),
            Self::Loop { parent, goal, up } => at_goal("loop", parent, goal, up),
            Self::At(Position { step, end }) => write!(out, "at {step} {end}"),
            Self::File(name, text) => write!(out, "file {}", json!([name, text])),
            Self::Start { query, coinductive, folder } => {
                write!(
                    out,
                    "start {}",
                    json!([
                        query,
                        coinductive.iter().copied().map(functor_json).collect::<Vec<_>>(),
                        folder
                    ])
                )
            }
            Self::Mark { parent, predicate, coinductive } => {
                write!(out, "mark {}", json!([parent.0, functor_json(*predicate), coinductive]))
            }
            Self::Bookmark(name, step) => {
                write!(out, "bookmark {}", json!([name, step.map(|step| step.0)]))
            }
            Self::Breakpoints(texts) => write!(out, "breakpoints {}", json!(texts)),
            Self::Proof(step, outline) => {
                write!(out, "proof [{step},{}]", serde_json::to_string(outline)?)
            }
        }
    }

    fn parse(text: &str) -> Option<Self> {
        fn json<T: DeserializeOwned>(text: &str) -> Option<T> {
            serde_json::from_str(text).ok()
        }
        let (kind, rest) = text.split_once(' ')?;
        Some(match kind {
            "step" => {
                at_goal(rest).map(|(parent, goal, or)| Self::Transition { parent, goal, or })?
            }
            "loop" => at_goal(rest).map(|(parent, goal, up)| Self::Loop { parent, goal, up })?,
            "at" => {
                let (step, end) = rest.split_once(' ')?;
                Self::At(Position {
                    step: StepId(step.parse().ok()?),
                    end: StepId(end.parse().ok()?),
                })
            }
            "file" => json(rest).map(|(name, text)| Self::File(name, text))?,
            "start" => {
                let (query, marked, folder): (_, Vec<_>, _) = json(rest)?;
                Self::Start {
                    query,
                    coinductive: marked.into_iter().map(functor).collect(),
                    folder,
                }
            }
            "mark" => json(rest).map(|(parent, name, coinductive)| Self::Mark {
                parent: StepId(parent),
                predicate: functor(name),
                coinductive,
            })?,
            "bookmark" => json(rest)
                .map(|(name, step): (_, Option<u32>)| Self::Bookmark(name, step.map(StepId)))?,
            "breakpoints" => Self::Breakpoints(json(rest)?),
            "proof" => json(rest).map(|(step, outline)| Self::Proof(StepId(step), outline))?,
            _ => return None,
        })
    }
}

fn at_goal(text: &str) -> Option<(StepId, GoalRef, u32)> {
    let (parent, rest) = text.split_once(' ')?;
    let (goal, last) = rest.split_once(' ')?;
    let numbers: Vec<_> = goal.split('.').map(u32::from_str).collect::<Result<_, _>>().ok()?;
    let (&anchor, down) = numbers.split_first()?;
    let (hops, []) = down.as_chunks() else { return None };
    let hops = hops.iter().map(|&[or, goal]| Hop { or, goal }).collect();
    Some((StepId(parent.parse().ok()?), GoalRef { anchor: Name(anchor), hops }, last.parse().ok()?))
}

/// Each line's checksum also covers all lines before it, so a line that goes missing is noticed.
fn chain(previous: u32, record: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(previous);
    hasher.update(record);
    hasher.finalize()
}

pub(super) struct Encoder {
    pub bytes: Vec<u8>,
    checksum: u32,
}

impl Encoder {
    pub fn new(edition: Edition) -> Self {
        let version = match edition {
            Edition::First => 1,
            Edition::Current => VERSION,
        };
        Self { bytes: format!("{MAGIC}{version}\n").into_bytes(), checksum: 0 }
    }

    pub fn append(&mut self, record: &Record) {
        let start = self.bytes.len();
        // Writing to a vector cannot fail.
        _ = record.write(&mut self.bytes);
        self.checksum = chain(self.checksum, &self.bytes[start..]);
        _ = writeln!(self.bytes, " {:08x}", self.checksum);
    }
}

pub(super) struct Decoder<'a> {
    rest: &'a [u8],
    checksum: u32,
    pub line: usize,
    /// How its program is to be loaded.
    pub edition: Edition,
    /// Whether the last line that was read had its end.
    ended: bool,
    /// Whether the last whole record lacks its line end.
    unended: bool,
}

impl<'a> Decoder<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self, Problem> {
        let mut decoder = Self {
            rest: bytes,
            checksum: 0,
            line: 0,
            edition: Edition::Current,
            ended: true,
            unended: false,
        };
        let header = std::str::from_utf8(decoder.take_line()).ok();
        match header.and_then(|header| header.strip_prefix(MAGIC)?.parse().ok()) {
            Some(1) => Ok(Self { edition: Edition::First, ..decoder }),
            Some(VERSION) => Ok(decoder),
            Some(version) if version > VERSION => Err(Problem::Newer(version)),
            _ if !bytes.is_empty() && MAGIC.as_bytes().starts_with(bytes) => {
                Err(Problem::Incomplete)
            }
            _ => Err(Problem::NotJournal),
        }
    }

    fn take_line(&mut self) -> &'a [u8] {
        let end = self.rest.iter().position(|&byte| byte == b'\n');
        let line = &self.rest[..end.unwrap_or(self.rest.len())];
        self.rest = &self.rest[end.map_or(line.len(), |end| end + 1)..];
        (self.line, self.ended) = (self.line + 1, end.is_some());
        // Mail and version control may have changed the line ends.
        line.strip_suffix(b"\r").unwrap_or(line)
    }

    pub fn damaged(&self, what: &str) -> Problem {
        Problem::Damaged { line: self.line, what: what.into() }
    }

    /// The next whole record. After the last, [`Decoder::torn`] tells what is left.
    pub fn next(&mut self) -> Result<Option<Record>, Problem> {
        let (before, line) = (self.rest, self.take_line());
        let text = std::str::from_utf8(line).ok().and_then(|line| line.rsplit_once(' '));
        let checked = text.filter(|(record, sum)| {
            sum.len() == 8
                && u32::from_str_radix(sum, 16) == Ok(chain(self.checksum, record.as_bytes()))
        });
        match checked {
            Some((record, _)) => {
                self.checksum = chain(self.checksum, record.as_bytes());
                self.unended = !self.ended;
                Record::parse(record)
                    .map(Some)
                    .ok_or_else(|| self.damaged("the record is not one that this version has"))
            }
            None if self.ended => Err(self.damaged("its checksum does not match")),
            None => {
                self.rest = before;
                Ok(None)
            }
        }
    }

    /// The length of a last record that was not written to its end.
    pub fn torn(&self) -> usize {
        self.rest.len()
    }

    /// An encoder for the records that are to follow those read.
    pub fn sequel(&self) -> Encoder {
        Encoder {
            bytes: if self.unended { b"\n".to_vec() } else { Vec::new() },
            checksum: self.checksum,
        }
    }
}
