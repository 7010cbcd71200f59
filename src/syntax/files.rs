//! Where source text comes from, and how bytes become text.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(super) const MAX_FILE_BYTES: usize = 256 << 20;
/// How much of a file's start decides whether it is text.
const SAMPLE_BYTES: usize = 4096;

#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("there is no such file")]
    Missing,
    #[error("it is a folder, not a file")]
    Folder,
    #[error("it is a binary file, not text")]
    Binary,
    #[error("it is too large: the limit is {} MiB", MAX_FILE_BYTES >> 20)]
    TooLarge,
    #[error("{0}")]
    Io(io::Error),
}

impl From<io::Error> for FileError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => Self::Missing,
            io::ErrorKind::IsADirectory => Self::Folder,
            _ => Self::Io(error),
        }
    }
}

/// The loader's only way to the outside.
pub trait Files {
    /// The text of a file, with `\n` for every line end.
    fn read(&mut self, path: &Path) -> Result<String, FileError>;

    /// A path that all names of one file share.
    fn identity(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }
}

pub struct Disk;

impl Files for Disk {
    fn read(&mut self, path: &Path) -> Result<String, FileError> {
        let file = File::open(path)?;
        let size = usize::try_from(file.metadata()?.len()).ok();
        let size = size.filter(|&size| size <= MAX_FILE_BYTES).ok_or(FileError::TooLarge)?;
        // A pipe or a device reports no size, and may have no end.
        let mut file = file.take(MAX_FILE_BYTES as u64 + 1);
        let mut bytes = Vec::with_capacity(size);
        file.by_ref().take(SAMPLE_BYTES as u64).read_to_end(&mut bytes)?;
        let wide = wide_encoding(&bytes);
        if wide.is_none() && is_binary(&bytes) {
            return Err(FileError::Binary);
        }
        if bytes.len() == SAMPLE_BYTES {
            file.read_to_end(&mut bytes)?;
        }
        if bytes.len() > MAX_FILE_BYTES {
            return Err(FileError::TooLarge);
        }
        decode(bytes, wide)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

/// Files in memory, each a name and a text.
pub struct Stored(pub Vec<(String, String)>);

impl Files for Stored {
    fn read(&mut self, path: &Path) -> Result<String, FileError> {
        let found = self.0.iter().find(|(name, _)| *name == path.to_string_lossy());
        found.map(|(_, text)| text.clone()).ok_or(FileError::Missing)
    }
}

/// UTF-16, by its mark or else by the zero that it puts beside every ASCII character.
fn wide_encoding(sample: &[u8]) -> Option<&'static Encoding> {
    let mostly = |pair: fn(&[u8]) -> bool| {
        sample.chunks_exact(2).filter(|bytes| pair(bytes)).count() * 4 > sample.len()
    };
    match sample {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if mostly(|pair| matches!(pair, [1..=127, 0])) => Some(UTF_16LE),
        _ if mostly(|pair| matches!(pair, [0, 1..=127])) => Some(UTF_16BE),
        _ => None,
    }
}

fn is_binary(text: &[u8]) -> bool {
    let sample = &text[..text.len().min(SAMPLE_BYTES)];
    let controls = sample.iter().filter(|&&byte| matches!(byte, 1..=6 | 14..=25 | 28..=31)).count();
    text.contains(&0) || controls > 4 + sample.len() / 32
}

fn decode(bytes: Vec<u8>, wide: Option<&'static Encoding>) -> Result<String, FileError> {
    let mut text = match wide {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        // `decode` lets a UTF-8 mark overrule the encoding, so a damaged byte spoils only itself.
        None => String::from_utf8(bytes)
            .unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into_owned()),
    };
    if is_binary(text.as_bytes()) {
        return Err(FileError::Binary);
    }
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

/// A path without `.`, and without `..` where a folder's name comes before it.
pub(super) fn normalised(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components().filter(|&part| part != Component::CurDir) {
        if part == Component::ParentDir && normal.file_name().is_some() {
            normal.pop();
        } else {
            normal.push(part);
        }
    }
    if normal.as_os_str().is_empty() { path.to_owned() } else { normal }
}
