//! Arithmetic straight from the registers: on words, floats or double words if it can be, else on
//! any numbers.

use num_bigint::BigInt;

use super::{Register, Registers};
use crate::program::Comparison;
use crate::term::{Binary, Functor, Heap, Number, Term, Unary, evaluate, sym};

/// Deeper expressions are left to the built-in goal. This bounds the recursion here.
const MOST_NESTED: usize = 24;
/// What a cell of a number other than a word counts for in [`Heap::work`], so that huge ones
/// cannot put off a pause.
const NUMBER_WORK: u64 = 1024;

#[repr(u8)]
pub enum Expression {
    Word(i64),
    Register(Register),
    /// A register plus a word, which is what most loops count with.
    Offset(Register, i64),
    Other(Box<Operation>),
}

pub enum Operation {
    Constant(Number),
    Unary(&'static Unary, fn(i64) -> Option<i64>, Expression),
    Binary(&'static Binary, fn(i64, i64) -> Option<i64>, OnWide, [Expression; 2]),
}

type OnWide = fn(i128, i128) -> Option<i128>;

/// Hashes and random numbers are made of these, and overflow a word only on the way.
fn on_wide(functor: Functor) -> OnWide {
    match functor.name().as_str() {
        "+" => i128::checked_add,
        "-" => i128::checked_sub,
        "*" => i128::checked_mul,
        "mod" => |a, b| (b > 0).then(|| a.rem_euclid(b)),
        "/\\" => |a, b| Some(a & b),
        "xor" => |a, b| Some(a ^ b),
        _ => |_, _| None,
    }
}

fn wide(number: &Number) -> Option<i128> {
    match number {
        Number::Int(value) => Some((*value).into()),
        Number::Big(value) => value.try_into().ok(),
        Number::Float(_) => None,
    }
}

impl Expression {
    /// `register` finds the variables that have a value.
    pub(super) fn compile(
        heap: &Heap,
        term: Term,
        register: &impl Fn(Term) -> Option<Register>,
    ) -> Option<Self> {
        Self::nested(heap, term, register, MOST_NESTED)
    }

    fn nested(
        heap: &Heap,
        term: Term,
        register: &impl Fn(Term) -> Option<Register>,
        depth: usize,
    ) -> Option<Self> {
        if term.is_var() {
            return register(term).map(Self::Register);
        }
        let arg =
            |index| Self::nested(heap, heap.arg(term, index), register, depth.checked_sub(1)?);
        let operation = match heap.functor(term).filter(|functor| functor.arity() > 0) {
            None => match evaluate(heap, term).ok()? {
                Number::Int(value) => return Some(Self::Word(value)),
                other => Operation::Constant(other),
            },
            Some(functor) if let Some(function) = Unary::named(functor) => {
                Operation::Unary(function, function.on_words(), arg(0)?)
            }
            Some(functor) => {
                let function = Binary::named(functor)?;
                match (functor.name(), [arg(0)?, arg(1)?]) {
                    (sym::PLUS, [Self::Register(it), Self::Word(by @ 1..)]) => {
                        return Some(Self::Offset(it, by));
                    }
                    (sym::MINUS, [Self::Register(it), Self::Word(by @ 1..)]) => {
                        return Some(Self::Offset(it, -by));
                    }
                    (_, sides) => {
                        Operation::Binary(function, function.on_words(), on_wide(functor), sides)
                    }
                }
            }
        };
        Some(Self::Other(Box::new(operation)))
    }

    /// The value as a term, unless there is an error.
    #[inline(always)]
    pub fn term(&self, heap: &mut Heap, registers: &Registers) -> Option<Term> {
        self.small(heap, registers).or_else(|| self.boxed(heap, registers))
    }

    /// The value, if it comes from words and takes no room on the heap.
    #[inline(always)]
    pub fn small(&self, heap: &Heap, registers: &Registers) -> Option<Term> {
        self.word(heap, registers).and_then(Term::small)
    }

    #[inline(never)]
    fn boxed(&self, heap: &mut Heap, registers: &Registers) -> Option<Term> {
        if let Some(value) = self.float(heap, registers) {
            return Some(heap.float(value));
        }
        let wide = self.wide(heap, registers).map(|value| BigInt::from(value).into());
        let (value, before) = (wide.or_else(|| self.number(heap, registers))?, heap.mark());
        let term = heap.number(&value);
        heap.add_work(NUMBER_WORK * (1 + heap.size_since(before) as u64));
        Some(term)
    }

    /// `None` if there is an error.
    #[inline(always)]
    pub fn compare(
        &self,
        comparison: Comparison,
        other: &Self,
        heap: &mut Heap,
        registers: &Registers,
    ) -> Option<bool> {
        if let Some(a) = self.word(heap, registers)
            && let Some(b) = other.word(heap, registers)
        {
            return Some(comparison.holds(a.cmp(&b)));
        }
        self.compare_numbers(comparison, other, heap, registers)
    }

    #[inline(never)]
    fn compare_numbers(
        &self,
        comparison: Comparison,
        other: &Self,
        heap: &mut Heap,
        registers: &Registers,
    ) -> Option<bool> {
        if let Some(a) = self.float(heap, registers)
            && let Some(order) = other.float(heap, registers).and_then(|b| a.partial_cmp(&b))
        {
            return Some(comparison.holds(order));
        }
        heap.add_work(NUMBER_WORK);
        Some(
            comparison
                .holds_between(&self.number(heap, registers)?, &other.number(heap, registers)?),
        )
    }

    /// The value, if every part of it is an integer that fits in a word.
    #[inline(always)]
    fn word(&self, heap: &Heap, registers: &Registers) -> Option<i64> {
        match *self {
            Self::Word(value) => Some(value),
            Self::Register(it) => heap.deref(registers[it]).as_small(),
            Self::Offset(it, by) => heap.deref(registers[it]).as_small()?.checked_add(by),
            Self::Other(ref operation) => operation.word(heap, registers),
        }
    }

    /// The value, if it is a float that comes from floats and words with no error.
    #[inline(always)]
    fn float(&self, heap: &Heap, registers: &Registers) -> Option<f64> {
        match *self {
            Self::Word(_) => None,
            Self::Register(it) => heap.as_float(heap.deref(registers[it])),
            Self::Offset(it, by) => {
                Binary::SUM.on_floats(heap.as_float(heap.deref(registers[it]))?, by as f64)
            }
            Self::Other(ref operation) => operation.float(heap, registers),
        }
    }

    /// The value, if every part of it is an integer that fits in two words.
    fn wide(&self, heap: &Heap, registers: &Registers) -> Option<i128> {
        let read = |register: Register| heap.as_wide(heap.deref(registers[register]));
        match self {
            Self::Word(value) => Some((*value).into()),
            Self::Register(register) => read(*register),
            Self::Offset(register, by) => read(*register)?.checked_add((*by).into()),
            Self::Other(operation) => match &**operation {
                Operation::Constant(value) => wide(value),
                Operation::Unary(..) => None,
                Operation::Binary(_, _, apply, [a, b]) => {
                    apply(a.wide(heap, registers)?, b.wide(heap, registers)?)
                }
            },
        }
    }

    /// The value, unless there is an error.
    fn number(&self, heap: &Heap, registers: &Registers) -> Option<Number> {
        let read = |register: Register| {
            let term = heap.deref(registers[register]);
            heap.as_number(term).or_else(|| evaluate(heap, term).ok())
        };
        match self {
            Self::Word(value) => Some(Number::Int(*value)),
            Self::Register(register) => read(*register),
            Self::Offset(register, by) => {
                Binary::SUM.apply(read(*register)?, Number::Int(*by)).ok()
            }
            Self::Other(operation) => match &**operation {
                Operation::Constant(value) => Some(value.clone()),
                Operation::Unary(function, _, arg) => {
                    function.apply(arg.number(heap, registers)?).ok()
                }
                Operation::Binary(function, _, _, [a, b]) => {
                    function.apply(a.number(heap, registers)?, b.number(heap, registers)?).ok()
                }
            },
        }
    }
}

impl Operation {
    #[inline(never)]
    fn word(&self, heap: &Heap, registers: &Registers) -> Option<i64> {
        match self {
            Self::Constant(_) => None,
            Self::Unary(_, apply, arg) => apply(arg.word(heap, registers)?),
            Self::Binary(_, apply, _, [a, b]) => {
                apply(a.word(heap, registers)?, b.word(heap, registers)?)
            }
        }
    }

    #[inline(never)]
    fn float(&self, heap: &Heap, registers: &Registers) -> Option<f64> {
        let widened = |it: &Expression| it.word(heap, registers).map(|word| word as f64);
        match self {
            Self::Constant(Number::Float(value)) => Some(*value),
            Self::Constant(_) => None,
            Self::Unary(function, _, arg) => {
                function.on_float(arg.float(heap, registers).or_else(|| widened(arg))?)
            }
            Self::Binary(function, _, _, [a, b]) => {
                match (a.float(heap, registers), b.float(heap, registers)) {
                    (Some(a), Some(b)) => function.on_floats(a, b),
                    (Some(a), None) => function.on_floats(a, widened(b)?),
                    (None, Some(b)) => function.on_floats(widened(a)?, b),
                    (None, None) => None,
                }
            }
        }
    }
}
