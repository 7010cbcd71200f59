//! The table of arithmetic functions.

use std::f64::consts;
use std::sync::LazyLock;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::FromPrimitive;
use rustc_hash::FxHashMap;

use super::ArithError;
use super::error::MAX_GCD_BITS;
use super::operations::{self as op, Domain, Outcome};
use crate::term::{Functor, Number, Symbol};

#[derive(Clone, Copy)]
pub(super) enum Function {
    Constant(f64),
    Unary(&'static Unary),
    Binary(&'static Binary),
    /// `powm/3`.
    ModularPower,
    Impure,
    Unsupported,
}

impl Function {
    pub(super) fn is_applied(self) -> bool {
        !matches!(self, Self::Impure | Self::Unsupported)
    }
}

pub struct Unary(&'static str, OnOne);

pub struct Binary(&'static str, OnTwo);

enum OnOne {
    /// Works on the argument as a float.
    Real(fn(f64) -> f64),
    /// Takes a float to an integer, and leaves an integer as it is.
    Rounding(fn(f64) -> f64),
    Logarithm(fn(f64) -> f64),
    Whole(Domain, fn(BigInt) -> BigInt),
    Any(fn(Number) -> Outcome),
}

/// An operation on words, which gives `None` on overflow, and the same on integers of any size.
struct Exact(fn(i64, i64) -> Option<i64>, fn(BigInt, BigInt) -> BigInt);

enum OnTwo {
    /// Exact on two integers, and otherwise on floats.
    Mixed(Exact, fn(f64, f64) -> f64),
    Whole(Exact),
    /// On integers, of which the second is not zero.
    Dividing(Exact),
    /// A shift to the left, by the second argument times this sign.
    Shift(i8),
    Real(fn(f64, f64) -> f64),
    Quotient,
    Any(fn(Number, Number) -> Outcome),
}

// From the C library, as SWI-Prolog's are, so that they agree to the last digit. Rust's own
// `asinh` and `acosh` overflow on large arguments.
unsafe extern "C" {
    safe fn asinh(a: f64) -> f64;
    safe fn acosh(a: f64) -> f64;
    safe fn atanh(a: f64) -> f64;
    safe fn erf(a: f64) -> f64;
    safe fn lgamma(a: f64) -> f64;
    safe fn nextafter(a: f64, toward: f64) -> f64;
}

const CONSTANTS: &[(&str, f64)] = &[
    ("pi", consts::PI),
    ("e", consts::E),
    ("inf", f64::INFINITY),
    ("infinite", f64::INFINITY),
    ("epsilon", f64::EPSILON),
    ("nan", f64::NAN),
];

const OTHERS: &[(&str, usize, Function)] = &[
    ("powm", 3, Function::ModularPower),
    ("random", 1, Function::Impure),
    ("random_float", 0, Function::Impure),
    ("cputime", 0, Function::Impure),
    ("rational", 1, Function::Unsupported),
    ("rationalize", 1, Function::Unsupported),
    ("rdiv", 2, Function::Unsupported),
    ("roundtoward", 2, Function::Unsupported),
];

static UNARY: &[Unary] = &[
    Unary("+", OnOne::Any(Ok)),
    Unary("-", OnOne::Any(|a| Ok(op::negate(a)))),
    Unary("abs", OnOne::Any(|a| Ok(if op::is_negative(&a) { op::negate(a) } else { a }))),
    Unary("sign", OnOne::Any(|a| Ok(op::sign(&a)))),
    Unary("float_integer_part", OnOne::Any(|a| op::part(a, f64::trunc, |whole| whole))),
    Unary(
        "float_fractional_part",
        OnOne::Any(|a| {
            op::part(
                a,
                |a| if a.is_infinite() { 0.0 } else { a.fract() }.copysign(a),
                |_| Number::Int(0),
            )
        }),
    ),
    Unary("eval", OnOne::Any(Ok)),
    Unary("\\", OnOne::Whole(Domain::All, |a| !a)),
    Unary("succ", OnOne::Whole(Domain::All, |a| a + 1)),
    Unary("numerator", OnOne::Whole(Domain::All, |a| a)),
    Unary("denominator", OnOne::Whole(Domain::All, |_| 1.into())),
    Unary("msb", OnOne::Whole(Domain::Positive, |a| (a.bits() - 1).into())),
    Unary("lsb", OnOne::Whole(Domain::Positive, |a| a.trailing_zeros().unwrap_or(0).into())),
    Unary("popcount", OnOne::Whole(Domain::Natural, |a| a.magnitude().count_ones().into())),
    Unary("integer", OnOne::Rounding(f64::round)),
    Unary("round", OnOne::Rounding(f64::round)),
    Unary("truncate", OnOne::Rounding(f64::trunc)),
    Unary("trunc", OnOne::Rounding(f64::trunc)),
    Unary("ceiling", OnOne::Rounding(f64::ceil)),
    Unary("ceil", OnOne::Rounding(f64::ceil)),
    Unary("floor", OnOne::Rounding(f64::floor)),
    Unary("float", OnOne::Real(|a| a)),
    Unary("sqrt", OnOne::Real(f64::sqrt)),
    Unary("exp", OnOne::Real(f64::exp)),
    Unary("log", OnOne::Logarithm(f64::ln)),
    Unary("log2", OnOne::Logarithm(f64::log2)),
    Unary("log10", OnOne::Logarithm(f64::log10)),
    Unary("sin", OnOne::Real(f64::sin)),
    Unary("cos", OnOne::Real(f64::cos)),
    Unary("tan", OnOne::Real(f64::tan)),
    Unary("asin", OnOne::Real(f64::asin)),
    Unary("acos", OnOne::Real(f64::acos)),
    Unary("atan", OnOne::Real(f64::atan)),
    Unary("sinh", OnOne::Real(f64::sinh)),
    Unary("cosh", OnOne::Real(f64::cosh)),
    Unary("tanh", OnOne::Real(f64::tanh)),
    Unary("asinh", OnOne::Real(|a| asinh(a))),
    Unary("acosh", OnOne::Real(|a| acosh(a))),
    Unary("atanh", OnOne::Real(|a| atanh(a))),
    Unary("erf", OnOne::Real(|a| erf(a))),
    // SWI-Prolog subtracts, so that its `erfc(10)` is 0.0.
    Unary("erfc", OnOne::Real(|a| 1.0 - erf(a))),
    Unary("lgamma", OnOne::Real(|a| if a <= 0.0 { f64::INFINITY } else { lgamma(a) })),
];

static BINARY: &[Binary] = &[
    Binary::SUM,
    Binary("-", OnTwo::Mixed(Exact(i64::checked_sub, |a, b| a - b), |a, b| a - b)),
    Binary("*", OnTwo::Mixed(Exact(i64::checked_mul, |a, b| a * b), |a, b| a * b)),
    Binary("/", OnTwo::Quotient),
    Binary("//", OnTwo::Dividing(Exact(i64::checked_div, |a, b| a / b))),
    Binary("rem", OnTwo::Dividing(Exact(i64::checked_rem, |a, b| a % b))),
    Binary("div", OnTwo::Dividing(Exact(op::floor_div, |a, b| a.div_floor(&b)))),
    Binary("mod", OnTwo::Dividing(Exact(op::floor_mod, |a, b| a.mod_floor(&b)))),
    Binary("gcd", OnTwo::Whole(Exact(op::word_gcd, |a, b| op::gcd(&a, &b)))),
    Binary("lcm", OnTwo::Whole(Exact(|_, _| None, op::lcm))),
    Binary("/\\", OnTwo::Whole(Exact(|a, b| Some(a & b), |a, b| a & b))),
    Binary("\\/", OnTwo::Whole(Exact(|a, b| Some(a | b), |a, b| a | b))),
    Binary("xor", OnTwo::Whole(Exact(|a, b| Some(a ^ b), |a, b| a ^ b))),
    Binary("<<", OnTwo::Shift(1)),
    Binary(">>", OnTwo::Shift(-1)),
    Binary("min", OnTwo::Any(|a, b| Ok(op::extreme(a, b, std::cmp::Ordering::Less)))),
    Binary("max", OnTwo::Any(|a, b| Ok(op::extreme(a, b, std::cmp::Ordering::Greater)))),
    Binary("**", OnTwo::Any(op::power)),
    Binary("^", OnTwo::Any(op::power)),
    Binary("atan2", OnTwo::Real(f64::atan2)),
    Binary("atan", OnTwo::Real(f64::atan2)),
    Binary("copysign", OnTwo::Any(op::copy_sign)),
    Binary("nexttoward", OnTwo::Real(|a, b| nextafter(a, b))),
    Binary("getbit", OnTwo::Any(op::bit)),
    Binary("log", OnTwo::Real(|base, a| op::logarithm(a, f64::ln) / op::logarithm(base, f64::ln))),
];

static TABLE: LazyLock<FxHashMap<Functor, Function>> = LazyLock::new(|| {
    let constants = CONSTANTS.iter().map(|&(name, value)| (name, 0, Function::Constant(value)));
    let unary = UNARY.iter().map(|function| (function.0, 1, Function::Unary(function)));
    let binary = BINARY.iter().map(|function| (function.0, 2, Function::Binary(function)));
    let all = constants.chain(unary).chain(binary).chain(OTHERS.iter().copied());
    all.map(|(name, arity, function)| (Functor::new(Symbol::new(name), arity), function)).collect()
});

pub(super) fn lookup(functor: Functor) -> Option<Function> {
    TABLE.get(&functor).copied()
}

impl Unary {
    pub fn named(functor: Functor) -> Option<&'static Self> {
        let Function::Unary(function) = lookup(functor)? else { return None };
        Some(function)
    }

    /// The value for a float, if that is a finite float.
    #[inline]
    pub fn on_float(&self, a: f64) -> Option<f64> {
        let OnOne::Real(function) = self.1 else { return None };
        Some(function(a)).filter(|value| value.is_finite())
    }

    /// The function on words. Where that gives `None`, [`Unary::apply`] has the answer.
    pub fn on_words(&self) -> fn(i64) -> Option<i64> {
        match self.0 {
            "-" => i64::checked_neg,
            "abs" => i64::checked_abs,
            "\\" => |a| Some(!a),
            _ => |_| None,
        }
    }

    pub fn apply(&self, a: Number) -> Outcome {
        match (&self.1, a) {
            (OnOne::Logarithm(_), a) if op::is_zero(&a) => Err(ArithError::Pole(self.0)),
            (OnOne::Real(function) | OnOne::Logarithm(function), a) => {
                op::finite(self.0, function(op::to_float(&a)?))
            }
            (OnOne::Rounding(function), Number::Float(a)) => {
                Ok(BigInt::from_f64(function(a)).map_or(Number::Float(a), Number::from))
            }
            (OnOne::Rounding(_), a) => Ok(a),
            (OnOne::Whole(domain, function), a) => op::limited(function(domain.take(self.0, a)?)),
            (OnOne::Any(function), a) => function(a),
        }
    }
}

impl Binary {
    pub const SUM: Self =
        Self("+", OnTwo::Mixed(Exact(i64::checked_add, |a, b| a + b), |a, b| a + b));

    pub fn named(functor: Functor) -> Option<&'static Self> {
        let Function::Binary(function) = lookup(functor)? else { return None };
        Some(function)
    }

    /// The value for two numbers of which at least one is a float, if that is a finite float.
    #[inline]
    pub fn on_floats(&self, a: f64, b: f64) -> Option<f64> {
        let value = match self.1 {
            OnTwo::Mixed(_, function) => function(a, b),
            OnTwo::Quotient => a / b,
            _ => return None,
        };
        value.is_finite().then_some(value)
    }

    /// The function on words. Where that gives `None`, [`Binary::apply`] has the answer.
    pub fn on_words(&self) -> fn(i64, i64) -> Option<i64> {
        match (&self.1, self.0) {
            (OnTwo::Mixed(exact, _) | OnTwo::Whole(exact) | OnTwo::Dividing(exact), _) => exact.0,
            (_, "<<") => op::shift_word,
            (_, ">>") => |a, by| op::shift_word(a, by.checked_neg()?),
            (_, "min") => |a, b| Some(a.min(b)),
            (_, "max") => |a, b| Some(a.max(b)),
            _ => |_, _| None,
        }
    }

    /// Refuses an argument that is wrong whatever the other one is or becomes.
    pub(super) fn admits(&self, a: Option<&Number>, b: Option<&Number>) -> Result<(), ArithError> {
        let whole = matches!(self.1, OnTwo::Whole(_) | OnTwo::Dividing(_) | OnTwo::Shift(_));
        let mut known = a.into_iter().chain(b);
        if whole && let Some(&Number::Float(value)) = known.find(|number| op::is_float(number)) {
            return Err(ArithError::NeedsInteger(self.0, value));
        }
        if matches!(self.1, OnTwo::Dividing(_) | OnTwo::Quotient) && b.is_some_and(op::is_zero) {
            let on_floats = a.into_iter().chain(b).any(op::is_float);
            return Err(match a {
                Some(a) if on_floats && (op::is_zero(a) || a.is_nan()) => ArithError::Indeterminate,
                Some(Number::Float(a)) if a.is_infinite() => ArithError::FloatOverflow,
                _ => ArithError::DivisionByZero(self.0),
            });
        }
        Ok(())
    }

    pub fn apply(&self, a: Number, b: Number) -> Outcome {
        self.admits(Some(&a), Some(&b))?;
        let on_floats = |function: &fn(f64, f64) -> f64| {
            op::finite(self.0, function(op::to_float(&a)?, op::to_float(&b)?))
        };
        match &self.1 {
            OnTwo::Mixed(_, function) if op::is_float(&a) || op::is_float(&b) => {
                on_floats(function)
            }
            OnTwo::Real(function) => on_floats(function),
            OnTwo::Mixed(exact, _) | OnTwo::Whole(exact) | OnTwo::Dividing(exact) => {
                if let (Number::Int(a), Number::Int(b)) = (&a, &b)
                    && let Some(value) = exact.0(*a, *b)
                {
                    return Ok(Number::Int(value));
                }
                let (a, b) = (op::to_integer(self.0, a)?, op::to_integer(self.0, b)?);
                if matches!(self.0, "gcd" | "lcm") && a.bits().min(b.bits()) > MAX_GCD_BITS {
                    return Err(ArithError::TooLargeForGcd);
                }
                // None of these gives more bits than its two arguments have together.
                op::limited(exact.1(a, b))
            }
            OnTwo::Shift(sign) => op::shift_left(a, if *sign < 0 { op::negate(b) } else { b }),
            OnTwo::Quotient => op::divide(a, b),
            OnTwo::Any(function) => function(a, b),
        }
    }
}

impl ArithError {
    /// The function that SWI-Prolog names as the error's context. Otherwise it names the goal.
    pub fn function(&self) -> Option<Functor> {
        let (Self::DivisionByZero(name)
        | Self::NeedsInteger(name, _)
        | Self::Negative(name, _)
        | Self::NotPositive(name, _)) = self
        else {
            return None;
        };
        let mut candidates = (1..=3).map(|arity| Functor::new(Symbol::new(name), arity));
        candidates.find(|&functor| lookup(functor).is_some())
    }
}
