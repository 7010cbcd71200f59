//! What the unit tests share.

use std::path::Path;

use proptest::test_runner::{Config, RngSeed};

use crate::program::Query;
use crate::syntax::{self, Loaded, Stored};

/// Loads a text as `test.pl`.
#[track_caller]
pub fn load(text: &str) -> Loaded {
    let mut files = Stored(vec![("test.pl".into(), text.into())]);
    syntax::load(Path::new("test.pl"), &mut files).unwrap_or_else(|errors| panic!("{errors}"))
}

#[track_caller]
pub fn query(loaded: &Loaded, text: &str) -> Query {
    syntax::parse_query(&loaded.program, text).unwrap_or_else(|errors| panic!("{errors}"))
}

/// Settings that make a property test run the same cases every time and write no files.
pub fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2015), failure_persistence: None, ..Config::default() }
}
