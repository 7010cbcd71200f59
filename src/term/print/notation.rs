//! What decides how a printer spells the terms of its heap.

use super::names::Names;
use crate::term::{Heap, Measurer, Operators};

pub(super) const MAX_OUTPUT_BYTES: usize = 64 << 20;

/// A term shares its parts, so written out it can be exponentially larger than it is in memory.
#[derive(Clone, Copy, PartialEq, Eq, Debug, thiserror::Error)]
#[error("the term is too large to print: the limit on output is {} MiB", MAX_OUTPUT_BYTES >> 20)]
pub struct TooLarge;

pub(super) struct Notation<'a> {
    pub heap: &'a Heap,
    pub operators: &'a Operators,
    pub ellipsis: &'static str,
    pub ascii: bool,
    pub measurer: Option<Measurer<'a>>,
    pub names: Names<'a>,
}
