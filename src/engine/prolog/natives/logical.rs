//! The logic's own built-in goals, made to act at once where the logic would have them wait.

use super::{arithmetic, control};
use crate::engine::prolog::native::{Call, Native, Outcome};
use crate::engine::prolog::signal::Signal;
use crate::logic::builtin::{self, examine};
use crate::program::{Builtin, Callee, without_locals};
use crate::term::{Heap, Term, sym};

/// How to run a goal without its wrapper, unless it is `;`, `->` or `\+`, which the machine runs.
pub fn logical(heap: &Heap, builtin: Builtin, goal: Term) -> Option<Native> {
    Some(match builtin {
        Builtin::True => |_| Ok(Outcome::Succeed),
        Builtin::Fail => |_| Ok(Outcome::Fail),
        Builtin::Unify => |call| {
            let [a, b] = call.args();
            call.equate(a, b)
        },
        Builtin::Same => |call| Ok(identical(call).into()),
        Builtin::Differ => match heap.header(goal).name() {
            sym::NOT_UNIFIABLE => not_unifiable,
            sym::NOT_IDENTICAL => |call| Ok((!identical(call)).into()),
            _ => dif,
        },
        Builtin::Type(_) => |call| Ok(matches!(settle(call), builtin::Outcome::Ways(..)).into()),
        Builtin::Is => arithmetic::is,
        Builtin::Compare(_) => arithmetic::compare,
        Builtin::Succ => arithmetic::succ,
        Builtin::Between => arithmetic::between,
        Builtin::Call => control::call,
        Builtin::Phrase => control::phrase,
        Builtin::Or | Builtin::IfThen | Builtin::Not => return None,
    })
}

/// Whether a goal gives a verdict in Prolog's order even where the logic would have it wait.
pub fn may_settle_early(heap: &Heap, builtin: Builtin, goal: Term) -> bool {
    match builtin {
        Builtin::Differ => {
            let name = heap.header(without_locals(heap, goal).0).name();
            matches!(name, sym::NOT_UNIFIABLE | sym::NOT_IDENTICAL)
        }
        other => matches!(other, Builtin::Same | Builtin::Type(_)),
    }
}

/// What the logic makes of the goal.
fn settle(call: &mut Call) -> builtin::Outcome {
    match call.program.callee(call.heap, call.goal) {
        Some(Callee::Builtin(builtin)) => {
            examine(builtin, call.heap, call.goal, Default::default())
        }
        _ => builtin::Outcome::Fail,
    }
}

fn identical(call: &Call) -> bool {
    let [a, b] = call.args();
    call.heap.identical(a, b)
}

fn not_unifiable(call: &mut Call) -> Result<Outcome, Signal> {
    let sides = call.args::<2>();
    if call.is_awaited.is_some() {
        // The goals that the unification would wake have a say.
        let equation = call.heap.compound(sym::EQUALS, &sides);
        return Ok(Outcome::Run(call.heap.compound(sym::NOT, &[equation])));
    }
    Ok((!call.heap.unifiable(sides[0], sides[1], call.world.occurs)).into())
}

fn dif(call: &mut Call) -> Result<Outcome, Signal> {
    Ok(match settle(call) {
        builtin::Outcome::Wait(vars) => Outcome::Suspend(vars.into_vec()),
        settled => matches!(settled, builtin::Outcome::Ways(..)).into(),
    })
}
