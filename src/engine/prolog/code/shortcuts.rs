//! The usual cases of some built-in goals, settled without building the goal. Each gives `None`,
//! with nothing changed, where the built-in goal itself has to decide.

use std::cmp::Ordering;

use crate::engine::prolog::signal::count;
use crate::engine::prolog::world::Purity;
use crate::program::{Builtin, Callee, Comparison, TypeTest};
use crate::term::{Functor, Heap, Occurs, Term, sym};

/// A goal that binds nothing.
#[derive(Clone, Copy)]
pub enum Test {
    Var,
    Nonvar,
    Type(TypeTest),
    Identical,
    NotIdentical,
    NotUnifiable,
    Order(Comparison),
}

impl Test {
    pub(super) fn of(callee: Callee, functor: Functor) -> Option<Self> {
        Some(match (callee, functor.name().as_str(), functor.arity()) {
            (Callee::Builtin(Builtin::Type(test)), ..) => Self::Type(test),
            (Callee::Builtin(Builtin::Same), ..) => Self::Identical,
            (Callee::Builtin(Builtin::Differ), "\\==", _) => Self::NotIdentical,
            (Callee::Builtin(Builtin::Differ), "\\=", _) => Self::NotUnifiable,
            (Callee::Ordered(_), "var", 1) => Self::Var,
            (Callee::Ordered(_), "nonvar", 1) => Self::Nonvar,
            (Callee::Ordered(_), "@<", 2) => Self::Order(Comparison::Less),
            (Callee::Ordered(_), "@=<", 2) => Self::Order(Comparison::AtMost),
            (Callee::Ordered(_), "@>", 2) => Self::Order(Comparison::Greater),
            (Callee::Ordered(_), "@>=", 2) => Self::Order(Comparison::AtLeast),
            _ => return None,
        })
    }

    /// A verdict that a later binding could change is not given while the run is pure.
    #[inline(always)]
    pub fn holds(self, heap: &mut Heap, [a, b]: [Term; 2], purity: Purity) -> Option<bool> {
        let (a, b) = (heap.deref(a), heap.deref(b));
        match self {
            Self::Var => Some(a.is_var()),
            Self::Nonvar => Some(!a.is_var()),
            Self::Type(_) if a.is_var() => (purity != Purity::Pure).then_some(false),
            Self::Type(test) => Some(test.holds(heap, a)),
            Self::Order(comparison) => Some(comparison.holds(order(heap, a, b))),
            Self::Identical | Self::NotIdentical | Self::NotUnifiable => {
                let is_plain = a == b || heap.plainly_differ(a, b);
                let agree = if is_plain { a == b } else { self.agree(heap, a, b, purity)? };
                Some(agree == matches!(self, Self::Identical))
            }
        }
    }

    /// Whether two terms are identical or, for `\=`, unifiable.
    #[inline(never)]
    fn agree(self, heap: &mut Heap, a: Term, b: Term, purity: Purity) -> Option<bool> {
        heap.add_work(COMPARISON_WORK);
        match self {
            _ if purity == Purity::Pure => match heap.unifiable(a, b, Occurs::Allow) {
                true => heap.identical(a, b).then_some(true),
                false => Some(false),
            },
            Self::NotUnifiable => Some(heap.unifiable(a, b, Occurs::Allow)),
            _ => Some(heap.identical(a, b)),
        }
    }
}

/// What comparing two compounds counts for in [`Heap::work`], so that it cannot put off a pause.
const COMPARISON_WORK: u64 = 4096;

#[inline(always)]
fn order(heap: &mut Heap, a: Term, b: Term) -> Ordering {
    if a.is_compound() && b.is_compound() {
        heap.add_work(COMPARISON_WORK);
    }
    heap.standard_order(a, b)
}

#[derive(Clone, Copy)]
pub enum Shortcut {
    Arg,
    Functor,
    Compare,
}

impl Shortcut {
    pub(super) fn of(callee: Callee, functor: Functor) -> Option<Self> {
        match (callee, functor.name().as_str(), functor.arity()) {
            (Callee::Ordered(_), "arg", 3) => Some(Self::Arg),
            (Callee::Ordered(_), "functor", 3) => Some(Self::Functor),
            (Callee::Ordered(_), "compare", 3) => Some(Self::Compare),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn holds(self, heap: &mut Heap, [a, b, c]: [Term; 3]) -> Option<bool> {
        let args = [heap.deref(a), heap.deref(b), heap.deref(c)];
        match self {
            Self::Arg => arg(heap, args),
            Self::Functor => functor(heap, args),
            Self::Compare => compare(heap, args),
        }
    }
}

fn arg(heap: &mut Heap, [number, term, value]: [Term; 3]) -> Option<bool> {
    let index = usize::try_from(number.as_small()?).ok()?.checked_sub(1)?;
    heap.functor(term).filter(|functor| index < functor.arity())?;
    Some(heap.unify(value, heap.raw_arg(term, index), Occurs::Allow))
}

fn functor(heap: &mut Heap, [term, name, arity]: [Term; 3]) -> Option<bool> {
    let (found, arguments) = match heap.functor(term) {
        Some(functor) => (Term::atom(functor.name()), functor.arity()),
        None if term.is_var() => return None,
        None => (term, 0),
    };
    Some(
        heap.unify(name, found, Occurs::Allow)
            && heap.unify(arity, count(arguments), Occurs::Allow),
    )
}

fn compare(heap: &mut Heap, [result, a, b]: [Term; 3]) -> Option<bool> {
    result.is_var().then(|| {
        let sign = match order(heap, a, b) {
            Ordering::Less => sym::LESS,
            Ordering::Equal => sym::EQUALS,
            Ordering::Greater => sym::GREATER,
        };
        heap.bind(result, Term::atom(sign));
        true
    })
}
