//! Times whole runs of strew against SWI-Prolog: `cargo bench --bench speed -- [SCALE] [NAME…]`.
//! With `growth` among the words, the rival is strew itself at scale 1.

mod workloads;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;
use workloads::{WORKLOADS, Workload};

const ROUNDS: usize = 5;
/// A contestant this slow is timed only once.
const PATIENCE_SECONDS: f64 = 20.0;

struct Contestant {
    name: &'static str,
    command: Command,
    seconds: Vec<f64>,
    peak_bytes: u64,
}

impl Contestant {
    fn new(name: &'static str, program: &str, args: &[&str]) -> Self {
        let mut command = Command::new(program);
        command.args(args).stdin(Stdio::null()).stdout(Stdio::null());
        Self { name, command, seconds: Vec::new(), peak_bytes: 0 }
    }

    fn run(&mut self, succeeds: bool) -> Result<()> {
        let started = Instant::now();
        let child = self.command.spawn().with_context(|| format!("cannot start {}", self.name))?;
        let usage = child.wait4()?;
        self.seconds.push(started.elapsed().as_secs_f64());
        self.peak_bytes = self.peak_bytes.max(usage.rusage.maxrss);
        ensure!(
            usage.status.code() == Some(i32::from(!succeeds)),
            "{} ended with {}",
            self.name,
            usage.status
        );
        Ok(())
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// `small` is the same workload at scale 1, if growth is what is measured.
fn contestants(workload: &Workload, file: &str, small: Option<&str>) -> Vec<Contestant> {
    let strew = |name, file, strategy| {
        Contestant::new(
            name,
            env!("CARGO_BIN_EXE_strew"),
            &["run", file, "main", "--strategy", strategy, "--limit", "100000000000"],
        )
    };
    let swipl = |name, check| {
        let goal = format!("set_prolog_flag(occurs_check,{check}), (main -> halt(0) ; halt(1))");
        Contestant::new(
            name,
            "swipl",
            &["-O", "-q", "--stack-limit=16g", "-g", &goal, "-t", "halt(2)", file],
        )
    };
    if let Some(small) = small {
        return vec![strew("strew, depth", file, "depth"), strew("strew, scale 1", small, "depth")];
    }
    let mut all = vec![
        strew("strew, depth", file, "depth"),
        strew("strew, fair", file, "fair"),
        swipl("swipl", false),
    ];
    all.extend(workload.with_check.then(|| swipl("swipl, occurs check", true)));
    all
}

fn measure(workload: &Workload, folder: &Path, scale: f64, growth: bool) -> Result<()> {
    let write = |scale| {
        let file = folder.join(format!("{}-{scale}.pl", workload.name));
        std::fs::write(&file, (workload.write)(scale)).map(|()| file.to_string_lossy().into_owned())
    };
    let small = growth.then(|| write(1.0)).transpose()?;
    let mut all = contestants(workload, &write(scale)?, small.as_deref());
    for _ in 0..ROUNDS {
        for contestant in all.iter_mut().filter(|contestant| {
            contestant.seconds.iter().all(|&seconds| seconds < PATIENCE_SECONDS)
        }) {
            contestant.run(workload.succeeds).context(workload.name)?;
        }
    }
    for contestant in &all {
        let ratio =
            median(all[0].seconds.iter().zip(&contestant.seconds).map(|(depth, own)| depth / own));
        let (seconds, megabytes) =
            (median(contestant.seconds.iter().copied()), contestant.peak_bytes >> 20);
        println!(
            "| {} | {} | {seconds:.3} | {ratio:.3} | {megabytes} |",
            workload.name, contestant.name
        );
    }
    Ok(())
}

fn main() -> Result<()> {
    let args: Vec<_> = std::env::args().skip(1).filter(|arg| !arg.starts_with("--")).collect();
    let scale = args.iter().find_map(|arg| arg.parse().ok()).unwrap_or(1.0);
    let named: Vec<_> =
        WORKLOADS.iter().filter(|workload| args.iter().any(|arg| arg == workload.name)).collect();
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    println!(
        "Scale {scale}, medians of {ROUNDS} rounds taken in turn. The programs are in {}.\n",
        folder.display()
    );
    println!(
        "| workload | system | seconds | strew's depth / this | peak MB |\n| --- | --- | --- | --- | --- |"
    );
    let chosen = if named.is_empty() { WORKLOADS.iter().collect() } else { named };
    let growth = args.iter().any(|arg| arg == "growth");
    chosen.into_iter().try_for_each(|workload| measure(workload, folder, scale, growth))
}
