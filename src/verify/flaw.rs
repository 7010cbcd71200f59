//! Why a claim was not accepted.

use crate::evidence::NodeId;
use crate::logic::order::Ordered;
use crate::term::indicator;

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
    #[error("the local variables at node {} have other values than the first solution gives", .0.0)]
    OtherValues(NodeId),
    #[error("the solution of the condition at node {} is not shown to be the first", .0.0)]
    NotFirst(NodeId),
    #[error("the search for the test at node {} takes a step that does not apply", .0.0)]
    WrongSearch(NodeId),
    #[error("the test at node {} rests on the occurs check, but the run can tie a cycle", .0.0)]
    OccursCheck(NodeId),
    #[error("node {} refers to a goal that the proof does not have", .0.0)]
    NoTarget(NodeId),
    #[error("node {} refers to a different goal", .0.0)]
    UnequalGoals(NodeId),
    #[error("a cycle runs through node {}, which is not coinductive, and has no recurrent goal", .0.0)]
    InductiveCycle(NodeId),
    #[error("a cycle through node {} passes no clause", .0.0)]
    EmptyCycle(NodeId),
    #[error("node {} is a loop, which an observation may not have", .0.0)]
    ObservedLoop(NodeId),
    #[error("node {} is left unproved, as only an observation may", .0.0)]
    Unproved(NodeId),
    #[error("the observation stops at node {}, which is not coinductive", .0.0)]
    InductiveStop(NodeId),
    #[error("the observation stops at node {}, short of depth {}", .0.0, .1)]
    EarlyStop(NodeId, u32),
    #[error("the observation stops at node {}, which has no open or-node", .0.0)]
    DeadStop(NodeId),
    #[error("the checker could not settle the negation or condition at node {}", .0.0)]
    Unsettled(NodeId),
    #[error("in Prolog's order {} may come first", indicator(.0.functor))]
    Ordered(Ordered),
    #[error("node {} is not an instance of the lemma or premise that it uses", .0.0)]
    WrongUse(NodeId),
    #[error("a rigid variable is bound, or equal to another")]
    BoundRigid,
    #[error("a lemma that is used has no proof")]
    NoCertificate,
    #[error("the tables do not show that there is no answer")]
    Unrefuted,
    #[error("the check was stopped")]
    Stopped,
}

pub(super) fn require(holds: bool, flaw: Flaw) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(flaw) }
}

impl Flaw {
    /// Whether the check came to no conclusion, rather than finding the proof wrong.
    pub fn is_undecided(&self) -> bool {
        matches!(self, Self::Unsettled(_) | Self::Stopped)
    }
}
