//! Finding one large proof, reopening its journal, and going back to it from another branch.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use crate::{heading, row};

const PROGRAM: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/debugging/interpreter.pl");
const STEPS: u64 = 225_005;
const ROUNDS: usize = 5;
const WORK: [&str; 5] =
    ["solve", "solve with a journal", "reopen", "leave the branch", "leave it and go back"];

#[derive(Clone, Copy)]
struct Cost {
    /// Of the processor, in the program and in the system.
    seconds: f64,
    peak_bytes: u64,
}

/// Runs a script, which must end at a step.
fn script(binary: &str, args: &[&str], commands: &str, folder: &Path, step: u64) -> Result<Cost> {
    let (input, output) = (folder.join("commands"), folder.join("output"));
    std::fs::write(&input, commands.replace("; ", "\n"))?;
    let mut command = Command::new(binary);
    command.arg("script").args(args).current_dir(folder).stderr(Stdio::inherit());
    command.stdin(std::fs::File::open(input)?).stdout(std::fs::File::create(&output)?);
    let usage = command.spawn().with_context(|| format!("cannot start {binary}"))?.wait4()?;
    let said = std::fs::read_to_string(output)?;
    let last = said.lines().rfind(|line| line.starts_with("step ")).unwrap_or_default();
    ensure!(
        usage.status.success() && last.starts_with(&format!("step {step}:")),
        "{binary} said: {said}"
    );
    let seconds = (usage.rusage.utime + usage.rusage.stime).as_secs_f64();
    Ok(Cost { seconds, peak_bytes: usage.rusage.maxrss })
}

/// The cost of each kind of [`WORK`], in a folder that has the journal.
fn round(binary: &str, folder: &Path) -> Result<[Cost; 5]> {
    _ = std::fs::remove_file(folder.join("new"));
    let leave = "goto 1; advance 1";
    Ok([
        script(binary, &[PROGRAM], "solve", folder, STEPS)?,
        script(binary, &[PROGRAM, "--journal", "new"], "solve", folder, STEPS)?,
        script(binary, &["journal"], "status", folder, STEPS)?,
        script(binary, &["journal"], leave, folder, STEPS + 1)?,
        script(binary, &["journal"], &format!("{leave}; goto {STEPS}"), folder, STEPS)?,
    ])
}

pub fn report() -> Result<()> {
    let own = env!("CARGO_BIN_EXE_strew").to_owned();
    let mut contestants = Vec::new();
    for binary in [own].into_iter().chain(std::env::var("STREW_BASELINE")) {
        let folder = tempfile::tempdir()?;
        script(&binary, &[PROGRAM], "solve; save journal", folder.path(), STEPS)?;
        contestants.push((binary, folder, Vec::new()));
    }
    for _ in 0..ROUNDS {
        for (binary, folder, rounds) in &mut contestants {
            rounds.push(round(binary, folder.path())?);
        }
    }
    let names =
        ["work", "seconds", "bytes a step", "baseline: seconds", "bytes a step", "speed-up"];
    heading(names.into_iter().take(3 * contestants.len()).map(str::to_owned).collect());
    for (at, work) in WORK.into_iter().enumerate() {
        let median = |rounds: &[[Cost; 5]]| {
            let mut costs: Vec<_> = rounds.iter().map(|round| round[at]).collect();
            costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
            costs[costs.len() / 2]
        };
        let costs: Vec<_> = contestants.iter().map(|(.., rounds)| median(rounds)).collect();
        let cells = costs.iter().flat_map(|cost| {
            [format!("{:.2}", cost.seconds), (cost.peak_bytes / STEPS).to_string()]
        });
        let ratio = costs.get(1).map(|other| format!("{:.1}", other.seconds / costs[0].seconds));
        row([work.to_owned()].into_iter().chain(cells).chain(ratio));
    }
    Ok(())
}
