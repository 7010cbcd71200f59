//! The one-word encoding of terms.
//!
//! | tag      | bits 3..32           | bits 32..64 |
//! | -------- | -------------------- | ----------- |
//! | variable | its source name      | address     |
//! | stamped  | index of its binding | address     |
//! | atom     | symbol               | 0           |
//! | integer  | a signed 61-bit value across both  ||
//! | compound | 0                    | address     |
//! | ground   | hash of its contents | address     |
//! | header   | symbol               | arity       |

use std::fmt;

use super::Symbol;

pub(super) const VARIABLE: u64 = 0;
pub(super) const STAMPED: u64 = 1;
pub(super) const ATOM: u64 = 2;
pub(super) const INTEGER: u64 = 3;
pub(super) const COMPOUND: u64 = 4;
pub(super) const GROUND: u64 = 5;
const HEADER: u64 = 6;

const FIELD_MASK: u32 = (1 << 29) - 1;

/// A term in some [`Heap`](super::Heap). `==` compares the words, not the terms they stand for.
///
/// The tests on a term look at the word alone: resolve it with `Heap::deref` first.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Term(pub(super) u64);

impl Term {
    #[inline]
    pub(super) const fn pack(tag: u64, field: u32, address: u32) -> Self {
        Self(tag | (field as u64) << 3 | (address as u64) << 32)
    }

    #[inline]
    pub const fn atom(name: Symbol) -> Self {
        Self::pack(ATOM, name.0, 0)
    }

    /// An integer, if it fits in a word. `Heap::number` takes any.
    #[inline]
    pub fn small(value: i64) -> Option<Self> {
        (value << 3 >> 3 == value).then_some(Self((value << 3) as u64 | INTEGER))
    }

    #[inline]
    pub(super) fn tag(self) -> u64 {
        self.0 & 7
    }

    #[inline]
    pub(super) fn field(self) -> u32 {
        self.0 as u32 >> 3
    }

    /// Where a variable or compound lives. It identifies the node, and younger ones are higher.
    #[inline]
    pub fn address(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline]
    pub fn is_var(self) -> bool {
        self.tag() == VARIABLE
    }

    #[inline]
    pub(super) fn is_header(self) -> bool {
        self.tag() == HEADER
    }

    /// Whether the term has arguments in the heap. Boxed constants do.
    #[inline]
    pub fn is_compound(self) -> bool {
        self.0 & 6 == COMPOUND
    }

    /// Whether the term was built without variables. One that bindings made ground does not say.
    #[inline]
    pub fn is_known_ground(self) -> bool {
        (1 << ATOM | 1 << INTEGER | 1 << GROUND) >> self.tag() & 1 == 1
    }

    #[inline]
    pub fn as_small(self) -> Option<i64> {
        (self.tag() == INTEGER).then_some(self.0 as i64 >> 3)
    }

    #[inline]
    pub fn as_atom(self) -> Option<Symbol> {
        (self.tag() == ATOM).then_some(Symbol(self.field()))
    }

    /// The name that a variable has in the source.
    pub fn var_name(self) -> Symbol {
        debug_assert!(self.is_var());
        Symbol(self.field())
    }

    /// A hash that equal terms share, for terms that are known to be ground.
    #[inline]
    pub fn ground_hash(self) -> u32 {
        if self.tag() == GROUND { self.field() } else { spread(self.0) }
    }
}

#[inline]
pub(super) fn spread(word: u64) -> u32 {
    (word.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 35) as u32
}

/// Adds an argument to a hash. It permutes `part`, so `s(s(…))` does not fall into a short cycle.
#[inline]
pub(super) fn mix(hash: u32, part: u32) -> u32 {
    let product = hash.wrapping_mul(31).wrapping_add(part).wrapping_mul(0x0b5a_d4ed) & FIELD_MASK;
    product ^ product >> 14
}

/// A name with an arity. An atom is a functor of arity 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Functor(pub(super) Term);

impl Functor {
    #[inline]
    pub const fn new(name: Symbol, arity: usize) -> Self {
        Self(Term::pack(HEADER, name.0, arity as u32))
    }

    #[inline]
    pub fn name(self) -> Symbol {
        Symbol(self.0.field())
    }

    #[inline]
    pub fn arity(self) -> usize {
        self.0.address() as usize
    }
}

/// `name/arity`, with the name as it is. Output for users goes through the printer, which quotes.
impl fmt::Debug for Functor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.name().as_str(), self.arity())
    }
}
