//! Observations: finite views of infinite computations.
//!
//! The paper (arXiv:1511.07865) announces them without a definition. Here, an *observation of
//! depth N* is a proof without loops that may stop at coinductive goals, if each has at least N
//! coinductive ancestors and still has an open or-node.

use crate::program::{Callee, Program, Registers};
use crate::term::{Heap, Occurs, Term};

/// Whether a stop lies deep enough for an observation of some depth.
pub fn is_deep_enough(coinductive_ancestors: u32, depth: u32) -> bool {
    coinductive_ancestors >= depth
}

/// Whether some head unifies with a goal but does not match it, so that a transition can go on.
pub fn has_open_or_node(
    program: &Program,
    heap: &mut Heap,
    registers: &mut Registers,
    (goal, callee): (Term, Callee),
) -> bool {
    let Callee::Defined(pred) = callee else { return false };
    program.clauses_for(pred, heap, heap.deref(goal), registers).any(|id| {
        heap.add_work(1);
        heap.trial(|heap| {
            let mark = heap.mark();
            program.clause(id).unify_head(heap, registers, Occurs::Check)
                && heap.bound_since(mark).next().is_some()
        })
    })
}
