//! The texts that a program was read from, and places in them.

use std::sync::OnceLock;

/// A position in [`Program::files`](super::Program::files).
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct FileId(pub u32);

impl FileId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A range of bytes in a file's text.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Place {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The path as the user would type it.
    pub name: String,
    /// Decoded, with `\n` for every line end.
    pub text: String,
    line_starts: OnceLock<Vec<u32>>,
}

impl SourceFile {
    pub fn new(name: String, text: String) -> Self {
        Self { name, text, line_starts: OnceLock::new() }
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let breaks = self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            [0].into_iter().chain(breaks).collect()
        })
    }

    pub fn line_count(&self) -> usize {
        self.line_starts().len()
    }

    /// The number of the line that holds a byte, from 1.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start as usize <= offset)
    }

    /// A line by its number, without its end, and the offset where it starts.
    pub fn line(&self, number: usize) -> (&str, usize) {
        let starts = self.line_starts();
        let start = starts[number - 1] as usize;
        let end = starts.get(number).map_or(self.text.len(), |&next| next as usize - 1);
        (&self.text[start..end], start)
    }

    /// The line and column of a byte, both from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let number = self.line_of(offset);
        let (line, start) = self.line(number);
        (number, line.char_indices().take_while(|(at, _)| start + at < offset).count() + 1)
    }
}
