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
    match unifier.body {
        Body::Goals(goals) if goals.is_empty() => Goals::new(),
        Body::Goals(goals) => Goals::from_slice(&goals),
        Body::Clause(id) => {
            let (body, mut goals) = (program.body(program.clause(id)), Goals::new());
            body.iter().for_each(|goal| goals.push(goal.build(heap, registers)));
            goals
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
pub fn transition(
    program: &Program,
    heap: &mut Heap,
    registers: &mut Registers,
    unifier: Unifier,
) -> Goals {
    heap.commit(unifier.mark);
    rewrite(program, heap, registers, unifier)
}
