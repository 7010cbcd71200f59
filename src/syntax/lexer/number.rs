//! Numbers: `42`, `1_000`, `0xff`, `16'ff`, `0'c`, `1.5e3`.

use num_bigint::{BigInt, Sign};

use super::Lexer;
use crate::syntax::problem::Problem;
use crate::syntax::token::Literal;

/// Enough for any result of arithmetic. Converting digits takes more than linear time.
const MAX_DIGITS: usize = 1_300_000;

impl<'t> Lexer<'t> {
    pub(super) fn number(&mut self, start: usize) -> Result<Literal, Problem> {
        self.at = start;
        let digits = self.digits(10);
        if digits == "0" && self.eat('\'') {
            return self.character(start).map(|c| Literal::Int(u32::from(c).into()));
        }
        let radix = match (digits, self.peek()) {
            ("0", Some('x')) => Some(16),
            ("0", Some('o')) => Some(8),
            ("0", Some('b')) => Some(2),
            (_, Some('\'')) => digits.parse().ok().filter(|radix| (2..=36).contains(radix)),
            _ => None,
        };
        if let Some(radix) = radix.filter(|&radix| self.digit_follows(1, radix)) {
            self.at += 1;
            let digits = self.digits(radix);
            return self.integer(digits, radix, start);
        }
        self.float(start).unwrap_or_else(|| self.integer(digits, 10, start))
    }

    /// Whether a digit comes after some more bytes.
    fn digit_follows(&self, skipped: usize, radix: u32) -> bool {
        let byte = self.text.as_bytes().get(self.at + skipped);
        byte.is_some_and(|&byte| char::from(byte).is_digit(radix))
    }

    fn integer(&self, digits: &str, radix: u32, start: usize) -> Result<Literal, Problem> {
        if let Ok(value) = i64::from_str_radix(digits, radix) {
            return Ok(Literal::Int(value));
        }
        let values = digits.chars().filter_map(|c| c.to_digit(radix)).map(|digit| digit as u8);
        let values: Vec<_> = values.take(MAX_DIGITS + 1).collect();
        let value = Some(values)
            .filter(|values| values.len() <= MAX_DIGITS)
            .and_then(|values| BigInt::from_radix_be(Sign::Plus, &values, radix));
        value.map(|value| Literal::Big(value.into())).ok_or_else(|| {
            let message = format!("this number is too long: the limit is {MAX_DIGITS} digits");
            Problem::new(self.since(start), message)
        })
    }

    /// Reads a fraction or an exponent, if one follows the digits.
    fn float(&mut self, start: usize) -> Option<Result<Literal, Problem>> {
        let whole_end = self.at;
        if self.peek() == Some('.') && self.digit_follows(1, 10) {
            self.at += 1;
            self.digits(10);
            for (word, value) in [("Inf", f64::INFINITY), ("NaN", f64::NAN)] {
                if self.rest().starts_with(word) {
                    self.at += word.len();
                    return Some(Ok(Literal::Float(value)));
                }
            }
        }
        if matches!(self.peek(), Some('e' | 'E')) {
            let marker = 1 + usize::from(self.rest()[1..].starts_with(['+', '-']));
            if self.digit_follows(marker, 10) {
                self.at += marker;
                self.digits(10);
            }
        }
        (self.at > whole_end).then(|| {
            let value = self.text[start..self.at].replace('_', "").parse().ok();
            value.filter(|value: &f64| value.is_finite()).map(Literal::Float).ok_or_else(|| {
                Problem::new(self.since(start), "this number is too large for a float")
            })
        })
    }

    /// The character after `0'`.
    fn character(&mut self, start: usize) -> Result<char, Problem> {
        let c = match self.bump() {
            Some('\\') => self.escape()?,
            Some('\'') => {
                self.eat('\'');
                Some('\'')
            }
            other => other,
        };
        c.ok_or_else(|| Problem::new(self.since(start), "expected a character after `0'`"))
    }

    /// Digits, with single underscores between groups of them.
    fn digits(&mut self, radix: u32) -> &'t str {
        let start = self.at;
        loop {
            self.eat_while(|c| c.is_digit(radix));
            if !(self.digit_follows(1, radix) && self.eat('_')) {
                return &self.text[start..self.at];
            }
        }
    }
}

impl Literal {
    /// The number with a minus sign before it. Text stays as it is.
    pub fn negated(self) -> Self {
        match self {
            Self::Int(value) => Self::Int(-value),
            Self::Big(value) => Self::Big(Box::new(-*value)),
            Self::Float(value) => Self::Float(-value),
            text => text,
        }
    }
}
