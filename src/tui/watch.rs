//! What is found out in the background: productivity, and whether the source has changed.

use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Weak};
use std::thread;
use std::time::{Duration, SystemTime};

use super::input::Signal;
use crate::debugger::Source;
use crate::program::Program;
use crate::syntax::{Disk, Files};

/// Files are polled, since change notifications do not cross network file systems.
const INTERVAL: Duration = Duration::from_millis(400);

/// The program being watched. Dropping this ends the watch.
pub struct Watched {
    program: Weak<Program>,
    _lease: Arc<()>,
}

/// Starts on a source, unless it is the one being watched.
pub fn keep_up(watched: &mut Option<Watched>, source: &Source, sender: &Sender<Signal>) {
    let program = Arc::downgrade(&source.program);
    if watched.as_ref().is_some_and(|watched| watched.program.ptr_eq(&program)) {
        return;
    }
    let lease = Arc::new(());
    let (checked, redraw) = (source.clone(), sender.clone());
    thread::spawn(move || {
        checked.productivity();
        _ = redraw.send(Signal::Redraw);
    });
    let (source, sender, wanted) = (source.clone(), sender.clone(), Arc::downgrade(&lease));
    thread::spawn(move || poll_files(&source, &sender, &wanted));
    *watched = Some(Watched { program, _lease: lease });
}

fn stamp(path: &PathBuf) -> Option<(SystemTime, u64)> {
    let metadata = std::fs::metadata(path).ok().filter(|metadata| metadata.is_file())?;
    Some((metadata.modified().ok()?, metadata.len()))
}

fn poll_files(source: &Source, sender: &Sender<Signal>, wanted: &Weak<()>) {
    let Some(folder) = &source.folder else { return };
    // A file that was included under a second name is listed again, with no text.
    let files =
        source.files().iter().enumerate().filter(|(at, file)| *at == 0 || !file.text.is_empty());
    let mut files: Vec<_> =
        files.map(|(_, file)| (folder.join(&file.name), &file.text, None)).collect();
    while wanted.strong_count() > 0 {
        for (path, text, seen) in &mut files {
            let now = stamp(path);
            if now.is_some()
                && std::mem::replace(seen, now) != now
                && Disk.read(path).is_ok_and(|found| found != **text)
            {
                _ = sender.send(Signal::SourceChanged);
            }
        }
        thread::sleep(INTERVAL);
    }
}
