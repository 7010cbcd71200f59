//! Proofs as plain data: what search finds, the tree holds, and the checker confirms.

use crate::program::{Builtin, Callee, ClauseId, Program};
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

impl Rule {
    /// The or-nodes that a goal has apart from those for clauses.
    pub fn ways_of(callee: Callee) -> impl ExactSizeIterator<Item = Self> {
        let count = match callee {
            Callee::Builtin(Builtin::Or | Builtin::Between) => 2,
            Callee::Builtin(_) | Callee::Ordered(_) => 1,
            Callee::Defined(_) | Callee::Undefined => 0,
        };
        [Way::First, Way::Second].into_iter().take(count).map(Self::Builtin)
    }

    /// The rule of a goal's or-node with a number, closed or not.
    pub fn numbered(program: &Program, callee: Callee, number: u32) -> Option<Self> {
        match callee {
            Callee::Defined(pred) => program.numbered(pred, number).map(Self::Clause),
            other => Self::ways_of(other).nth(number as usize),
        }
    }

    /// Its or-node's part of an address.
    pub fn number(self, program: &Program) -> u32 {
        match self {
            Self::Clause(id) => program.clause(id).number,
            other => u32::from(other == Self::Builtin(Way::Second)),
        }
    }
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
