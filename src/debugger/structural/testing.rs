//! What tests may see of a structural derivation: a debugger that holds one stands for it.

use std::any::Any;
use std::ops::Deref;

pub use super::export::outline;
pub use super::history::History;
pub use super::proceed::Next;
pub use super::standing::Doubt;
use super::{Structural, Workspace};
use crate::debugger::{Debugger, StepId};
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

fn structural(debugger: &mut Debugger) -> &mut Structural {
    (debugger.derivation_mut() as &mut dyn Any).downcast_mut().expect("a structural derivation")
}

/// Takes the proof that one debugger holds as steps in another, as if a search had found it.
pub fn replayed(proved: &mut Debugger, mut fresh: Debugger) -> Debugger {
    let found = structural(proved).work.timeline.tree.proof().expect("a proof");
    let Structural { work, basis, .. } = structural(&mut fresh);
    super::replay::replay(&mut work.timeline, basis, StepId::START, &found.proof.skeleton).unwrap();
    work.arrive(basis);
    fresh
}
