//! A clause of the database, and the keys that it is found by.

use crate::engine::prolog::code::RuleCode;
use crate::program::ClauseId;
use crate::term::{Heap, Instance, Occurs, Stored, Term};

/// Only this many leading arguments tell clauses apart before they are unified.
pub(super) const KEYED_ARGS: usize = 4;

/// A clause's place. Clauses are in the order of their places, and no place is used twice.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Position(pub i64);

impl Position {
    pub const FIRST: Self = Self(i64::MIN);
}

/// The outermost symbol of an argument.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key(u64);

impl Key {
    pub(super) const VARIABLE: Self = Self(0);

    #[inline(always)]
    pub(super) fn of(heap: &Heap, term: Term) -> Self {
        match heap.functor(term) {
            _ if term.is_var() => Self::VARIABLE,
            // All floats have one header, and so have all strings.
            None if term.is_compound() => Self(u64::from(term.ground_hash()) << 3 | 7),
            _ => Self(heap.outer_key(term)),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Keys(pub(super) [Key; KEYED_ARGS]);

impl Keys {
    #[inline(always)]
    pub fn of(heap: &Heap, head: Term) -> Self {
        Self::of_args(heap, heap.raw_args(heap.deref(head)))
    }

    #[inline(always)]
    pub fn of_args(heap: &Heap, args: &[Term]) -> Self {
        let mut keys = [Key::VARIABLE; KEYED_ARGS];
        for (key, &arg) in keys.iter_mut().zip(args) {
            *key = Key::of(heap, heap.deref(arg));
        }
        Self(keys)
    }

    #[inline(always)]
    pub(super) fn may_unify(self, other: Self) -> bool {
        let agree = |a: Key, b: Key| a == b || a == Key::VARIABLE || b == Key::VARIABLE;
        let ([a, b, c, d], [e, f, g, h]) = (self.0, other.0);
        agree(a, e) && agree(b, f) && agree(c, g) && agree(d, h)
    }
}

pub struct DynamicClause {
    /// `Head :- Body`, also for a fact.
    pub term: Stored,
    pub position: Position,
    /// The clause of the source that it is, unless it was asserted.
    pub written: Option<ClauseId>,
    pub code: RuleCode,
    pub(super) keys: Keys,
}

impl DynamicClause {
    /// Unifies the head with a goal, and returns the body. On failure some bindings may remain.
    #[inline]
    pub fn resolve(&self, heap: &mut Heap, goal: Term, occurs: Occurs) -> Option<Term> {
        heap.add_work((self.term.bytes() / size_of::<Term>()) as u64);
        let in_place = |clause: &mut Instance| {
            let [head, body] = [0, 1].map(|index| clause.arg(clause.root(), index));
            clause.unify(heap, head, goal).then(|| clause.build(heap, body))
        };
        if occurs == Occurs::Allow
            && let Some(body) = Instance::with(&self.term, in_place)
        {
            return body;
        }
        let whole = heap.restore(&self.term);
        heap.unify(goal, heap.arg(whole, 0), occurs).then(|| heap.arg(whole, 1))
    }
}
