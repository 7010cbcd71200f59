//! How the screen and commands name a part of a derivation.

use crate::engine::prolog::CallId;
use crate::program::ClauseId;
use crate::tree::{GoalId, OrId};

/// A row of the tree pane. Only the store that gave it out can read it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Node {
    Goal(GoalId),
    Or(OrId),
    /// An or-node that was closed from the start, and so is not stored.
    Closed(GoalId, ClauseId),
    Call(CallId),
    /// Calls of one attempt that backtracking has undone, from this one on.
    Undone(CallId),
}

impl Node {
    pub fn is_goal(self) -> bool {
        matches!(self, Self::Goal(_) | Self::Call(_))
    }
}
