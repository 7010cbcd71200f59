//! Built-in goals that are settled straight from the registers, without building them: arithmetic
//! on small integers, equalities, and an if-then-else on one of those.
//!
//! This gives up on anything else, and the goal is then built and settled the ordinary way.

use rustc_hash::FxHashMap;

use super::{Register, Registers};
use crate::program::{BodyGoal, Builtin, Callee};
use crate::term::{Heap, Occurs, Term};

/// Longer expressions are left to the ordinary way. This also bounds the recursion here.
const MOST_PARTS: usize = 16;

type Operation = fn(i64, i64) -> Option<i64>;

enum Expression {
    Constant(i64),
    Register(Register),
    Apply(Operation, Box<[Expression; 2]>),
}

/// The two sides of an arithmetic goal. The left is `None` if it is a new variable.
pub(super) struct Sum(Option<Expression>, Expression);

pub(super) enum Shortcut {
    Sum(Sum),
    /// The two sides of what may be an equality or its opposite.
    Pair([Leaf; 2]),
    /// Each side runs on to the end of the clause.
    Conditional {
        test: BodyGoal,
        then: Side,
        otherwise: Side,
    },
}

#[derive(Clone, Copy)]
pub(super) enum Leaf {
    Register(Register),
    Ground(Term),
}

pub(super) struct Side {
    pub goals: Box<[BodyGoal]>,
    /// How many of the goals are the side's own.
    pub own: usize,
}

/// The side that an if-then-else takes.
pub struct Chosen<'a> {
    pub is_then: bool,
    /// Its goals, and after them the rest of the clause's.
    pub goals: &'a [BodyGoal],
    pub own: usize,
}

/// What came of trying a goal this way.
pub enum Quick {
    Holds,
    Fails,
    Unable,
}

fn operation(name: &str) -> Option<Operation> {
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

    #[inline(always)]
    fn value(&self, heap: &Heap, registers: &[Term]) -> Option<i64> {
        match self {
            Self::Constant(value) => Some(*value),
            Self::Register(register) => heap.deref(registers[*register as usize]).as_small(),
            Self::Apply(apply, sides) => Self::applied(*apply, sides, heap, registers),
        }
    }

    /// Kept apart, so that a leaf costs no call.
    #[inline(never)]
    fn applied(
        apply: Operation,
        [left, right]: &[Self; 2],
        heap: &Heap,
        registers: &[Term],
    ) -> Option<i64> {
        apply(left.value(heap, registers)?, right.value(heap, registers)?)
    }
}

impl Shortcut {
    /// What the goal calls is not known yet, so this goes by its name alone.
    pub fn simple(heap: &Heap, goal: Term, seen: &FxHashMap<Term, Register>) -> Option<Self> {
        let name = heap.functor(goal).filter(|functor| functor.arity() == 2)?.name().as_str();
        let (left, right, mut parts) = (heap.arg(goal, 0), heap.arg(goal, 1), MOST_PARTS);
        let leaf = |term: Term| {
            if term.is_known_ground() {
                Some(Leaf::Ground(term))
            } else {
                seen.get(&term).copied().map(Leaf::Register)
            }
        };
        let mut expression = |term| Expression::compile(heap, term, seen, &mut parts);
        Some(match name {
            "=" | "==" | "\\=" | "\\==" | "dif" => Self::Pair([leaf(left)?, leaf(right)?]),
            "is" if left.is_var() && !seen.contains_key(&left) => {
                Self::Sum(Sum(None, expression(right)?))
            }
            "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=" => {
                Self::Sum(Sum(Some(expression(left)?), expression(right)?))
            }
            _ => return None,
        })
    }
}

/// Whether two terms are equal, if a glance shows that no binding could change it.
#[inline(always)]
fn plainly_equal(heap: &Heap, leaves: [Leaf; 2], registers: &[Term]) -> Option<bool> {
    let read = |leaf| match leaf {
        Leaf::Register(register) => heap.deref(registers[register as usize]),
        Leaf::Ground(term) => term,
    };
    let (a, b) = (read(leaves[0]), read(leaves[1]));
    (a == b || !a.is_var() && !b.is_var() && heap.outer_key(a) != heap.outer_key(b))
        .then_some(a == b)
}

impl BodyGoal {
    /// Settles a goal in place of building it. If it is unable to, nothing has changed.
    #[inline(always)]
    pub fn try_quickly(&self, heap: &mut Heap, registers: &mut Registers, occurs: Occurs) -> Quick {
        let registers = &mut registers.0[..];
        let holds = match (self.callee, self.code.shortcut.as_deref()) {
            (Callee::Builtin(Builtin::Unify), _) => {
                self.prepare(heap, registers);
                Some(heap.unify(
                    registers[self.code.args[0] as usize],
                    registers[self.code.args[1] as usize],
                    occurs,
                ))
            }
            (Callee::Builtin(Builtin::Is), Some(Shortcut::Sum(Sum(left, right)))) => {
                let (value, target) = (
                    right.value(heap, registers).and_then(Term::small),
                    self.code.args[0] as usize,
                );
                match (value, left) {
                    (Some(value), None) => {
                        registers[target] = value;
                        Some(true)
                    }
                    (Some(value), Some(Expression::Register(_))) => {
                        Some(heap.unify(registers[target], value, Occurs::Allow))
                    }
                    _ => None,
                }
            }
            _ => self.test(heap, registers),
        };
        holds.map_or(Quick::Unable, |holds| if holds { Quick::Holds } else { Quick::Fails })
    }

    /// The truth of a goal that binds nothing.
    #[inline(always)]
    fn test(&self, heap: &Heap, registers: &[Term]) -> Option<bool> {
        let Callee::Builtin(builtin) = self.callee else { return None };
        match (builtin, self.code.shortcut.as_deref()?) {
            (Builtin::Compare(comparison), Shortcut::Sum(Sum(Some(left), right))) => Some(
                comparison.holds(left.value(heap, registers)?.cmp(&right.value(heap, registers)?)),
            ),
            (Builtin::Unify | Builtin::Same | Builtin::Differ, &Shortcut::Pair(leaves)) => {
                Some(plainly_equal(heap, leaves, registers)? != (builtin == Builtin::Differ))
            }
            _ => None,
        }
    }

    /// The side that an if-then-else takes, if its test can be settled at once.
    #[inline(always)]
    pub fn choose_side(&self, heap: &Heap, registers: &Registers) -> Option<Chosen<'_>> {
        let Shortcut::Conditional { test, then, otherwise } = self.code.shortcut.as_deref()? else {
            return None;
        };
        let is_then = test.test(heap, &registers.0)?;
        let Side { goals, own } = if is_then { then } else { otherwise };
        Some(Chosen { is_then, goals, own: *own })
    }

    /// Sets what this goal and those in its shortcut call. Shortcuts nest only a little.
    pub(in crate::program) fn link(&mut self, callee: &impl Fn(Term) -> Callee) {
        self.callee = callee(self.term);
        if let Some(Shortcut::Conditional { test, then, otherwise }) =
            self.code.shortcut.as_deref_mut()
        {
            [test]
                .into_iter()
                .chain(&mut then.goals)
                .chain(&mut otherwise.goals)
                .for_each(|goal| goal.link(callee));
        }
    }
}
