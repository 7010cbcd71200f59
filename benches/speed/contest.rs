//! Running whole processes in turn, and what they took.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

pub const STREW: &str = env!("CARGO_BIN_EXE_strew");
pub const NO_LIMIT: [&str; 2] = ["--limit", "100000000000"];
/// A contestant that has taken this long in all is not run again.
const PATIENCE_SECONDS: f64 = 4.0;

pub struct Contestant {
    pub name: &'static str,
    command: Command,
    /// Processor time, in user and kernel mode, of each round.
    seconds: Vec<f64>,
    pub peak_bytes: u64,
    /// What it wrote in the last round.
    pub output: String,
}

impl Contestant {
    pub fn new(name: &'static str, program: &str, args: &[&str]) -> Self {
        let mut command = Command::new(program);
        command.args(args).stdin(Stdio::null()).stdout(Stdio::piped());
        Self { name, command, seconds: Vec::new(), peak_bytes: 0, output: String::new() }
    }

    /// `strew run` on the query `main`.
    pub fn strew(name: &'static str, program: &str, file: &str, strategy: &str) -> Self {
        let args = ["run", file, "main", "--strategy", strategy];
        Self::new(name, program, &[&args[..], &NO_LIMIT].concat())
    }

    pub fn swipl(name: &'static str, file: &str, occurs_check: bool) -> Self {
        let goal =
            format!("set_prolog_flag(occurs_check,{occurs_check}), (main -> halt(0) ; halt(1))");
        let args = ["-O", "-q", "--stack-limit=16g", "-g", &goal, "-t", "halt(2)", file];
        Self::new(name, "swipl", &args)
    }

    /// Gives the next round a file for its standard input.
    pub fn read_from(&mut self, path: &Path) -> Result<()> {
        self.command.stdin(File::open(path)?);
        Ok(())
    }

    pub fn run(&mut self, succeeds: bool) -> Result<()> {
        let mut child =
            self.command.spawn().with_context(|| format!("cannot start {}", self.name))?;
        self.output.clear();
        child.stdout.take().context("its output is piped")?.read_to_string(&mut self.output)?;
        let usage = child.wait4()?;
        self.seconds.push((usage.rusage.utime + usage.rusage.stime).as_secs_f64());
        self.peak_bytes = self.peak_bytes.max(usage.rusage.maxrss);
        let expected = Some(i32::from(!succeeds));
        ensure!(usage.status.code() == expected, "{} ended with {}", self.name, usage.status);
        Ok(())
    }

    pub fn is_slow(&self) -> bool {
        self.seconds.iter().sum::<f64>() > PATIENCE_SECONDS
    }

    pub fn seconds(&self) -> f64 {
        median(self.seconds.iter().copied())
    }

    /// Its time divided by another's, round by round.
    pub fn ratio_to(&self, other: &Self) -> f64 {
        median(self.seconds.iter().zip(&other.seconds).map(|(own, other)| own / other))
    }

    pub fn megabytes(&self) -> u64 {
        self.peak_bytes >> 20
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn race(all: &mut [Contestant], rounds: usize, succeeds: bool) -> Result<()> {
    for _ in 0..rounds {
        all.iter_mut().filter(|it| !it.is_slow()).try_for_each(|it| it.run(succeeds))?;
    }
    Ok(())
}

/// Writes a file among the benchmark's own, and returns its path.
pub fn scratch(name: &str, text: &str) -> Result<String> {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, text)?;
    Ok(path.to_string_lossy().into_owned())
}

/// Another build of strew to compare with.
pub fn baseline() -> Option<String> {
    std::env::var("STREW_BASELINE").ok()
}

pub fn print_header(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}
