//! What the built-in goals mean, stated apart from the code that runs them in a derivation.

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use crate::evidence::Way;
use crate::program::{Builtin, TypeTest, grammar_body, without_locals};
use crate::term::{Heap, Mark, Number, Occurs, Term, View, compare_numbers, evaluate, sym};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Truth {
    True,
    False,
    /// Not settled as it stands. A goal in error stays so for good.
    Waits,
}

impl From<bool> for Truth {
    fn from(holds: bool) -> Self {
        if holds { Self::True } else { Self::False }
    }
}

/// A built-in goal, out of its wrapper.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub(super) builtin: Builtin,
    pub(super) term: Term,
    locals: Option<Term>,
}

/// The variables that a test may bind.
pub(super) struct Locals(FxHashSet<Term>);

impl Locals {
    pub(super) fn of(heap: &Heap, goal: Goal) -> Self {
        Self(goal.locals(heap).filter(|local| local.is_var()).collect())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn contains(&self, var: Term) -> bool {
        self.0.contains(&var)
    }

    /// Whether the bindings since a mark leave the other variables free and distinct.
    pub(super) fn alone_bound(&self, heap: &Heap, since: Mark) -> bool {
        let mut taken = FxHashSet::default();
        let others = heap.bound_since(since).filter(|&var| !self.contains(var));
        others.map(|var| heap.deref(var)).all(|alias| self.contains(alias) && taken.insert(alias))
    }
}

impl Goal {
    pub(super) fn new(heap: &Heap, builtin: Builtin, goal: Term) -> Self {
        let (term, locals) = without_locals(heap, goal);
        Self { builtin, term, locals }
    }

    pub(super) fn locals(self, heap: &Heap) -> impl Iterator<Item = Term> {
        self.locals.into_iter().flat_map(|locals| heap.args(locals))
    }

    /// The condition and the then branch of an if-then-else.
    fn arrow(self, heap: &Heap) -> Option<[Term; 2]> {
        match self.builtin {
            Builtin::Or => heap.unpack(heap.arg(self.term, 0), sym::ARROW),
            Builtin::IfThen => heap.unpack(self.term, sym::ARROW),
            _ => None,
        }
    }

    /// The goal that a negation or an if-then-else asks about.
    pub(super) fn test(self, heap: &Heap) -> Option<Term> {
        match self.builtin {
            Builtin::Not => Some(heap.arg(self.term, 0)),
            _ => self.arrow(heap).map(|[condition, _]| condition),
        }
    }

    /// The conjunction that it passes on in this way, if it passes one on as it stands.
    pub(super) fn body(self, heap: &mut Heap, way: Way) -> Option<Term> {
        let mut args: Vec<_> = heap.args(self.term).collect();
        match (self.builtin, way) {
            (_, Way::First) if let Some([_, then]) = self.arrow(heap) => Some(then),
            (Builtin::Or, Way::First) => Some(args[0]),
            (Builtin::Or, Way::Second) => Some(args[1]),
            (Builtin::Call, Way::First) if args.len() == 1 => {
                heap.functor(args[0]).map(|_| args[0])
            }
            (Builtin::Call, Way::First) => {
                let name = heap.functor(args[0])?.name();
                let all: Vec<_> = heap.args(args[0]).chain(args[1..].iter().copied()).collect();
                Some(heap.compound(name, &all))
            }
            (Builtin::Phrase, Way::First) => {
                let rest = args.get(2).copied().unwrap_or(Term::atom(sym::NIL));
                grammar_body(heap, args[0], args[1], rest).ok()
            }
            (Builtin::Between, Way::Second) => {
                let next = integer(heap, args[0])? + 1;
                reaches(heap, args[1], &next)?.then_some(())?;
                args[0] = heap.number(&next.into());
                Some(heap.compound(heap.header(self.term).name(), &args))
            }
            _ => None,
        }
    }

    /// Decides a goal that passes nothing on, and binds what it computes. Of the values that
    /// `between` offers, this takes the lowest.
    pub(super) fn settle(self, heap: &mut Heap) -> Truth {
        let arg = |heap: &Heap, index| heap.arg(self.term, index);
        let equate = |heap: &mut Heap, index, value: Number| {
            let value = heap.number(&value);
            heap.unify(arg(heap, index), value, Occurs::Allow).into()
        };
        match self.builtin {
            Builtin::True => Truth::True,
            Builtin::Fail => Truth::False,
            Builtin::Unify => heap.unify(arg(heap, 0), arg(heap, 1), Occurs::Allow).into(),
            Builtin::Same | Builtin::Differ => heap.trial(|heap| {
                let (start, same) = (heap.mark(), self.builtin == Builtin::Same);
                let locals = Locals::of(heap, self);
                if !heap.unify(arg(heap, 0), arg(heap, 1), Occurs::Allow) {
                    (!same).into()
                } else if locals.alone_bound(heap, start) {
                    same.into()
                } else {
                    Truth::Waits
                }
            }),
            Builtin::Is => {
                evaluate(heap, arg(heap, 1)).map_or(Truth::Waits, |value| equate(heap, 0, value))
            }
            Builtin::Compare(comparison) => {
                match (evaluate(heap, arg(heap, 0)), evaluate(heap, arg(heap, 1))) {
                    (Ok(a), Ok(b)) => comparison.holds_between(&a, &b).into(),
                    _ => Truth::Waits,
                }
            }
            Builtin::Type(test) => has_type(test, &heap.view(arg(heap, 0))),
            Builtin::Succ => match (integer(heap, arg(heap, 0)), integer(heap, arg(heap, 1))) {
                (Some(n), _) if n >= BigInt::ZERO => equate(heap, 1, Number::from(n + 1)),
                (None, Some(n)) if n > BigInt::ZERO => equate(heap, 0, Number::from(n - 1)),
                _ if heap.args(self.term).all(Term::is_var) => Truth::Waits,
                _ => Truth::False,
            },
            Builtin::Between => {
                let Some(low) = integer(heap, arg(heap, 0)) else { return Truth::Waits };
                let value = integer(heap, arg(heap, 2)).unwrap_or_else(|| low.clone());
                match reaches(heap, arg(heap, 1), &value) {
                    Some(true) if low <= value => equate(heap, 2, value.into()),
                    Some(_) => Truth::False,
                    None => Truth::Waits,
                }
            }
            Builtin::Or | Builtin::IfThen | Builtin::Not | Builtin::Call | Builtin::Phrase => {
                Truth::Waits
            }
        }
    }
}

fn integer(heap: &Heap, term: Term) -> Option<BigInt> {
    match heap.as_number(term)? {
        Number::Int(value) => Some(value.into()),
        Number::Big(value) => Some(value),
        Number::Float(_) => None,
    }
}

/// Whether the top of a range is at least a value, if it is a top at all.
fn reaches(heap: &Heap, top: Term, value: &BigInt) -> Option<bool> {
    match top.as_atom() {
        Some(name) => matches!(name.as_str(), "inf" | "infinite").then_some(true),
        None => integer(heap, top).map(|top| top >= *value),
    }
}

fn has_type(test: TypeTest, view: &View) -> Truth {
    use TypeTest::{Atom, Atomic, Compound, Float, Integer, String};
    let types: &[_] = match view {
        View::Var(_) => return Truth::Waits,
        View::Atom(_) => &[Atom, Atomic],
        View::Number(Number::Float(_)) => &[Float, TypeTest::Number, Atomic],
        View::Number(_) => &[Integer, TypeTest::Number, Atomic],
        View::String(_) => &[String, Atomic],
        View::Compound(..) => &[Compound],
    };
    types.contains(&test).into()
}

/// Cuts `body` into one goal for each child, or gives `None` if their numbers differ.
///
/// The cuts follow `shape`, which is an instance of `body`. A part that was still a variable
/// when the children were made may be there as `call(Part)`.
pub(super) fn split(
    heap: &mut Heap,
    shape: Term,
    body: Term,
    children: &[Term],
) -> Option<Vec<Term>> {
    let (mut goals, mut pending) = (Vec::new(), vec![(shape, body)]);
    while let Some((shape, body)) = pending.pop() {
        if goals.len() + pending.len() >= children.len() {
            return None;
        }
        let called = heap.unpack(children[goals.len()], sym::CALL);
        if called.is_some_and(|[part]| heap.identical(part, shape)) {
            goals.push(heap.compound(sym::CALL, &[body]));
        } else if let Some([first, rest]) = heap.unpack(shape, sym::COMMA) {
            let parts = [heap.var(sym::ANONYMOUS), heap.var(sym::ANONYMOUS)];
            let conjunction = heap.compound(sym::COMMA, &parts);
            heap.unify(body, conjunction, Occurs::Allow).then_some(())?;
            pending.extend([(rest, parts[1]), (first, parts[0])]);
        } else {
            goals.push(body);
        }
    }
    (goals.len() == children.len()).then_some(goals)
}
