//! What search keeps on the core's stacks: goals, suspended goals and alternatives.

use crate::engine::ancestors::{Depth, Lineage};
use crate::evidence::NodeId;
use crate::program::{Callee, Candidates, ClauseId, PredId};
use crate::term::{Functor, Term};

/// Where a goal stands in the proof.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub lineage: Lineage,
    pub node: NodeId,
    /// The nearest of the program's own clauses above it.
    pub site: Option<ClauseId>,
}

impl Context {
    pub const QUERY: Self = Self { lineage: Lineage::ROOT, node: NodeId(0), site: None };

    /// That of a later goal of the same body. Numbers may wrap in a run that records nothing.
    #[inline]
    pub fn after(self, goals: u32) -> Self {
        Self { node: NodeId(self.node.0.wrapping_add(goals)), ..self }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub term: Term,
    pub callee: Callee,
    pub context: Context,
    pub has_waited: bool,
}

impl Goal {
    #[inline]
    pub fn new(term: Term, callee: Callee, context: Context) -> Self {
        Self { term, callee, context, has_waited: false }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Suspension {
    pub goal: Goal,
    pub reason: Reason,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    /// It is built in, and too little is bound.
    Unbound,
    /// Likewise, but it is this test, which Prolog would have decided at once, as shown.
    Test(Functor, bool),
    /// The head of this clause fits only once a cycle has been tied.
    Refused(ClauseId),
}

/// What to try on coming back to a choice point.
#[derive(Clone, Copy)]
pub(super) enum Alternative {
    /// The goal's arguments come back in the registers.
    Clauses {
        pred: PredId,
        context: Context,
        rest: Candidates,
    },
    /// Loops against ancestors less deep than `below`, and then the clauses.
    Loops {
        goal: Goal,
        below: Depth,
    },
    Unfold(Goal),
    SecondWay(Goal),
    /// Waiting for a cycle that would let this clause fit.
    Postpone(Goal, ClauseId),
}
