//! Evidence as plain data: what the engines find, the tree holds, and the checker confirms.

mod failure;
mod proof;
mod rule;
mod script;
mod skeleton;
mod theory;

pub use failure::{Cause, Clash};
pub use proof::{Evidence, Proof};
pub use rule::{Hypothesis, Rule, Way};
pub use script::{Action, Obligation, Script};
pub use skeleton::{Move, NodeId, Skeleton, Step};
pub use theory::{Certificate, Theory};
