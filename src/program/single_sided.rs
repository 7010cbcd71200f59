//! Translating `Head, Guard => Body` rules, whose heads match a goal and never bind it.

use rustc_hash::FxHashMap;

use super::body::{conjunction, conjuncts, unqualified};
use crate::term::{Functor, Heap, Symbol, Term, sym};

/// The clause for `left => body`: `p(f(X), Y) => b` is
/// `p(A, Y) :- subsumes_term(f(X), A), f(X) = A, !, b`.
pub(super) fn rule(heap: &mut Heap, left: Term, body: Term) -> Option<Term> {
    let parts = conjuncts(heap, left)?;
    let (head, mut guard) = (unqualified(heap, parts[0]), &parts[1..]);
    let name = heap.functor(head)?.name();
    let mut args: Vec<_> = heap.args(head).collect();
    let mut counts: FxHashMap<Term, usize> = FxHashMap::default();
    for &arg in &args {
        heap.variables(arg).iter().for_each(|&var| *counts.entry(var).or_default() += 1);
    }
    let (mut patterns, mut values) = (Vec::new(), Vec::new());
    for arg in args.iter_mut().filter(|arg| counts.get(arg) != Some(&1)) {
        patterns.push(*arg);
        *arg = heap.var(Symbol::new(&format!("A{}", values.len())));
        values.push(*arg);
    }
    let mut goals = Vec::new();
    if !patterns.is_empty() {
        let sides = [patterns, values].map(|side| match side[..] {
            [only] => only,
            _ => heap.list(&side, Term::atom(sym::NIL)),
        });
        goals.extend(matching(heap, sides));
    }
    // SWI-Prolog takes `Argument = Pattern` at the start of a guard as part of the head.
    while let Some((&first, rest)) = guard.split_first() {
        let is_argument = |side: Term| side.is_var() && args.contains(&side);
        match heap.unpack(first, sym::EQUALS) {
            Some([a, b]) if is_argument(a) && !b.is_var() => goals.extend(matching(heap, [b, a])),
            Some([a, b]) if is_argument(b) && !a.is_var() => goals.extend(matching(heap, [a, b])),
            _ if first == Term::atom(sym::TRUE) => {}
            _ => break,
        }
        guard = rest;
    }
    goals.extend(guard.iter().chain(&[Term::atom(sym::CUT), body]));
    let sides = [heap.compound(name, &args), conjunction(heap, &goals)];
    Some(heap.compound(sym::NECK, &sides))
}

fn matching(heap: &mut Heap, pattern_and_value: [Term; 2]) -> [Term; 2] {
    [Symbol::new("subsumes_term"), sym::EQUALS].map(|name| heap.compound(name, &pattern_and_value))
}

/// The clause that follows a predicate's rules, and throws when none of them has matched.
pub(super) fn no_match(heap: &mut Heap, functor: Functor) -> Term {
    let args: Vec<_> =
        (0..functor.arity()).map(|at| heap.var(Symbol::new(&format!("A{at}")))).collect();
    let head = heap.compound(functor.name(), &args);
    let (arity, message) = (Term::small(args.len() as i64), heap.var(sym::ANONYMOUS));
    let mut build = |name, args: &[Term]| heap.compound(Symbol::new(name), args);
    let indicator =
        build("/", &[Term::atom(functor.name()), arity.expect("an arity fits in a word")]);
    let formal = build("existence_error", &[Term::atom(Symbol::new("matching_rule")), head]);
    let context = build("context", &[indicator, message]);
    let error = build("error", &[formal, context]);
    let throw = build("throw", &[error]);
    build(":-", &[head, throw])
}
