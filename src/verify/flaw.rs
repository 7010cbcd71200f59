//! Why a proof was not accepted.

use crate::evidence::{Evidence, NodeId};

#[derive(Clone, Copy, PartialEq, Eq, Debug, thiserror::Error)]
pub enum Flaw {
    #[error("the moves do not bring as many goals as the proof lists")]
    Miscounted,
    #[error("node {} has a move before any move has brought it", .0.0)]
    EarlyMove(NodeId),
    #[error("node {} has two moves", .0.0)]
    SecondMove(NodeId),
    #[error("node {} has no move", .0.0)]
    NoMove(NodeId),
    #[error("the proof's first goals are not the query")]
    OtherQuery,
    #[error("node {} has a rule that does not apply to its goal", .0.0)]
    WrongRule(NodeId),
    #[error("node {} and its children are not an instance of its clause", .0.0)]
    NotAnInstance(NodeId),
    #[error("the children of node {} are not the goals that it passes on", .0.0)]
    OtherChildren(NodeId),
    #[error("the built-in goal at node {} does not hold", .0.0)]
    Untrue(NodeId),
    #[error("node {} takes a goal to have no solution, but it has one", .0.0)]
    HasSolution(NodeId),
    #[error("the condition at node {} does not hold as it stands", .0.0)]
    UnprovedCondition(NodeId),
    #[error("the loop at node {} does not close on one of its ancestors", .0.0)]
    NotAnAncestor(NodeId),
    #[error("the loop at node {} closes on a different goal", .0.0)]
    UnequalLoop(NodeId),
    #[error("the loop at node {} runs through a goal that is not coinductive", .0.0)]
    InductiveLoop(NodeId),
    #[error("the loop at node {} is not guarded, so the proof is only circular", .0.0)]
    Unguarded(NodeId),
    #[error("node {} is a loop, which `{}` does not allow", .0.0, .1.word())]
    UnclaimedLoop(NodeId, Evidence),
    #[error("the claim speaks of loops, but the proof has none")]
    NoLoop,
    #[error("node {} is left unproved, which `{}` does not allow", .0.0, .1.word())]
    UnclaimedStop(NodeId, Evidence),
    #[error("the observation stops at node {}, which is not coinductive", .0.0)]
    InductiveStop(NodeId),
    #[error("the observation stops at node {}, short of depth {}", .0.0, .1)]
    EarlyStop(NodeId, u32),
    #[error("the observation stops at node {}, which has no open or-node", .0.0)]
    DeadStop(NodeId),
    #[error("the checker could not settle the negation or condition at node {}", .0.0)]
    Unsettled(NodeId),
    #[error("the check was stopped")]
    Stopped,
}

impl Flaw {
    /// Whether the check came to no conclusion, rather than finding the proof wrong.
    pub fn is_undecided(&self) -> bool {
        matches!(self, Self::Unsettled(_) | Self::Stopped)
    }
}
