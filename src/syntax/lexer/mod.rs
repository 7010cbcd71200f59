//! Cutting text into tokens.

mod number;
mod quoted;

use std::path::Path;

use super::problem::Problem;
use super::token::{Span, Token};
use crate::program::Edition;
use crate::term::spelling::{
    PAPER_NECK, continues_word, is_invisible, is_symbolic, starts_atom, starts_variable,
};
use crate::term::{Symbol, sym};

pub const UNCLOSED_QUOTE: &str = "unclosed quote";

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Dialect {
    Prolog,
    /// Names may hold primes, and a space may come before the arguments.
    Coalp(Edition),
}

impl Dialect {
    pub fn of(file: &str, edition: Edition) -> Self {
        if is_coalp(file) { Self::Coalp(edition) } else { Self::Prolog }
    }
}

/// Whether a file's name says that it is in CoALP's syntax.
pub fn is_coalp(file: &str) -> bool {
    Path::new(file).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("logic"))
}

/// A position in a text. Copy it to look ahead. It moves on even when it reports a problem.
#[derive(Clone, Copy)]
pub struct Lexer<'t> {
    pub text: &'t str,
    pub at: usize,
    pub dialect: Dialect,
    /// Whether quoted text may run over a line end.
    pub long_quotes: bool,
}

impl<'t> Lexer<'t> {
    pub fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    #[inline]
    pub fn peek(&self) -> Option<char> {
        match *self.text.as_bytes().get(self.at)? {
            byte if byte.is_ascii() => Some(byte.into()),
            _ => self.rest().chars().next(),
        }
    }

    fn bump(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.at += c.len_utf8())
    }

    #[inline]
    pub fn eat(&mut self, expected: char) -> bool {
        let found = self.peek() == Some(expected);
        self.at += if found { expected.len_utf8() } else { 0 };
        found
    }

    #[inline]
    pub fn eat_while(&mut self, wanted: impl Fn(char) -> bool) -> &'t str {
        let start = self.at;
        while let Some(c) = self.peek().filter(|&c| wanted(c)) {
            self.at += c.len_utf8();
        }
        &self.text[start..self.at]
    }

    /// Moves to the end of the line, and returns what it passed.
    pub fn skip_line(&mut self) -> &'t str {
        let line = self.rest().split_once('\n').map_or(self.rest(), |(line, _)| line);
        self.at += line.len();
        line
    }

    fn since(&self, start: usize) -> Span {
        Span::new(start, self.at)
    }

    /// Moves past spaces and comments.
    #[inline]
    pub fn skip_layout(&mut self) -> Result<(), Problem> {
        loop {
            match self.peek() {
                Some(c) if is_layout(c) => self.at += c.len_utf8(),
                Some('%') => _ = self.skip_line(),
                Some('/') if self.rest().starts_with("/*") => self.skip_comment()?,
                _ => return Ok(()),
            }
        }
    }

    fn skip_comment(&mut self) -> Result<(), Problem> {
        let opening = Span::new(self.at, self.at + 2);
        let length = self.rest()[2..].find("*/");
        self.at = length.map_or(self.text.len(), |length| self.at + length + 4);
        match length {
            Some(_) => Ok(()),
            None => Err(Problem::new(opening, "unclosed comment").advise("end it with `*/`")),
        }
    }

    /// The next token, or `None` at the end of the text.
    pub fn token(&mut self) -> Result<Option<(Token, Span)>, Problem> {
        self.skip_layout()?;
        let start = self.at;
        let Some(first) = self.bump() else { return Ok(None) };
        let token = match first {
            '(' => Token::Open,
            ')' => Token::Close,
            '[' if self.eat(']') => Token::Atom(sym::NIL),
            '[' => Token::OpenList,
            ']' => Token::CloseList,
            '{' if self.eat('}') => Token::Atom(sym::CURLY),
            '{' => Token::OpenCurly,
            '}' => Token::CloseCurly,
            ',' => Token::Comma,
            '|' => Token::Bar,
            '!' | ';' => Token::Atom(Symbol::new(&self.text[start..self.at])),
            '.' if self.peek().is_none_or(|next| is_layout(next) || next == '%') => Token::Stop,
            '.' if self.dialect != Dialect::Prolog && self.peek().is_some_and(starts_atom) => {
                Token::Stop
            }
            '0'..='9' => Token::Literal(self.number(start)?),
            '\'' | '"' | '`' | '‘' | '’' | '“' | '”' => self.quoted(first, start)?,
            PAPER_NECK => Token::Atom(sym::NECK),
            _ if starts_atom(first) => Token::Atom(self.word(start)),
            _ if starts_variable(first) => Token::Variable(self.word(start)),
            _ if is_symbolic(first) => {
                self.eat_while(is_symbolic);
                Token::Atom(Symbol::new(&self.text[start..self.at]))
            }
            _ => return Err(stray(first, self.since(start))),
        };
        Ok(Some((token, self.since(start))))
    }

    fn word(&mut self, start: usize) -> Symbol {
        let primes = self.dialect != Dialect::Prolog;
        self.eat_while(|c| continues_word(c) || primes && c == '\'');
        Symbol::new(&self.text[start..self.at])
    }
}

/// Joined files have byte-order marks inside them, and DOS editors ended a file with Ctrl-Z.
fn is_layout(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}')
}

fn stray(c: char, span: Span) -> Problem {
    let kind = match c {
        '\u{ad}' => "soft hyphen",
        '\u{200b}'..='\u{200d}' | '\u{2060}' => "zero-width character",
        _ if c.is_control() => "control character",
        _ if is_invisible(c) => "invisible character",
        _ => "character",
    };
    Problem::new(span, format!("unexpected {kind} U+{:04X}", u32::from(c)))
        .advise("delete it, or put it inside quotes")
}
