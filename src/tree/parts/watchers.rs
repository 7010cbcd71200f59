//! The or-nodes to look at again when a variable is bound.

use super::ids::{OrId, OrSlot};
use crate::support::chains::Chains;
use crate::term::Term;

/// A variable's address serves as its hash, which keeps recent variables together in memory.
#[derive(Clone, Default)]
pub struct Watchers(Chains<OrSlot>);

impl Watchers {
    pub fn watch(&mut self, or: OrId, vars: &[Term]) {
        vars.iter().for_each(|var| self.0.push(var.address(), or.slot));
    }

    /// Newest first, and perhaps some twice.
    pub fn of(&self, var: Term) -> impl Iterator<Item = OrSlot> {
        self.0.get(var.address())
    }

    pub fn count(&self) -> u32 {
        self.0.len()
    }

    pub fn truncate(&mut self, count: u32) {
        self.0.truncate(count);
    }
}
