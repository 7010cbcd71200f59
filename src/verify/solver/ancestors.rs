//! The goals that a search has unfolded, with a quick test for one that repeats an ancestor.

use rustc_hash::FxHashMap;

use super::Task;
use crate::program::PredId;
use crate::term::{Heap, Term};

/// To overlook a repeat costs time but never an answer, so the test is bounded: by the number
/// of look-alike ancestors that it tries, and by the size that it compares.
const LOOK_ALIKES: usize = 8;
const COMPARED_NODES: u64 = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct FrameId(u32);

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) term: Term,
    pub(super) pred: PredId,
    pub(super) parent: Option<FrameId>,
    level: u32,
    /// The goal's fingerprint when it was unfolded.
    print: u32,
}

#[derive(Default)]
pub(super) struct Ancestors {
    frames: Vec<Frame>,
    /// The branch that was last asked about, each frame with the nearest look-alike above it.
    path: Vec<(FrameId, Option<FrameId>)>,
    deepest: FxHashMap<u32, FrameId>,
}

impl Ancestors {
    pub(super) fn len(&self) -> usize {
        self.frames.len()
    }

    pub(super) fn get(&self, id: FrameId) -> Frame {
        self.frames[id.0 as usize]
    }

    pub(super) fn add(&mut self, heap: &Heap, task: Task, pred: PredId) -> FrameId {
        let Task { term, parent, .. } = task;
        let level = parent.map_or(0, |parent| self.get(parent).level + 1);
        self.frames.push(Frame { term, pred, parent, level, print: heap.fingerprint(term) });
        FrameId(self.frames.len() as u32 - 1)
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.shorten_path(self.path.partition_point(|(id, _)| (id.0 as usize) < len));
        self.frames.truncate(len);
    }

    pub(super) fn repeats(&mut self, heap: &Heap, task: Task) -> bool {
        self.walk_to(task.parent);
        let nearest = self.deepest.get(&heap.fingerprint(task.term)).copied();
        let alike = std::iter::successors(nearest, |&id| self.path[self.get(id).level as usize].1);
        alike.take(LOOK_ALIKES).any(|id| {
            heap.identical_within(self.get(id).term, task.term, &mut COMPARED_NODES.clone())
        })
    }

    fn walk_to(&mut self, mut end: Option<FrameId>) {
        let mut missing = Vec::new();
        while let Some(id) = end
            && self.path.get(self.get(id).level as usize).is_none_or(|entry| entry.0 != id)
        {
            missing.push(id);
            end = self.get(id).parent;
        }
        self.shorten_path(end.map_or(0, |id| self.get(id).level as usize + 1));
        for id in missing.into_iter().rev() {
            self.path.push((id, self.deepest.insert(self.get(id).print, id)));
        }
    }

    fn shorten_path(&mut self, len: usize) {
        for (id, above) in self.path.drain(len..).rev() {
            let print = self.frames[id.0 as usize].print;
            match above {
                Some(above) => self.deepest.insert(print, above),
                None => self.deepest.remove(&print),
            };
        }
    }
}
