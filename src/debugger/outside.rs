//! What a run in Prolog's order may learn of the machine that it runs on. It can only read.

use std::fs::File;
use std::hash::BuildHasher;
use std::io::Read;
use std::path::Path;
use std::time::{Duration, SystemTime};

use rustix::time::{ClockId, clock_gettime};

use crate::engine::prolog::{Clock, Input, Request};

const MOST_FILE_BYTES: u64 = 256 << 20;

/// Answers a request, unless it is for standard input. Files are named from `folder`.
pub fn look(request: &Request, folder: &Path) -> Option<Input> {
    Some(match request {
        Request::Text => return None,
        Request::File(name) => Input::File(name.clone(), read(&folder.join(name)).map(Into::into)),
        Request::Clock => {
            let cpu =
                Duration::try_from(clock_gettime(ClockId::ProcessCPUTime)).unwrap_or_default();
            let wall = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
            Input::Clock(Clock { wall: wall.as_micros() as u64, cpu: cpu.as_micros() as u64 })
        }
        Request::Seed => Input::Seed(std::hash::RandomState::new().hash_one(())),
    })
}

/// Only a plain file: a pipe or a device could keep the reader waiting for ever.
fn read(path: &Path) -> Option<String> {
    path.metadata().ok().filter(|about| about.is_file() && about.len() <= MOST_FILE_BYTES)?;
    let mut bytes = Vec::new();
    File::open(path).ok()?.take(MOST_FILE_BYTES).read_to_end(&mut bytes).ok()?;
    Some(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').to_owned())
}
