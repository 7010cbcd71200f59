//! What the automatic journals are about, told from their first records alone.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::time::SystemTime;

use super::{Record, folder};

pub struct Summary {
    /// What `strew resume` takes.
    pub name: String,
    pub written: SystemTime,
    pub bytes: u64,
    /// The program's file and the query, unless the journal is damaged.
    pub subject: Option<(String, String)>,
}

fn subject(path: &Path) -> Option<(String, String)> {
    let mut program = None;
    for line in BufReader::new(File::open(path).ok()?).lines().skip(1) {
        match Record::parse(line.ok()?.rsplit_once(' ')?.0.as_bytes())? {
            Record::File(name, _) => _ = program.get_or_insert(name),
            Record::Start { query, .. } => return Some((program?, query)),
            _ => {}
        }
    }
    None
}

/// The newest first.
pub fn summaries() -> Vec<Summary> {
    let summary = |(written, bytes, path): (_, _, std::path::PathBuf)| Summary {
        name: folder::short_name(&path),
        written,
        bytes,
        subject: subject(&path),
    };
    folder::automatic().into_iter().map(summary).collect()
}
