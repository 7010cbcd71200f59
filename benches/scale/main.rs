//! Measures long derivations: `cargo bench --bench scale -- [PART…] [STEPS…]`. It needs Linux.
//!
//! `proof` times a large proof, beside the binary that `STREW_BASELINE` names, if it is set.
//! The others time keys on the real screen, at each number of steps.

mod keys;
mod proof;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/suite/pty.rs"]
mod pty;

use anyhow::{Result, ensure};

fn row(cells: impl IntoIterator<Item = String>) {
    println!("| {} |", cells.into_iter().collect::<Vec<_>>().join(" | "));
}

fn heading(cells: Vec<String>) {
    let rule = vec!["---".to_owned(); cells.len()];
    println!();
    row(cells);
    row(rule);
}

fn main() -> Result<()> {
    let args: Vec<_> = std::env::args().skip(1).filter(|arg| !arg.starts_with("--")).collect();
    let given: Vec<u64> = args.iter().filter_map(|arg| arg.parse().ok()).collect();
    let sizes = if given.is_empty() { vec![1_000, 1_000_000] } else { given };
    let names: Vec<_> = args.iter().filter(|arg| arg.parse::<u64>().is_err()).collect();
    let parts: Vec<_> = keys::RUNS.iter().map(|run| run.name).chain(["proof"]).collect();
    for name in &names {
        ensure!(parts.contains(&name.as_str()), "{name} is none of {}", parts.join(", "));
    }
    let is_wanted = |part| names.is_empty() || names.iter().any(|&name| name == part);
    if is_wanted("proof") {
        proof::report()?;
    }
    keys::RUNS.iter().filter(|run| is_wanted(run.name)).for_each(|run| keys::report(run, &sizes));
    Ok(())
}
