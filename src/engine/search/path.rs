//! The ancestors of the goal in hand, indexed for loops and for repeats.

use crate::evidence::NodeId;
use crate::logic::ancestors::{LoopIndex, LoopKey};
use crate::program::PredId;
use crate::support::chains::{Chains, combine};
use crate::term::{Heap, Occurs, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct FrameId(u32);

impl FrameId {
    pub const NONE: Self = Self(u32::MAX);
}

/// An unfolded goal that its descendants are compared with.
pub(super) struct Frame {
    pub goal: Term,
    pub node: NodeId,
    pub parent: FrameId,
    /// How many frames are above it.
    pub depth: u32,
    /// The depth of the highest frame that a loop from below it can reach.
    pub reach: u32,
    /// How many of it and its ancestors are coinductive.
    pub coinductive: u32,
    pub fingerprint: Option<u32>,
    pub loop_key: Option<LoopKey>,
}

/// Pairs of nodes that each new goal may spend on being compared with its ancestors. A repeat
/// that is missed costs only time, while comparing without a limit could make search quadratic.
const COMPARISONS_PER_GOAL: u64 = 32;
const FIRST_COMPARISONS: u64 = 1 << 20;

/// Frames form a tree. The indexes hold just one branch of it: the ancestors of the goal in hand.
#[derive(Default)]
pub(super) struct Path {
    frames: Vec<Frame>,
    branch: Vec<FrameId>,
    repeats: Chains<u32>,
    loops: LoopIndex<u32>,
    earned: u64,
    spent: u64,
}

pub(super) fn fingerprint(heap: &Heap, pred: PredId, goal: Term) -> u32 {
    heap.args(goal).fold(pred.index() as u32, |hash, arg| combine(hash, heap.fingerprint(arg)))
}

impl Path {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.frames[..])
            + size_of_val(&self.branch[..])
            + self.repeats.bytes()
            + self.loops.chains.bytes()
    }

    #[inline]
    pub fn frame_count(&self) -> u32 {
        self.frames.len() as u32
    }

    pub fn frame(&self, id: FrameId) -> Option<&Frame> {
        self.frames.get(id.0 as usize)
    }

    pub fn at_depth(&self, depth: u32) -> &Frame {
        &self.frames[self.branch[depth as usize].0 as usize]
    }

    pub fn add(&mut self, frame: Frame) -> FrameId {
        self.frames.push(frame);
        FrameId(self.frame_count() - 1)
    }

    #[inline]
    pub fn truncate(&mut self, frames: u32) {
        if self.frame_count() > frames {
            self.cut_branch(self.branch.partition_point(|id| id.0 < frames) as u32);
            self.frames.truncate(frames as usize);
        }
    }

    fn cut_branch(&mut self, len: u32) {
        self.branch.truncate(len as usize);
        self.repeats.pop_while(|depth| depth >= len);
        self.loops.chains.pop_while(|depth| depth >= len);
    }

    /// Makes the indexes hold exactly this frame and its ancestors.
    pub fn move_to(&mut self, last: FrameId) {
        let (mut shared, mut missing) = (last, 0);
        while let Some(frame) = self
            .frame(shared)
            .filter(|frame| self.branch.get(frame.depth as usize) != Some(&shared))
        {
            (shared, missing) = (frame.parent, missing + 1);
        }
        let kept = self.frame(shared).map_or(0, |frame| frame.depth + 1);
        self.cut_branch(kept);
        self.branch.resize(kept as usize + missing, last);
        for depth in (kept as usize + 1..self.branch.len()).rev() {
            self.branch[depth - 1] = self.frames[self.branch[depth].0 as usize].parent;
        }
        for depth in kept..self.branch.len() as u32 {
            let Frame { fingerprint, loop_key, .. } = *self.at_depth(depth);
            fingerprint.into_iter().for_each(|hash| self.repeats.push(hash, depth));
            loop_key.into_iter().for_each(|key| self.loops.push(key, depth));
        }
    }

    /// The nearest ancestor that is identical to the goal, if one is found.
    pub fn repeat(&mut self, heap: &Heap, goal: Term, fingerprint: u32) -> Option<&Frame> {
        self.earned += COMPARISONS_PER_GOAL;
        let allowed = FIRST_COMPARISONS + self.earned - self.spent;
        let mut budget = allowed;
        let mut found = None;
        for depth in self.repeats.get(fingerprint) {
            budget = budget.saturating_sub(1);
            if heap.identical_within(self.at_depth(depth).goal, goal, &mut budget) {
                found = Some(depth);
            }
            if found.is_some() || budget == 0 {
                break;
            }
        }
        self.spent += allowed - budget;
        found.map(|depth| self.at_depth(depth))
    }

    /// The depth of the nearest ancestor in a range of depths that unifies with the goal.
    pub fn next_loop(
        &self,
        heap: &mut Heap,
        pred: PredId,
        goal: Term,
        depths: std::ops::Range<u32>,
    ) -> Option<u32> {
        let indexed = self.loops.candidates(heap, pred, goal);
        let mut unifies = |&depth: &u32| {
            heap.add_work(1);
            depth < depths.end && heap.unifiable(self.at_depth(depth).goal, goal, Occurs::Allow)
        };
        match indexed {
            Some(candidates) => {
                candidates.take_while(|&depth| depth >= depths.start).find(&mut unifies)
            }
            None => depths.clone().rev().find(&mut unifies),
        }
    }
}
