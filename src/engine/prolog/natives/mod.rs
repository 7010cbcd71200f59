//! The built-in predicates that are written in Rust, a file for each family.

mod arguments;
mod arithmetic;
mod chance;
mod characters;
mod clauses;
mod control;
mod conversions;
mod format;
mod input;
mod lists;
mod logical;
mod output;
mod reflection;
mod settings;
mod sorting;
mod streams;
mod substrings;
mod tabling;
mod terms;
#[cfg(test)]
mod tests;
mod variables;

pub use clauses::written;
pub use logical::{logical, may_settle_early};

use super::native::Native;

pub fn all() -> impl Iterator<Item = (&'static str, usize, Native)> {
    [
        chance::NATIVES,
        characters::NATIVES,
        clauses::NATIVES,
        control::NATIVES,
        conversions::NATIVES,
        format::NATIVES,
        input::NATIVES,
        lists::NATIVES,
        output::NATIVES,
        reflection::NATIVES,
        settings::NATIVES,
        sorting::NATIVES,
        streams::NATIVES,
        substrings::NATIVES,
        tabling::NATIVES,
        terms::NATIVES,
        variables::NATIVES,
    ]
    .into_iter()
    .flatten()
    .copied()
}
