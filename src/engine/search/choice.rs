//! Choice points, and coming back to them.

use super::goal::{Context, Goal, Link};
use super::machine::{Event, Machine, Progress};
use super::setup::Setup;
use crate::program::{Candidates, ClauseId, PredId};
use crate::term::{Heap, Mark};

/// In cells. Collecting more would take too much memory beside them, and means that few are garbage.
pub(super) const LEAST_COLLECTION: usize = 1 << 18;
const MOST_COLLECTION: usize = 1 << 24;

/// What to try on coming back to a choice point.
#[derive(Clone, Copy)]
pub(super) enum Alternative {
    /// The goal's arguments are in `saved`.
    Clauses {
        pred: PredId,
        context: Context,
        rest: Candidates,
    },
    /// Loops against ancestors less deep than `below`, and then the clauses.
    Loops {
        goal: Goal,
        below: u32,
    },
    Unfold(Goal),
    SecondWay(Goal),
    /// Waiting for a cycle that would let this clause fit.
    Postpone(Goal, ClauseId),
}

pub(super) struct Choice {
    alternative: Alternative,
    mark: Mark,
    todo: Link,
    pub arena: u32,
    saved: u32,
    frames: u32,
    waiting: u32,
    stops: u32,
    progress: Progress,
}

impl Machine {
    /// Trails just what backtracking, or waking a waiting goal, will need.
    #[inline]
    pub fn set_trail(&self, heap: &mut Heap) {
        let newest = self.choices.last().map_or(self.base, |choice| choice.mark);
        heap.trail_up_to(self.waiting.is_empty().then_some(newest));
    }

    /// Adds a choice point that comes back to `mark`. Nothing else may have changed since.
    #[inline]
    pub fn push_choice(&mut self, heap: &mut Heap, mark: Mark, alternative: Alternative) {
        if self.choices.is_empty() {
            self.deepening.first_choice(self.progress.nodes, self.ticks);
        }
        self.choices.push(Choice {
            alternative,
            mark,
            todo: self.todo,
            arena: self.arena.len() as u32,
            saved: self.saved.len() as u32,
            frames: self.path.frame_count(),
            waiting: self.waiting.log_len(),
            stops: self.stops.len() as u32,
            progress: self.progress,
        });
        self.set_trail(heap);
    }

    pub fn backtrack(&mut self, setup: &Setup, heap: &mut Heap) -> Option<Event> {
        let Some(choice) = self.choices.pop() else {
            if !self.deepening.deepen(self.ticks) {
                if self.postponing || !self.mode.postpone || !self.was_hindered(setup, heap) {
                    return Some(Event::Exhausted);
                }
                self.postponing = true;
            }
            self.restart(heap);
            return None;
        };
        heap.undo(choice.mark);
        self.arena.truncate(choice.arena as usize);
        self.stops.truncate(choice.stops as usize);
        self.moves.truncate(choice.progress.moves as usize);
        self.seed_of.truncate(choice.progress.nodes as usize);
        self.path.truncate(choice.frames);
        self.waiting.undo(choice.waiting, choice.mark);
        (self.todo, self.progress, self.failed) = (choice.todo, choice.progress, false);
        self.set_trail(heap);
        if !self.waiting.is_empty() {
            self.horizon = 0;
        }
        match choice.alternative {
            Alternative::Clauses { pred, context, rest } => {
                self.registers.restore(&self.saved[choice.saved as usize..]);
                self.saved.truncate(choice.saved as usize);
                self.resolve(setup, heap, pred, context, Some(rest));
            }
            Alternative::Loops { goal, below } => self.close_or_unfold(setup, heap, goal, below),
            Alternative::Postpone(goal, clause) => self.postpone(heap, goal, clause),
            Alternative::Unfold(goal) => self.unfold(setup, heap, goal),
            Alternative::SecondWay(goal) => self.take_second_way(setup, heap, goal),
        }
        None
    }

    /// Backtracking frees terms, so only a long run since the last choice leaves much garbage.
    pub fn collect_garbage(&mut self, heap: &mut Heap) {
        let (mark, arena, held) = match self.choices.last() {
            Some(choice) => {
                (choice.mark, choice.arena, [choice.frames, choice.waiting, choice.stops])
            }
            None => (self.base, 0, [0; 3]),
        };
        let unchanged =
            held == [self.path.frame_count(), self.waiting.log_len(), self.stops.len() as u32];
        if (self.collect_above..MOST_COLLECTION).contains(&heap.size_since(mark))
            && unchanged
            && self.waiting.is_empty()
            && !self.failed
        {
            let mut roots: Vec<_> = self.arena[arena as usize..]
                .iter_mut()
                .map(|pending| &mut pending.goal.term)
                .collect();
            heap.compact(mark, &mut roots);
            self.collect_above = LEAST_COLLECTION.max(8 * heap.size_since(mark));
        }
    }
}
