//! Proofs as plain data: what search finds, the tree holds, and the checker confirms.

use crate::program::ClauseId;
use crate::term::Term;

/// A goal of a [`Trace`]. The query's goals come first. After them, each move numbers the goals
/// that it brings, in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct NodeId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One of the at most two or-nodes of a built-in goal.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Way {
    /// The only way of most; the left or then branch; the lower bound of `between`.
    First,
    /// The right or else branch; the rest of the range of `between`.
    Second,
}

/// How a goal is dealt with.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Rule {
    Clause(ClauseId),
    Builtin(Way),
    /// Closed against this ancestor.
    Loop(NodeId),
    /// Left as it is, as an observation may.
    Stop,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Move {
    pub node: NodeId,
    pub rule: Rule,
    /// How many goals the rule brings.
    pub children: u32,
}

/// The choices of a proof, without its terms. A goal's move comes after its parent's.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Trace {
    pub roots: u32,
    pub moves: Vec<Move>,
}

/// What a finished derivation shows, from the strongest claim to the weakest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Evidence {
    Inductive,
    Productive,
    Circular,
    /// An observation of this depth. It is not a proof.
    Observed(u32),
}

impl Evidence {
    pub fn word(self) -> &'static str {
        match self {
            Self::Inductive => "inductive",
            Self::Productive => "productive",
            Self::Circular => "circular",
            Self::Observed(_) => "observed",
        }
    }
}

/// A finished derivation with the word that is claimed for it.
#[derive(Clone, Debug)]
pub struct Proof {
    pub trace: Trace,
    /// The goal at each node, to be read under all of the derivation's bindings.
    pub goals: Vec<Term>,
    pub claim: Evidence,
}
