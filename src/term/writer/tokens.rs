//! Spelling tokens as SWI-Prolog does, and keeping them from running together.

use std::fmt::Write;

use crate::term::Number;
use crate::term::spelling::{continues_word, is_invisible, is_symbolic};

/// How quoted text shows a control character that has no letter of its own.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Escapes {
    /// `\x1B\`.
    #[default]
    Hex,
    /// `\u001B`.
    Unicode,
}

pub(super) fn quoted(text: &str, quote: char, escapes: Escapes) -> String {
    let mut out = String::from(quote);
    for c in text.chars() {
        let code = u32::from(c);
        _ = match c {
            '\u{7}'..='\r' => write!(out, "\\{}", char::from(b"abtnvfr"[code as usize - 7])),
            _ if c == quote || c == '\\' => write!(out, "\\{c}"),
            _ if !is_invisible(c) => out.write_char(c),
            _ if escapes == Escapes::Hex => write!(out, "\\x{code:X}\\"),
            '\0'..='\u{ffff}' => write!(out, "\\u{code:04X}"),
            _ => write!(out, "\\U{code:08X}"),
        };
    }
    out.push(quote);
    out
}

/// A number as `write/1` has it. A float gets the fewest digits that read back the same.
pub fn number_text(number: &Number) -> String {
    let value = match number {
        Number::Int(value) => return value.to_string(),
        Number::Big(value) => return value.to_string(),
        Number::Float(value) => *value,
    };
    let scientific = format!("{value:e}");
    let Some((digits, exponent)) = scientific.split_once('e') else {
        return crate::term::spelling::float(value);
    };
    let with_fraction =
        |text: &str| if text.contains('.') { text.to_owned() } else { format!("{text}.0") };
    match exponent.parse().unwrap_or(0) {
        -4..15 => with_fraction(&value.to_string()),
        exponent => format!("{}e{exponent:+}", with_fraction(digits)),
    }
}

#[derive(Default)]
pub(super) struct Tokens {
    pub text: String,
    /// The last character of the last token, unless layout has come since.
    last: Option<char>,
    follows_prefix_operator: bool,
}

impl Tokens {
    /// Adds a token, and says whether it needed a space before it.
    pub fn push(&mut self, token: &str) -> bool {
        let Some(first) = token.chars().next() else { return false };
        let is_apart = self.last.is_some_and(|last| {
            continues_word(last) && continues_word(first)
                || is_symbolic(last) && is_symbolic(first)
                || matches!((last, first), ('\'' | '0'..='9', '\'') | ('"', '"'))
                || self.follows_prefix_operator
                    && matches!((last, first), (_, '(' | '{') | ('-', '0'..='9'))
        });
        if is_apart {
            self.text.push(' ');
        }
        self.text += token;
        (self.last, self.follows_prefix_operator) = (token.chars().next_back(), false);
        is_apart
    }

    pub fn push_prefix_operator(&mut self, name: &str) {
        self.push(name);
        self.follows_prefix_operator = true;
    }

    /// One that needs a space before it gets one after it too.
    pub fn push_infix_operator(&mut self, name: &str) {
        if self.push(name) {
            self.push(" ");
        }
    }
}
