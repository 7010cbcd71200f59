//! Loops, and the rule for the cycles of a proof.
//!
//! The paper (arXiv:1511.07865) announces loop detection without a definition. Here, a *loop*
//! closes a goal against an ancestor that it unifies with, without the occurs check. A proof is
//! then a finite graph, and every cycle in it must pass through a clause of the program, and either
//! have a recurrent goal or have only coinductive goals.

use crate::program::{Callee, Marking};
use crate::term::{Heap, Occurs, Term};

/// Unifies a goal with its ancestor, which may tie a cyclic term.
pub fn close(heap: &mut Heap, goal: Term, ancestor: Term) -> bool {
    heap.unify(goal, ancestor, Occurs::Note)
}

/// Whether a cycle through a goal needs a recurrent goal. A control construct only passes goals
/// on, so it does not count.
pub fn is_inductive(marking: &Marking, callee: Callee) -> bool {
    !marking.lets_loops_through(callee)
}
