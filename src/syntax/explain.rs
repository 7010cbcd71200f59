//! Putting a parse error into words, with a hint for the usual slips.

use super::problem::{Problem, excerpt};
use super::roles::Trace;
use super::token::{Span, Token};
use crate::term::spelling::{starts_atom, starts_variable};

/// The grammar's terminals that are worth naming. `atom` stands for all that start a term.
const EXPECTATIONS: &[(&str, &str)] = &[
    ("atom", "a term"),
    ("infix", "an operator"),
    (",", "`,`"),
    ("|", "`|`"),
    (")", "`)`"),
    ("]", "`]`"),
    ("}", "`}`"),
    (".", "a full stop"),
];

/// A token that the grammar had no place for.
pub struct Surprise<'a> {
    pub text: &'a str,
    pub trace: &'a Trace,
    /// `None` at the end of the file.
    pub found: Option<Token>,
    /// The terminals that would have fitted, as lalrpop quotes them.
    pub expected: Vec<String>,
}

impl Surprise<'_> {
    pub fn explain(&self) -> Problem {
        let latest = self.trace.latest;
        let found = match &self.found {
            None => "the end of the file".into(),
            Some(Token::Stop) if latest.start == latest.end => "the end of the text".into(),
            Some(Token::Stop) => "a full stop".into(),
            Some(_) => format!("`{}`", excerpt(self.source(latest))),
        };
        // What is missing belongs at the end of the line before, not where that came to light.
        let span = match self.found {
            None => latest.after(),
            _ if self.starts_next_clause() => self.trace.previous.after(),
            _ => latest,
        };
        Problem::new(span, format!("expected {}, found {found}", self.wanted())).hint(self.hint())
    }

    /// Whether the token looks like the head of a new clause, after one that was not finished.
    pub fn starts_next_clause(&self) -> bool {
        let before = &self.text[..self.trace.latest.start as usize];
        matches!(self.found, Some(Token::Atom(_))) && before.ends_with('\n')
    }

    fn source(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|name| name.trim_matches('"') == terminal)
    }

    fn wanted(&self) -> String {
        let fits = |terminal| self.expects(terminal) && (terminal != "|" || self.expects("]"));
        let words = EXPECTATIONS.iter().filter(|(terminal, _)| fits(terminal));
        match &words.map(|(_, words)| *words).collect::<Vec<_>>()[..] {
            [] => "nothing more".into(),
            [only] => (*only).into(),
            [most @ .., last] => format!("{} or {last}", most.join(", ")),
        }
    }

    fn hint(&self) -> Option<String> {
        let (latest, open) = (self.trace.latest, self.trace.brackets.last().copied());
        let (found, previous) = (self.source(latest), self.source(self.trace.previous));
        let is_end = matches!(self.found, None | Some(Token::Stop));
        let is_closer =
            matches!(self.found, Some(Token::Close | Token::CloseList | Token::CloseCurly));
        let starts_line =
            self.text[self.trace.previous.end as usize..latest.start as usize].contains('\n');
        let hint = if let Some(c) = found.chars().find(|c| matches!(c, '–' | '—' | '−' | '‐' | '‑'))
        {
            return Some(format!("{c} (U+{:04X}) is a typographic dash; type `-`", u32::from(c)));
        } else if self.expects("atom") && previous == "," {
            "remove the comma before it, or add the missing term"
        } else if let Some(open) = open.filter(|_| is_end || self.starts_next_clause()) {
            return Some(self.unclosed(open));
        } else if self.expects("atom") {
            return None;
        } else if is_closer {
            let unopened = || format!("this `{found}` has no opening bracket");
            return Some(self.trace.closed.map_or_else(unopened, |open| self.unclosed(open)));
        } else if self.found.is_none() || self.starts_next_clause() {
            "a full stop is missing at the end of this clause"
        } else if self.found == Some(Token::Open) && previous.starts_with(starts_variable) {
            "a variable cannot take arguments: start the name in lower case, or use call/N"
        } else if starts_line && open.is_none() {
            "is a comma or a full stop missing at the end of the line before?"
        } else if self.found == Some(Token::Open) && previous.starts_with(starts_atom) {
            "remove the space between the name and its `(`"
        } else if found.starts_with('.') {
            "a full stop must be followed by a space or a line end"
        } else if found == "<=" {
            "Prolog writes this comparison `=<`"
        } else if previous == "not" {
            "write `\\+ Goal` or `not(Goal)`"
        } else if matches!(self.found, Some(Token::Atom(_))) {
            "is a comma missing? An operator of your own needs `:- op/3` before its first use"
        } else if self.found.as_ref().is_some_and(Token::starts_term) {
            "is a comma missing?"
        } else {
            return None;
        };
        Some(hint.into())
    }

    fn unclosed(&self, open: u32) -> String {
        let (before, from) = self.text.split_at(open as usize);
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        format!("the bracket `{}` at line {line}, column {column} is unclosed", &from[..1])
    }
}
