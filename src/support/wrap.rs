//! Fitting text into columns, by display width.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The longest start of a text that fits in a width.
pub fn head(text: &str, width: usize) -> &str {
    let mut used = 0;
    let cut = text.char_indices().find(|&(_, c)| {
        used += c.width().unwrap_or(1);
        used > width
    });
    cut.map_or(text, |(at, _)| &text[..at])
}

/// A text cut to a width, ending in `ellipsis` if it had to be.
pub fn clip(text: &str, width: usize, ellipsis: &str) -> String {
    if head(text, width).len() == text.len() {
        return text.into();
    }
    format!("{}{}", head(text, width.saturating_sub(ellipsis.width())), head(ellipsis, width))
}

pub fn pad(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// Breaks a text into lines, after a space or a comma where it can.
pub fn wrap(text: &str, width: usize) -> impl Iterator<Item = &str> {
    text.split('\n').flat_map(move |paragraph| {
        let mut rest = Some(paragraph);
        std::iter::from_fn(move || {
            let text = rest.take()?;
            let fits = head(text, width).len().max(text.chars().next().map_or(0, char::len_utf8));
            if fits == text.len() {
                return Some(text);
            }
            let after =
                |mark| text[..fits].rfind(mark).map(|at| at + 1).filter(|&cut| cut > fits / 2);
            let cut = if text[fits..].starts_with(' ') {
                fits
            } else {
                after(' ').or(after(',')).unwrap_or(fits)
            };
            rest = Some(text[cut..].trim_start()).filter(|rest| !rest.is_empty());
            Some(text[..cut].trim_end())
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_at_spaces_and_commas_and_never_exceed_the_width() {
        assert_eq!(wrap("one two three", 8).collect::<Vec<_>>(), ["one two", "three"]);
        assert_eq!(wrap("[aaa,bbb,ccc]", 10).collect::<Vec<_>>(), ["[aaa,bbb,", "ccc]"]);
        assert_eq!(wrap("日本語", 4).collect::<Vec<_>>(), ["日本", "語"]);
        assert_eq!(wrap("ab", 0).collect::<Vec<_>>(), ["a", "b"]);
        assert_eq!(clip("日本語です", 6, "…"), "日本…");
    }
}
