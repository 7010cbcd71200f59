//! Loops, and the rule for the cycles of a proof.
//!
//! The paper (arXiv:1511.07865) announces loop detection without a definition. Here, a *loop*
//! closes a goal against an ancestor that it unifies with, without the occurs check. A proof is
//! then a finite graph, and every cycle in it must pass through a clause of the program, and either
//! have a recurrent goal or have only coinductive goals.

use rustc_hash::FxHashSet;

use crate::program::{Callee, Marked, Marking, PredId, Program};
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

/// The cycle rule, for the goals of one cycle.
pub fn allows_cycle(marking: &Marking, goals: impl IntoIterator<Item = Callee>) -> bool {
    let mut has_inductive = false;
    for callee in goals {
        if marking.of_callee(callee) == Marked::Recurrent {
            return true;
        }
        has_inductive |= is_inductive(marking, callee);
    }
    !has_inductive
}

/// A coinductive predicate that is not recurrent, with an inductive one in its cycle of calls.
/// SWI-Prolog and Logtalk would let a loop of the first run through the second.
pub fn hindered_loop(
    program: &Program,
    marking: &Marking,
    preds: impl IntoIterator<Item = PredId>,
) -> Option<(PredId, PredId)> {
    let mut seen = FxHashSet::default();
    preds.into_iter().filter(|&pred| marking.of(pred) == Marked::Coinductive).find_map(|pred| {
        let component = Some(program.predicate(pred).component).filter(|&it| seen.insert(it))?;
        let members = program.members(component);
        let marked = |marked| members.iter().copied().filter(move |&it| marking.of(it) == marked);
        let helper =
            marked(Marked::Inductive).min_by_key(|&it| program.predicate(it).from_library)?;
        marked(Marked::Recurrent).next().is_none().then_some((pred, helper))
    })
}
