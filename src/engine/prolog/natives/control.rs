//! Calling a goal that is data, throwing, and halting.

use rustc_hash::FxHashMap;

use super::arguments::name;
use crate::engine::prolog::native::{Call, Natives, Outcome, Reply};
use crate::engine::prolog::signal::{Signal, count, unknown_procedure};
use crate::program::{GrammarError, steadfast_grammar_body};
use crate::term::{Functor, Heap, Term, sym};

pub const NATIVES: Natives = &[
    ("throw", 1, throw),
    ("repeat", 0, |_| Ok(Outcome::More(1))),
    ("halt", 0, |_| Err(Signal::Halt(0))),
    ("halt", 1, halt),
    ("freeze", 2, freeze),
    // Only `bagof/3` and its kin give it a meaning.
    ("^", 2, |call| Err(Signal::Throw(unknown_procedure(call.heap, call.heap.header(call.goal))))),
    ("$await", 2, await_any),
    ("$choices", 1, |call| call.equate(call.heap.arg(call.goal, 0), count(call.choices as usize))),
    ("$unsupported", 1, |call| {
        let what = name(call.heap, call.heap.arg(call.goal, 0))?;
        Err(Signal::unsupported(what.as_str()))
    }),
];

/// A body with up to this many control constructs is checked without a table of them.
const SMALL_BODY: usize = 32;
/// More prefixes than this mean a cyclic term.
const MOST_PREFIXES: usize = 64;

/// A term without the `Module:` before it. All predicates share one name space.
pub fn unqualified(heap: &Heap, term: Term) -> Term {
    let inner = |&term: &Term| heap.unpack(term, sym::COLON).map(|[_, inner]| inner);
    std::iter::successors(Some(heap.deref(term)), inner).take(MOST_PREFIXES).last().unwrap_or(term)
}

/// The functor of a control construct, whose arguments are goals.
fn joined(heap: &Heap, goal: Term) -> Option<Functor> {
    heap.functor(goal).filter(|functor| {
        matches!(
            (functor.name(), functor.arity()),
            (sym::COMMA | sym::SEMICOLON | sym::ARROW | sym::SOFT_ARROW, 2) | (sym::NOT, 1)
        )
    })
}

/// Whether a body is small and all its goals are callable. The budget bounds the recursion.
fn is_plain(heap: &Heap, body: Term, budget: &mut usize) -> bool {
    if joined(heap, body).is_none() || *budget == 0 {
        return *budget > 0 && heap.functor(body).is_some();
    }
    *budget -= 1;
    heap.args(body).all(|part| is_plain(heap, part, budget))
}

/// A body with `call(G)` for each goal that is a variable `G`, unless some goal is not callable.
pub fn checked_body(heap: &mut Heap, body: Term) -> Result<Term, Signal> {
    if is_plain(heap, body, &mut SMALL_BODY.clone()) {
        return Ok(body);
    }
    let (mut pending, mut done) = (vec![(body, false)], Vec::new());
    // `None` while its parts are being checked.
    let mut checked: FxHashMap<Term, Option<Term>> = FxHashMap::default();
    while let Some((goal, has_parts)) = pending.pop() {
        match joined(heap, goal) {
            Some(functor) if has_parts => {
                let parts = done.split_off(done.len() - functor.arity());
                let is_same = heap.args(goal).eq(parts.iter().copied());
                let whole = if is_same { goal } else { heap.compound(functor.name(), &parts) };
                checked.insert(goal, Some(whole));
                done.push(whole);
            }
            Some(_) if let Some(&known) = checked.get(&goal) => {
                let cyclic =
                    || Signal::formal(heap, "representation_error", &["acyclic_term"], &[]);
                done.push(known.ok_or_else(cyclic)?);
            }
            Some(_) => {
                checked.insert(goal, None);
                pending.push((goal, true));
                pending.extend(heap.args(goal).rev().map(|part| (part, false)));
            }
            None if goal.is_var() => done.push(heap.compound(sym::CALL, &[goal])),
            None if heap.functor(goal).is_some() => done.push(goal),
            None => return Err(Signal::wrong_type(heap, "callable", body)),
        }
    }
    Ok(done[0])
}

pub fn call(call: &mut Call) -> Reply {
    let heap = &mut *call.heap;
    let closure = unqualified(heap, heap.arg(call.goal, 0));
    let functor =
        heap.functor(closure).ok_or_else(|| Signal::wrong_type(heap, "callable", closure))?;
    if heap.header(call.goal).arity() == 1 {
        return checked_body(heap, closure).map(Outcome::Run);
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
