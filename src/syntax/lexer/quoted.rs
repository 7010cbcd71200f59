//! Quoted atoms, strings, and the escapes inside them.

use super::Lexer;
use crate::syntax::problem::{Problem, excerpt};
use crate::syntax::token::{Literal, Span, Token};
use crate::term::Symbol;

impl Lexer<'_> {
    /// The rest of a token that began with a quote. Word processors curl quotes; those work too.
    pub(super) fn quoted(&mut self, opening: char, start: usize) -> Result<Token, Problem> {
        let closing = match opening {
            '‘' | '’' => ['’', '\''],
            '“' | '”' => ['”', '"'],
            _ => [opening; 2],
        };
        let long = self.long_quotes;
        let is_plain = |c| c != '\\' && !closing.contains(&c) && (long || c != '\n');
        let mut text = String::new();
        // A bad escape is reported after the closing quote, so that reading goes on from there.
        let mut problem = None;
        loop {
            text.push_str(self.eat_while(is_plain));
            match self.bump() {
                Some('\\') => match self.escape() {
                    Ok(c) => text.extend(c),
                    Err(bad) => problem = problem.or(Some(bad)),
                },
                Some('\n') | None => return Err(self.unclosed_quote(start)),
                Some(quote) if self.eat(quote) => text.push(quote),
                Some(_) => break,
            }
        }
        if let Some(problem) = problem {
            let spans_lines = self.text[start..self.at].contains('\n');
            return Err(if spans_lines { self.unclosed_quote(start) } else { problem });
        }
        let text = Symbol::new(&text);
        Ok(match closing[1] {
            '"' => Token::Literal(Literal::String(text)),
            '`' => Token::Literal(Literal::Codes(text)),
            _ => Token::Atom(text),
        })
    }

    /// Blames the quote at `start`, and goes back to the end of its line, or to a stop there.
    pub fn unclosed_quote(&mut self, start: usize) -> Problem {
        self.at = start;
        let quote = self.bump().unwrap_or('\'');
        let span = self.since(start);
        let line = self.skip_line();
        let mut stops = line.rmatch_indices('.').map(|(at, _)| at);
        let ends_line =
            |&at: &usize| line[at + 1..].trim_start().chars().next().is_none_or(|c| c == '%');
        if let Some(stop) = stops.find(ends_line) {
            self.at = span.end as usize + stop;
        }
        let follows_name = self.text[..start].ends_with(char::is_alphanumeric);
        let hint = match quote {
            '\'' if follows_name => {
                "a name can hold a prime only in a .logic file; inside quotes, write \\'".into()
            }
            '‘' | '’' | '“' | '”' => {
                format!("{quote} is a curly quote; close it, or use straight ones")
            }
            _ => format!("close it with {quote}"),
        };
        Problem::new(span, super::UNCLOSED_QUOTE).advise(hint)
    }

    /// What a backslash and the characters after it stand for. Some stand for nothing.
    pub(super) fn escape(&mut self) -> Result<Option<char>, Problem> {
        let start = self.at - 1;
        let Some(letter) = self.bump() else { return Ok(None) };
        let c = match letter {
            '\n' => return Ok(None),
            'c' => {
                self.eat_while(char::is_whitespace);
                return Ok(None);
            }
            'a' => Some('\x07'),
            'b' => Some('\x08'),
            'e' => Some('\x1b'),
            'f' => Some('\x0c'),
            'n' => Some('\n'),
            'r' => Some('\r'),
            's' => Some(' '),
            't' => Some('\t'),
            'v' => Some('\x0b'),
            '\\' | '\'' | '"' | '`' => Some(letter),
            'x' => self.code(16),
            '0'..='7' => {
                self.at -= 1;
                self.code(8)
            }
            'u' => self.fixed_code(4),
            'U' => self.fixed_code(8),
            _ => None,
        };
        c.map(Some).ok_or_else(|| {
            let span = Span::new(start, self.at);
            Problem::new(
                span,
                format!("`{}` is not a valid escape", excerpt(&self.text[span.range()])),
            )
            .advise("write \\\\ for a backslash")
        })
    }

    fn code(&mut self, radix: u32) -> Option<char> {
        let digits = self.eat_while(|c| c.is_digit(radix));
        let code = u32::from_str_radix(digits, radix).ok()?;
        self.eat('\\');
        char::from_u32(code)
    }

    fn fixed_code(&mut self, length: usize) -> Option<char> {
        let digits =
            self.rest().get(..length).filter(|d| d.chars().all(|c| c.is_ascii_hexdigit()))?;
        self.at += length;
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    }
}
