//! Prolog's order against stock SWI-Prolog, on the files in `programs`, and the time to start.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::Wanted;
use crate::contest::{Contestant, STREW, baseline, print_header, race, scratch};

const ROUNDS: usize = 3;
const START_ROUNDS: usize = 41;

/// The engine is never tuned on the programs in `held_aside`. Do not profile them.
const SETS: [(&str, &str); 2] = [("tuned on", ""), ("held aside", "held_aside")];

fn name(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn files(folder: &str, wanted: &Wanted) -> Result<Vec<PathBuf>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/speed/programs").join(folder);
    let mut files: Vec<_> = folder.read_dir()?.flatten().map(|entry| entry.path()).collect();
    files.retain(|file| file.is_file() && wanted.has("prolog", &name(file)));
    files.sort();
    Ok(files)
}

/// Prints a program's row, and returns its ratio.
fn measure(file: &Path) -> Result<f64> {
    let path = file.to_string_lossy();
    let mut all = [
        Contestant::strew("strew", STREW, &path, "prolog"),
        Contestant::swipl("swipl", &path, false),
    ];
    race(&mut all, ROUNDS, true)?;
    let [strew, swipl] = &all;
    ensure!(!swipl.output.is_empty() && strew.output.starts_with(&swipl.output), "results differ");
    let (seconds, ratio) = (strew.seconds(), strew.ratio_to(swipl));
    let (own, other) = (strew.megabytes(), swipl.megabytes());
    println!("| {} | {seconds:.2} | {ratio:.2} | {own}, {other} |", name(file));
    Ok(ratio)
}

pub fn programs(wanted: &Wanted) -> Result<()> {
    for (title, folder) in SETS {
        let files = files(folder, wanted)?;
        if files.is_empty() {
            continue;
        }
        print_header(&[title, "strew, seconds", "to SWI", "peak MB: strew, SWI"]);
        let mut logarithms = 0.0;
        for file in &files {
            logarithms += measure(file).with_context(|| name(file))?.ln();
        }
        println!("| geometric mean | | {:.2} | |", (logarithms / files.len() as f64).exp());
    }
    Ok(())
}

pub fn start(wanted: &Wanted) -> Result<()> {
    if !wanted.has("start", "start") {
        return Ok(());
    }
    let file = scratch("start.pl", "main.\n")?;
    let mut all = vec![
        Contestant::strew("strew, prolog", STREW, &file, "prolog"),
        Contestant::strew("strew, depth", STREW, &file, "depth"),
        Contestant::swipl("swipl", &file, false),
    ];
    all.extend(baseline().map(|it| Contestant::strew("baseline, depth", &it, &file, "depth")));
    race(&mut all, START_ROUNDS, true)?;
    print_header(&["a program of one fact", "milliseconds"]);
    all.iter().for_each(|it| println!("| {} | {:.1} |", it.name, 1000.0 * it.seconds()));
    Ok(())
}
