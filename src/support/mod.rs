//! Small helpers that know nothing of logic.

pub mod chains;
pub mod control;
pub mod memory;
pub mod numbers;
pub mod pages;
pub mod wrap;
