//! Arithmetic, with ISO's errors.

use num_bigint::BigInt;

use crate::engine::prolog::native::{Call, Outcome};
use crate::engine::prolog::signal::Signal;
use crate::program::{Builtin, Callee};
use crate::term::{Number, Term, evaluate_at_once};

pub fn value(call: &mut Call, expression: Term) -> Result<Number, Signal> {
    evaluate_at_once(call.heap, expression).map_err(|error| match error.formal(call.heap) {
        Some(formal) => Signal::Error(formal),
        None => Signal::Unsupported(format!("cannot be worked out: {error}")),
    })
}

pub fn is(call: &mut Call) -> Result<Outcome, Signal> {
    let [result, expression] = call.args();
    let number = value(call, expression)?;
    let number = call.heap.number(&number);
    call.equate(result, number)
}

pub fn compare(call: &mut Call) -> Result<Outcome, Signal> {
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

pub fn succ(call: &mut Call) -> Result<Outcome, Signal> {
    let [lower, upper] = call.args();
    let (given, other, by) =
        if lower.is_var() { (upper, lower, -1_i32) } else { (lower, upper, 1) };
    let value = integer(call, given)?;
    if value < BigInt::ZERO {
        return Err(Signal::wrong_type(call.heap, "not_less_than_zero", given));
    } else if by < 0 && value == BigInt::ZERO {
        return Ok(Outcome::Fail);
    }
    let result = call.heap.number(&Number::from(value + by));
    call.equate(other, result)
}

pub fn between(call: &mut Call) -> Result<Outcome, Signal> {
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
