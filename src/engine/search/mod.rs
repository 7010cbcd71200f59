//! Looking for proofs and observations without building the tree.
//!
//! A `Machine` puts policies beside the core: `deepening`, `lookahead` and the fixed `prefix`.
//! `questions` runs further machines for negations and conditions. One or two such runners take
//! `turns`. Where goals repeat, `tabling` gives most of the time to
//! [tables](crate::engine::tables), which may finish first. The `driver` keeps the limits.

mod ask;
mod branch;
mod builtins;
mod checkpoints;
mod clock;
mod deepening;
mod departure;
mod driver;
mod ending;
mod frontier;
mod goal;
mod judge;
mod log;
mod lookahead;
mod machine;
mod mode;
mod prefix;
mod questions;
mod report;
mod resolve;
mod runner;
mod seen;
mod select;
mod setup;
mod tabled;
mod tabling;
#[cfg(test)]
mod tests;
mod turns;
mod unfold;

pub use ask::{ScriptWriter, ask};
pub use driver::Search;
pub use ending::{Answer, End, Limit};
pub use log::Departure;
pub use prefix::{Plan, Prefix, PrefixGoal, PrefixId};
pub use report::{Refusal, Stuck};
pub use setup::{Limits, Options, Setup, Strategy};
