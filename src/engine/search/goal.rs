//! What search keeps on the core's stacks: goals, suspended goals and alternatives.

use crate::engine::ancestors::{Depth, Lineage};
use crate::evidence::NodeId;
use crate::program::{Callee, Candidates, ClauseId, PredId, Program, Registers};
use crate::term::{Functor, Heap, Term};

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

    /// That of the children of an inductive goal that gets no frame.
    #[inline]
    pub fn disconnected(self) -> Self {
        Self { lineage: self.lineage.disconnected(), ..self }
    }

    /// That of a later goal of the same body. Numbers may wrap in a run that records nothing.
    #[inline]
    pub fn after(self, goals: u32) -> Self {
        Self { node: NodeId(self.node.0.wrapping_add(goals)), ..self }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// On the list of goals to do it may be a closure. [`Goal::built`] gives the goal itself.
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

    /// With the goal in place of a closure. It may overwrite the registers.
    #[inline]
    pub fn built(self, program: &Program, heap: &mut Heap, registers: &mut Registers) -> Self {
        let deferred = program.resume(heap, self.term, registers);
        Self { term: deferred.map_or(self.term, |goal| goal.build(heap, registers)), ..self }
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
