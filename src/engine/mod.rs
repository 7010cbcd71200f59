//! Running programs: one backtracking [`core`] under separate policies.

pub mod ancestors;
pub mod core;
pub mod prolog;
pub mod reduction;
pub mod search;
pub mod tables;
