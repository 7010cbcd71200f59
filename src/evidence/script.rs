//! Searches as data. A negation or a condition rests on a whole search, not on one proof, so an
//! engine writes down what it did and the checker does it again.

use super::{NodeId, Rule, Tabulation};

/// What a search does next on the branch in hand. It names no terms and no clauses: the checker
/// works out every branch of a goal for itself, so a script cannot leave one out.
///
/// Goals are numbered along the branch, as in a [`Skeleton`](super::Skeleton).
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Action {
    /// Tries each clause or way of the first goal in turn. The script goes on with each branch.
    /// For a negation or a condition, it first goes on with the search of the test.
    Resolve,
    /// Closes the first goal on this ancestor. After that branch, the goal is first again.
    Loop(NodeId),
    /// Ends the branch, since the first goal is identical to this ancestor.
    Repeat(NodeId),
    /// Ends the branch, since this later goal has no way forward.
    Dead(NodeId),
    /// Sets the first goal aside.
    Suspend,
    /// Makes a goal that was set aside the first.
    Resume(NodeId),
    /// Ends the branch for no reason. The search can still find a solution, but refutes nothing.
    Abandon,
    /// Ends the search at a solution. The branch is then that solution's proof.
    Accept,
}

/// A depth-first search, which ends at a solution or when no branch is left.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Script(pub Vec<Action>);

/// What an engine gives in support of a search's result.
#[derive(Clone, Debug)]
pub enum Account {
    Script(Script),
    Tables(Box<Tabulation>),
}

/// What a claim needs a search for.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Obligation {
    /// The test of the negation or condition at a node, under the proof's bindings.
    Test(NodeId),
    /// The same test, under the bindings that Prolog would call it with.
    TestAsCalled(NodeId),
    /// An or-node that Prolog tries before the proof's own must lead to no ordered goal.
    Earlier(NodeId, Rule),
    /// Prolog must come to a failure before it comes to an ordered goal.
    Failure,
}
