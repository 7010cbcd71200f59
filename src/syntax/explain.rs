//! Putting a parse error into words, with a hint for the usual slips.

use super::problem::{Hint, Problem, excerpt};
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

    fn hint(&self) -> Option<Hint> {
        let found = self.source(self.trace.latest);
        if let Some(c) = found.chars().find(|c| matches!(c, '–' | '—' | '−' | '‐' | '‑'))
        {
            let code = u32::from(c);
            return Some(Hint::Text(format!("{c} (U+{code:04X}) is a typographic dash; type `-`")));
        }
        let bracket = match self.found {
            _ if self.expects("atom") && self.source(self.trace.previous) == "," => None,
            None | Some(Token::Stop) => self.trace.brackets.last(),
            Some(Token::Close | Token::CloseList | Token::CloseCurly) => {
                self.trace.closed.as_ref().filter(|_| !self.expects("atom"))
            }
            _ => self.trace.brackets.last().filter(|_| self.starts_next_clause()),
        };
        bracket.copied().map(Hint::Unclosed).or_else(|| self.advice().map(|a| Hint::Text(a.into())))
    }

    fn advice(&self) -> Option<&'static str> {
        let Trace { latest, previous, .. } = *self.trace;
        let (found, before) = (self.source(latest), self.source(previous));
        if self.expects("atom") {
            return (before == ",")
                .then_some("remove the comma before it, or add the missing term");
        }
        let Some(token) = self.found.as_ref().filter(|_| !self.starts_next_clause()) else {
            return Some("a full stop is missing at the end of this clause");
        };
        let starts_line =
            self.source(Span { start: previous.end, end: latest.start }).contains('\n');
        Some(match token {
            Token::Close | Token::CloseList | Token::CloseCurly => "it has no opening bracket",
            Token::Open if before.starts_with(starts_variable) => {
                "a variable cannot take arguments: start the name in lower case, or use call/N"
            }
            _ if starts_line && self.trace.brackets.is_empty() => {
                "is a comma or a full stop missing at the end of the line before?"
            }
            Token::Open if before.starts_with(starts_atom) => {
                "remove the space between the name and its `(`"
            }
            _ if found.starts_with('.') => "a full stop must be followed by a space or a line end",
            _ if found == "<=" => "Prolog writes this comparison `=<`",
            _ if before == "not" => "write `\\+ Goal` or `not(Goal)`",
            Token::Atom(_) => {
                "is a comma missing? An operator of your own needs `:- op/3` before its first use"
            }
            _ if token.starts_term() => "is a comma missing?",
            _ => return None,
        })
    }
}
