//! Numbers as `format/2` writes them.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use crate::term::Number;

/// The formatter of `std` takes no more. A float has fewer digits that are not zero.
const MOST_DIGITS: usize = 2000;

pub fn grouped(digits: &str, separator: char, size: usize) -> String {
    let mut text = String::new();
    for (at, digit) in digits.char_indices() {
        if at > 0 && (digits.len() - at).is_multiple_of(size) && digits[..at] != *"-" {
            text.push(separator);
        }
        text.push(digit);
    }
    text
}

/// `~Nd` and `~ND`: an integer with a point before its last digits.
pub fn scaled(value: &BigInt, decimals: usize, separator: Option<char>) -> String {
    let digits = value.abs().to_string();
    let digits = "0".repeat((decimals + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    let whole = separator.map_or_else(|| whole.into(), |separator| grouped(whole, separator, 3));
    let (sign, point) =
        (if value.is_negative() { "-" } else { "" }, if decimals > 0 { "." } else { "" });
    format!("{sign}{whole}{point}{fraction}")
}

fn float(number: &Number) -> f64 {
    match number {
        Number::Int(value) => *value as f64,
        Number::Big(value) => value.to_f64().unwrap_or(f64::INFINITY),
        Number::Float(value) => *value,
    }
}

fn special(value: f64) -> Option<String> {
    (!value.is_finite()).then(|| value.to_string().to_lowercase())
}

/// `~Nf`.
pub fn fixed(number: &Number, decimals: usize) -> String {
    let point = if decimals > 0 { "." } else { "" };
    let (text, written) = match *number {
        Number::Int(value) => (format!("{value}{point}"), 0),
        Number::Big(ref value) => (format!("{value}{point}"), 0),
        Number::Float(value) if let Some(text) = special(value) => return text,
        Number::Float(value) => {
            let written = decimals.min(MOST_DIGITS);
            (format!("{value:.written$}"), written)
        }
    };
    text + &"0".repeat(decimals - written)
}

fn scientific(value: f64, decimals: usize) -> (String, i32) {
    let written = decimals.min(MOST_DIGITS);
    let text = format!("{value:.written$e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (digits.to_owned() + &"0".repeat(decimals - written), exponent.parse().unwrap_or(0))
}

/// `~Ne`.
pub fn exponential(number: &Number, decimals: usize) -> String {
    let (digits, exponent) = scientific(float(number), decimals);
    special(float(number)).unwrap_or_else(|| format!("{digits}e{exponent:+03}"))
}

/// `~Ng`: the shorter of the other two, with a number of significant digits.
pub fn general(number: &Number, significant: usize) -> String {
    let (value, decimals) = (float(number), significant.clamp(1, MOST_DIGITS) - 1);
    let trimmed = |text: &str| match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text.to_owned(),
    };
    let (digits, exponent) = scientific(value, decimals);
    special(value).unwrap_or_else(|| match usize::try_from(decimals as i32 - exponent) {
        Ok(decimals) if exponent >= -4 => trimmed(&format!("{value:.decimals$}")),
        _ => format!("{}e{exponent:+03}", trimmed(&digits)),
    })
}
