//! The moves that can be made in the tree in view.

use super::parts::ids::{GoalId, OrId};
use super::store::Store;
use crate::evidence::Hypothesis;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Choice {
    Transition(OrId),
    Loop {
        goal: GoalId,
        ancestor: GoalId,
    },
    Cite {
        goal: GoalId,
        target: GoalId,
    },
    /// It gives the goal an or-node for a lemma or a premise, in place of all its others.
    Use {
        goal: GoalId,
        hypothesis: Hypothesis,
    },
}

impl Choice {
    pub(super) fn goal(self, store: &Store) -> GoalId {
        match self {
            Self::Transition(or) => store.goal_of(or),
            Self::Loop { goal, .. } | Self::Cite { goal, .. } | Self::Use { goal, .. } => goal,
        }
    }
}
