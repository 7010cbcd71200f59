//! The ancestors of the goal in hand, indexed for loops and for repeats.

use std::ops::Range;

use crate::logic::ancestors::{LoopIndex, LoopKey};
use crate::program::{Marked, PredId};
use crate::support::chains::{Chains, combine};
use crate::term::{Heap, Occurs, Term};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
struct FrameId(u32);

/// Where a goal stands among the frames. Every goal carries one, so it is packed in a word.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Lineage(u32);

impl Lineage {
    /// That of a goal of the query.
    pub const ROOT: Self = Self::new(FrameId(u32::MAX), false);

    const fn new(frame: FrameId, is_connected: bool) -> Self {
        Self(frame.0 << 1 | is_connected as u32)
    }

    /// The nearest ancestor that has a frame.
    #[inline]
    fn frame(self) -> FrameId {
        FrameId(self.0 >> 1)
    }

    /// Whether any loop can reach that frame: it is coinductive, and only control goals lie between.
    #[inline]
    fn is_connected(self) -> bool {
        self.0 & 1 == 1
    }

    /// That of the children of an inductive goal that gets no frame.
    #[inline]
    pub fn disconnected(self) -> Self {
        Self::new(self.frame(), false)
    }
}

/// How many frames lie above one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Depth(u32);

impl Depth {
    /// Deeper than every frame.
    pub const ANY: Self = Self(u32::MAX);
}

/// How many frames there were at a choice point.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub struct Saved(u32);

/// What an unfolded goal is to be found by.
#[derive(Clone, Copy)]
pub struct Keys {
    /// For [`Ancestors::repeat`].
    pub fingerprint: Option<u32>,
    /// For [`Ancestors::next_loop`]. Loops run only through frames that have one.
    pub loops: Option<LoopKey>,
}

/// An unfolded goal that its descendants are compared with.
#[derive(Clone)]
pub struct Frame<T> {
    pub goal: Term,
    pub data: T,
    pub depth: Depth,
    parent: FrameId,
    /// The highest frame that a loop from below it can reach.
    reach: Depth,
    keys: Keys,
}

/// Pairs of nodes that each new goal may spend on being compared with its ancestors. A repeat
/// that is missed costs only time, while comparing without a limit could make search quadratic.
const COMPARISONS_PER_GOAL: u64 = 32;
const FIRST_COMPARISONS: u64 = 1 << 20;

/// Frames form a tree. The indexes hold just one branch of it: the ancestors of the goal in hand.
#[derive(Clone)]
pub struct Ancestors<T> {
    frames: Vec<Frame<T>>,
    branch: Vec<FrameId>,
    repeats: Chains<u32>,
    loops: LoopIndex<u32>,
    comparisons: u64,
}

impl<T> Default for Ancestors<T> {
    fn default() -> Self {
        Self {
            frames: Vec::new(),
            branch: Vec::new(),
            repeats: Chains::default(),
            loops: LoopIndex::default(),
            comparisons: FIRST_COMPARISONS,
        }
    }
}

pub fn fingerprint(heap: &Heap, pred: PredId, goal: Term) -> u32 {
    heap.args(goal).fold(pred.index() as u32, |hash, arg| combine(hash, heap.fingerprint(arg)))
}

impl<T> Ancestors<T> {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.frames[..])
            + size_of_val(&self.branch[..])
            + self.repeats.bytes()
            + self.loops.chains.bytes()
    }

    /// The nearest frame above a goal.
    #[inline]
    pub fn parent(&self, lineage: Lineage) -> Option<&Frame<T>> {
        self.frames.get(lineage.frame().0 as usize)
    }

    /// Gives a goal a frame, and returns the lineage of its children.
    #[inline]
    pub fn add(&mut self, lineage: Lineage, goal: Term, keys: Keys, data: T) -> Lineage {
        let parent = self.parent(lineage);
        let depth = Depth(parent.map_or(0, |parent| parent.depth.0 + 1));
        let reach = parent.filter(|_| lineage.is_connected()).map_or(depth, |parent| parent.reach);
        self.frames.push(Frame { goal, data, depth, parent: lineage.frame(), reach, keys });
        Lineage::new(FrameId(self.frames.len() as u32 - 1), keys.loops.is_some())
    }

    #[inline]
    pub fn save(&self) -> Saved {
        Saved(self.frames.len() as u32)
    }

    #[inline]
    pub fn restore(&mut self, Saved(frames): Saved) {
        if self.frames.len() > frames as usize {
            self.cut_branch(self.branch.partition_point(|id| id.0 < frames) as u32);
            self.frames.truncate(frames as usize);
        }
    }

    /// The nearest ancestor that is identical to the goal, if one is found.
    pub fn repeat(
        &mut self,
        heap: &Heap,
        lineage: Lineage,
        goal: Term,
        fingerprint: u32,
    ) -> Option<&Frame<T>> {
        self.move_to(lineage.frame());
        let mut budget = self.comparisons + COMPARISONS_PER_GOAL;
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
        self.comparisons = budget;
        found.map(|depth| self.at_depth(depth))
    }

    /// The nearest ancestor less deep than `below` that a loop may close a coinductive goal on.
    /// A recurrent goal reaches every ancestor.
    pub fn next_loop(
        &mut self,
        heap: &mut Heap,
        lineage: Lineage,
        (pred, goal): (PredId, Term),
        marked: Marked,
        below: Depth,
    ) -> Option<&Frame<T>> {
        let parent = self.parent(lineage)?;
        let highest = match marked {
            Marked::Recurrent => 0,
            _ if lineage.is_connected() => parent.reach.0,
            _ => return None,
        };
        let depths: Range<u32> = highest..below.0.min(parent.depth.0 + 1);
        self.move_to(lineage.frame());
        let indexed = self.loops.candidates(heap, pred, goal);
        let mut unifies = |&depth: &u32| {
            heap.add_work(1);
            depth < depths.end && heap.unifiable(self.at_depth(depth).goal, goal, Occurs::Allow)
        };
        let depth = match indexed {
            Some(candidates) => {
                candidates.take_while(|&depth| depth >= depths.start).find(&mut unifies)
            }
            None => depths.clone().rev().find(&mut unifies),
        };
        depth.map(|depth| self.at_depth(depth))
    }

    fn at_depth(&self, depth: u32) -> &Frame<T> {
        &self.frames[self.branch[depth as usize].0 as usize]
    }

    fn cut_branch(&mut self, len: u32) {
        self.branch.truncate(len as usize);
        self.repeats.pop_while(|depth| depth >= len);
        self.loops.chains.pop_while(|depth| depth >= len);
    }

    /// Makes the indexes hold exactly this frame and its ancestors.
    fn move_to(&mut self, last: FrameId) {
        let frame = |id: FrameId| self.frames.get(id.0 as usize);
        let (mut shared, mut missing) = (last, 0);
        while let Some(frame) =
            frame(shared).filter(|frame| self.branch.get(frame.depth.0 as usize) != Some(&shared))
        {
            (shared, missing) = (frame.parent, missing + 1);
        }
        let kept = frame(shared).map_or(0, |frame| frame.depth.0 + 1);
        self.cut_branch(kept);
        self.branch.resize(kept as usize + missing, last);
        for depth in (kept as usize + 1..self.branch.len()).rev() {
            self.branch[depth - 1] = self.frames[self.branch[depth].0 as usize].parent;
        }
        for depth in kept..self.branch.len() as u32 {
            let Keys { fingerprint, loops } = self.at_depth(depth).keys;
            fingerprint.into_iter().for_each(|hash| self.repeats.push(hash, depth));
            loops.into_iter().for_each(|key| self.loops.push(key, depth));
        }
    }
}
