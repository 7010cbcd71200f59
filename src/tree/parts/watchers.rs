//! The or-nodes to look at again when a variable is bound.

use super::ids::{OrId, OrSlot};
use crate::support::chains::Chains;
use crate::term::Term;

/// The cells in a page of the heap.
const PAGE: u32 = 256;
/// How many of a variable's latest watchers are looked through, so as not to add one again.
const RECENT: usize = 4;

#[derive(Clone, Default)]
pub struct Watchers {
    /// A variable's address serves as its hash, which keeps recent variables together in memory.
    chains: Chains<OrSlot>,
    /// For each page, a position before which no entry is for one of its variables. It spares a
    /// young variable the old entries of its chain, which have long left the cache.
    floors: Vec<u32>,
}

impl Watchers {
    #[inline]
    pub fn watch(&mut self, or: OrId, vars: &[Term]) {
        vars.iter().for_each(|&var| self.add(or, var));
    }

    /// The same for an or-node that may be watching some of them already.
    pub fn watch_again(&mut self, or: OrId, vars: &[Term]) {
        for &var in vars {
            if !self.of(var).take(RECENT).any(|other| other == or.slot) {
                self.add(or, var);
            }
        }
    }

    #[inline]
    fn add(&mut self, or: OrId, var: Term) {
        let page = (var.address() / PAGE) as usize;
        if page >= self.floors.len() {
            self.floors.resize(page + 1, self.count());
        }
        self.chains.push(var.address(), or.slot);
    }

    /// Newest first, and perhaps some twice.
    #[inline]
    pub fn of(&self, var: Term) -> impl Iterator<Item = OrSlot> {
        let floor = self.floors.get((var.address() / PAGE) as usize);
        self.chains.get_from(var.address(), floor.copied().unwrap_or(self.count()))
    }

    #[inline]
    pub fn count(&self) -> u32 {
        self.chains.len()
    }

    pub fn truncate(&mut self, count: u32) {
        self.chains.truncate(count);
        self.floors.truncate(self.floors.partition_point(|&floor| floor < count));
    }
}
