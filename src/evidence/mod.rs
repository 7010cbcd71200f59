//! Evidence as plain data: what the engines find, the tree holds, and the checker confirms.

mod failure;
mod proof;
mod rule;
mod script;

pub use failure::{Cause, Clash};
pub use proof::{Evidence, Move, NodeId, Proof, Skeleton, Step};
pub use rule::{Rule, Way};
pub use script::{Action, Obligation, Script};
