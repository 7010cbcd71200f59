//! Where unification fails, and so why a goal has no way forward.

use crate::evidence::{Cause, Clash, Rule, Way};
use crate::program::{Builtin, Callee, Program};
use crate::term::{Copier, Heap, Mismatch, Occurs, Term};

/// How far to look for the place of a clash.
pub const MISMATCH_PAIRS: usize = 500;
const LISTED_CLAUSES: usize = 12;

/// Where a goal fails to unify with a clause's head, or the sides of an `=` with each other.
/// It leaves bindings behind, to print the place by.
pub fn clash(program: &Program, heap: &mut Heap, goal: Term, rule: Rule) -> Option<Mismatch> {
    match rule {
        Rule::Clause(id) => {
            let head = Copier::default().rename(heap, program.clause(id).head);
            heap.mismatch(goal, head, Occurs::Check, MISMATCH_PAIRS)
        }
        _ if program.callee(heap, goal) == Some(Callee::Builtin(Builtin::Unify)) => {
            let occurs = if program.flags.occurs_check { Occurs::Check } else { Occurs::Allow };
            heap.mismatch(heap.arg(goal, 0), heap.arg(goal, 1), occurs, MISMATCH_PAIRS)
        }
        Rule::Builtin(_) | Rule::Hypothesis(_) => None,
    }
}

/// The same place as a value. Nothing stays bound.
pub fn kept_clash(program: &Program, heap: &mut Heap, goal: Term, rule: Rule) -> Option<Clash> {
    heap.trail_up_to(None);
    let mark = heap.mark();
    let place = clash(program, heap, goal, rule);
    let bindings = heap.release(mark);
    place.map(|place| Clash { place, bindings })
}

/// Why a goal that failed did so, or `None` if a head does unify with it. Nothing stays bound.
pub fn cause_of_failure(program: &Program, heap: &mut Heap, goal: Term) -> Option<Cause> {
    Some(match program.callee(heap, goal) {
        Some(Callee::Defined(pred)) => {
            let clauses = &program.predicate(pred).clauses;
            let mut listed = Vec::new();
            for &id in clauses.iter().take(LISTED_CLAUSES) {
                let head = Copier::default().rename(heap, program.clause(id).head);
                if heap.unifiable(goal, head, Occurs::Check) {
                    return None;
                }
                listed.push((id, kept_clash(program, heap, goal, Rule::Clause(id))));
            }
            Cause::Heads { others: clauses.len() - listed.len(), listed }
        }
        Some(Callee::Undefined) | None => Cause::Undefined,
        Some(_) => Cause::False(kept_clash(program, heap, goal, Rule::Builtin(Way::First))),
    })
}
