//! Why an expression has no value, in words and as SWI-Prolog's error term.

use crate::term::{Functor, Heap, Number, Symbol, Term, spelling, sym};

/// The size limit of a computed integer, in bits: a little over 1,260,000 decimal digits.
pub(super) const MAX_BITS: u64 = 1 << 22;
/// A greatest common divisor takes quadratic time, and cannot be interrupted.
pub(super) const MAX_GCD_BITS: u64 = 1 << 17;

/// A `&str` here names the function that refused its arguments.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ArithError {
    /// The expression may have a value once this variable is bound.
    #[error("the expression has an unbound variable")]
    Unbound(Term),
    #[error("division by zero")]
    DivisionByZero(&'static str),
    /// Zero over zero, where one of them is a float.
    #[error("division by zero")]
    Indeterminate,
    #[error("`{}` is not a number", spelling::sanitise(.0.name().as_str()))]
    NotANumber(Functor),
    #[error("`{}` is not an arithmetic function", written(*.0))]
    UnknownFunction(Functor),
    /// `random/1`, `random_float` or `cputime`, which only a run in Prolog's order can supply.
    #[error("`{}` has a value only in Prolog's order", written(*.0))]
    Impure(Functor),
    #[error("strew does not have SWI-Prolog's function `{}`", written(*.0))]
    Unsupported(Functor),
    #[error("a list or a string is a number only if it holds exactly one character")]
    NotOneItem(Term),
    #[error("a list or a string is a number only if it holds exactly one character")]
    NotACharacter(Term),
    #[error("`{0}` takes integers, not floats")]
    NeedsInteger(&'static str, f64),
    #[error("`{0}` is undefined for that value")]
    Undefined(&'static str),
    /// The function tends to infinity there, as `log` does at zero.
    #[error("`{0}` is undefined for that value")]
    Pole(&'static str),
    #[error("`{0}` is undefined for that value")]
    Negative(&'static str, Box<Number>),
    #[error("`{0}` is undefined for that value")]
    NotPositive(&'static str, Box<Number>),
    #[error("the result is too large for a float")]
    FloatOverflow,
    #[error("the expression is cyclic, so it has no value")]
    Cyclic(Term),
    #[error("the result would pass the size limit for integers, {MAX_BITS} bits")]
    TooLarge,
    #[error("the numbers pass the size limit for powm, about 8192 bits each")]
    TooLargeForPowm,
    #[error("both numbers pass the size limit for gcd and lcm, {MAX_GCD_BITS} bits")]
    TooLargeForGcd,
}

fn written(functor: Functor) -> String {
    format!("{}/{}", spelling::sanitise(functor.name().as_str()), functor.arity())
}

impl ArithError {
    /// The first argument of the `error/2` term that SWI-Prolog throws. `None` is a limit of
    /// strew's own, which a program must not catch and take for Prolog's answer.
    pub fn formal(&self, heap: &mut Heap) -> Option<Term> {
        let (class, kind, culprit) = match *self {
            Self::Unbound(_) => return Some(Term::atom(Symbol::new("instantiation_error"))),
            Self::DivisionByZero(_) => ("evaluation_error", "zero_divisor", None),
            Self::Indeterminate | Self::Undefined(_) => ("evaluation_error", "undefined", None),
            Self::Pole(_) | Self::FloatOverflow => ("evaluation_error", "float_overflow", None),
            Self::NotANumber(functor) if functor.name() == sym::NIL => {
                ("type_error", "evaluable", Some(Term::atom(sym::NIL)))
            }
            Self::NotANumber(functor) | Self::UnknownFunction(functor) => {
                let parts = [Term::atom(functor.name()), Term::small(functor.arity() as i64)?];
                ("type_error", "evaluable", Some(heap.compound(sym::SLASH, &parts)))
            }
            Self::NotOneItem(text) => ("type_error", "[]", Some(text)),
            Self::NotACharacter(item) => ("type_error", "character", Some(item)),
            Self::Cyclic(expression) => ("type_error", "expression", Some(expression)),
            Self::NeedsInteger(name, value) => {
                let is_part = matches!(name, "numerator" | "denominator");
                let kind = if is_part { "rational" } else { "integer" };
                ("type_error", kind, Some(heap.number(&Number::Float(value))))
            }
            Self::Negative(_, ref value) => {
                ("domain_error", "not_less_than_zero", Some(heap.number(value)))
            }
            Self::NotPositive(_, ref value) => {
                ("domain_error", "not_less_than_one", Some(heap.number(value)))
            }
            Self::Impure(_) | Self::Unsupported(_) => return None,
            Self::TooLarge | Self::TooLargeForGcd | Self::TooLargeForPowm => return None,
        };
        let args: Vec<_> = [Term::atom(Symbol::new(kind))].into_iter().chain(culprit).collect();
        Some(heap.compound(Symbol::new(class), &args))
    }
}
