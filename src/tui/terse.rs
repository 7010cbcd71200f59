//! Frames in fewer bytes, for slow links. crossterm spells each style as several long sequences.

use std::io::{self, Write};

/// Holds a frame until it is flushed, and then writes it with its styles shortened.
pub struct Terse<W> {
    out: W,
    frame: Vec<u8>,
}

impl<W> Terse<W> {
    pub fn new(out: W) -> Self {
        Self { out, frame: Vec::new() }
    }
}

impl<W: Write> Write for Terse<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.frame.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let short = shorten(&String::from_utf8_lossy(&std::mem::take(&mut self.frame)));
        self.out.write_all(short.as_bytes())?;
        self.out.flush()
    }
}

/// Joins style sequences that follow each other into one.
fn shorten(frame: &str) -> String {
    let mut parts = frame.split("\x1b[");
    let (mut short, mut after_style) = (parts.next().unwrap_or("").to_owned(), false);
    for part in parts {
        let style = part.split_once('m');
        let style =
            style.filter(|(codes, _)| codes.chars().all(|c| c.is_ascii_digit() || c == ';'));
        match style {
            Some((codes, text)) if after_style => {
                short.pop();
                short += &format!(";{}m{text}", brief(codes));
            }
            Some((codes, text)) => short += &format!("\x1b[{}m{text}", brief(codes)),
            None => short += &format!("\x1b[{part}"),
        }
        after_style = style.is_some_and(|(_, text)| text.is_empty());
    }
    short
}

/// The themes never set a background, and the first eight colours have codes of their own.
fn brief(codes: &str) -> String {
    let codes = codes.strip_suffix(";49").unwrap_or(codes);
    match codes.strip_prefix("38;5;").map(str::parse) {
        Some(Ok(colour @ 0..8_u8)) => format!("3{colour}"),
        _ => codes.into(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn styles_are_joined_and_all_else_is_kept() {
        let frame = "\x1b[2;5Hm\x1b[3m\x1b[38;5;6;49mX\x1b[23m\x1b[39;49m)\x1b[38;5;9m\x1b[?25l";
        assert_eq!(super::shorten(frame), "\x1b[2;5Hm\x1b[3;36mX\x1b[23;39m)\x1b[38;5;9m\x1b[?25l");
    }
}
