//! Proofs. A proof is a graph: a tree of rules, whose leaves may refer to equal goals anywhere.

use rustc_hash::FxHashMap;

use super::{Obligation, Rule, Script};
use crate::term::Term;

/// A goal of a [`Skeleton`]. The query's goals come first. After them, each move numbers the goals
/// that it brings, in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct NodeId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How a proof deals with a goal.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Step {
    Apply(Rule),
    /// It holds if this equal goal does: a *loop* if that is an ancestor, or else a *citation*.
    Refer(NodeId),
    /// It is left as it is, as an observation may.
    Stop,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Move {
    pub node: NodeId,
    pub step: Step,
    /// How many goals the step brings.
    pub children: u32,
}

/// The choices of a proof, without its terms. A goal's move comes after its parent's.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Skeleton {
    pub roots: u32,
    pub moves: Vec<Move>,
}

impl Skeleton {
    /// Whether any goal refers to another. Without that, a proof is a finite tree.
    pub fn has_references(&self) -> bool {
        self.moves.iter().any(|made| matches!(made.step, Step::Refer(_)))
    }
}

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
    pub searches: FxHashMap<Obligation, Script>,
}

impl Proof {
    pub fn new(skeleton: Skeleton, goals: Vec<Term>, observation: Option<u32>) -> Self {
        Self { skeleton, goals, observation, searches: FxHashMap::default() }
    }
}
