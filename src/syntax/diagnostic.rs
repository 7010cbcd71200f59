//! Errors and warnings, and how they are shown.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::problem::{Details, Hint, Problem};
use crate::program::SourceFile;
use crate::term::sanitise;

/// Diagnostics past this many are only counted.
const MAX_SHOWN: usize = 100;
/// How many characters of a long line are shown on each side of the place.
const CONTEXT_CHARS: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Severity {
    Error,
    Warning,
}

/// A place, with as much of its line as will be shown.
#[derive(Clone, Debug)]
struct Excerpt {
    file: String,
    line: usize,
    column: usize,
    text: String,
    marked: Range<usize>,
}

impl Excerpt {
    fn new(file: &SourceFile, range: Range<usize>) -> Self {
        let (line, column) = file.position(range.start);
        let (source, offset) = file.line(line);
        let (before, rest) = source.split_at(range.start - offset);
        let (marked, after) = rest.split_at(range.len().min(rest.len()));
        let visible = |text: &str| sanitise(&text.replace('\t', "    ")).into_owned();
        let start_of = |text: &str| match text.char_indices().nth(CONTEXT_CHARS) {
            Some((end, _)) => visible(&text[..end]) + "...",
            None => visible(text),
        };
        let before = match before.char_indices().nth_back(CONTEXT_CHARS) {
            Some((start, _)) => format!("...{}", visible(&before[start..])),
            None => visible(before),
        };
        let marked = start_of(marked);
        Self {
            file: sanitise(&file.name).into_owned(),
            line,
            column,
            text: format!("{before}{marked}{}", start_of(after)),
            marked: before.len()..before.len() + marked.len(),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Diagnostic {
    severity: Severity,
    message: String,
    hint: Option<String>,
    excerpt: Option<Excerpt>,
}

impl Diagnostic {
    pub fn unplaced(severity: Severity, message: &str, hint: Option<String>) -> Self {
        let hint = hint.map(|hint| sanitise(&hint).into_owned());
        Self { severity, message: sanitise(message).into_owned(), hint, excerpt: None }
    }

    pub fn new(severity: Severity, file: &SourceFile, problem: Problem) -> Self {
        let Details { span, message, hint } = *problem.0;
        let hint = hint.map(|hint| match hint {
            Hint::Text(text) => text,
            Hint::Unclosed(at) => {
                let ((line, column), bracket) =
                    (file.position(at as usize), &file.text[at as usize..][..1]);
                format!("the bracket `{bracket}` at line {line}, column {column} is unclosed")
            }
        });
        let excerpt = Some(Excerpt::new(file, span.range()));
        Self { excerpt, ..Self::unplaced(severity, &message, hint) }
    }

    fn place(&self) -> String {
        let place = |at: &Excerpt| format!("{}:{}:{}: ", at.file, at.line, at.column);
        self.excerpt.as_ref().map(place).unwrap_or_default()
    }

    fn summary(&self) -> String {
        let hint = self.hint.as_ref().map(|hint| format!("; {hint}"));
        format!("{}{}{}", self.place(), self.message, hint.unwrap_or_default())
    }

    fn render(&self) -> String {
        let (level, word) = match self.severity {
            Severity::Error => (Level::ERROR, "error"),
            Severity::Warning => (Level::WARNING, "warning"),
        };
        // The line may be cut, so the renderer cannot be left to work out the column.
        let mut text = format!("{}{word}: {}", self.place(), self.message);
        let hint = self.hint.as_deref();
        if let Some(at) = &self.excerpt {
            let mark = AnnotationKind::Primary.span(at.marked.clone());
            let snippet = Snippet::source(&at.text).line_start(at.line).annotation(mark);
            let help = hint.map(|hint| Level::HELP.message(hint));
            let group = Group::with_level(level).element(snippet).elements(help);
            text.push('\n');
            text += &Renderer::plain().term_width(usize::from(u16::MAX)).render(&[group]);
        } else if let Some(hint) = hint {
            text += &format!("\n  = help: {hint}");
        }
        text
    }
}

/// The errors, or the warnings, that reading something gave.
#[derive(Clone, Default, Debug)]
pub struct Diagnostics {
    shown: Vec<Diagnostic>,
    unshown: usize,
}

impl Diagnostics {
    pub fn is_empty(&self) -> bool {
        self.shown.is_empty()
    }

    pub fn len(&self) -> usize {
        self.shown.len() + self.unshown
    }

    /// One line for each: `file:line:column: message`.
    pub fn summaries(&self) -> Vec<String> {
        self.shown.iter().map(Diagnostic::summary).chain(self.remainder()).collect()
    }

    fn remainder(&self) -> Option<String> {
        (self.unshown > 0).then(|| format!("and {} more", self.unshown))
    }

    /// Adds one, but works it out only if it will be shown.
    pub(super) fn push(&mut self, diagnostic: impl FnOnce() -> Diagnostic) {
        if self.shown.len() < MAX_SHOWN {
            self.shown.push(diagnostic());
        } else {
            self.unshown += 1;
        }
    }

    pub(super) fn append(&mut self, other: Self) {
        other.shown.into_iter().for_each(|diagnostic| self.push(|| diagnostic));
        self.unshown += other.unshown;
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { shown: vec![diagnostic], unshown: 0 }
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: Vec<_> =
            self.shown.iter().map(Diagnostic::render).chain(self.remainder()).collect();
        f.write_str(&parts.join("\n\n"))
    }
}

impl std::error::Error for Diagnostics {}
