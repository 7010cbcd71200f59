//! Reading terms and numbers for a running program.

use super::lexer::{Dialect, Lexer};
use super::reader::{Input, Reader};
use super::token::{Literal, Token};
use crate::program::DoubleQuotes;
use crate::term::{Heap, Number, Operators, Symbol, Term};

#[derive(Debug)]
pub struct ReadTerm {
    pub term: Term,
    /// In order of appearance.
    pub variable_names: Vec<(Symbol, Term)>,
    /// Up to and including the full stop.
    pub consumed_bytes: usize,
}

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct ReadError {
    pub message: String,
    /// Up to and including the next full stop, where reading may go on.
    pub consumed_bytes: usize,
    /// Whether the text ended before a full stop, so that more of it may help.
    pub incomplete: bool,
}

/// Reads the first term of a text, which must end in a full stop. `None` is a text with no tokens.
pub fn read_term(
    text: &str,
    operators: &Operators,
    double_quotes: DoubleQuotes,
    heap: &mut Heap,
) -> Result<Option<ReadTerm>, ReadError> {
    let mut reader = Reader::new(text, Dialect::Prolog, Input::Stream);
    let read = reader.advance().and_then(|start| {
        start.map(|_| reader.sentence(heap, operators, double_quotes)).transpose()
    });
    match read {
        Ok(sentence) => Ok(sentence.map(|sentence| ReadTerm {
            term: sentence.term,
            variable_names: reader.variable_names(),
            consumed_bytes: sentence.span.end as usize,
        })),
        Err(problem) => {
            let end = end_of_sentence(text);
            let consumed_bytes = end.unwrap_or(text.len());
            Err(ReadError { message: problem.0.message, consumed_bytes, incomplete: end.is_none() })
        }
    }
}

fn lexer(text: &str) -> Lexer<'_> {
    Lexer { text, at: 0, dialect: Dialect::Prolog, long_quotes: true }
}

/// The offset after the first full stop that is outside quotes and comments.
fn end_of_sentence(text: &str) -> Option<usize> {
    let mut lexer = lexer(text);
    loop {
        match lexer.token() {
            Ok(Some((Token::Stop, _))) => return Some(lexer.at),
            Ok(None) => return None,
            Err(problem) if problem.0.message == super::lexer::UNCLOSED_QUOTE => return None,
            _ => {}
        }
    }
}

/// The number that a whole text spells, with a sign if it has one. No spaces are allowed.
pub fn parse_number(text: &str) -> Option<Number> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let mut lexer =
        Some(lexer(digits)).filter(|_| digits.starts_with(|c: char| c.is_ascii_digit()))?;
    let (Token::Literal(literal), _) = lexer.token().ok()?? else { return None };
    let number = match if text.starts_with('-') { literal.negated() } else { literal } {
        Literal::Int(value) => Number::Int(value),
        Literal::Big(value) => Number::from(*value),
        Literal::Float(value) => Number::Float(value),
        Literal::String(_) | Literal::Codes(_) => return None,
    };
    lexer.rest().is_empty().then_some(number)
}
