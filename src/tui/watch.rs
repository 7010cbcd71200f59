//! What is found out in the background: productivity, and whether the source has changed.

use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Weak};
use std::thread;
use std::time::{Duration, SystemTime};

use super::input::Signal;
use crate::debugger::{Debugger, Source};
use crate::program::Program;
use crate::syntax::{Disk, Files};

/// Files are polled, since change notifications do not cross network file systems.
const INTERVAL: Duration = Duration::from_millis(400);

/// The program being watched. Dropping this ends the watch.
pub struct Watched {
    program: Weak<Program>,
    is_checking: bool,
    _lease: Arc<()>,
}

/// Starts on the debugger's source, unless it is the one being watched.
pub fn keep_up(watched: &mut Option<Watched>, debugger: &Debugger, sender: &Sender<Signal>) {
    let (source, program) = (debugger.source(), Arc::downgrade(&debugger.source().program));
    watched.take_if(|watched| !watched.program.ptr_eq(&program));
    let watched = watched.get_or_insert_with(|| {
        let lease = Arc::new(());
        let (source, sender, wanted) = (source.clone(), sender.clone(), Arc::downgrade(&lease));
        thread::spawn(move || poll_files(&source, &sender, &wanted));
        Watched { program, is_checking: false, _lease: lease }
    });
    if debugger.concerns_productivity() && !std::mem::replace(&mut watched.is_checking, true) {
        let (source, redraw) = (source.clone(), sender.clone());
        thread::spawn(move || {
            source.productivity();
            _ = redraw.send(Signal::Redraw);
        });
    }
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
