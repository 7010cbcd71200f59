//! The tokens that the grammar reads.

use std::ops::Range;

use num_bigint::BigInt;

use crate::term::{Operator, Symbol};

/// A range of bytes in the text being read.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The empty span just after this one.
    pub fn after(self) -> Self {
        Self { start: self.end, end: self.end }
    }
}

#[derive(Clone, PartialEq, Debug)]
pub enum Literal {
    Int(i64),
    Big(Box<BigInt>),
    Float(f64),
    String(Symbol),
    /// Back-quoted text, which is a list of character codes.
    Codes(Symbol),
}

/// The lexer gives every name as an `Atom`. `roles` turns some into functors and operators.
#[derive(Clone, PartialEq, Debug)]
pub enum Token {
    Atom(Symbol),
    /// A name together with the bracket that opens its arguments.
    Functor(Symbol),
    Prefix(Operator),
    Infix(Operator),
    Postfix(Operator),
    Variable(Symbol),
    Literal(Literal),
    Open,
    Close,
    OpenList,
    CloseList,
    OpenCurly,
    CloseCurly,
    Comma,
    Bar,
    Stop,
}

impl Token {
    pub fn starts_term(&self) -> bool {
        use Token::{Atom, Functor, Literal, Open, OpenCurly, OpenList, Prefix, Variable};
        matches!(
            self,
            Atom(_)
                | Functor(_)
                | Prefix(_)
                | Variable(_)
                | Literal(_)
                | Open
                | OpenList
                | OpenCurly
        )
    }
}
