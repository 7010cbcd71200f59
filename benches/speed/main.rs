//! Times whole runs of strew, beside SWI-Prolog's: `cargo bench --bench speed -- [SCALE] [NAME…]`.
//!
//! A name is that of a group (`prolog`, `start`, `search`, `growth`, `trace`) or of one program.
//! With none, all but `growth` run. `STREW_BASELINE` may name another build to compare with.

mod contest;
mod prolog;
mod search;
mod trace;
mod workloads;

use anyhow::Result;

/// What the command line asks for.
pub struct Wanted(Vec<String>);

impl Wanted {
    fn names(&self, name: &str) -> bool {
        self.0.iter().any(|word| word == name)
    }

    pub fn has(&self, group: &str, name: &str) -> bool {
        self.0.is_empty() || self.names(group) || self.names(name)
    }
}

fn main() -> Result<()> {
    let args = std::env::args().skip(1).filter(|arg| !arg.starts_with("--"));
    let (numbers, names): (Vec<_>, _) = args.partition(|arg| arg.parse::<f64>().is_ok());
    let (scale, wanted) = (numbers.first().map_or(Ok(1.0), |it| it.parse())?, Wanted(names));
    if wanted.names("growth") {
        return search::growth(&wanted, scale);
    }
    prolog::programs(&wanted)?;
    prolog::start(&wanted)?;
    search::compare(&wanted, scale)?;
    trace::measure(&wanted)
}
