//! The built-in predicates that are written in Rust, a file for each family.

mod arithmetic;
mod clauses;
mod control;
mod logical;

pub use logical::{logical, may_settle_early};

use super::native::Native;

pub fn all() -> impl Iterator<Item = (&'static str, usize, Native)> {
    [control::NATIVES, clauses::NATIVES].into_iter().flatten().copied()
}
