//! Something wrong at a place in a text.

use super::token::Span;

/// Boxed, since every token travels in a `Result` with one.
#[derive(Clone, Debug)]
pub struct Problem(pub Box<Details>);

#[derive(Clone, Debug)]
pub struct Details {
    pub span: Span,
    pub message: String,
    pub hint: Option<Hint>,
}

#[derive(Clone, Debug)]
pub enum Hint {
    Text(String),
    /// The offset of a bracket. Its line is looked up only if the problem is shown.
    Unclosed(u32),
}

impl Problem {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self(Box::new(Details { span, message: message.into(), hint: None }))
    }

    pub fn hint(mut self, hint: Option<Hint>) -> Self {
        self.0.hint = hint;
        self
    }

    pub fn advise(self, hint: impl Into<String>) -> Self {
        self.hint(Some(Hint::Text(hint.into())))
    }
}

/// The start of a piece of the user's text, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let cut =
        text.char_indices().enumerate().find(|&(count, (_, c))| count == LONGEST || c == '\n');
    cut.map_or_else(|| text.to_owned(), |(_, (end, _))| format!("{}...", &text[..end]))
}
