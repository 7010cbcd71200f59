//! What a built-in goal comes to under the current bindings.
//!
//! Every outcome but waiting survives all later substitutions, so search and the tree can both
//! act on it for good.

mod outcome;

use num_bigint::BigInt;
use smallvec::smallvec;

use outcome::MOST_GOALS;
pub use outcome::{Branch, Fault, Outcome, Question, Reply, Terms, binds_only};

use crate::evidence::Way;
use crate::program::{
    Builtin, Flags, GrammarError, conjuncts, conjuncts_within, grammar_body, without_locals,
};
use crate::term::{ArithError, Heap, Number, Occurs, Symbol, Term, compare_numbers, evaluate, sym};

/// Settles a resolved built-in goal as far as it can be without searching. It binds nothing.
pub fn examine(builtin: Builtin, heap: &mut Heap, goal: Term, flags: Flags) -> Outcome {
    let (goal, locals) = without_locals(heap, goal);
    let locals =
        locals.map_or_else(Vec::new, |all| heap.args(all).filter(|var| var.is_var()).collect());
    let occurs = if flags.occurs_check { Occurs::Check } else { Occurs::Allow };
    settle(builtin, heap, goal, locals, occurs).unwrap_or_else(|early| match early {
        Unsettled::Wait(vars) => Outcome::Wait(vars),
        Unsettled::Fault(fault) => Outcome::Fault(fault),
    })
}

/// Like [`examine`], but `between/3` on a given number is one test, not a walk along the range.
pub fn decide(builtin: Builtin, heap: &mut Heap, goal: Term, flags: Flags) -> Outcome {
    match examine(builtin, heap, goal, flags) {
        Outcome::Ways(..) if builtin == Builtin::Between && !heap.arg(goal, 2).is_var() => {
            holds_if(true)
        }
        outcome => outcome,
    }
}

/// The goals that `;` or `->` passes on in one way, as they are written.
pub fn side(heap: &Heap, goal: Term, way: Way) -> Option<Vec<Term>> {
    let (goal, _) = without_locals(heap, goal);
    let side = match (heap.unpack(goal, sym::SEMICOLON), way) {
        (Some([_, right]), Way::Second) => return conjuncts(heap, right),
        (Some([left, _]), Way::First) => left,
        (None, Way::Second) => return None,
        (None, Way::First) => heap.unpack::<2>(goal, sym::ARROW).map(|_| goal)?,
    };
    conjuncts(heap, heap.unpack(side, sym::ARROW).map_or(side, |[_, then]| then))
}

/// An outcome that ends the examination early.
enum Unsettled {
    Wait(Terms),
    Fault(Fault),
}

type Settled<T> = Result<T, Unsettled>;

#[inline]
fn settle(
    builtin: Builtin,
    heap: &mut Heap,
    goal: Term,
    locals: Vec<Term>,
    occurs: Occurs,
) -> Settled<Outcome> {
    let arg = |heap: &Heap, index| heap.arg(goal, index);
    Ok(match builtin {
        Builtin::True => holds_if(true),
        Builtin::Fail => Outcome::Fail,
        Builtin::Unify
            if occurs == Occurs::Check && !heap.unifiable(arg(heap, 0), arg(heap, 1), occurs) =>
        {
            Outcome::Fail
        }
        Builtin::Unify => equate(arg(heap, 0), arg(heap, 1)),
        Builtin::Differ => holds_if(!equal_for_good(heap, goal, &locals, occurs)?),
        Builtin::Same => holds_if(equal_for_good(heap, goal, &[], occurs)?),
        Builtin::Is => {
            let value = value_of(heap, arg(heap, 1))?;
            equate(arg(heap, 0), heap.number(&value))
        }
        Builtin::Compare(comparison) => {
            let (left, right) = (value_of(heap, arg(heap, 0))?, value_of(heap, arg(heap, 1))?);
            holds_if(comparison.holds_between(&left, &right))
        }
        Builtin::Type(test) => holds_if(test.holds(heap, bound(arg(heap, 0))?)),
        Builtin::Succ => succ(heap, goal)?,
        Builtin::Between => between(heap, goal)?,
        Builtin::Or => {
            let (left, right) = (bound(arg(heap, 0))?, goals_of(heap, arg(heap, 1))?);
            match heap.unpack(left, sym::ARROW) {
                Some(arrow) => conditional(heap, arrow, Some(right), locals)?,
                None => Outcome::Ways(
                    calling(Way::First, goals_of(heap, left)?),
                    Some(calling(Way::Second, right)),
                ),
            }
        }
        Builtin::IfThen => conditional(heap, [arg(heap, 0), arg(heap, 1)], None, locals)?,
        Builtin::Not => {
            let goals = goals_of(heap, arg(heap, 0))?;
            Outcome::Ask(Question { goals, locals, then: None, otherwise: Some(Terms::new()) })
        }
        Builtin::Call => {
            let closure = bound(arg(heap, 0))?;
            let name = heap.functor(closure).ok_or(Unsettled::Fault(Fault::NotCallable))?.name();
            let args: Vec<_> = heap.args(closure).chain(heap.args(goal).skip(1)).collect();
            let called =
                if heap.args(goal).len() == 1 { closure } else { heap.compound(name, &args) };
            Outcome::Ways(calling(Way::First, goals_of(heap, called)?), None)
        }
        Builtin::Phrase => {
            let rest = heap.args(goal).nth(2).unwrap_or(Term::atom(sym::NIL));
            let (body, list) = (bound(arg(heap, 0))?, arg(heap, 1));
            let called = grammar_body(heap, body, list, rest).map_err(|error| match error {
                GrammarError::Unbound(var) => Unsettled::Wait(smallvec![var]),
                other => Unsettled::Fault(Fault::Grammar(other.to_string())),
            })?;
            Outcome::Ways(calling(Way::First, goals_of(heap, called)?), None)
        }
    })
}

#[inline]
fn holds_if(holds: bool) -> Outcome {
    if holds { Outcome::Ways(calling(Way::First, Terms::new()), None) } else { Outcome::Fail }
}

#[inline]
fn calling(way: Way, body: Terms) -> Branch {
    Branch { way, equation: None, body }
}

#[inline]
fn equation(left: Term, right: Term) -> Branch {
    Branch { way: Way::First, equation: Some((left, right)), body: Terms::new() }
}

#[inline]
fn equate(left: Term, right: Term) -> Outcome {
    Outcome::Ways(equation(left, right), None)
}

#[inline]
fn bound(term: Term) -> Settled<Term> {
    if term.is_var() { Err(Unsettled::Wait(smallvec![term])) } else { Ok(term) }
}

/// The goals of a conjunction. It waits for each, so that their number never changes.
#[inline]
fn goals_of(heap: &Heap, body: Term) -> Settled<Terms> {
    let goals = match heap.unpack::<2>(body, sym::COMMA) {
        None => Terms::from_buf_and_len([heap.deref(body); 2], 1),
        Some(_) => match conjuncts_within(heap, body, MOST_GOALS) {
            Some(goals) => goals.into(),
            None => return Err(Unsettled::Fault(Fault::TooManyGoals)),
        },
    };
    for &goal in &goals {
        if heap.functor(bound(goal)?).is_none() {
            return Err(Unsettled::Fault(Fault::NotCallable));
        }
    }
    Ok(goals)
}

#[inline]
fn conditional(
    heap: &Heap,
    [test, then]: [Term; 2],
    otherwise: Option<Terms>,
    locals: Vec<Term>,
) -> Settled<Outcome> {
    Ok(Outcome::Ask(Question {
        goals: goals_of(heap, test)?,
        locals,
        then: Some(goals_of(heap, then)?),
        otherwise,
    }))
}

/// Whether a goal's two arguments are equal whatever is bound later, or never can be.
#[inline]
fn equal_for_good(heap: &mut Heap, goal: Term, locals: &[Term], occurs: Occurs) -> Settled<bool> {
    let [left, right] = heap.first_args(goal);
    if left == right || heap.plainly_differ(left, right) {
        return Ok(left == right);
    }
    heap.trial(|heap| {
        let mark = heap.mark();
        if !heap.unify(left, right, occurs) {
            return Ok(false);
        }
        if binds_only(heap, mark, locals) {
            return Ok(true);
        }
        let sides = heap.bound_since(mark).flat_map(|var| [var, heap.deref(var)]);
        Err(sides.filter(|side| side.is_var()).collect())
    })
    .map_err(Unsettled::Wait)
}

#[inline]
fn value_of(heap: &Heap, term: Term) -> Settled<Number> {
    evaluate(heap, term).map_err(|error| match error {
        ArithError::Unbound(var) => Unsettled::Wait(smallvec![var]),
        other => Unsettled::Fault(Fault::Arithmetic(other)),
    })
}

fn integer(heap: &Heap, term: Term) -> Settled<Number> {
    let number = heap.as_number(bound(term)?).filter(|number| !matches!(number, Number::Float(_)));
    number.ok_or(Unsettled::Fault(Fault::NotInteger))
}

fn shifted(heap: &mut Heap, integer: &Number, by: i64) -> Term {
    heap.number(&match integer {
        Number::Int(value) => {
            value.checked_add(by).map_or_else(|| (BigInt::from(*value) + by).into(), Number::Int)
        }
        Number::Big(value) => (value + by).into(),
        Number::Float(value) => Number::Float(value + by as f64),
    })
}

fn succ(heap: &mut Heap, goal: Term) -> Settled<Outcome> {
    let (lower, upper) = (heap.arg(goal, 0), heap.arg(goal, 1));
    let (given, other, least, by) = match (lower.is_var(), upper.is_var()) {
        (true, true) => return Err(Unsettled::Wait(smallvec![lower, upper])),
        (true, false) => (upper, lower, 1, -1),
        (false, _) => (lower, upper, 0, 1),
    };
    let value = integer(heap, given)?;
    if compare_numbers(&value, &Number::Int(least)).is_lt() {
        return Ok(Outcome::Fail);
    }
    Ok(equate(other, shifted(heap, &value, by)))
}

fn between(heap: &mut Heap, goal: Term) -> Settled<Outcome> {
    let [first, top, item] = std::array::from_fn(|index| heap.arg(goal, index));
    let endless =
        top.as_atom().is_some_and(|name| ["inf", "infinite"].map(Symbol::new).contains(&name));
    let low = integer(heap, first)?;
    let high = if endless { Number::Float(f64::INFINITY) } else { integer(heap, top)? };
    let least = if item.is_var() { low.clone() } else { integer(heap, item)? };
    if compare_numbers(&least, &low).is_lt() || compare_numbers(&least, &high).is_gt() {
        return Ok(Outcome::Fail);
    }
    let rest = compare_numbers(&low, &high).is_lt().then(|| {
        let next = shifted(heap, &low, 1);
        calling(Way::Second, smallvec![heap.compound(heap.header(goal).name(), &[next, top, item])])
    });
    Ok(Outcome::Ways(equation(item, first), rest))
}
