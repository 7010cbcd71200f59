//! The journal's first line, and the checksum on each line after it.

use std::io::BufRead;

use super::{Problem, Record};
use crate::program::Edition;

const VERSION: u64 = 2;
pub(super) const MAGIC: &str = "strew journal ";

/// Each line's checksum also covers all lines before it, so a line that goes missing is noticed.
fn chain(previous: u32, record: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(previous);
    hasher.update(record);
    hasher.finalize()
}

/// What follows a record on its line: a space, and eight hexadecimal digits.
fn ending(checksum: u32) -> [u8; 9] {
    let digit = |at: usize| b"0123456789abcdef"[(checksum >> (32 - 4 * at)) as usize & 15];
    std::array::from_fn(|at| if at == 0 { b' ' } else { digit(at) })
}

pub(super) struct Encoder {
    pub bytes: Vec<u8>,
    checksum: u32,
}

impl Encoder {
    pub fn new(edition: Edition) -> Self {
        let version = match edition {
            Edition::First => 1,
            Edition::Current => VERSION,
        };
        Self { bytes: format!("{MAGIC}{version}\n").into_bytes(), checksum: 0 }
    }

    pub fn append(&mut self, record: &Record) {
        let start = self.bytes.len();
        // Writing to a vector cannot fail.
        _ = record.write(&mut self.bytes);
        self.checksum = chain(self.checksum, &self.bytes[start..]);
        self.bytes.extend_from_slice(&ending(self.checksum));
        self.bytes.push(b'\n');
    }
}

pub(super) struct Decoder<'a> {
    rest: &'a [u8],
    checksum: u32,
    pub line: usize,
    /// How its program is to be loaded.
    pub edition: Edition,
    /// Whether the last line that was read had its end.
    ended: bool,
    /// Whether the last whole record lacks its line end.
    unended: bool,
}

impl<'a> Decoder<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self, Problem> {
        let mut decoder = Self {
            rest: bytes,
            checksum: 0,
            line: 0,
            edition: Edition::Current,
            ended: true,
            unended: false,
        };
        let header = std::str::from_utf8(decoder.take_line()).ok();
        match header.and_then(|header| header.strip_prefix(MAGIC)?.parse().ok()) {
            Some(1) => Ok(Self { edition: Edition::First, ..decoder }),
            Some(VERSION) => Ok(decoder),
            Some(version) if version > VERSION => {
                Err(Problem::Newer { found: version, latest: VERSION })
            }
            _ if !bytes.is_empty() && MAGIC.as_bytes().starts_with(bytes) => {
                Err(Problem::Incomplete)
            }
            _ => Err(Problem::NotJournal),
        }
    }

    fn take_line(&mut self) -> &'a [u8] {
        let start = self.rest;
        // Reading from a slice cannot fail.
        let whole = &start[..self.rest.skip_until(b'\n').unwrap_or(0)];
        let line = whole.strip_suffix(b"\n").unwrap_or(whole);
        (self.line, self.ended) = (self.line + 1, line.len() < whole.len());
        // Mail and version control may have changed the line ends.
        line.strip_suffix(b"\r").unwrap_or(line)
    }

    pub fn damaged(&self, what: &str) -> Problem {
        Problem::Damaged { line: self.line, what: what.into() }
    }

    /// The next whole record. After the last, [`Decoder::torn`] tells what is left.
    pub fn next(&mut self) -> Result<Option<Record>, Problem> {
        let (before, line) = (self.rest, self.take_line());
        let checked = line.split_last_chunk::<9>().and_then(|(record, end)| {
            let checksum = chain(self.checksum, record);
            let expected = ending(checksum);
            (*end == expected || end.eq_ignore_ascii_case(&expected)).then_some((record, checksum))
        });
        match checked {
            Some((record, checksum)) => {
                self.checksum = checksum;
                self.unended = !self.ended;
                Record::parse(record)
                    .map(Some)
                    .ok_or_else(|| self.damaged("the record is not one that this version has"))
            }
            None if self.ended => Err(self.damaged("its checksum does not match")),
            None => {
                self.rest = before;
                Ok(None)
            }
        }
    }

    /// The length of a last record that was not written to its end.
    pub fn torn(&self) -> usize {
        self.rest.len()
    }

    /// An encoder for the records that are to follow those read.
    pub fn sequel(&self) -> Encoder {
        Encoder {
            bytes: if self.unended { b"\n".to_vec() } else { Vec::new() },
            checksum: self.checksum,
        }
    }
}
