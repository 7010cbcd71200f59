//! What tests may see of a structural derivation: a debugger that holds one stands for it.

use std::any::Any;
use std::ops::Deref;

use super::Structural;
pub use super::export::outline;
pub use super::history::History;
pub use super::proceed::Next;
pub use super::standing::Doubt;
use crate::debugger::Debugger;
use crate::tree::Tree;

impl Deref for Debugger {
    type Target = Structural;

    fn deref(&self) -> &Structural {
        (self.derivation() as &dyn Any).downcast_ref().expect("a structural derivation")
    }
}

impl Structural {
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    pub fn history(&self) -> &History {
        &self.history
    }
}
