//! The folder of automatic journals.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::{Journal, JournalError, Problem};
use crate::debugger::permissions::{hold_off_writers, private_folder};
use crate::program::Edition;

const EXTENSION: &str = "strew";
/// Slight journals and weighty ones are counted apart, so that many quick queries cannot push out
/// one long derivation. The oldest of a kind go once it has more than this.
const MOST_OF_A_KIND: usize = 20;
/// A journal of this size is weighty, and so is one with a bookmark.
const WEIGHTY_BYTES: u64 = 16 << 10;
const MOST_BYTES: u64 = 2 << 30;
/// The newest of a kind are kept whatever their size.
const ALWAYS_KEPT: usize = 3;
/// Holds the path of the last journal that was opened outside the folder.
const POINTER: &str = "latest";

fn folder() -> Option<PathBuf> {
    let chosen =
        std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    Some(chosen.or_else(dirs::state_dir).or_else(dirs::data_local_dir)?.join("strew"))
}

fn modified(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// Automatic journals are named `PROGRAM-SECONDS-N.strew`. Other files are the user's.
fn is_automatic(path: &Path) -> bool {
    let stem = path.file_stem().and_then(|stem| stem.to_str()).unwrap_or("");
    let numbers = stem.rsplitn(3, '-').take(2).filter(|part| part.parse::<u64>().is_ok()).count();
    numbers == 2 && path.extension().is_some_and(|extension| extension == EXTENSION)
}

/// The automatic journals with their sizes, newest first.
fn journals(folder: &Path) -> Vec<(SystemTime, u64, PathBuf)> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let dated = paths
        .filter(|path| is_automatic(path))
        .filter_map(|path| modified(&path).map(|(time, size)| (time, size, path)));
    let mut journals: Vec<_> = dated.collect();
    journals.sort_unstable_by(|a, b| b.cmp(a));
    journals
}

pub(super) fn automatic() -> Vec<(SystemTime, u64, PathBuf)> {
    folder().map(|folder| journals(&folder)).unwrap_or_default()
}

/// `own` is never opened: on some file systems, closing it again would release its lock.
fn prune(folder: &Path, own: &Path) {
    let has_bookmark = |path: PathBuf| {
        path != own && fs::read_to_string(path).is_ok_and(|text| text.contains("\nbookmark "))
    };
    let (weighty, slight): (Vec<_>, Vec<_>) = journals(folder)
        .into_iter()
        .partition(|(_, size, path)| *size >= WEIGHTY_BYTES || has_bookmark(path.clone()));
    for kind in [weighty, slight] {
        let mut bytes = 0;
        for (newer, (_, size, path)) in kind.into_iter().enumerate() {
            bytes += size;
            let surplus = newer >= MOST_OF_A_KIND || newer >= ALWAYS_KEPT && bytes > MOST_BYTES;
            if surplus
                && path != own
                && let Ok(file) = File::open(&path)
                && hold_off_writers(&file).is_ok()
            {
                _ = fs::remove_file(path);
            }
        }
    }
}

pub fn is_in_folder(path: &Path) -> bool {
    path.parent() == folder().as_deref()
}

/// What the user must type for [`find`] to come to a journal.
pub fn short_name(path: &Path) -> String {
    super::show(
        path.file_stem()
            .filter(|_| is_in_folder(path) && is_automatic(path))
            .map_or(path, Path::new),
    )
}

/// The file at a path, or else the automatic journal of that name.
pub fn find(path: PathBuf) -> PathBuf {
    let automatic = folder()
        .filter(|_| !path.exists())
        .map(|folder| folder.join(path.with_added_extension(EXTENSION)));
    automatic.filter(|path| path.exists()).unwrap_or(path)
}

pub(super) fn create(program: &str, edition: Edition) -> Result<Journal, JournalError> {
    let no_home = || Problem::from(io::Error::other("there is no home folder")).at(Path::new("~"));
    let folder = folder().ok_or_else(no_home)?;
    private_folder(&folder).map_err(|error| Problem::from(error).at(&folder))?;
    let stem = Path::new(program).file_stem().unwrap_or_default().to_string_lossy();
    let stem: String = stem.chars().filter(|&c| c.is_alphanumeric() || c == '_').take(32).collect();
    let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
    let mut attempt = 1;
    loop {
        let path = folder.join(format!("{stem}-{seconds}-{attempt}.{EXTENSION}"));
        match Journal::create(&path, edition) {
            Ok(mut journal) => {
                journal.automatic = true;
                prune(&folder, &path);
                return Ok(journal);
            }
            Err(Problem::Exists) => attempt += 1,
            Err(problem) => return Err(problem.at(&path)),
        }
    }
}

/// Lets [`latest`] find a journal that is elsewhere. Failing to is no harm to the journal.
pub fn remember(path: &Path) {
    if let (Some(folder), Ok(path)) = (folder(), path.canonicalize()) {
        _ = private_folder(&folder)
            .and_then(|()| fs::write(folder.join(POINTER), path.to_string_lossy().as_bytes()));
    }
}

/// The journal that was written or opened last.
pub fn latest() -> Option<PathBuf> {
    let folder = folder()?;
    let pointer = folder.join(POINTER);
    let elsewhere = fs::read_to_string(&pointer).ok().map(PathBuf::from);
    let elsewhere =
        elsewhere.and_then(|path| Some((modified(&path)?.0.max(modified(&pointer)?.0), path)));
    let automatic = journals(&folder).into_iter().next().map(|(time, _, path)| (time, path));
    elsewhere.max(automatic).map(|(_, path)| path)
}
