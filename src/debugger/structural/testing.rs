//! What tests may see of a structural derivation: a debugger that holds one stands for it.

use std::any::Any;
use std::ops::Deref;

pub use super::export::outline;
pub use super::history::History;
pub use super::proceed::Next;
pub use super::standing::Doubt;
use super::{Structural, Workspace};
use crate::debugger::Debugger;
use crate::tree::Tree;

impl Deref for Debugger {
    type Target = Workspace;

    fn deref(&self) -> &Workspace {
        let derivation = (self.derivation() as &dyn Any).downcast_ref::<Structural>();
        &derivation.expect("a structural derivation").work
    }
}

impl Workspace {
    pub fn tree(&self) -> &Tree {
        &self.timeline.tree
    }

    pub fn history(&self) -> &History {
        &self.timeline.history
    }
}
