//! Finding proofs with lemmas, and finding the lemmas. Nothing here is trusted: every result has
//! passed the [checker](crate::verify), and a failed attempt shows nothing.
//!
//! | part | job |
//! | --- | --- |
//! | [`prover`] | one bounded search for one derivation |
//! | [`routes`] | which uses of lemmas the cycle rule would allow |
//! | [`shapes`] | goals as they were called; growth and anti-unification |
//! | [`workbench`] | what all attempts share, and the way to the checker |
//! | [`attempts`] | searches of growing effort |
//! | [`establish`] | proving lemmas that may depend on each other |
//! | [`infer`] | guessing lemmas |
//! | [`definitions`] | what opaque terms stand for |

mod attempts;
pub mod definitions;
mod establish;
mod infer;
mod prover;
mod routes;
mod shapes;
#[cfg(test)]
mod tests;
mod workbench;

pub use establish::{Verdict, establish};
pub use infer::{grows, infer, propose};
pub use prover::{Obstacle, Problem};
pub use workbench::{Workbench, first_turn};
