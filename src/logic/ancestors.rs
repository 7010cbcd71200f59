//! An index of goals by their ground arguments, to find the ancestors of a loop without a scan.

use rustc_hash::FxHashMap;

use crate::program::PredId;
use crate::support::chains::{Chains, combine};
use crate::term::{Heap, Term};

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
#[derive(Clone)]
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
        Some(self.merged(cursors))
    }

    /// The goals that may be identical to this one, newest first.
    pub fn possibly_equal<'a>(
        &'a self,
        heap: &Heap,
        pred: PredId,
        goal: Term,
    ) -> impl Iterator<Item = T> + use<'a, T> {
        let patterns = self.patterns.get(&pred).into_iter().flatten();
        let keys = patterns.map(|&pattern| (pattern, LoopKey::over(heap, pred, goal, pattern)));
        let fitting = keys.filter(|(pattern, key)| key.ground == *pattern);
        self.merged(fitting.filter_map(|(_, key)| self.chains.first(key.hash)).collect())
    }

    fn merged(&self, mut cursors: Vec<u32>) -> impl Iterator<Item = T> {
        std::iter::from_fn(move || {
            let newest = *cursors.iter().max()?;
            cursors.retain(|&at| at != newest);
            cursors.extend(self.chains.after(newest));
            Some(self.chains.value(newest))
        })
    }
}
