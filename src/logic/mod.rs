//! The definitions that every engine, the tree and the checker go by.

pub mod ancestors;
pub mod builtin;
pub mod clash;
pub mod guard;
pub mod hypothesis;
pub mod loops;
pub mod matching;
pub mod model;
pub mod observation;
pub mod order;
pub mod prospect;
pub mod selection;
pub mod transition;
