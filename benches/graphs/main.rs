//! Times strew's default strategy against SWI-Prolog's tabling, on goals that form a graph:
//! `cargo bench --bench graphs -- [SCALE…] [NAME…]`. The scales are 1 and 10 unless given.

mod programs;

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use programs::{WORKLOADS, Workload};
use wait4::Wait4;

/// User and system time, and peak memory.
struct Cost {
    seconds: f64,
    megabytes: f64,
}

fn run(command: &mut Command, succeeds: bool) -> Result<Cost> {
    let name = command.get_program().to_string_lossy().into_owned();
    let child = command.stdin(Stdio::null()).stdout(Stdio::null()).spawn();
    let usage = child.with_context(|| format!("cannot start {name}"))?.wait4()?;
    let (status, usage) = (usage.status, usage.rusage);
    ensure!(status.code() == Some(i32::from(!succeeds)), "{name} ended with {status}");
    let seconds = (usage.utime + usage.stime).as_secs_f64();
    Ok(Cost { seconds, megabytes: usage.maxrss as f64 / f64::from(1 << 20) })
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn measure(workload: &Workload, folder: &Path, scale: f64) -> Result<()> {
    let programs = (workload.write)(scale);
    let [ours, theirs] =
        ["pl", "swi.pl"].map(|end| folder.join(format!("{}-{scale}.{end}", workload.name)));
    std::fs::write(&ours, programs.ours)?;
    std::fs::write(&theirs, programs.theirs)?;
    let (mut strew, mut swipl) = (Command::new(env!("CARGO_BIN_EXE_strew")), Command::new("swipl"));
    strew.arg("run").arg(ours).arg("main");
    // Scale 1 must fit the default limits.
    if scale > 1.0 {
        strew.args(["--limit", "100000000000"]);
    }
    swipl.args(["-O", "-q", "--stack-limit=16g", "--table-space=16g"]);
    swipl.args(["-g", "(main -> halt(0) ; halt(1))", "-t", "halt(2)"]).arg(theirs);
    swipl.stderr(Stdio::null());
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for _ in 0..if scale > 1.0 { 1 } else { 5 } {
        ours.push(run(&mut strew, workload.succeeds)?);
        match run(&mut swipl, workload.succeeds) {
            Ok(cost) => theirs.push(cost),
            // It overflows its C stack on a component of half a million tables.
            Err(error) if scale > 1.0 => eprintln!("{}: {error}", workload.name),
            Err(error) => return Err(error),
        }
    }
    let columns = |part: fn(&Cost) -> f64, digits: usize| {
        let own = median(ours.iter().map(part));
        if theirs.is_empty() {
            return format!("{own:.digits$} | failed | ");
        }
        let ratio = median(ours.iter().zip(&theirs).map(|(a, b)| part(a) / part(b)));
        format!("{own:.digits$} | {:.digits$} | {ratio:.2}", median(theirs.iter().map(part)))
    };
    let (time, memory) = (columns(|cost| cost.seconds, 2), columns(|cost| cost.megabytes, 0));
    println!("| {} | {scale} | {time} | {memory} |", workload.name);
    Ok(())
}

fn main() -> Result<()> {
    let args: Vec<_> = std::env::args().skip(1).filter(|arg| !arg.starts_with("--")).collect();
    let mut scales: Vec<f64> = args.iter().filter_map(|arg| arg.parse().ok()).collect();
    if scales.is_empty() {
        scales = vec![1.0, 10.0];
    }
    let is_named = |workload: &Workload| args.iter().any(|arg| arg == workload.name);
    let has_names = WORKLOADS.iter().any(is_named);
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    println!("CPU seconds and peak MB. The programs are in {}.\n", folder.display());
    println!("| program | scale | strew s | SWI s | ratio | strew MB | SWI MB | ratio |");
    println!("{}|", "| --- ".repeat(8));
    // A child's peak memory is at least this process's, which a large scale raises.
    scales.sort_by(f64::total_cmp);
    for scale in scales {
        for workload in WORKLOADS.iter().filter(|workload| !has_names || is_named(workload)) {
            measure(workload, folder, scale).context(workload.name)?;
        }
    }
    Ok(())
}
