//! What Prolog makes of a test that strew lets wait.

use crate::program::{Builtin, Callee, Program, without_locals};
use crate::term::{Functor, Heap, Term, sym};

/// The test in a waiting goal, and whether Prolog would find it true at once.
pub(super) fn eager_verdict(program: &Program, heap: &Heap, goal: Term) -> Option<(Functor, bool)> {
    let (mut test, _) = without_locals(heap, goal);
    let left = heap.unpack(test, sym::SEMICOLON).map_or(test, |[left, _]| left);
    if let Some([condition, _]) = heap.unpack(left, sym::ARROW) {
        (test, _) = without_locals(heap, condition);
    }
    let functor = heap.functor(test)?;
    match (program.lookup(functor), functor.name().as_str()) {
        (_, "dif") => None,
        (Callee::Builtin(Builtin::Differ), "\\==") => Some((functor, true)),
        (Callee::Builtin(Builtin::Differ | Builtin::Same | Builtin::Type(_) | Builtin::Not), _) => {
            Some((functor, false))
        }
        _ => None,
    }
}

/// Whether a goal is an if-then-else, and so does not fail just because its test does.
pub(super) fn is_conditional(callee: Callee) -> bool {
    matches!(callee, Callee::Builtin(Builtin::Or | Builtin::IfThen))
}
