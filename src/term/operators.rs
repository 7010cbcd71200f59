//! The operator table.

#[derive(Clone, Default)]
pub struct Operators;
