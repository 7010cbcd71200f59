//! Explanations as lines of text, some of which lead somewhere.

use std::fmt;

use super::Excerpt;
use crate::program::{Callee, ClauseId, Program};
use crate::support::wrap::clip;
use crate::term::{Symbol, Term, Time, sanitise, sym};

/// How many lines of a clause's text are shown.
const CLAUSE_LINES: usize = 12;
const CLAUSE_WIDTH: usize = 66;
/// A goal may take about three lines of a small screen.
const GOAL_WIDTH: usize = 220;

/// Where a line leads.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Target {
    /// A step of the derivation that the page is about.
    Step(Time),
    Clause(ClauseId),
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Line {
    pub text: String,
    pub target: Option<Target>,
}

#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Page {
    pub lines: Vec<Line>,
}

impl Page {
    pub fn say(&mut self, text: impl Into<String>) {
        self.link(text, None);
    }

    pub fn link(&mut self, text: impl Into<String>, target: impl Into<Option<Target>>) {
        self.lines.push(Line { text: text.into(), target: target.into() });
    }

    pub fn append(&mut self, other: Self) {
        self.lines.extend(other.lines);
    }
}

impl fmt::Display for Page {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.lines.iter().map(|line| &*line.text).collect::<Vec<_>>().join("\n"))
    }
}

/// Puts a program's goals and clauses into words.
#[derive(Clone, Copy)]
pub struct Writer<'a> {
    pub program: &'a Program,
    pub ascii: bool,
}

impl<'a> Writer<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, ascii: false }
    }

    pub fn goal(self, goal: &Excerpt) -> String {
        self.brief(goal, GOAL_WIDTH)
    }

    /// A goal that has succeeded. One of a grammar is shown as the rule for the words that it took.
    pub fn answer(self, goal: &Excerpt) -> String {
        self.as_rule(goal)
            .map_or_else(|| self.goal(goal), |rule| self.goal(&rule).replacen("-->", " --> ", 1))
    }

    fn as_rule(self, goal: &Excerpt) -> Option<Excerpt> {
        let functor = goal.functor()?;
        let Callee::Defined(pred) = self.program.lookup(functor) else { return None };
        let text = self.text(*self.program.predicate(pred).clauses.first()?);
        text.find("-->").filter(|&arrow| !text[..arrow].contains(":-"))?;
        let (mut heap, mut words) = (goal.heap.clone(), Vec::new());
        let args: Vec<_> = heap.args(goal.term).collect();
        let (own, &[mut rest, end]) = args.split_last_chunk()?;
        while !heap.identical(rest, end) {
            let [word, after] =
                heap.unpack(rest, sym::CONS).filter(|_| words.len() < GOAL_WIDTH)?;
            words.push(word);
            rest = after;
        }
        let sides = [heap.compound(functor.name(), own), heap.list(&words, Term::atom(sym::NIL))];
        let rule = heap.compound(Symbol::new("-->"), &sides);
        Some(Excerpt::new(&heap, rule))
    }

    pub fn brief(self, term: &Excerpt, width: usize) -> String {
        term.brief(&self.program.operators, width, self.ascii)
    }

    pub fn clip(self, text: &str, width: usize) -> String {
        clip(text, width, if self.ascii { "..." } else { "…" })
    }

    /// The name of a clause's file, and the line where the clause starts.
    pub fn position(self, id: ClauseId) -> (&'a str, usize) {
        let place = self.program.clause(id).place;
        let file = &self.program.files[place.file.index()];
        (&file.name, file.line_of(place.start as usize))
    }

    /// `file:line`.
    pub fn place(self, id: ClauseId) -> String {
        let (file, line) = self.position(id);
        format!("{}:{line}", sanitise(file))
    }

    /// `line 7` in the main file, and `file:7` in any other.
    pub fn line(self, id: ClauseId) -> String {
        match self.program.clause(id).place.file.index() {
            0 => format!("line {}", self.position(id).1),
            _ => self.place(id),
        }
    }

    fn text(self, id: ClauseId) -> &'a str {
        let place = self.program.clause(id).place;
        let text = &self.program.files[place.file.index()].text;
        text.get(place.start as usize..place.end as usize).unwrap_or_default()
    }

    /// A clause as it is written, on one line.
    pub fn squeezed(self, id: ClauseId, width: usize) -> String {
        let words: Vec<_> = self.text(id).split_whitespace().take(width).collect();
        self.clip(&sanitise(&words.join(" ")), width)
    }

    /// A clause on one line, after its number.
    pub fn one_line(self, page: &mut Page, id: ClauseId) {
        let text = format!("{:>5}  {}", self.position(id).1, self.squeezed(id, CLAUSE_WIDTH));
        page.link(text, Target::Clause(id));
    }

    /// A clause as it is written, with the numbers of its lines.
    pub fn source(self, page: &mut Page, id: ClauseId) {
        for (number, line) in (self.position(id).1..).zip(self.text(id).lines()).take(CLAUSE_LINES)
        {
            let line = self.clip(&sanitise(&line.replace('\t', "    ")), GOAL_WIDTH);
            page.link(format!("{number:>5}  {line}"), Target::Clause(id));
        }
    }
}
