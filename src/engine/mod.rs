//! Running programs: one backtracking [`core`] under separate policies.

pub mod core;
pub mod reduction;
pub mod search;
