//! The names of the built-in goals. What they do is in `crate::logic::builtin`.

use std::cmp::Ordering;

use crate::term::{Functor, Heap, Number, Symbol, Term, compare_numbers, sym};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Builtin {
    True,
    Fail,
    /// `=`, on rational terms.
    Unify,
    /// `\=`, `\==` and `dif`: holds once the two cannot unify.
    Differ,
    /// `==`: holds once the two are identical.
    Same,
    Is,
    Compare(Comparison),
    Type(TypeTest),
    Succ,
    Between,
    /// `;`, which is an if-then-else when its left side is `->`.
    Or,
    /// `->` with no else.
    IfThen,
    /// `\+` and `not`.
    Not,
    /// `call/1` to `call/8`.
    Call,
    /// `phrase/2` and `phrase/3`.
    Phrase,
}

impl Builtin {
    /// Whether it only passes on other goals, and so is neither inductive nor coinductive.
    pub fn is_control(self) -> bool {
        matches!(self, Self::Or | Self::IfThen | Self::Call | Self::Phrase)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    /// Only `=\=` holds when a side is `nan`.
    #[inline]
    pub fn holds_between(self, left: &Number, right: &Number) -> bool {
        if left.is_nan() || right.is_nan() {
            return self == Self::Unequal;
        }
        self.holds(compare_numbers(left, right))
    }

    #[inline]
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }
}

/// A test on the outermost symbol of a term. It waits while the term is a variable.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum TypeTest {
    Atom,
    Atomic,
    Compound,
    Float,
    Integer,
    Number,
    String,
}

impl TypeTest {
    /// `term` is resolved, and is not a variable.
    #[inline]
    pub fn holds(self, heap: &Heap, term: Term) -> bool {
        let name = term.is_compound().then(|| heap.header(term).name());
        let is_integer = term.as_small().is_some() || name == Some(sym::BIG);
        let is_compound = || name.is_some() && heap.functor(term).is_some();
        match self {
            Self::Atom => term.as_atom().is_some_and(|name| name != sym::NIL),
            Self::Atomic => !is_compound(),
            Self::Compound => is_compound(),
            Self::Float => name == Some(sym::FLOAT),
            Self::Integer => is_integer,
            Self::Number => is_integer || name == Some(sym::FLOAT),
            Self::String => name == Some(sym::STRING),
        }
    }
}

const BUILTINS: &[(&str, usize, Builtin)] = &[
    ("true", 0, Builtin::True),
    ("otherwise", 0, Builtin::True),
    ("fail", 0, Builtin::Fail),
    ("false", 0, Builtin::Fail),
    ("=", 2, Builtin::Unify),
    ("\\=", 2, Builtin::Differ),
    ("\\==", 2, Builtin::Differ),
    ("dif", 2, Builtin::Differ),
    ("==", 2, Builtin::Same),
    ("is", 2, Builtin::Is),
    ("=:=", 2, Builtin::Compare(Comparison::Equal)),
    ("=\\=", 2, Builtin::Compare(Comparison::Unequal)),
    ("<", 2, Builtin::Compare(Comparison::Less)),
    ("=<", 2, Builtin::Compare(Comparison::AtMost)),
    (">", 2, Builtin::Compare(Comparison::Greater)),
    (">=", 2, Builtin::Compare(Comparison::AtLeast)),
    ("atom", 1, Builtin::Type(TypeTest::Atom)),
    ("atomic", 1, Builtin::Type(TypeTest::Atomic)),
    ("compound", 1, Builtin::Type(TypeTest::Compound)),
    ("float", 1, Builtin::Type(TypeTest::Float)),
    ("integer", 1, Builtin::Type(TypeTest::Integer)),
    ("number", 1, Builtin::Type(TypeTest::Number)),
    ("string", 1, Builtin::Type(TypeTest::String)),
    ("succ", 2, Builtin::Succ),
    ("between", 3, Builtin::Between),
    (";", 2, Builtin::Or),
    ("->", 2, Builtin::IfThen),
    ("\\+", 1, Builtin::Not),
    ("not", 1, Builtin::Not),
    ("phrase", 2, Builtin::Phrase),
    ("phrase", 3, Builtin::Phrase),
];

/// The built-in goals by name.
pub(super) fn named() -> impl Iterator<Item = (Functor, Builtin)> {
    let named = BUILTINS.iter().map(|&(name, arity, builtin)| (Symbol::new(name), arity, builtin));
    let calls = (1..=8).map(|arity| (sym::CALL, arity, Builtin::Call));
    named.chain(calls).map(|(name, arity, builtin)| (Functor::new(name, arity), builtin))
}
