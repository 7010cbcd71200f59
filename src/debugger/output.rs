//! Writing a file that the user asked for: whole or not at all, and never over another unasked.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use super::permissions::{Readers, create_file, hold_off_writers};
use super::text::reason;
use super::{Error, Source};
use crate::term::sanitise;

/// Even a forced write must not cost the user the program.
pub(super) fn spare_the_source(source: &Source, path: &Path) -> Result<(), Error> {
    let (Some(folder), Ok(path)) = (&source.folder, path.canonicalize()) else { return Ok(()) };
    let mut files =
        source.files().iter().filter_map(|file| folder.join(&file.name).canonicalize().ok());
    if files.any(|file| file == path) {
        Err(Error::refused("that file is the program's source"))
    } else {
        Ok(())
    }
}

/// `forced` is the command that would overwrite. A file that is replaced keeps its mode.
pub(super) fn write_file(
    path: &Path,
    bytes: &[u8],
    readers: Readers,
    overwrite: bool,
    forced: &str,
) -> Result<(), Error> {
    let written = match fs::metadata(path) {
        // A device or a pipe holds nothing to lose.
        Ok(metadata) if !metadata.is_file() => {
            File::options().append(true).open(path).and_then(|mut file| file.write_all(bytes))
        }
        Ok(_) if overwrite => replace(path, bytes),
        _ => create_file(path, readers).and_then(|file| fill(file, path, bytes)),
    };
    written.map_err(|error| {
        let name = path.to_string_lossy();
        Error::refused(match error.kind() {
            ErrorKind::AlreadyExists => {
                format!("{} exists; `{forced}` overwrites it", sanitise(&name))
            }
            _ => format!("cannot write {}: {}", sanitise(&name), reason(&error)),
        })
    })
}

fn fill(mut file: File, path: &Path, bytes: &[u8]) -> io::Result<()> {
    file.write_all(bytes).and_then(|()| file.sync_data()).inspect_err(|_| _ = fs::remove_file(path))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let (path, old) = (path.canonicalize()?, File::open(path)?);
    hold_off_writers(&old).map_err(io::Error::other)?;
    let mode = old.metadata()?.permissions();
    let beside = path.with_added_extension(format!("{}.part", std::process::id()));
    fill(create_file(&beside, Readers::Owner)?, &beside, bytes)?;
    // Some file systems have no modes.
    _ = fs::set_permissions(&beside, mode);
    fs::rename(&beside, &path).inspect_err(|_| _ = fs::remove_file(&beside))
}
