//! The line of steps: what is kept for each time, and the log that undoes the later ones.

use super::ids::{GoalId, GoalSlot, Name, OrId, OrSlot, Phase};
pub use super::moments::{Checkpoint, Summary};
use super::moments::{Moment, Moments};
use super::nodes::Nodes;
use crate::term::Time;

/// A change to a node that was there before the latest step. Younger nodes are simply dropped.
#[derive(Clone, Copy)]
pub enum Change {
    Explored,
    /// The or-nodes that had been left out were added.
    FilledIn,
    Proved,
    /// An earlier or an inductive proof was found for a goal that had one.
    ProvedAgain,
    Failed,
    Revived,
    Needless,
    Looped,
    /// It got an or-node for a hypothesis.
    Used,
    /// Of an or-node, with the phase before.
    Phase(Phase),
    /// Of an or-node.
    Dead,
}

#[derive(Clone, Copy)]
#[repr(C, packed)]
pub struct Entry {
    /// The index of a goal or of an or-node, as the change says.
    node: u32,
    pub change: Change,
}

impl Entry {
    /// The or-node, for a change to one.
    pub fn or(self, nodes: &Nodes) -> OrId {
        debug_assert!(matches!(self.change, Change::Phase(_) | Change::Dead));
        nodes.or_in(OrSlot::new(self.node as usize))
    }

    /// The goal that changed, or whose or-node did.
    pub fn goal(self, nodes: &Nodes) -> GoalId {
        match self.change {
            Change::Phase(_) | Change::Dead => nodes.goal_of(self.or(nodes)),
            _ => nodes.goal_in(GoalSlot::new(self.node as usize)),
        }
    }
}

#[derive(Clone)]
pub struct Line {
    moments: Moments,
    log: Vec<Entry>,
}

impl Line {
    pub fn new() -> Self {
        let start = Moment { before: Checkpoint::EMPTY, goal: None, summary: Summary::default() };
        Self { moments: Moments::new(start), log: Vec::new() }
    }

    #[inline]
    pub fn tip(&self) -> Time {
        self.moments.tip()
    }

    #[inline]
    pub fn begin_step(&mut self, before: Checkpoint, goal: Option<GoalId>) {
        debug_assert_eq!(before.changes, self.changes());
        let goal = goal.map(|goal| goal.slot);
        self.moments.push(Moment { before, goal, summary: Summary::default() });
    }

    /// The state before the step at a time, if the line has one.
    #[inline]
    pub fn before(&self, time: Time) -> Option<Checkpoint> {
        self.moments.get(time).map(|moment| moment.before)
    }

    /// Goals from here on were made since the latest step began.
    #[inline]
    pub fn newest_goals(&self) -> GoalSlot {
        self.moments.latest.before.goals
    }

    pub fn goal_of_step(&self, time: Time) -> Option<GoalSlot> {
        self.moments.get(time)?.goal
    }

    /// The time of the step that gave out a name.
    pub fn named_at(&self, name: Name) -> Time {
        let is_later = |time| self.before(time).is_none_or(|before| before.names > name);
        Time::first_when(Time::START, self.tip().next(), is_later).previous()
    }

    #[inline]
    pub fn summary(&self, time: Time) -> Summary {
        self.moments.get(time).map(|moment| moment.summary).unwrap_or_default()
    }

    #[inline]
    pub fn sum_up(&mut self, summary: Summary) {
        self.moments.latest.summary = summary;
    }

    /// Logs a change to a goal, and says whether that was needed.
    #[inline]
    pub fn note(&mut self, goal: GoalId, change: Change) -> bool {
        self.log_under(goal, Entry { node: goal.index() as u32, change })
    }

    /// Logs a change to one of a goal's or-nodes.
    #[inline]
    pub fn note_or(&mut self, goal: GoalId, or: OrId, change: Change) {
        self.log_under(goal, Entry { node: or.index() as u32, change });
    }

    #[inline]
    fn log_under(&mut self, goal: GoalId, entry: Entry) -> bool {
        let outlives_a_rewind = goal.slot < self.newest_goals();
        if outlives_a_rewind {
            self.log.push(entry);
        }
        outlives_a_rewind
    }

    pub fn changes(&self) -> u32 {
        self.log.len() as u32
    }

    /// What the step at a time changed, and the exploring after it.
    pub fn changes_at(&self, time: Time) -> &[Entry] {
        &self.log[self.start_of_changes(time)..self.start_of_changes(time.next())]
    }

    fn start_of_changes(&self, time: Time) -> usize {
        self.before(time).map_or(self.log.len(), |before| before.changes as usize)
    }

    /// Makes a time the tip, and gives the changes since, which the caller must undo in this order.
    pub fn rewind(&mut self, time: Time) -> impl Iterator<Item = Entry> {
        let kept = self.start_of_changes(time.next());
        self.moments.rewind(time);
        self.log.drain(kept..).rev()
    }
}
