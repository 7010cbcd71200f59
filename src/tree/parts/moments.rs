//! What is kept for each time of the line. All but the latest are packed into a few bytes.

use super::ids::{GoalSlot, Name, OrSlot};
use crate::support::numbers::Numbers;
use crate::term::Time;

/// This many moments in a row count from the checkpoint of the first.
const BLOCK: usize = 16;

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

impl Checkpoint {
    pub const EMPTY: Self = Self {
        changes: 0,
        heap_top: 0,
        goals: GoalSlot::FIRST,
        ors: OrSlot::FIRST,
        watchers: 0,
        names: Name(0),
    };

    #[inline]
    fn to_numbers(self) -> [u32; 6] {
        let (goals, ors) = (self.goals.index() as u32, self.ors.index() as u32);
        [self.changes, self.heap_top, goals, ors, self.watchers, self.names.0]
    }

    fn from_numbers([changes, heap_top, goals, ors, watchers, names]: [u32; 6]) -> Self {
        let (goals, ors) = (GoalSlot::new(goals as usize), OrSlot::new(ors as usize));
        Self { changes, heap_top, goals, ors, watchers, names: Name(names) }
    }
}

/// What the agenda came to at a time.
#[derive(Clone, Copy, Default)]
pub struct Summary {
    pub default: Option<OrSlot>,
    /// The deepest observation that the line has held under this marking.
    pub observed: u32,
}

#[derive(Clone, Copy)]
pub struct Moment {
    /// The state just before its step.
    pub before: Checkpoint,
    /// The goal that the step acted on.
    pub goal: Option<GoalSlot>,
    pub summary: Summary,
}

#[derive(Clone)]
pub struct Moments {
    pub latest: Moment,
    /// Where each earlier one starts in `packed`.
    places: Vec<u32>,
    packed: Numbers,
    bases: Vec<[u32; 6]>,
}

impl Moments {
    pub fn new(first: Moment) -> Self {
        Self { latest: first, places: Vec::new(), packed: Numbers::default(), bases: Vec::new() }
    }

    #[inline]
    pub fn tip(&self) -> Time {
        Time(self.places.len() as u32)
    }

    pub fn push(&mut self, next: Moment) {
        let Moment { before, goal, summary } = std::mem::replace(&mut self.latest, next);
        let (time, ends) = (self.places.len(), before.to_numbers());
        if time.is_multiple_of(BLOCK) {
            self.bases.push(ends);
        }
        self.places.push(self.packed.end() as u32);
        for (end, base) in ends.into_iter().zip(self.bases[time / BLOCK]) {
            self.packed.push(end.wrapping_sub(base));
        }
        // Steps are mostly on young goals, so this counts back from the end.
        self.packed.push(goal.map_or(0, |goal| (before.goals.index() - goal.index()) as u32));
        self.packed.push(summary.default.map_or(0, |or| or.index() as u32 + 1));
        self.packed.push(summary.observed);
    }

    #[inline]
    pub fn get(&self, time: Time) -> Option<Moment> {
        match self.places.get(time.index()) {
            Some(&place) => Some(self.unpack(time, place)),
            None => (time == self.tip()).then_some(self.latest),
        }
    }

    fn unpack(&self, time: Time, place: u32) -> Moment {
        let mut numbers = self.packed.read_from(place as usize);
        let mut next = || numbers.next().unwrap_or(0) as u32;
        let ends = self.bases[time.index() / BLOCK].map(|base| base.wrapping_add(next()));
        let (before, back, default, observed) =
            (Checkpoint::from_numbers(ends), next() as usize, next() as usize, next());
        Moment {
            before,
            goal: (back > 0).then(|| GoalSlot::new(before.goals.index() - back)),
            summary: Summary { default: default.checked_sub(1).map(OrSlot::new), observed },
        }
    }

    /// Makes a time the latest.
    pub fn rewind(&mut self, time: Time) {
        let Some(&place) = self.places.get(time.index()) else { return };
        self.latest = self.unpack(time, place);
        self.packed.truncate(place as usize);
        self.places.truncate(time.index());
        self.bases.truncate(time.index().div_ceil(BLOCK));
    }
}
