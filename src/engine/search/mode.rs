//! What a machine is asked to do, and what it can report.

use super::goal::Goal;
use crate::logic::builtin::{Fault, Question};
use crate::logic::order::Ordered;
use crate::program::ClauseId;

#[derive(Clone, Copy, Default)]
pub(super) struct Mode {
    pub aim: Aim,
    pub record: Record,
    pub order: Order,
    pub role: Role,
    pub pass: Pass,
}

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Aim {
    #[default]
    Proof,
    ProofWithoutLoops,
    Observation(u32),
}

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Record {
    #[default]
    Nothing,
    /// The moves of the branch in hand.
    Moves,
    /// Every action on every branch, for the checker.
    Script,
}

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Order {
    #[default]
    DepthFirst,
    Deepening,
}

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Role {
    /// Its answers are the user's, and the checker sees to the cuts that they may have passed.
    Query,
    /// Its result is acted on at once, so it must not pass a cut itself.
    #[default]
    Test,
}

/// What becomes of a clause whose head only the occurs check refuses.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Pass {
    /// It is dropped unnoticed, which is quickest.
    #[default]
    First,
    /// It may wait for a later goal to tie the cycle: `same(X,f(X)), X = f(X)` has a proof in the
    /// tree, which takes its goals in any order.
    Postponing,
    /// It is reported.
    Auditing,
}

pub(super) enum Event {
    Answer,
    Exhausted,
    /// Its steps or its share of work are used up.
    Paused,
    /// Its steps are slow, so whoever keeps the limits should look at them now.
    Slow,
    /// It reached the tick that it was to halt at.
    Halted,
    /// Only suspended goals are left on this branch. Running on abandons it.
    Floundered,
    Ask(Goal, Question),
    Fault(Goal, Fault),
    /// Going on would skip this ordered goal.
    InTheWay(Ordered),
    /// In an audit: only the occurs check keeps this clause from the goal.
    Refused(Goal, ClauseId),
}
