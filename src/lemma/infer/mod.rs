//! Guessing lemmas. It is safe because every guess must be proved and checked.

mod generalise;
mod propose;
mod search;

pub use propose::propose;
pub use search::{grows, infer};
