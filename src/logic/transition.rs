//! The ways to go on from a [`Unifier`]: the paper's reductions (section 2) and its tree
//! transitions (section 3). Each gives the goals of the clause's body.

use smallvec::SmallVec;

use super::matching::{Body, Unifier};
use crate::program::{Program, Registers};
use crate::term::{Heap, Term};

pub type Goals = SmallVec<[Term; 4]>;

/// *SLD-resolution reduction*: the body under the unifier, whose bindings stay on the trail.
#[inline]
pub fn resolve(
    program: &Program,
    heap: &mut Heap,
    registers: &mut Registers,
    unifier: Unifier,
) -> Goals {
    let mut goals = Goals::new();
    build_body(program, heap, registers, &unifier, |goal| goals.push(goal));
    goals
}

/// The same, for a caller that has its own place for the goals.
#[inline(always)]
pub fn build_body(
    program: &Program,
    heap: &mut Heap,
    registers: &mut Registers,
    unifier: &Unifier,
    mut add: impl FnMut(Term),
) {
    match unifier.body {
        Body::Goals(ref goals) => goals.iter().copied().for_each(add),
        Body::Clause(id) => {
            for goal in program.body(program.clause(id)) {
                add(goal.build(heap, registers));
            }
        }
    }
}

/// *Rewriting reduction*: resolution by a matcher, which changes no other goal. A *rewriting tree*
/// holds everything that these derive.
#[inline]
pub fn rewrite(
    program: &Program,
    heap: &mut Heap,
    registers: &mut Registers,
    matcher: Unifier,
) -> Goals {
    debug_assert!(matcher.is_matcher(heap));
    resolve(program, heap, registers, matcher)
}

/// *Tree transition*: applies the unifier's *external resolvent* to every term, from the heap's
/// present time on. After that the head matches its goal, and so rewrites it.
#[inline]
pub fn transition(
    program: &Program,
    heap: &mut Heap,
    registers: &mut Registers,
    unifier: &Unifier,
    add: impl FnMut(Term),
) {
    heap.commit(unifier.mark);
    debug_assert!(unifier.is_matcher(heap));
    build_body(program, heap, registers, unifier, add);
}
