//! Compares Prolog's order with SWI-Prolog, which must be installed as `swipl`.
//!
//!     cargo bench --bench agreement [-- builtins | random | programs | FILE.pl]

mod builtins;
mod programs;
mod random;
mod swi;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use self::programs::Tally;

const RANDOM_PROGRAMS: u64 = 200;

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap();
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|found| found == extension));
    files.sort();
    files
}

/// Says whether no query got another answer.
fn compare(title: &str, programs: impl IntoIterator<Item = PathBuf>) -> bool {
    let mut tally = Tally::default();
    programs.into_iter().for_each(|program| programs::compare(&program, &mut tally));
    let Tally { agree, clear_error, other_answer } = tally;
    println!("{title}: {agree} agree, {clear_error} clear errors, {other_answer} other answers");
    other_answer == 0
}

fn part(name: &str) -> bool {
    match name {
        "builtins" => {
            let files = files("tests/cases/builtins", "txt");
            let changed = files.iter().filter(|file| !builtins::record(file)).count();
            println!("builtins: {changed} files of results have changed");
            changed == 0
        }
        "random" => compare(
            name,
            (0..RANDOM_PROGRAMS).map(|seed| {
                let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("seed-{seed}.pl"));
                std::fs::write(&file, random::Generator::new(seed).program()).unwrap();
                file
            }),
        ),
        "programs" => compare(name, files("benches/agreement/programs", "pl")),
        file => compare(name, [std::path::absolute(file).unwrap()]),
    }
}

fn main() -> ExitCode {
    let mut parts: Vec<_> = std::env::args().skip(1).filter(|arg| !arg.starts_with("--")).collect();
    if parts.is_empty() {
        parts = ["builtins", "random", "programs"].map(String::from).into();
    }
    let failed = parts.iter().filter(|name| !part(name)).count();
    if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
