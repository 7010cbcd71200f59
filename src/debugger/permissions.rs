//! Who may read a file, and whether a debugger is writing it.

use std::fs::{DirBuilder, File, TryLockError};
use std::io;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Readers {
    /// A journal holds the program's text, which may be private.
    Owner,
    /// Whoever the user's umask allows.
    Usual,
}

/// Makes a file that must not exist yet.
pub(super) fn create_file(path: &Path, readers: Readers) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    if readers == Readers::Owner {
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    options.write(true).create_new(true).open(path)
}

/// Makes a folder if need be, and closes it to other users.
pub(super) fn private_folder(path: &Path) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    {
        use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
        builder.mode(0o700);
        // It may be there from an older strew, or not be there at all.
        _ = std::fs::set_permissions(path, PermissionsExt::from_mode(0o700));
    }
    builder.recursive(true).create(path)
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Held {
    #[error("a debugger is recording its steps there")]
    ByAnother,
    #[error("its lock cannot be tested, so a debugger may be recording its steps there")]
    Untestable,
}

impl From<TryLockError> for Held {
    fn from(error: TryLockError) -> Self {
        match error {
            TryLockError::WouldBlock => Self::ByAnother,
            TryLockError::Error(_) => Self::Untestable,
        }
    }
}

/// Keeps debuggers from writing a file while this descriptor is open. The lock is a shared one,
/// since NFS refuses an exclusive one to a reader.
pub(super) fn hold_off_writers(file: &File) -> Result<(), Held> {
    Ok(file.try_lock_shared()?)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::os::unix::fs::OpenOptionsExt;

    use super::*;

    #[test]
    fn a_lock_that_cannot_be_tested_counts_as_held() {
        // Linux refuses any lock on a descriptor opened with O_PATH.
        const O_PATH: i32 = 0o1000_0000;
        let file = tempfile::NamedTempFile::new().unwrap();
        let unlockable = File::options().read(true).custom_flags(O_PATH).open(file.path()).unwrap();
        assert!(matches!(hold_off_writers(&unlockable), Err(Held::Untestable)));

        let reader = || File::open(file.path()).unwrap();
        assert!(hold_off_writers(&reader()).is_ok());
        file.as_file().lock().unwrap();
        assert!(matches!(hold_off_writers(&reader()), Err(Held::ByAnother)));
    }
}
