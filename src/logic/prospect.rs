//! What the heads of its clauses leave open for a goal.

use super::builtin::{Outcome, examine};
use crate::program::{Callee, ClauseId, Program, Registers};
use crate::term::{Heap, Occurs, Term};

/// Whether a goal can take a step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prospect {
    Possible,
    /// It cannot, whatever is bound later.
    Dead,
    /// Reaching it is an error.
    Faulty,
}

pub fn prospect(
    program: &Program,
    heap: &mut Heap,
    registers: &mut Registers,
    (goal, callee): (Term, Callee),
) -> Prospect {
    let possible = match callee {
        // Without the occurs check this covers loops too: an ancestor fits some head.
        Callee::Defined(pred) => program.clauses_for(pred, heap, goal, registers).any(|id| {
            heap.add_work(1);
            heap.trial(|heap| program.clause(id).unify_head(heap, registers, Occurs::Allow))
        }),
        Callee::Undefined => false,
        Callee::Ordered(_) => return Prospect::Faulty,
        Callee::Builtin(builtin) => {
            return heap.trial(|heap| match examine(builtin, heap, goal, program.flags) {
                Outcome::Fail => Prospect::Dead,
                Outcome::Fault(_) => Prospect::Faulty,
                _ if builtin.is_control() && program.mentions_unsupported(heap, goal) => {
                    Prospect::Faulty
                }
                Outcome::Ways(only, None)
                    if only.equation.is_some_and(|(a, b)| !heap.unify(a, b, Occurs::Allow)) =>
                {
                    Prospect::Dead
                }
                _ => Prospect::Possible,
            });
        }
    };
    if possible { Prospect::Possible } else { Prospect::Dead }
}

/// Whether the occurs check alone keeps a clause's head from the goal in the registers.
pub fn is_refused(
    program: &Program,
    heap: &mut Heap,
    registers: &mut Registers,
    clause: ClauseId,
) -> bool {
    let mut fits =
        |occurs| heap.trial(|heap| program.clause(clause).unify_head(heap, registers, occurs));
    !fits(Occurs::Check) && fits(Occurs::Allow)
}
