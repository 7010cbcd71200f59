//! The shape of a proof: a tree of rules, whose leaves may refer to equal goals anywhere.

use super::{Hypothesis, Rule};
use crate::program::LemmaId;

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

impl Step {
    pub fn lemma(self) -> Option<LemmaId> {
        if let Self::Apply(Rule::Hypothesis(Hypothesis::Lemma(id))) = self {
            Some(id)
        } else {
            None
        }
    }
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
    /// The lemma of each use.
    pub fn lemmas(&self) -> impl Iterator<Item = LemmaId> {
        self.moves.iter().filter_map(|made| made.step.lemma())
    }

    pub fn has_hypotheses(&self) -> bool {
        self.moves.iter().any(|made| matches!(made.step, Step::Apply(Rule::Hypothesis(_))))
    }

    /// Whether any goal refers to another. Without that, a proof is a finite tree.
    pub fn has_references(&self) -> bool {
        self.moves.iter().any(|made| matches!(made.step, Step::Refer(_)))
    }
}
