//! The styles of the parts of a term, and of signs.

use std::ops::Range;

use ratatui::style::Style;
use ratatui::text::Span;

use super::theme::{BOLD, Glyph, MUTED, PLAIN, Theme};
use crate::debugger::view::Sign;
use crate::term::spelling::{continues_word, starts_variable};

pub fn sign(sign: Sign, theme: Theme) -> Span<'static> {
    let (glyph, style) = match sign {
        Sign::Proved => (Glyph::PROVED, theme.good()),
        Sign::Assumed => (Glyph::ASSUMED, theme.good()),
        Sign::Looped => (Glyph::LOOPED, theme.good()),
        Sign::Citing => (Glyph::CITES, theme.good()),
        Sign::Failed => (Glyph::FAILED, theme.bad()),
        Sign::Trouble => (Glyph::WARNING, theme.bad()),
        Sign::Open => (Glyph::OPEN, PLAIN),
        Sign::Waiting => (Glyph::WAITING, PLAIN),
        Sign::Unexplored => (Glyph::UNEXPLORED, PLAIN),
        Sign::Cut => (Glyph::CUT, MUTED),
    };
    Span::styled(format!("{} ", theme.glyph(glyph)), style)
}

/// Prolog text with its variables set off, and the part that the last step bound.
pub fn term(
    text: &str,
    fresh: Option<Range<usize>>,
    base: Style,
    theme: Theme,
) -> Vec<Span<'static>> {
    let mut spans: Vec<Span> = Vec::new();
    let (mut quote, mut in_word, mut in_variable, mut escaped) = (None, false, false, false);
    for (at, c) in text.char_indices() {
        in_variable = quote.is_none()
            && if in_word { in_variable && continues_word(c) } else { starts_variable(c) };
        match quote {
            // After a digit, a quote is part of a number such as 0'a.
            None if matches!(c, '\'' | '"' | '`') && !in_word => quote = Some(c),
            Some(open) if open == c && !escaped => quote = None,
            _ => {}
        }
        (in_word, escaped) = (continues_word(c), c == '\\' && !escaped);
        let style = match &fresh {
            Some(fresh) if fresh.contains(&at) => base.patch(theme.accent()).patch(BOLD),
            _ if in_variable => base.patch(theme.variable()),
            _ => base,
        };
        match spans.last_mut().filter(|last| last.style == style) {
            Some(last) => last.content.to_mut().push(c),
            None => spans.push(Span::styled(c.to_string(), style)),
        }
    }
    spans
}

/// The same spans with some variables underlined.
pub fn underlining(names: &[String], spans: Vec<Span<'static>>) -> Vec<Span<'static>> {
    if names.is_empty() {
        return spans;
    }
    let mut pieces = Vec::new();
    for span in spans {
        let chars: Vec<_> = span.content.chars().collect();
        for word in chars.chunk_by(|&a, &b| continues_word(a) == continues_word(b)) {
            let text: String = word.iter().collect();
            let style = if names.contains(&text) { span.style.underlined() } else { span.style };
            pieces.push(Span::styled(text, style));
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_variables_outside_quotes_are_set_off() {
        let theme = Theme { ascii: false, colour: true };
        let spans = term("aB(X1,'Not It',_y)", None, PLAIN, theme);
        let variables = spans.iter().filter(|span| span.style == theme.variable());
        assert_eq!(variables.map(|span| &*span.content).collect::<Vec<_>>(), ["X1", "_y"]);
    }
}
