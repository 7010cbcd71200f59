//! The index of a predicate with many clauses, on one of its arguments.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use crate::term::{Heap, Term};

/// The limit on the size of a text keeps the position of a clause within this many bits.
pub const POSITION_BITS: u32 = 29;
pub const END: u32 = (1 << POSITION_BITS) - 1;

/// Chains of clause positions with the same key at one argument.
pub struct Table {
    /// Whether keys hash the whole argument, as they can when no clause has it partly bound.
    deep: bool,
    chains: HashMap<u64, Chain, BuildHasherDefault<Neighbourly>>,
    pub variables: Chain,
    pub next: Vec<u32>,
}

/// Keeps runs of eight keys together. Atoms are numbered as they are read, so the keys of a large
/// table mostly rise with its rows, and it would otherwise miss the cache at every one.
#[derive(Default)]
struct Neighbourly(u64);

impl Hasher for Neighbourly {
    fn write_u64(&mut self, key: u64) {
        let (within, run) = (key >> 3 & 7, (key & !0x38).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        self.0 = (run ^ run >> 32) & !7 ^ within ^ within << 61;
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(self.0 ^ u64::from(byte)));
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

#[derive(Clone, Copy)]
pub struct Chain {
    pub first: u32,
    pub len: u32,
}

const EMPTY: Chain = Chain { first: END, len: 0 };

impl Table {
    /// `terms` gives the argument of each clause's head.
    pub fn new<I>(heap: &Heap, terms: impl Fn() -> I) -> Self
    where
        I: DoubleEndedIterator<Item = Term> + ExactSizeIterator,
    {
        let count = terms().len();
        let mut table = Self {
            deep: terms().all(|term| term.is_var() || term.is_known_ground()),
            chains: HashMap::with_capacity_and_hasher(count, Default::default()),
            variables: EMPTY,
            next: vec![END; count],
        };
        for (position, term) in terms().enumerate().rev() {
            let chain = match table.key(heap, term) {
                Some(key) => table.chains.entry(key).or_insert(EMPTY),
                None => &mut table.variables,
            };
            table.next[position] = chain.first;
            *chain = Chain { first: position as u32, len: chain.len + 1 };
        }
        if table.chains.len() < count / 4 {
            table.chains.shrink_to_fit();
        }
        table
    }

    /// The clauses with a resolved term's key, if it has one.
    #[inline]
    pub fn keyed(&self, heap: &Heap, term: Term) -> Option<Chain> {
        Some(self.chains.get(&self.key(heap, term)?).copied().unwrap_or(EMPTY))
    }

    fn key(&self, heap: &Heap, term: Term) -> Option<u64> {
        if term.is_var() {
            None
        } else if self.deep && term.is_compound() {
            heap.hash_if_ground(term).map(|hash| u64::from(hash) << 3)
        } else {
            Some(heap.outer_key(term))
        }
    }
}
