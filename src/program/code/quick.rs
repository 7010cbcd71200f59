//! Arithmetic on small integers, done straight from the registers without building the goal.
//!
//! It gives up on anything else, and the goal is then built and settled the ordinary way.

use rustc_hash::FxHashMap;

use super::{Register, Registers};
use crate::program::{BodyGoal, Builtin, Callee};
use crate::term::{Heap, Term};

/// Longer expressions are left to the ordinary way. This also bounds the recursion here.
const MOST_PARTS: usize = 16;

enum Expression {
    Constant(i64),
    Register(Register),
    Apply(fn(i64, i64) -> Option<i64>, Box<[Expression; 2]>),
}

/// The two sides of an arithmetic goal. The left is `None` if it is a new variable.
pub(super) struct Sum(Option<Expression>, Expression);

/// What came of trying a goal this way.
pub enum Quick {
    Holds,
    Fails,
    Unable,
}

fn operation(name: &str) -> Option<fn(i64, i64) -> Option<i64>> {
    Some(match name {
        "+" => i64::checked_add,
        "-" => i64::checked_sub,
        "*" => i64::checked_mul,
        "//" => i64::checked_div,
        "mod" => |a, b| (b > 0).then(|| a.rem_euclid(b)),
        _ => return None,
    })
}

impl Expression {
    fn compile(
        heap: &Heap,
        term: Term,
        seen: &FxHashMap<Term, Register>,
        parts: &mut usize,
    ) -> Option<Self> {
        *parts = parts.checked_sub(1)?;
        if term.is_var() {
            return seen.get(&term).copied().map(Self::Register);
        } else if let Some(value) = term.as_small() {
            return Some(Self::Constant(value));
        }
        let apply =
            operation(heap.functor(term).filter(|functor| functor.arity() == 2)?.name().as_str())?;
        let left = Self::compile(heap, heap.arg(term, 0), seen, parts)?;
        Some(Self::Apply(
            apply,
            Box::new([left, Self::compile(heap, heap.arg(term, 1), seen, parts)?]),
        ))
    }

    #[inline]
    fn value(&self, heap: &Heap, registers: &[Term]) -> Option<i64> {
        match self {
            Self::Constant(value) => Some(*value),
            Self::Register(register) => heap.deref(registers[*register as usize]).as_small(),
            Self::Apply(apply, sides) => {
                apply(sides[0].value(heap, registers)?, sides[1].value(heap, registers)?)
            }
        }
    }
}

impl Sum {
    /// What the goal calls is not known yet, so this goes by the look of its name alone.
    pub fn compile(heap: &Heap, goal: Term, seen: &FxHashMap<Term, Register>) -> Option<Self> {
        let name = heap.functor(goal).filter(|functor| functor.arity() == 2)?.name().as_str();
        if name != "is" && !name.starts_with(['<', '>', '=']) {
            return None;
        }
        let (left, mut parts) = (heap.arg(goal, 0), MOST_PARTS);
        let right = Expression::compile(heap, heap.arg(goal, 1), seen, &mut parts)?;
        if left.is_var() && !seen.contains_key(&left) {
            return Some(Self(None, right));
        }
        Some(Self(Some(Expression::compile(heap, left, seen, &mut parts)?), right))
    }
}

impl BodyGoal {
    /// Settles an arithmetic goal in place of building it. Unless it holds, nothing has changed.
    #[inline]
    pub fn try_quickly(&self, heap: &Heap, registers: &mut Registers) -> Quick {
        let registers = &mut registers.current[..];
        let holds = self.code.quick.as_deref().and_then(|Sum(left, right)| {
            let right = right.value(heap, registers)?;
            match (self.callee, left) {
                (Callee::Builtin(Builtin::Compare(comparison)), Some(left)) => {
                    Some(comparison.holds(left.value(heap, registers)?.cmp(&right)))
                }
                (Callee::Builtin(Builtin::Is), None) => {
                    registers[self.code.args[0] as usize] = Term::small(right)?;
                    Some(true)
                }
                _ => None,
            }
        });
        holds.map_or(Quick::Unable, |holds| if holds { Quick::Holds } else { Quick::Fails })
    }
}
