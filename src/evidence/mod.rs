//! Evidence as plain data: what the engines find, the tree holds, and the checker confirms.

mod failure;
mod proof;
mod rule;
mod script;
mod skeleton;
mod tabulation;
mod theory;

pub use failure::{Cause, Clash};
pub use proof::{Evidence, Proof};
pub use rule::{Hypothesis, OrLabel, PackedRule, Rule, Way};
pub use script::{Account, Action, Obligation, Script};
pub use skeleton::{Move, NodeId, Skeleton, Step};
pub use tabulation::{Entry, Purpose, Tabulation};
pub use theory::{Certificate, Theory};
