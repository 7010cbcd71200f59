//! Which characters make up names, and how to write a name so that it reads back.

use std::borrow::Cow;
use std::fmt::Write;

use unicode_ident::{is_xid_continue, is_xid_start};

/// The paper's `:-`.
pub const PAPER_NECK: char = '←';

/// Whether a terminal would act on the character or hide it, rather than show it.
pub fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c,
            '\u{ad}' | '\u{61c}' | '\u{180e}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}' | '\u{feff}' | '\u{fff9}'..='\u{fffb}'
            | '\u{e0000}'..='\u{e007f}')
}

#[inline]
pub fn continues_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || !c.is_ascii() && is_xid_continue(c) && !is_invisible(c)
}

#[inline]
pub fn starts_variable(c: char) -> bool {
    c == '_' || c.is_uppercase() && is_xid_start(c)
}

#[inline]
pub fn starts_atom(c: char) -> bool {
    c.is_ascii_lowercase() || is_xid_start(c) && !c.is_uppercase()
}

/// Whether the character joins its like into an atom such as `=..` or `→`.
pub fn is_symbolic(c: char) -> bool {
    if c.is_ascii() {
        return "+-*/\\^<>=~:.?@#&$".contains(c);
    }
    let reserved = matches!(c, '‘' | '’' | '“' | '”' | PAPER_NECK);
    !(reserved || is_xid_continue(c) || c.is_whitespace() || is_invisible(c))
}

pub(super) fn needs_quotes(name: &str) -> bool {
    let is_word = name.starts_with(starts_atom) && name.chars().all(continues_word);
    let is_symbol =
        || !matches!(name, "" | ".") && !name.starts_with("/*") && name.chars().all(is_symbolic);
    !(is_word || matches!(name, "[]" | "{}" | "!" | ";") || is_symbol())
}

pub(super) fn atom(name: &str) -> Cow<'_, str> {
    if needs_quotes(name) { quoted(name, '\'').into() } else { name.into() }
}

pub(super) fn quoted(text: &str, quote: char) -> String {
    let mut out = String::from(quote);
    for c in text.chars() {
        if c == quote || c == '\\' {
            out.push('\\');
        }
        push_visible(&mut out, c);
    }
    out.push(quote);
    out
}

/// An atom in quotes, with an escape for each character that is not ASCII.
pub(super) fn in_ascii(name: &str) -> String {
    let escape = |c: char| if c.is_ascii() { c.into() } else { format!("\\x{:X}\\", u32::from(c)) };
    quoted(name, '\'').chars().map(escape).collect()
}

fn push_visible(out: &mut String, c: char) {
    match c {
        '\n' => out.push_str("\\n"),
        '\r' => out.push_str("\\r"),
        '\t' => out.push_str("\\t"),
        _ if is_invisible(c) => _ = write!(out, "\\x{:X}\\", u32::from(c)),
        _ => out.push(c),
    }
}

/// Text from outside, with control characters written as escapes so that it is safe to show.
pub fn sanitise(text: &str) -> Cow<'_, str> {
    if !text.contains(is_invisible) {
        return text.into();
    }
    let mut out = String::new();
    text.chars().for_each(|c| push_visible(&mut out, c));
    out.into()
}

/// Like [`sanitise`], for a whole message, whose lines and tabs are its own.
pub fn sanitise_lines(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            '\n' | '\t' => out.push(c),
            _ => push_visible(&mut out, c),
        }
    }
    out
}

/// Prolog wants a fraction in every float, and has its own words for the special ones.
pub(super) fn float(value: f64) -> String {
    if value.is_nan() {
        return "1.5NaN".into();
    }
    if value.is_infinite() {
        return format!("{:?}Inf", value.signum());
    }
    let text = format!("{value:?}");
    if text.contains('.') { text } else { text.replace('e', ".0e") }
}
