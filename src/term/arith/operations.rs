//! Operations on numbers that take more than a line: exact, or refused with a reason.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

use super::error::{ArithError, MAX_BITS};
use crate::term::Number::{self, Big, Float, Int};

pub(super) type Outcome = Result<Number, ArithError>;

/// What `powm` costs on three numbers of 8,192 bits.
const MAX_POWM_WORK: u64 = 1 << 39;
/// Integers up to this size are floats exactly.
const EXACT_IN_A_FLOAT: u64 = 1 << f64::MANTISSA_DIGITS;

/// Compares by value. An integer is never rounded to meet a float. `nan` comes first.
#[inline]
pub fn compare_numbers(a: &Number, b: &Number) -> Ordering {
    match (a, b) {
        (Int(a), Int(b)) => a.cmp(b),
        (Big(a), Big(b)) => a.cmp(b),
        (Big(big), Int(_)) => big.cmp(&BigInt::ZERO),
        (Int(_), Big(big)) => BigInt::ZERO.cmp(big),
        (Float(a), Float(b)) => compare_floats(*a, *b),
        (Int(a), Float(b)) if a.unsigned_abs() <= EXACT_IN_A_FLOAT => compare_floats(*a as f64, *b),
        (Int(a), Float(b)) => compare_mixed(&BigInt::from(*a), *b),
        (Big(a), Float(b)) => compare_mixed(a, *b),
        (Float(_), _) => compare_numbers(b, a).reverse(),
    }
}

fn compare_floats(a: f64, b: f64) -> Ordering {
    a.partial_cmp(&b).unwrap_or_else(|| b.is_nan().cmp(&a.is_nan()))
}

fn compare_mixed(a: &BigInt, b: f64) -> Ordering {
    match BigInt::from_f64(b.trunc()) {
        Some(whole) => a.cmp(&whole).then(compare_floats(0.0, b.fract())),
        None => compare_floats(0.0, b),
    }
}

pub(super) fn is_float(a: &Number) -> bool {
    matches!(a, Float(_))
}

pub(super) fn is_zero(a: &Number) -> bool {
    compare_numbers(a, &Int(0)).is_eq()
}

/// Whether the sign is minus, as it is for `-0.0`.
pub(super) fn is_negative(a: &Number) -> bool {
    match a {
        Float(a) => a.is_sign_negative(),
        _ => compare_numbers(a, &Int(0)).is_lt(),
    }
}

pub(super) fn to_float(a: &Number) -> Result<f64, ArithError> {
    match a {
        Int(a) => Ok(*a as f64),
        Big(a) => a.to_f64().filter(|a| a.is_finite()).ok_or(ArithError::FloatOverflow),
        Float(a) => Ok(*a),
    }
}

pub(super) fn to_integer(function: &'static str, a: Number) -> Result<BigInt, ArithError> {
    match a {
        Int(a) => Ok(a.into()),
        Big(a) => Ok(a),
        Float(a) => Err(ArithError::NeedsInteger(function, a)),
    }
}

/// The integers that a function takes.
#[derive(Clone, Copy)]
pub(super) enum Domain {
    All,
    Natural,
    Positive,
}

impl Domain {
    pub(super) fn take(self, function: &'static str, a: Number) -> Result<BigInt, ArithError> {
        let a = to_integer(function, a)?;
        match self {
            Self::Natural if a.is_negative() => {
                Err(ArithError::Negative(function, Box::new(a.into())))
            }
            Self::Positive if !a.is_positive() => {
                Err(ArithError::NotPositive(function, Box::new(a.into())))
            }
            _ => Ok(a),
        }
    }
}

pub(super) fn bit(a: Number, position: Number) -> Outcome {
    let a = Domain::Natural.take("getbit", a)?;
    let position = Domain::Natural.take("getbit", position)?.to_u64();
    Ok(Int(position.is_some_and(|position| a.bit(position)).into()))
}

pub(super) fn modular_power(base: Number, exponent: Number, modulus: Number) -> Outcome {
    let base = Domain::Natural.take("powm", base)?;
    let exponent = Domain::Natural.take("powm", exponent)?;
    let modulus = Domain::Positive.take("powm", modulus)?;
    // Each bit of the exponent costs a squaring, and the whole cannot be interrupted.
    let work = exponent.bits().saturating_mul(modulus.bits().max(512).pow(2));
    if work > MAX_POWM_WORK {
        return Err(ArithError::TooLargeForPowm);
    }
    Ok(base.modpow(&exponent, &modulus).into())
}

pub(super) fn finite(function: &'static str, result: f64) -> Outcome {
    if result.is_nan() {
        Err(ArithError::Undefined(function))
    } else if result.is_infinite() {
        Err(ArithError::FloatOverflow)
    } else {
        Ok(Float(result))
    }
}

pub(super) fn limited(result: BigInt) -> Outcome {
    if result.bits() > MAX_BITS { Err(ArithError::TooLarge) } else { Ok(result.into()) }
}

pub(super) fn negate(a: Number) -> Number {
    match a {
        Int(a) => a.checked_neg().map_or_else(|| (-BigInt::from(a)).into(), Int),
        Big(a) => (-a).into(),
        Float(a) => Float(-a),
    }
}

pub(super) fn sign(a: &Number) -> Number {
    let sign = compare_numbers(a, &Int(0)) as i8;
    match a {
        _ if a.is_nan() => a.clone(),
        Float(_) => Float(sign.into()),
        _ => Int(sign.into()),
    }
}

pub(super) fn copy_sign(a: Number, b: Number) -> Outcome {
    Ok(if is_negative(&a) == is_negative(&b) { a } else { negate(a) })
}

pub(super) fn part(a: Number, float: fn(f64) -> f64, whole: fn(Number) -> Number) -> Outcome {
    match a {
        Float(a) => finite("the part of a float", float(a)),
        _ => Ok(whole(a)),
    }
}

/// Makes the logarithm of zero undefined rather than an overflow.
pub(super) fn logarithm(a: f64, function: fn(f64) -> f64) -> f64 {
    if a > 0.0 { function(a) } else { f64::NAN }
}

pub(super) fn floor_div(a: i64, b: i64) -> Option<i64> {
    a.checked_div(b).map(|_| Integer::div_floor(&a, &b))
}

pub(super) fn floor_mod(a: i64, b: i64) -> Option<i64> {
    a.checked_rem(b).map(|_| a.mod_floor(&b))
}

pub(super) fn word_gcd(a: i64, b: i64) -> Option<i64> {
    a.unsigned_abs().gcd(&b.unsigned_abs()).to_i64()
}

/// Divides first, since the binary method is quadratic in the size of the larger number.
pub(super) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (large, small) = if a.bits() >= b.bits() { (a, b) } else { (b, a) };
    if small.is_zero() { large.abs() } else { small.gcd(&(large % small)) }
}

pub(super) fn lcm(a: BigInt, b: BigInt) -> BigInt {
    if a.is_zero() { a } else { (&a / gcd(&a, &b) * b).abs() }
}

/// The one that is further in a direction. Of an equal integer and float, it is the float.
pub(super) fn extreme(a: Number, b: Number, direction: Ordering) -> Number {
    let first = match (&a, &b, compare_numbers(&a, &b)) {
        _ if a.is_nan() || b.is_nan() => b.is_nan(),
        (Float(a), Float(b), _) => a.total_cmp(b) == direction,
        (_, _, Ordering::Equal) => is_float(&a),
        (_, _, order) => order == direction,
    };
    if first { a } else { b }
}

/// `a / b` for a `b` that is not zero: an integer if it is exact, and otherwise a float.
pub(super) fn divide(a: Number, b: Number) -> Outcome {
    let on_floats = || finite("/", to_float(&a)? / to_float(&b)?);
    match (&a, &b) {
        (Float(_), _) | (_, Float(_)) => on_floats(),
        (Int(x), Int(y)) if let Some(rest) = x.checked_rem(*y) => {
            if rest == 0 {
                Ok(Int(x / y))
            } else {
                on_floats()
            }
        }
        _ => {
            let (whole, rest) = to_integer("/", a.clone())?.div_rem(&to_integer("/", b.clone())?);
            if rest.is_zero() { Ok(whole.into()) } else { on_floats() }
        }
    }
}

/// Shifts an integer by an integer, to the right if that is negative.
pub(super) fn shift_left(a: Number, by: Number) -> Outcome {
    let by = match by {
        Int(by) => by,
        _ if is_negative(&by) => i64::MIN,
        _ => i64::MAX,
    };
    if let Int(a) = a
        && let Some(shifted) = shift_word(a, by)
    {
        return Ok(Int(shifted));
    }
    let a = to_integer("<<", a)?;
    if by <= 0 {
        let by = by.unsigned_abs().min(a.bits());
        Ok((a >> by).into())
    } else if a.bits().saturating_add(by.unsigned_abs()) > MAX_BITS {
        Err(ArithError::TooLarge)
    } else {
        Ok((a << by).into())
    }
}

pub(super) fn power(base: Number, exponent: Number) -> Outcome {
    if is_zero(&exponent) || base == Int(1) {
        return Ok(Int(1));
    }
    if is_zero(&base) && !exponent.is_nan() && is_negative(&exponent) {
        return Err(ArithError::DivisionByZero("**"));
    }
    if base == Int(0) && !exponent.is_nan() {
        return Ok(base);
    }
    if is_float(&base) || is_float(&exponent) || is_negative(&exponent) && base != Int(-1) {
        return finite("**", to_float(&base)?.powf(to_float(&exponent)?));
    }
    if let (Int(base), Int(exponent)) = (&base, &exponent)
        && let Some(value) = exponent.to_u32().and_then(|exponent| base.checked_pow(exponent))
    {
        return Ok(Int(value));
    }
    let (base, exponent) = (to_integer("**", base)?, to_integer("**", exponent)?);
    if base.bits() <= 1 {
        return Ok(if exponent.is_even() { base.abs() } else { base }.into());
    }
    // The lower bound on the size refuses at once; what passes it is under twice the limit.
    match exponent.to_u32() {
        Some(exponent) if (base.bits() - 1).saturating_mul(exponent.into()) < MAX_BITS => {
            limited(base.pow(exponent))
        }
        _ => Err(ArithError::TooLarge),
    }
}

/// A shift to the left, unless it overflows.
pub(super) fn shift_word(a: i64, by: i64) -> Option<i64> {
    if a == 0 || by <= 0 {
        return Some(a >> by.unsigned_abs().min(63));
    }
    (by < 63 && a << by >> by == a).then(|| a << by)
}
