//! The definitions that every engine, the tree and the checker go by.

pub mod ancestors;
pub mod builtin;
pub mod clash;
pub mod order;
