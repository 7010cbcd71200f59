//! Goals and or-nodes. Each fact about one carries the time from which it holds.

use crate::evidence::Rule;
use crate::term::{Term, Time};

slotmap::new_key_type! {
    pub struct GoalId;
    pub struct OrId;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Node {
    Goal(GoalId),
    Or(OrId),
}

/// A goal's number among those that steps on this line have led to or through.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Name(pub u32);

impl Name {
    pub(super) const NONE: Self = Self(u32::MAX);
}

pub(super) struct Goal {
    pub term: Term,
    pub parent: Option<OrId>,
    pub first_or: Option<OrId>,
    pub next: Option<GoalId>,
    /// A far ancestor, chosen so that any ancestor is a logarithmic number of jumps away.
    pub jump: GoalId,
    /// How many goals are above it.
    pub depth: u32,
    /// How many of those are not built in.
    pub rank: u32,
    /// The depth from which its ancestors are all in its own cycle of calls.
    pub run: u32,
    /// Its place in the body or the query.
    pub position: u32,
    /// How many goals were made before it.
    pub serial: u32,
    pub name: Name,
    pub proved: Time,
    /// When it was proved without loops.
    pub inductive: Time,
    pub failed: Time,
    // The rest describes the latest time only.
    pub live_ors: u32,
    pub open_ors: u32,
    pub explored: bool,
    /// Whether what happened above it has made it useless to a proof.
    pub moot: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Phase {
    /// Its goal is built in and not settled, or has no meaning.
    Waiting,
    Open,
    /// Closed by the occurs check alone. A cyclic binding can still bring it back.
    Blocked,
    Closed,
    Clause,
}

impl Phase {
    pub fn is_closed(self) -> bool {
        matches!(self, Self::Blocked | Self::Closed)
    }

    pub(super) fn is_final(self) -> bool {
        matches!(self, Self::Closed | Self::Clause)
    }
}

/// An or-node. One that is closed from the start is not stored.
pub(super) struct OrNode {
    pub goal: GoalId,
    pub next: Option<OrId>,
    pub first_child: Option<GoalId>,
    pub rule: Rule,
    /// When it stopped waiting.
    pub opened: Time,
    /// When it became a clause or closed.
    pub settled: Time,
    // These two describe the latest time only.
    pub phase: Phase,
    pub dead: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum GoalState {
    Unexplored,
    Open,
    Waiting,
    Proved,
    /// Proved only as part of a proof of the ancestor at this depth, which a loop closes on.
    Assuming(u32),
    Looped(GoalId),
    Failed,
}

/// A stretch of time, for the few facts that can stop holding.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spell {
    pub from: Time,
    pub until: Time,
}

impl Spell {
    pub fn covers(self, time: Time) -> bool {
        self.from <= time && time < self.until
    }
}
