//! Calling a goal that is data, throwing, and halting.

use super::arguments::name;
use crate::engine::prolog::native::{Call, Natives, Outcome, Reply};
use crate::engine::prolog::signal::{Signal, count};
use crate::program::{GrammarError, steadfast_grammar_body};
use crate::term::{Heap, Term, sym};

pub const NATIVES: Natives = &[
    ("throw", 1, throw),
    ("repeat", 0, |_| Ok(Outcome::More(1))),
    ("halt", 0, |_| Err(Signal::Halt(0))),
    ("halt", 1, halt),
    ("freeze", 2, freeze),
    ("$await", 2, await_any),
    ("$choices", 1, |call| call.equate(call.heap.arg(call.goal, 0), count(call.choices as usize))),
    ("$unsupported", 1, |call| {
        let what = name(call.heap, call.heap.arg(call.goal, 0))?;
        Err(Signal::unsupported(what.as_str()))
    }),
];

/// More prefixes than this mean a cyclic term.
const MOST_PREFIXES: usize = 64;

/// A term without the `Module:` before it. All predicates share one name space.
pub fn unqualified(heap: &Heap, term: Term) -> Term {
    let inner = |&term: &Term| heap.unpack(term, sym::COLON).map(|[_, inner]| inner);
    std::iter::successors(Some(heap.deref(term)), inner).take(MOST_PREFIXES).last().unwrap_or(term)
}

pub fn call(call: &mut Call) -> Reply {
    let heap = &mut *call.heap;
    let closure = unqualified(heap, heap.arg(call.goal, 0));
    let functor =
        heap.functor(closure).ok_or_else(|| Signal::wrong_type(heap, "callable", closure))?;
    if heap.header(call.goal).arity() == 1 {
        return Ok(Outcome::Run(closure));
    }
    let args: Vec<_> = heap.args(closure).chain(heap.args(call.goal).skip(1)).collect();
    Ok(Outcome::Run(heap.compound(functor.name(), &args)))
}

pub fn phrase(call: &mut Call) -> Reply {
    let (heap, nil) = (&mut *call.heap, Term::atom(sym::NIL));
    let (body, list) = (unqualified(heap, heap.arg(call.goal, 0)), heap.arg(call.goal, 1));
    let rest = heap.args(call.goal).nth(2).unwrap_or(nil);
    for end in [list, rest] {
        if !end.is_var() && end != nil && heap.unpack::<2>(end, sym::CONS).is_none() {
            return Err(Signal::wrong_type(heap, "list", end));
        }
    }
    steadfast_grammar_body(heap, body, list, rest).map(Outcome::Run).map_err(|error| match error {
        GrammarError::Unbound(_) => Signal::instantiation(),
        _ => Signal::wrong_type(heap, "callable", body),
    })
}

fn throw(call: &mut Call) -> Reply {
    let [ball] = call.args();
    Err(if ball.is_var() { Signal::instantiation() } else { Signal::Throw(ball) })
}

fn halt(call: &mut Call) -> Reply {
    let [status] = call.args();
    Err(status
        .as_small()
        .map_or_else(|| Signal::wrong_type(call.heap, "integer", status), Signal::Halt))
}

fn freeze(call: &mut Call) -> Reply {
    let [var, goal] = call.args();
    Ok(if var.is_var() { Outcome::Suspend(vec![var]) } else { Outcome::Run(goal) })
}

/// Calls a goal once any of a list of distinct variables is bound, to a value or to another of them.
fn await_any(call: &mut Call) -> Reply {
    let [vars, goal] = call.args();
    let unbound = call.heap.variables(vars).to_vec();
    let is_as_before = call.heap.elements(vars).take(unbound.len() + 1).eq(unbound.iter().copied());
    Ok(if is_as_before { Outcome::Suspend(unbound) } else { Outcome::Run(goal) })
}
