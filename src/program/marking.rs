//! Which predicates are coinductive.

use std::collections::BTreeSet;

use super::{Callee, PredId};

/// The coinductive predicates. All others are inductive.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Marking(BTreeSet<PredId>);

impl Marking {
    pub fn is_coinductive(&self, pred: PredId) -> bool {
        self.0.contains(&pred)
    }

    pub fn covers(&self, callee: Callee) -> bool {
        matches!(callee, Callee::Defined(pred) if self.is_coinductive(pred))
    }

    /// Whether a loop may run through a goal: it is coinductive, or only a control construct.
    pub fn lets_loops_through(&self, callee: Callee) -> bool {
        self.covers(callee) || matches!(callee, Callee::Builtin(builtin) if builtin.is_control())
    }

    pub fn set(&mut self, pred: PredId, coinductive: bool) {
        if coinductive {
            self.0.insert(pred);
        } else {
            self.0.remove(&pred);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = PredId> {
        self.0.iter().copied()
    }
}
