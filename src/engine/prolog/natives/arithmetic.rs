//! Arithmetic, with ISO's errors.

use num_bigint::BigInt;

use super::chance;
use crate::engine::prolog::native::{Call, Outcome, Reply};
use crate::engine::prolog::signal::{Signal, context_of, error_term};
use crate::engine::prolog::world::Purity;
use crate::program::{Builtin, Callee};
use crate::term::{ArithError, Heap, Number, Term, evaluate_at_once};

pub fn value(call: &mut Call, expression: Term) -> Result<Number, Signal> {
    match evaluate_at_once(call.heap, expression) {
        Err(ArithError::Impure(_)) => {
            let drawn = with_readings(call, expression)?;
            pure_value(call, drawn)
        }
        result => result.map_err(|error| signal(call.heap, &error)),
    }
}

fn pure_value(call: &mut Call, expression: Term) -> Result<Number, Signal> {
    evaluate_at_once(call.heap, expression).map_err(|error| signal(call.heap, &error))
}

fn signal(heap: &mut Heap, error: &ArithError) -> Signal {
    match (error.formal(heap), error.function()) {
        (Some(formal), Some(function)) => {
            let context = context_of(heap, function);
            Signal::Throw(error_term(heap, formal, context))
        }
        (Some(formal), None) => Signal::Error(formal),
        (None, _) => Signal::Unsupported(format!("cannot be worked out: {error}")),
    }
}

/// An expression with a number in the place of each `random/1`, `random_float` and `cputime`.
fn with_readings(call: &mut Call, expression: Term) -> Result<Term, Signal> {
    call.world.purity = Purity::Ordered;
    let (mut pending, mut done) = (vec![(expression, false)], Vec::new());
    let mark = call.heap.mark();
    while let Some((term, has_operands)) = pending.pop() {
        // Each use of a shared part draws its own number, so the copy can be far larger.
        call.reserve((call.heap.size_since(mark) + 2 * pending.len()) * size_of::<Term>())?;
        let Some(functor) = call.heap.functor(term) else {
            done.push(term);
            continue;
        };
        if !has_operands {
            pending.push((term, true));
            pending.extend(call.heap.args(term).rev().map(|operand| (operand, false)));
            continue;
        }
        let operands = done.split_off(done.len() - functor.arity());
        let number = match (functor.name().as_str(), &operands[..]) {
            ("random_float", []) => chance::random_float(call)?,
            ("cputime", []) => chance::seconds(chance::clock(call)?.cpu),
            ("random", &[bound]) => {
                let bound = pure_value(call, bound)?;
                let term = call.heap.number(&bound);
                let bound = integer(call, term)?;
                if bound <= BigInt::ZERO {
                    return Err(Signal::domain(call.heap, "not_less_than_one", term));
                }
                chance::random_below(call, &bound)?
            }
            _ => {
                done.push(call.heap.compound(functor.name(), &operands));
                continue;
            }
        };
        done.push(call.heap.number(&number));
    }
    Ok(done[0])
}

pub fn is(call: &mut Call) -> Reply {
    let [result, expression] = call.args();
    let number = value(call, expression)?;
    let number = call.heap.number(&number);
    call.equate(result, number)
}

pub fn compare(call: &mut Call) -> Reply {
    let [left, right] = call.args();
    let (left, right) = (value(call, left)?, value(call, right)?);
    let callee = call.program.callee(call.heap, call.goal);
    Ok(matches!(callee, Some(Callee::Builtin(Builtin::Compare(it))) if it.holds_between(&left, &right)).into())
}

fn integer(call: &mut Call, term: Term) -> Result<BigInt, Signal> {
    match call.heap.as_number(term) {
        Some(Number::Int(value)) => Ok(value.into()),
        Some(Number::Big(value)) => Ok(value),
        _ => Err(Signal::wrong_type(call.heap, "integer", term)),
    }
}

pub fn succ(call: &mut Call) -> Reply {
    let [lower, upper] = call.args();
    let (given, other, by) =
        if lower.is_var() { (upper, lower, -1_i32) } else { (lower, upper, 1) };
    let value = integer(call, given)?;
    if value < BigInt::ZERO {
        return Err(Signal::domain(call.heap, "not_less_than_zero", given));
    } else if by < 0 && value == BigInt::ZERO {
        return Ok(Outcome::Fail);
    }
    if !other.is_var() && integer(call, other)? < BigInt::ZERO {
        return Err(Signal::domain(call.heap, "not_less_than_zero", other));
    }
    let result = call.heap.number(&Number::from(value + by));
    call.equate(other, result)
}

pub fn between(call: &mut Call) -> Reply {
    let [low, high, item] = call.args();
    if let (Some(low), Some(high), true) = (low.as_small(), high.as_small(), item.is_var()) {
        let count = u64::try_from(high - low + 1).unwrap_or(0);
        return call.each(count, |call, offset| {
            Term::small(low + offset as i64).is_some_and(|value| call.unify(item, value))
        });
    }
    let endless = high.as_atom().is_some_and(|name| matches!(name.as_str(), "inf" | "infinite"));
    let low = integer(call, low)?;
    let high = if endless { None } else { Some(integer(call, high)?) };
    let value = if item.is_var() { &low + call.attempt } else { integer(call, item)? };
    let is_last = high.as_ref() == Some(&value) || !item.is_var();
    if value < low || high.is_some_and(|high| value > high) {
        return Ok(Outcome::Fail);
    }
    let value = call.heap.number(&value.into());
    call.unify(item, value);
    Ok(if is_last { Outcome::Succeed } else { Outcome::More(call.attempt + 1) })
}
