//! Evaluating arithmetic, as SWI-Prolog does with its default flags.
//!
//! An error is final: no later binding cures it. So an unbound variable is reported only when
//! nothing else is wrong, and `X + 1/0` is a division by zero.

mod error;
mod functions;
mod operations;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

pub use self::error::ArithError;
use self::functions::Function;
pub use self::functions::{Binary, Unary};
pub use self::operations::compare_numbers;
use super::{Functor, Heap, Number, Term, View, sym};

/// Expressions nested no deeper than this are evaluated without allocating.
const SHALLOW: u32 = 6;

/// Which error an expression with several has.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Blame {
    /// The leftmost that no binding cures.
    Final,
    /// The first that SWI-Prolog meets, working from the right.
    First,
}

/// The value of an arithmetic expression under the current bindings.
#[inline]
pub fn evaluate(heap: &Heap, term: Term) -> Result<Number, ArithError> {
    let term = heap.deref(term);
    if let Some(value) = term.as_small().or_else(|| sum_of_words(heap, term)) {
        return Ok(Number::Int(value));
    }
    match shallow(heap, term, SHALLOW) {
        Some(value) => Ok(value),
        None if let Some(var) = awaited(heap, term) => Err(ArithError::Unbound(var)),
        None => deep(heap, term, Blame::Final),
    }
}

/// The first variable of `X`, `X + 1`, `X - Y` and the like, where nothing else can be wrong.
fn awaited(heap: &Heap, term: Term) -> Option<Term> {
    if term.is_var() {
        return Some(term);
    }

    let operands: [Term; 2] =
        heap.unpack(term, sym::PLUS).or_else(|| heap.unpack(term, sym::MINUS))?;
    let are_plain = operands.iter().all(|it| it.is_var() || it.as_small().is_some());
    operands.into_iter().find(|it| are_plain && it.is_var())
}

/// Like [`evaluate`], for a goal that cannot wait: its error is the one that SWI-Prolog reports.
#[inline]
pub fn evaluate_at_once(heap: &Heap, term: Term) -> Result<Number, ArithError> {
    evaluate(heap, term).or_else(|_| deep(heap, heap.deref(term), Blame::First))
}

/// `A + B` or `A - B` on two one-word integers, which most expressions are. It cannot overflow.
#[inline]
fn sum_of_words(heap: &Heap, term: Term) -> Option<i64> {
    let functor = term.is_compound().then(|| heap.header(term))?;
    let adds = functor == Functor::new(sym::PLUS, 2);
    if !adds && functor != Functor::new(sym::MINUS, 2) {
        return None;
    }
    let (a, b) = (heap.arg(term, 0).as_small()?, heap.arg(term, 1).as_small()?);
    Some(if adds { a + b } else { a - b })
}

/// The value of a small expression on small numbers. Anything else is left to [`deep`].
fn shallow(heap: &Heap, term: Term, depth: u32) -> Option<Number> {
    if let Some(value) = term.as_small() {
        return Some(Number::Int(value));
    }
    let arg = |index| shallow(heap, heap.arg(term, index), depth.checked_sub(1)?);
    let value = match classify(heap, term).ok()? {
        Node::Value(value) => value,
        Node::Unary(function) => function.apply(arg(0)?).ok()?,
        Node::Binary(function) => function.apply(arg(0)?, arg(1)?).ok()?,
        Node::ModularPower => return None,
    };
    (!matches!(value, Number::Big(_))).then_some(value)
}

enum Node {
    Value(Number),
    Unary(&'static functions::Unary),
    Binary(&'static functions::Binary),
    ModularPower,
}

fn classify(heap: &Heap, term: Term) -> Result<Node, ArithError> {
    let functor = match heap.view(term) {
        View::Var(var) => return Err(ArithError::Unbound(var)),
        View::Number(value) => return Ok(Node::Value(value)),
        View::String(text) => {
            return character(text.as_str()).map(Node::Value).ok_or(ArithError::NotOneItem(term));
        }
        View::Atom(name) => Functor::new(name, 0),
        View::Compound(functor, _) => functor,
    };
    match functions::lookup(functor) {
        Some(Function::Constant(value)) => Ok(Node::Value(Number::Float(value))),
        Some(Function::Unary(function)) => Ok(Node::Unary(function)),
        Some(Function::Binary(function)) => Ok(Node::Binary(function)),
        Some(Function::ModularPower) => Ok(Node::ModularPower),
        Some(Function::Impure) => Err(ArithError::Impure(functor)),
        Some(Function::Unsupported) => Err(ArithError::Unsupported(functor)),
        None if let Some([item, rest]) = heap.unpack(term, sym::CONS) => {
            only_item(heap, term, item, rest).map(Node::Value)
        }
        None if functor.arity() == 0 => Err(ArithError::NotANumber(functor)),
        None => Err(ArithError::UnknownFunction(functor)),
    }
}

fn character(text: &str) -> Option<Number> {
    let mut chars = text.chars();
    match (chars.next(), chars.next()) {
        (Some(only), None) => Some(Number::Int(u32::from(only).into())),
        _ => None,
    }
}

/// The value of `[item|rest]`: the code of its one character.
fn only_item(heap: &Heap, list: Term, item: Term, rest: Term) -> Result<Number, ArithError> {
    if !rest.is_var() && rest != Term::atom(sym::NIL) {
        return Err(ArithError::NotOneItem(list));
    }
    let code = match heap.view(item) {
        View::Var(var) => return Err(ArithError::Unbound(var)),
        View::Atom(name) => character(name.as_str()).ok_or(ArithError::NotACharacter(item))?,
        View::Number(code @ Number::Int(0..=0x10_ffff)) => code,
        _ => return Err(ArithError::NotACharacter(item)),
    };
    if rest.is_var() { Err(ArithError::Unbound(rest)) } else { Ok(code) }
}

/// What is known of a subexpression. Its value is dropped at its last use, as it may be large.
#[derive(Default)]
struct Slot {
    uses: usize,
    ordered: bool,
    value: Option<Number>,
}

/// Evaluates each distinct subexpression once. One that waits for a variable has no value.
fn deep(heap: &Heap, root: Term, blame: Blame) -> Result<Number, ArithError> {
    let mut slots = FxHashMap::default();
    let mut unbound = None;
    for term in operands_first(heap, root, blame, &mut slots)? {
        let mut arg = |index| {
            let slot = slots.get_mut(&heap.arg(term, index))?;
            slot.uses -= 1;
            if slot.uses == 0 { slot.value.take() } else { slot.value.clone() }
        };
        let value = match classify(heap, term) {
            Ok(Node::Value(value)) => Some(value),
            Ok(Node::Unary(function)) => arg(0).map(|a| function.apply(a)).transpose()?,
            Ok(Node::Binary(function)) => match (arg(0), arg(1)) {
                (Some(a), Some(b)) => Some(function.apply(a, b)?),
                (a, b) => function.admits(a.as_ref(), b.as_ref()).map(|()| None)?,
            },
            Ok(Node::ModularPower) => match (arg(0), arg(1), arg(2)) {
                (Some(a), Some(b), Some(c)) => Some(operations::modular_power(a, b, c)?),
                _ => None,
            },
            Err(waiting @ ArithError::Unbound(_)) if blame == Blame::Final => {
                unbound.get_or_insert(waiting);
                None
            }
            Err(error) => return Err(error),
        };
        slots.entry(term).or_default().value = value;
    }
    match unbound {
        Some(waiting) => Err(waiting),
        None => slots.remove(&root).and_then(|slot| slot.value).ok_or(ArithError::Cyclic(root)),
    }
}

/// The distinct subexpressions, each after its operands, with their uses counted in `slots`.
fn operands_first(
    heap: &Heap,
    root: Term,
    blame: Blame,
    slots: &mut FxHashMap<Term, Slot>,
) -> Result<Vec<Term>, ArithError> {
    let (mut order, mut pending) = (Vec::new(), vec![(root, false)]);
    while let Some((term, operands_done)) = pending.pop() {
        let slot = slots.entry(term).or_default();
        if operands_done {
            slot.ordered = true;
            order.push(term);
            continue;
        }
        slot.uses += 1;
        if slot.uses == 1 {
            pending.push((term, true));
            let operands = heap.args(term).map(|arg| (arg, false));
            match (heap.functor(term), blame) {
                (Some(functor), Blame::First) if functor.name() != sym::CONS => {
                    pending.extend(operands)
                }
                (Some(functor), _)
                    if functions::lookup(functor).is_some_and(Function::is_applied) =>
                {
                    pending.extend(operands.rev())
                }
                _ => {}
            }
        } else if !slot.ordered {
            return Err(ArithError::Cyclic(root));
        }
    }
    Ok(order)
}
