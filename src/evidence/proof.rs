//! Proofs, and the words that they earn.

use rustc_hash::FxHashMap;

use super::{Account, Obligation, Skeleton};
use crate::term::Term;

/// What a finished derivation shows, from the strongest claim to the weakest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Evidence {
    Inductive,
    Productive,
    Circular,
    /// An observation of this depth. It is not a proof.
    Observed(u32),
    /// What Prolog computes, with no logical claim.
    Executed,
}

impl Evidence {
    pub fn is_proof(self) -> bool {
        self <= Self::Circular
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Inductive => "inductive",
            Self::Productive => "productive",
            Self::Circular => "circular",
            Self::Observed(_) => "observed",
            Self::Executed => "executed",
        }
    }
}

/// A finished derivation. The checker says which word it earns.
#[derive(Clone, Debug)]
pub struct Proof {
    pub skeleton: Skeleton,
    /// The goal at each node, to be read under all of the derivation's bindings.
    pub goals: Vec<Term>,
    /// The depth, if it is offered as an observation.
    pub observation: Option<u32>,
    /// The searches that it rests on. The checker has an engine supply those that are missing.
    pub searches: FxHashMap<Obligation, Account>,
}

impl Proof {
    pub fn new(skeleton: Skeleton, goals: Vec<Term>, observation: Option<u32>) -> Self {
        Self { skeleton, goals, observation, searches: FxHashMap::default() }
    }
}
