//! The line of steps: what is kept for each time, and the log that undoes the later ones.

use super::ids::{GoalId, GoalSlot, Name, OrSlot, Phase};
use crate::term::Time;

/// A change to a node that was there before the latest step. Younger nodes are simply dropped.
#[derive(Clone, Copy)]
pub enum Change {
    Explored(GoalSlot),
    /// The or-nodes that had been left out were added.
    FilledIn(GoalSlot),
    /// With the phase before.
    Phase(OrSlot, Phase),
    Dead(OrSlot),
    Proved(GoalSlot),
    /// An earlier or an inductive proof was found for a goal that had one.
    ProvedAgain(GoalSlot),
    Failed(GoalSlot),
    Revived(GoalSlot),
    Needless(GoalSlot),
    Looped(GoalSlot),
    /// It got an or-node for a hypothesis.
    Used(GoalSlot),
}

/// The ends of everything that grows like a stack.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    pub changes: u32,
    pub heap_top: u32,
    pub goals: GoalSlot,
    pub ors: OrSlot,
    pub watchers: u32,
    pub names: Name,
}

/// What the agenda came to at a time.
#[derive(Clone, Copy, Default)]
pub struct Summary {
    pub default: Option<OrSlot>,
    /// The deepest observation that the line has held under this marking.
    pub observed: u32,
}

#[derive(Clone)]
struct Moment {
    /// The state just before its step.
    before: Checkpoint,
    /// The goal that the step acted on.
    goal: Option<GoalSlot>,
    summary: Summary,
}

#[derive(Clone)]
pub struct Line {
    moments: Vec<Moment>,
    log: Vec<Change>,
    /// Goals from here on were made since the latest step began.
    newest: GoalSlot,
}

impl Line {
    pub fn new() -> Self {
        let (goals, ors) = (GoalSlot::FIRST, OrSlot::FIRST);
        let mut line = Self { moments: Vec::new(), log: Vec::new(), newest: goals };
        let empty = Checkpoint { changes: 0, heap_top: 0, goals, ors, watchers: 0, names: Name(0) };
        line.begin_step(empty, None);
        line
    }

    pub fn tip(&self) -> Time {
        Time(self.moments.len() as u32 - 1)
    }

    pub fn begin_step(&mut self, before: Checkpoint, goal: Option<GoalId>) {
        debug_assert_eq!(before.changes, self.changes());
        self.newest = before.goals;
        let goal = goal.map(|goal| goal.slot);
        self.moments.push(Moment { before, goal, summary: Summary::default() });
    }

    /// The state before the step at a time, if the line has one.
    pub fn before(&self, time: Time) -> Option<&Checkpoint> {
        self.moments.get(time.index()).map(|moment| &moment.before)
    }

    pub fn newest_goals(&self) -> GoalSlot {
        self.newest
    }

    pub fn goal_of_step(&self, time: Time) -> Option<GoalSlot> {
        self.moments.get(time.index())?.goal
    }

    /// The time of the step that gave out a name.
    pub fn named_at(&self, name: Name) -> Time {
        Time(self.moments.partition_point(|moment| moment.before.names <= name) as u32 - 1)
    }

    pub fn summary(&self, time: Time) -> Summary {
        self.moments[time.index()].summary
    }

    pub fn sum_up(&mut self, summary: Summary) {
        let tip = self.tip();
        self.moments[tip.index()].summary = summary;
    }

    /// Logs a change to a goal or to one of its or-nodes, and says whether that was needed.
    pub fn note(&mut self, goal: GoalId, change: Change) -> bool {
        let outlives_a_rewind = goal.slot < self.newest;
        if outlives_a_rewind {
            self.log.push(change);
        }
        outlives_a_rewind
    }

    pub fn changes(&self) -> u32 {
        self.log.len() as u32
    }

    /// What the step at a time changed, and the exploring after it.
    pub fn changes_at(&self, time: Time) -> &[Change] {
        &self.log[self.start_of_changes(time)..self.start_of_changes(time.next())]
    }

    fn start_of_changes(&self, time: Time) -> usize {
        self.before(time).map_or(self.log.len(), |before| before.changes as usize)
    }

    /// Makes a time the tip, and gives the changes since, which the caller must undo in this order.
    pub fn rewind(&mut self, time: Time) -> impl Iterator<Item = Change> {
        let kept = self.start_of_changes(time.next());
        self.moments.truncate(time.next().index());
        self.newest = self.moments[time.index()].before.goals;
        self.log.drain(kept..).rev()
    }
}
