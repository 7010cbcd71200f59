//! Something wrong at a place in a text.

use super::token::Span;

/// Boxed, since every token travels in a `Result` with one.
#[derive(Clone, Debug)]
pub struct Problem(pub Box<Details>);

#[derive(Clone, Debug)]
pub struct Details {
    pub span: Span,
    pub message: String,
    pub hint: Option<String>,
}

impl Problem {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self(Box::new(Details { span, message: message.into(), hint: None }))
    }

    pub fn hint(mut self, hint: impl Into<Option<String>>) -> Self {
        self.0.hint = hint.into();
        self
    }

    pub fn advise(self, hint: &str) -> Self {
        self.hint(hint.to_owned())
    }
}

/// The start of a piece of the user's text, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let cut =
        text.char_indices().enumerate().find(|&(count, (_, c))| count == LONGEST || c == '\n');
    cut.map_or_else(|| text.to_owned(), |(_, (end, _))| format!("{}...", &text[..end]))
}
