//! Testing terms, taking them apart and building them.

use super::arguments::{
    NIL, fresh_variables, give_list, integer, is_compound, list, name, natural, optional_natural,
};
use crate::engine::prolog::native::{Call, Natives, Outcome, Reply};
use crate::engine::prolog::signal::{Signal, count};
use crate::term::{Heap, Number, Occurs, Symbol, Term, sym};

pub const NATIVES: Natives = &[
    ("var", 1, |call| test(call, |_, term| term.is_var())),
    ("nonvar", 1, |call| test(call, |_, term| !term.is_var())),
    ("callable", 1, |call| test(call, |heap, term| term != NIL && heap.functor(term).is_some())),
    ("is_list", 1, |call| test(call, |heap, term| heap.skip_list(term).1 == NIL)),
    ("ground", 1, |call| test(call, |heap, term| heap.variables(term).is_empty())),
    ("cyclic_term", 1, |call| test(call, |heap, term| heap.is_cyclic(term))),
    ("acyclic_term", 1, |call| test(call, |heap, term| !heap.is_cyclic(term))),
    ("rational", 1, |call| {
        test(call, |heap, it| matches!(heap.as_number(it), Some(Number::Int(_) | Number::Big(_))))
    }),
    ("functor", 3, functor),
    ("arg", 3, arg),
    ("=..", 2, univ),
    ("copy_term", 2, copy_term),
    ("duplicate_term", 2, copy_term),
    ("copy_term_nat", 2, copy_plainly),
    ("term_variables", 2, term_variables),
    ("term_variables", 3, term_variables),
    ("numbervars", 3, numbervars),
    ("unify_with_occurs_check", 2, |call| {
        let [a, b] = call.args();
        Ok(call.heap.unify(a, b, Occurs::Check).into())
    }),
    ("=@=", 2, |call| Ok(are_variants(call)?.into())),
    ("\\=@=", 2, |call| Ok((!are_variants(call)?).into())),
    ("subsumes_term", 2, subsumes_term),
    ("unifiable", 3, unifiable),
];

fn test(call: &mut Call, holds: impl Fn(&mut Heap, Term) -> bool) -> Reply {
    let [term] = call.args();
    Ok(holds(call.heap, term).into())
}

/// A term's name, which for a constant is itself, and its arguments.
fn parts(heap: &Heap, term: Term) -> (Term, usize) {
    heap.functor(term).map_or((term, 0), |functor| (Term::atom(functor.name()), functor.arity()))
}

fn build(heap: &mut Heap, head: Term, args: &[Term]) -> Result<Term, Signal> {
    if !args.is_empty() {
        name(heap, head).map(|name| heap.compound(name, args))
    } else if head.is_var() || is_compound(heap, head) {
        Err(Signal::wrong_type(heap, "atomic", head))
    } else {
        Ok(head)
    }
}

fn functor(call: &mut Call) -> Reply {
    let [term, head, arity] = call.args();
    if !term.is_var() {
        let (name, found) = parts(call.heap, term);
        return Ok((call.unify(head, name) && call.unify(arity, count(found))).into());
    }
    build(call.heap, head, &[])?;
    let arity = natural(call.heap, arity)?;
    let args = fresh_variables(call, arity)?;
    let built = build(call.heap, head, &args)?;
    call.equate(term, built)
}

fn arg(call: &mut Call) -> Reply {
    let [number, term, value] = call.args();
    if !is_compound(call.heap, term) {
        return Err(Signal::wrong_type(call.heap, "compound", term));
    }
    let arity = call.heap.header(term).arity();
    match optional_natural(call.heap, number)? {
        Some(at) if at == 0 || at > arity => Ok(Outcome::Fail),
        Some(at) => call.equate(value, call.heap.arg(term, at - 1)),
        None => call.each(arity as u64, |call, at| {
            call.unify(value, call.heap.arg(term, at as usize))
                && call.unify(number, count(at as usize + 1))
        }),
    }
}

fn univ(call: &mut Call) -> Reply {
    let [term, listed] = call.args();
    if term.is_var() {
        let items = list(call.heap, listed)?;
        let Some((&head, args)) = items.split_first() else {
            return Err(Signal::domain(call.heap, "non_empty_list", listed));
        };
        let built = build(call.heap, head, args)?;
        return call.equate(term, built);
    } else if !listed.is_var() && listed != NIL && call.heap.skip_list(listed).0 == 0 {
        return Err(Signal::wrong_type(call.heap, "list", listed));
    }
    let (head, arity) = parts(call.heap, term);
    let items: Vec<_> = [head].into_iter().chain(call.heap.args(term).take(arity)).collect();
    give_list(call, listed, &items)
}

fn copy_term(call: &mut Call) -> Reply {
    call.check_copyable(call.heap.arg(call.goal, 0))?;
    copy_plainly(call)
}

fn copy_plainly(call: &mut Call) -> Reply {
    let ([term, result], mark) = (call.args(), call.heap.mark());
    let copy = call.heap.renamed(term);
    call.heap.add_work(call.heap.size_since(mark) as u64);
    call.equate(result, copy)
}

fn term_variables(call: &mut Call) -> Reply {
    let ([term, result], end) = (call.args(), call.heap.args(call.goal).nth(2));
    let vars = call.heap.variables(term).to_vec();
    let list = call.heap.list(&vars, end.unwrap_or(NIL));
    call.equate(result, list)
}

fn numbervars(call: &mut Call) -> Reply {
    let [term, start, end] = call.args();
    call.check_copyable(term)?;
    let (mut next, wrapper) = (integer(call.heap, start)?, Symbol::new("$VAR"));
    for var in call.heap.variables(term).to_vec() {
        let number = call.heap.number(&Number::Int(next));
        let numbered = call.heap.compound(wrapper, &[number]);
        call.heap.bind(var, numbered);
        next = next.saturating_add(1);
    }
    let next = call.heap.number(&Number::Int(next));
    call.equate(end, next)
}

fn are_variants(call: &mut Call) -> Result<bool, Signal> {
    let [a, b] = call.args();
    call.check_copyable(call.goal)?;
    Ok(call.heap.is_instance(a, b) && call.heap.is_instance(b, a))
}

fn subsumes_term(call: &mut Call) -> Reply {
    let [general, specific] = call.args();
    let vars = call.heap.variables(specific).to_vec();
    let mut fixed = vars.into_iter().map(|var| (var, var)).collect();
    Ok(call.heap.matches(general, specific, &mut fixed).into())
}

/// The bindings that would unify two terms, newest first.
fn unifiable(call: &mut Call) -> Reply {
    let ([a, b, result], mark) = (call.args(), call.heap.mark());
    if !call.unify(a, b) {
        return Ok(Outcome::Fail);
    }
    let bindings = call.heap.release(mark).into_iter().rev();
    let equations: Vec<_> =
        bindings.map(|(var, value)| call.heap.compound(sym::EQUALS, &[var, value])).collect();
    give_list(call, result, &equations)
}
