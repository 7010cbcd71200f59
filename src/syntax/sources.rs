//! The files that make up one program, each read once.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::files::{FileError, Files, MAX_FILE_BYTES, normalised};
use crate::program::{FileId, SourceFile};

const MAX_FILES: usize = 10_000;

pub struct Sources<'a> {
    files: &'a mut dyn Files,
    sources: Vec<Rc<SourceFile>>,
    paths: FxHashSet<PathBuf>,
    identities: FxHashSet<PathBuf>,
    bytes: usize,
}

fn unreadable(path: &Path, error: &FileError) -> String {
    format!("cannot read {}: {error}", path.display())
}

impl<'a> Sources<'a> {
    pub fn new(files: &'a mut dyn Files) -> Self {
        let (paths, identities) = Default::default();
        Self { files, sources: Vec::new(), paths, identities, bytes: 0 }
    }

    pub fn get(&self, file: FileId) -> &Rc<SourceFile> {
        &self.sources[file.index()]
    }

    pub fn len(&self) -> usize {
        self.sources.len()
    }

    pub fn add(&mut self, name: String, text: String) -> FileId {
        self.sources.push(Rc::new(SourceFile::new(name, text)));
        FileId(self.sources.len() as u32 - 1)
    }

    /// Adds the file that the user named.
    pub fn open(&mut self, path: &Path) -> Result<FileId, String> {
        let path = normalised(path);
        self.read(&path).map(|_| FileId(0)).map_err(|error| unreadable(&path, &error))
    }

    /// Adds `name.pl`, or else `name`, from beside another file. `None` if it has been read.
    pub fn include(&mut self, from: FileId, name: &Path) -> Result<Option<FileId>, String> {
        if self.len() >= MAX_FILES {
            return Err(format!("too many files are included: the limit is {MAX_FILES}"));
        }
        let from = Path::new(&self.get(from).name);
        let path = normalised(&from.parent().unwrap_or(from).join(name));
        let result = match self.read(&path.with_added_extension("pl")) {
            Err(FileError::Missing | FileError::Folder) => self.read(&path),
            other => other,
        };
        result.map_err(|error| unreadable(&path, &error))
    }

    fn read(&mut self, path: &Path) -> Result<Option<FileId>, FileError> {
        if self.paths.contains(path) {
            return Ok(None);
        }
        // A second name for a file is listed with no text, so that a stored copy loads alike.
        let identity = self.files.identity(path);
        let is_known = self.identities.contains(&identity);
        let text = if is_known { String::new() } else { self.files.read(path)? };
        if self.bytes + text.len() > MAX_FILE_BYTES {
            return Err(FileError::TooLarge);
        }
        self.bytes += text.len();
        self.paths.insert(path.to_owned());
        self.identities.insert(identity);
        Ok(Some(self.add(path.to_string_lossy().into_owned(), text)))
    }

    pub fn into_files(self) -> Vec<SourceFile> {
        self.sources.into_iter().map(Rc::unwrap_or_clone).collect()
    }
}
