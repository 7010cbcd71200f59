//! The journal's records, and their text.

use std::collections::BTreeMap;
use std::io::Write;

use serde::Serializer;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::steps::{Reader, Writer};
use crate::debugger::breakpoints::Breakpoints;
use crate::debugger::{BranchId, Position, StepId};
use crate::engine::prolog::{Clock, Input};
use crate::evidence::{Hypothesis, OrLabel};
use crate::explain::diagnosis::{Entry, Kind, Reply, Statement};
use crate::program::{Marked, Program};
use crate::term::{Functor, Symbol, Time};
use crate::trace::Departure;
use crate::tree::{Action, GoalRef, Outline};

/// The step in view, and the last step of the line through it.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub struct Mark {
    pub branch: BranchId,
    pub step: StepId,
    pub end: StepId,
}

/// Where a reader of some records takes the derivation to be.
#[derive(Clone, Default)]
pub(super) struct Reading {
    pub mark: Mark,
    /// The latest step of the query's derivation, and of each lemma's.
    last: BTreeMap<BranchId, StepId>,
}

impl Reading {
    pub fn note(&mut self, record: &Record) {
        match record {
            Record::Transition { .. }
            | Record::Loop { .. }
            | Record::Cite { .. }
            | Record::Mark { .. } => {
                let last = self.last.entry(self.mark.branch).or_default();
                last.0 += 1;
                self.mark = Mark { step: *last, end: *last, ..self.mark };
            }
            Record::At(mark) => self.mark = *mark,
            _ => {}
        }
    }
}

#[derive(Clone, PartialEq, Debug)]
pub enum Record {
    /// A source file's name and text.
    File(String, String),
    Start {
        query: String,
        coinductive: Vec<Functor>,
        recurrent: Vec<Functor>,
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
    Cite {
        parent: StepId,
        goal: GoalRef,
        target: GoalRef,
    },
    Mark {
        parent: StepId,
        predicate: Functor,
        marked: Marked,
    },
    /// The derivation is a run in Prolog's order. It comes before the start.
    InPrologOrder,
    Input(Input),
    /// A new branch of a trace, which leaves this one so.
    Branch(BranchId, Departure),
    At(Mark),
    /// With no step, the bookmark is removed.
    Bookmark(String, Option<Position>),
    Breakpoints(Vec<String>),
    Proof(StepId, Outline),
    /// The statement of a lemma that the program's text does not have.
    Lemma(String),
    /// What the user said in a diagnosis.
    Answer(Entry),
    /// Takes back the answer at this position among those that stand.
    Unanswer(usize),
}

fn functor_json(functor: Functor) -> Value {
    json!([functor.name().as_str(), functor.arity()])
}

fn functor((name, arity): (String, u32)) -> Functor {
    Functor::new(Symbol::new(&name), arity as usize)
}

impl Record {
    #[inline]
    pub fn step(program: &Program, parent: StepId, action: Action) -> Self {
        match action {
            Action::Transition { goal, or } => Self::Transition { parent, goal, or },
            Action::Cite { goal, target } => Self::Cite { parent, goal, target },
            Action::Loop { goal, up } => Self::Loop { parent, goal, up },
            Action::Mark { pred, marked } => {
                Self::Mark { parent, predicate: program.predicate(pred).functor, marked }
            }
        }
    }

    pub fn breakpoints(breakpoints: &Breakpoints) -> Self {
        Self::Breakpoints(breakpoints.texts().map(str::to_owned).collect())
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) -> std::io::Result<()> {
        match self {
            Self::Transition { parent, goal, or } => {
                Writer::step(out, "step ", *parent, goal).or(*or);
                Ok(())
            }
            Self::Loop { parent, goal, up } => {
                Writer::step(out, "loop ", *parent, goal).number(*up);
                Ok(())
            }
            Self::Cite { parent, goal, target } => {
                Writer::step(out, "cite ", *parent, goal).goal(target);
                Ok(())
            }
            Self::At(Mark { branch: BranchId::MAIN, step, end }) => write!(out, "at {step} {end}"),
            Self::At(Mark { branch, step, end }) if let Some(label) = lemma_label(*branch) => {
                write!(out, "at {step} {end} {label}")
            }
            Self::Bookmark(name, Some(at)) if let Some(label) = lemma_label(at.branch) => {
                write!(out, "bookmark {}", json!([name, at.step.0, label]))
            }
            Self::Lemma(statement) => write!(out, "lemma {}", json!(statement)),
            Self::At(Mark { branch, step, end }) => write!(out, "at {step} {end} {}", branch.0),
            Self::InPrologOrder => write!(out, "order prolog"),
            Self::Branch(from, Departure { at, position }) => {
                write!(out, "branch {}", json!([from.0, at.0, position]))
            }
            Self::Input(Input::Text(text)) => write!(out, "input {}", json!(text)),
            Self::Input(Input::EndOfText) => write!(out, "input null"),
            Self::Input(Input::File(name, text)) => {
                write!(out, "read {}", json!([name, text.as_deref()]))
            }
            Self::Input(Input::Clock(Clock { wall, cpu })) => {
                write!(out, "clock {}", json!([wall, cpu]))
            }
            Self::Input(Input::Seed(seed)) => write!(out, "seed {seed}"),
            Self::Bookmark(name, Some(Position { branch: BranchId(branch @ 1..), step })) => {
                write!(out, "bookmark {}", json!([name, step.0, branch]))
            }
            Self::File(name, text) => write!(out, "file {}", json!([name, text])),
            Self::Start { query, coinductive, recurrent, folder } => {
                let list = |all: &[Functor]| all.iter().copied().map(functor_json).collect();
                let mut parts = vec![json!(query), list(coinductive), json!(folder)];
                parts.extend((!recurrent.is_empty()).then(|| list(recurrent)));
                write!(out, "start {}", json!(parts))
            }
            Self::Mark { parent, predicate, marked } => {
                let marked = match marked {
                    Marked::Recurrent => json!(marked.word()),
                    _ => json!(marked.is_coinductive()),
                };
                write!(out, "mark {}", json!([parent.0, functor_json(*predicate), marked]))
            }
            Self::Bookmark(name, step) => {
                write!(out, "bookmark {}", json!([name, step.map(|at| at.step.0)]))
            }
            Self::Answer(Entry::Judged(Statement { kind, terms, state }, reply)) => {
                write!(out, "answer {}", json!([reply.word(), kind.word(), terms, state]))
            }
            Self::Answer(Entry::Trusted(functor)) => {
                write!(out, "trust {}", functor_json(*functor))
            }
            Self::Unanswer(position) => write!(out, "undo {position}"),
            Self::Breakpoints(texts) => write!(out, "breakpoints {}", json!(texts)),
            Self::Proof(step, outline) => {
                write!(out, "proof [{step},")?;
                serde_json::Serializer::new(&mut *out).collect_seq(outline.iter())?;
                write!(out, "]")
            }
        }
    }

    pub(super) fn parse(bytes: &[u8]) -> Option<Self> {
        let mut reader = Reader::new(bytes);
        let record = if reader.word(b"step ") {
            let (parent, goal) = reader.step()?;
            Self::Transition { parent, goal, or: reader.or()? }
        } else if reader.word(b"loop ") {
            let (parent, goal) = reader.step()?;
            Self::Loop { parent, goal, up: reader.number()? }
        } else if reader.word(b"cite ") {
            let (parent, goal) = reader.step()?;
            Self::Cite { parent, goal, target: reader.goal()? }
        } else {
            return Self::parse_other(std::str::from_utf8(bytes).ok()?);
        };
        reader.is_at_the_end().then_some(record)
    }

    fn parse_other(text: &str) -> Option<Self> {
        fn json<T: DeserializeOwned>(text: &str) -> Option<T> {
            serde_json::from_str(text).ok()
        }
        let (kind, rest) = text.split_once(' ')?;
        Some(match kind {
            "at" if let [step, end, label] = rest.split(' ').collect::<Vec<_>>()[..]
                && let Some(branch) = labelled_lemma(label) =>
            {
                Self::At(Mark {
                    branch,
                    step: StepId(step.parse().ok()?),
                    end: StepId(end.parse().ok()?),
                })
            }
            "bookmark" if let Some((name, step, label)) = json::<(_, _, String)>(rest) => {
                Self::Bookmark(
                    name,
                    Some(Position { branch: labelled_lemma(&label)?, step: StepId(step) }),
                )
            }
            "lemma" => Self::Lemma(json(rest)?),
            "at" => {
                let numbers: Option<Vec<u32>> = rest.split(' ').map(|it| it.parse().ok()).collect();
                let (step, end, branch) = match numbers?[..] {
                    [step, end] => (step, end, BranchId::MAIN),
                    [step, end, branch] => (step, end, BranchId(branch)),
                    _ => return None,
                };
                Self::At(Mark { branch, step: StepId(step), end: StepId(end) })
            }
            "order" if rest == "prolog" => Self::InPrologOrder,
            "branch" => json(rest).map(|(from, at, position)| {
                Self::Branch(BranchId(from), Departure { at: Time(at), position })
            })?,
            "input" => Self::Input(json::<Option<_>>(rest)?.map_or(Input::EndOfText, Input::Text)),
            "read" => json(rest).map(|(name, text): (_, Option<String>)| {
                Self::Input(Input::File(name, text.map(Into::into)))
            })?,
            "clock" => {
                json(rest).map(|(wall, cpu)| Self::Input(Input::Clock(Clock { wall, cpu })))?
            }
            "seed" => Self::Input(Input::Seed(json(rest)?)),
            "bookmark" if let Some((name, step, branch)) = json(rest) => Self::Bookmark(
                name,
                Some(Position { branch: BranchId(branch), step: StepId(step) }),
            ),
            "file" => json(rest).map(|(name, text)| Self::File(name, text))?,
            "start" => {
                let (query, coinductive, folder, recurrent) = json(rest).or_else(|| {
                    json(rest).map(|(query, marked, folder)| (query, marked, folder, Vec::new()))
                })?;
                let list = |all: Vec<_>| all.into_iter().map(functor).collect();
                Self::Start {
                    query,
                    coinductive: list(coinductive),
                    recurrent: list(recurrent),
                    folder,
                }
            }
            "mark" => {
                let (parent, name, marked) = json(rest)?;
                let marked = match marked {
                    Value::Bool(false) => Marked::Inductive,
                    Value::Bool(true) => Marked::Coinductive,
                    word => Marked::from_word(word.as_str()?)?,
                };
                Self::Mark { parent: StepId(parent), predicate: functor(name), marked }
            }
            "bookmark" => json(rest).map(|(name, step): (_, Option<u32>)| {
                Self::Bookmark(name, step.map(|step| StepId(step).into()))
            })?,
            "answer" => {
                let (reply, kind, terms, state): (String, String, _, _) = json(rest)?;
                let reply = Reply::ALL.into_iter().find(|it| it.word() == reply)?;
                let kind = Kind::ALL.into_iter().find(|it| it.word() == kind)?;
                Self::Answer(Entry::Judged(Statement { kind, terms, state }, reply))
            }
            "trust" => Self::Answer(Entry::Trusted(functor(json(rest)?))),
            "undo" => Self::Unanswer(json(rest)?),
            "breakpoints" => Self::Breakpoints(json(rest)?),
            "proof" => json(rest).map(|(step, ors): (_, Vec<_>)| {
                Self::Proof(StepId(step), ors.into_iter().collect())
            })?,
            _ => return None,
        })
    }
}

/// `L1` for the derivation of the first lemma.
fn lemma_label(branch: BranchId) -> Option<String> {
    Some(OrLabel(Hypothesis::Lemma(branch.lemma()?).number()).to_string())
}

fn labelled_lemma(label: &str) -> Option<BranchId> {
    match Hypothesis::numbered(label.parse::<OrLabel>().ok()?.0)? {
        Hypothesis::Lemma(id) => Some(BranchId::of_lemma(id)),
        Hypothesis::Premise(_) => None,
    }
}
