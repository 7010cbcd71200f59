//! Hash indexes over goals that come and go in stack order, to find ancestors without a scan.

use rustc_hash::FxHashMap;

use crate::program::PredId;
use crate::term::{Heap, Term};

const END: u32 = u32::MAX;

struct Entry<T> {
    hash: u32,
    older: u32,
    value: T,
}

/// A multimap from hashes, from which only the newest entry can be removed.
pub struct Chains<T> {
    entries: Vec<Entry<T>>,
    heads: Vec<u32>,
}

impl<T> Default for Chains<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), heads: Vec::new() }
    }
}

impl<T: Copy> Chains<T> {
    pub fn bytes(&self) -> usize {
        self.entries.len() * size_of::<Entry<T>>() + self.heads.len() * size_of::<u32>()
    }

    fn bucket(&self, hash: u32) -> usize {
        hash as usize & self.heads.len().wrapping_sub(1)
    }

    fn link(&mut self, at: usize) {
        let bucket = self.bucket(self.entries[at].hash);
        self.entries[at].older = std::mem::replace(&mut self.heads[bucket], at as u32);
    }

    pub fn push(&mut self, hash: u32, value: T) {
        if self.entries.len() >= 2 * self.heads.len() {
            let size = (self.heads.len() * 2).max(16);
            self.heads.clear();
            self.heads.resize(size, END);
            (0..self.entries.len()).for_each(|at| self.link(at));
        }
        self.entries.push(Entry { hash, older: END, value });
        self.link(self.entries.len() - 1);
    }

    /// Removes the newest entries for as long as they meet a condition.
    pub fn pop_while(&mut self, mut condition: impl FnMut(T) -> bool) {
        while let Some(entry) = self.entries.pop_if(|entry| condition(entry.value)) {
            let bucket = self.bucket(entry.hash);
            self.heads[bucket] = entry.older;
        }
    }

    pub fn len(&self) -> u32 {
        self.entries.len() as u32
    }

    pub fn truncate(&mut self, len: u32) {
        let mut left = self.len();
        self.pop_while(|_| {
            left = left.wrapping_sub(1);
            (len..u32::MAX).contains(&left)
        });
    }

    /// The first entry with the hash at or after a link of its chain.
    fn seek(&self, mut at: u32, hash: u32) -> Option<u32> {
        while self.entries.get(at as usize)?.hash != hash {
            at = self.entries[at as usize].older;
        }
        Some(at)
    }

    fn first(&self, hash: u32) -> Option<u32> {
        self.seek(*self.heads.get(self.bucket(hash))?, hash)
    }

    fn after(&self, at: u32) -> Option<u32> {
        let entry = &self.entries[at as usize];
        self.seek(entry.older, entry.hash)
    }

    /// The values with a hash, newest first.
    pub fn get(&self, hash: u32) -> impl Iterator<Item = T> {
        let positions = std::iter::successors(self.first(hash), |&at| self.after(at));
        positions.map(|at| self.entries[at as usize].value)
    }
}

/// A set of argument positions.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
struct Positions(u32);

/// Where a goal is filed in a [`LoopIndex`]: which arguments are ground, and their hash.
#[derive(Clone, Copy, Debug)]
pub struct LoopKey {
    pred: PredId,
    ground: Positions,
    hash: u32,
}

pub fn combine(hash: u32, part: u32) -> u32 {
    let product = (hash.rotate_left(5) ^ part).wrapping_mul(0x9e37_79b1);
    product ^ product >> 15
}

impl LoopKey {
    pub fn new(heap: &Heap, pred: PredId, goal: Term) -> Self {
        Self::over(heap, pred, goal, Positions(u32::MAX))
    }

    fn over(heap: &Heap, pred: PredId, goal: Term, among: Positions) -> Self {
        let mut key = Self { pred, ground: Positions(0), hash: combine(1, pred.index() as u32) };
        for (position, arg) in (0..32).zip(heap.args(goal)) {
            if among.0 >> position & 1 == 1
                && let Some(part) = heap.hash_if_ground(arg)
            {
                key.ground.0 |= 1 << position;
                key.hash = combine(key.hash.wrapping_add(position), part);
            }
        }
        key
    }
}

/// Goals filed by their ground arguments, which no later binding changes.
pub struct LoopIndex<T> {
    pub chains: Chains<T>,
    patterns: FxHashMap<PredId, Vec<Positions>>,
}

impl<T> Default for LoopIndex<T> {
    fn default() -> Self {
        Self { chains: Chains::default(), patterns: FxHashMap::default() }
    }
}

impl<T: Copy> LoopIndex<T> {
    pub fn push(&mut self, key: LoopKey, value: T) {
        let patterns = self.patterns.entry(key.pred).or_default();
        if !patterns.contains(&key.ground) {
            patterns.push(key.ground);
        }
        self.chains.push(key.hash, value);
    }

    /// The goals that may unify with this one, newest first, or `None` if it is too little bound
    /// for the index to tell.
    pub fn candidates<'a>(
        &'a self,
        heap: &Heap,
        pred: PredId,
        goal: Term,
    ) -> Option<impl Iterator<Item = T> + use<'a, T>> {
        let mut cursors = Vec::new();
        for &pattern in self.patterns.get(&pred).into_iter().flatten() {
            let key = LoopKey::over(heap, pred, goal, pattern);
            if key.ground != pattern {
                return None;
            }
            cursors.extend(self.chains.first(key.hash));
        }
        Some(std::iter::from_fn(move || {
            let newest = *cursors.iter().max()?;
            cursors.retain(|&at| at != newest);
            cursors.extend(self.chains.after(newest));
            Some(self.chains.entries[newest as usize].value)
        }))
    }
}
