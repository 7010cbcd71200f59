//! Lemmas by hand. Each has a derivation of its own, beside the query's.
//!
//! The [`Desk`] moves between them. A lemma's certificate is always that of the step at which its
//! derivation stands, so going back in one takes away what rests on it.

mod carry;
mod commands;
mod desk;
mod search;
mod words;

pub(super) use carry::{carry_all, carry_lemmas};
pub(super) use commands::execute;
pub(super) use desk::{Desk, Shelf};
pub(super) use search::{Answers, prove_awaited, solve};
