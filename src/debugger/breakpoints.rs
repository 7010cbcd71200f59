//! Where running stops. Each store judges its own steps by these, the same in both directions.

use super::pattern::Pattern;
use super::text::{excerpt, line_of};
use super::{Error, Source};
use crate::engine::prolog::PortKind;
use crate::program::{ClauseId, Edition, Order, Origin};
use crate::support::wrap::head;
use crate::term::{Functor, spelling};

pub enum Trigger {
    /// A goal that fits. In a trace, only at this port.
    Goal(Box<Pattern>, PortKind),
    /// One of the clauses that start on a line is taken.
    Clauses(Vec<ClauseId>),
    /// A clause calls one of the predicates that a later line of it names.
    BodyLine(ClauseId, Vec<Functor>),
    Failure,
    Exception,
    Loop,
    Citation,
}

struct Breakpoint {
    text: String,
    trigger: Trigger,
}

/// A breakpoint's number, from 1.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct BreakpointId(pub usize);

#[derive(Default)]
pub struct Breakpoints(Vec<Breakpoint>);

/// `FILE:LINE`, `:LINE` or `LINE`, unless the text is no such thing.
fn at_line(source: &Source, text: &str) -> Option<Result<Trigger, Error>> {
    let (name, line) = text.rsplit_once(':').unwrap_or(("", text));
    let (program, line) = (&source.program, line.parse::<usize>().ok()?);
    let fits = |own: &str| {
        let own = std::path::Path::new(own);
        own.ends_with(name) || own.with_extension("").ends_with(name)
    };
    let Some(file) = source.files().iter().position(|file| name.is_empty() || fits(&file.name))
    else {
        return Some(Err(Error::refused(format!("the program has no file {}", excerpt(name)))));
    };
    let source_file = &program.files[file];
    let on_line = program.clauses().filter(|&(id, clause)| {
        clause.place.file.index() == file
            && program.predicate(clause.pred).origin == Origin::Own
            && (line_of(program, id)..=source_file.line_of(clause.place.end as usize - 1))
                .contains(&line)
    });
    let (starting, passing): (Vec<_>, Vec<_>) =
        on_line.map(|(id, _)| id).partition(|&id| line_of(program, id) == line);
    Some(match passing[..] {
        _ if !starting.is_empty() => Ok(Trigger::Clauses(starting)),
        [id, ..] => {
            let text = head(source_file.line(line).0, 1 << 12);
            let is_named = |functor: &Functor| match functor.name().as_str() {
                name if name.starts_with(spelling::continues_word) => {
                    text.split(|c| !spelling::continues_word(c)).any(|word| word == name)
                }
                name => text.contains(name),
            };
            let called = program.calls(program.clause(id));
            let called = called.filter_map(|(goal, _)| program.heap.functor(goal));
            let named: Vec<_> = called.filter(is_named).collect();
            Ok(if named.is_empty() {
                Trigger::Clauses(vec![id])
            } else {
                Trigger::BodyLine(id, named)
            })
        }
        [] => Err(Error::refused(format!(
            "there is no clause on line {line} of {}",
            excerpt(&source_file.name)
        ))),
    })
}

impl Trigger {
    fn parse(source: &Source, text: &str) -> Result<Self, Error> {
        let has_ports = source.program.order == Order::Prolog;
        let ported = text.split_once(' ').filter(|_| has_ports).and_then(|(word, pattern)| {
            Some((PortKind::ALL.into_iter().find(|port| port.word() == word)?, pattern))
        });
        let (port, pattern) = match text {
            "failure" => return Ok(Self::Failure),
            "loop" => return Ok(Self::Loop),
            // A predicate of that name comes first.
            "citation" if !has_ports && source.predicates(text).is_err() => {
                return Ok(Self::Citation);
            }
            "exception" if has_ports => return Ok(Self::Exception),
            // In a version 1 journal, `a:1` can only have been a goal.
            _ if source.program.edition == Edition::Current
                && let Some(trigger) = at_line(source, text) =>
            {
                return trigger;
            }
            _ => ported.unwrap_or((PortKind::Call, text)),
        };
        Ok(Self::Goal(Box::new(Pattern::parse(source, pattern)?), port))
    }
}

impl Breakpoints {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn add(&mut self, source: &Source, text: &str) -> Result<BreakpointId, Error> {
        self.0.push(Breakpoint { text: text.into(), trigger: Trigger::parse(source, text)? });
        Ok(BreakpointId(self.0.len()))
    }

    /// Removes one, or all.
    pub fn remove(&mut self, id: Option<BreakpointId>) -> Result<(), Error> {
        match id {
            None => self.0.clear(),
            Some(BreakpointId(number)) if (1..=self.0.len()).contains(&number) => {
                self.0.remove(number - 1);
            }
            Some(BreakpointId(number)) => {
                let why = format!("there is no breakpoint {number}; `break` lists them");
                return Err(Error::refused(why));
            }
        }
        Ok(())
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|breakpoint| breakpoint.text.as_str())
    }

    pub fn triggers(&self) -> impl Iterator<Item = (BreakpointId, &Trigger)> {
        (1..).map(BreakpointId).zip(self.0.iter().map(|breakpoint| &breakpoint.trigger))
    }

    /// What to say on setting one.
    pub fn confirmation(&self, BreakpointId(number): BreakpointId, source: &Source) -> String {
        let Breakpoint { text, trigger } = &self.0[number - 1];
        let is_unknown =
            matches!(trigger, Trigger::Goal(pattern, _) if pattern.is_unknown_in(&source.program));
        let note = if is_unknown { "\nnote: the program defines no such predicate" } else { "" };
        format!("breakpoint {number}: {}{note}", excerpt(text))
    }

    /// What to say on stopping at one, where `place` describes the goal.
    pub fn announcement(&self, BreakpointId(number): BreakpointId, place: &str) -> String {
        format!("breakpoint {number} ({}) at {place}", excerpt(&self.0[number - 1].text))
    }
}
