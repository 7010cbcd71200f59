//! The compiled clauses that wait for a call to return, with the values that they still need.
//!
//! A frame never changes, so a choice point saves them all as two positions.

use super::code::PointId;
use crate::engine::core::Barrier;
use crate::program::ClauseId;
use crate::support::pages::{Paged, Stack};
use crate::term::Term;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
struct FrameId(u32);

/// Where a clause goes on.
#[derive(Clone, Copy)]
pub struct Continuation {
    pub point: PointId,
    /// What a cut in the clause goes back to.
    pub barrier: Barrier,
    /// The nearest of the program's own clauses, if this one is the library's.
    pub site: Option<ClauseId>,
}

impl Continuation {
    pub const INTERPRETER: Self =
        Self { point: PointId::INTERPRETER, barrier: Barrier::at(0), site: None };
}

#[derive(Clone, Copy)]
struct Frame {
    continuation: Continuation,
    caller: FrameId,
    /// Where its values end in [`Frames::values`]. They start where those of the frame below end.
    end: u32,
}

/// The frames as they were at a choice point.
#[derive(Clone, Copy, Default)]
pub struct Saved {
    newest: FrameId,
    /// No frame up to this one may be overwritten.
    last_kept: FrameId,
}

/// A frame's caller lies below it, so whatever is above the newest is free unless a choice point
/// needs it. Methods that must know take `kept`, which is what the newest choice point has saved.
pub struct Frames {
    /// The first belongs to no clause.
    frames: Stack<Frame>,
    values: Stack<Term>,
    newest: FrameId,
}

impl Default for Frames {
    fn default() -> Self {
        let (continuation, first) = (Continuation::INTERPRETER, FrameId::default());
        let mut frames = Stack::default();
        frames.push(Frame { continuation, caller: first, end: 0 });
        Self { frames, values: Stack::default(), newest: first }
    }
}

impl Frames {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.frames[..]) + size_of_val(&self.values[..])
    }

    #[inline(always)]
    pub fn push(
        &mut self,
        kept: Saved,
        continuation: Continuation,
        values: impl ExactSizeIterator<Item = Term>,
    ) {
        let below = self.newest.max(kept.last_kept).0;
        let start = self.frames[below as usize].end;
        let end = start + values.len() as u32;
        self.values.truncate(start as usize);
        self.values.extend(values);
        self.frames.truncate(below as usize + 1);
        self.frames.push(Frame { continuation, caller: self.newest, end });
        self.newest = FrameId(below + 1);
    }

    #[inline(always)]
    fn get(&self, id: FrameId) -> (Continuation, &[Term]) {
        let at = id.0 as usize;
        let (start, frame) = (self.frames[at.saturating_sub(1)].end, &self.frames[at]);
        (frame.continuation, &self.values[start as usize..frame.end as usize])
    }

    #[inline(always)]
    pub fn peek(&self) -> (Continuation, &[Term]) {
        self.get(self.newest)
    }

    #[inline(always)]
    pub fn pop(&mut self) -> (Continuation, &[Term]) {
        let caller = self.frames[self.newest.0 as usize].caller;
        let popped = std::mem::replace(&mut self.newest, caller);
        self.get(popped)
    }

    /// The newest frame, and then its callers.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (Continuation, &[Term])> {
        let caller = |id: &FrameId| (id.0 > 0).then(|| self.frames[id.0 as usize].caller);
        std::iter::successors(Some(self.newest), caller).map(|id| self.get(id))
    }

    #[inline(always)]
    pub fn next_point(&self) -> PointId {
        self.frames[self.newest.0 as usize].continuation.point
    }

    #[inline(always)]
    pub fn save(&self, kept: Saved) -> Saved {
        Saved { newest: self.newest, last_kept: self.newest.max(kept.last_kept) }
    }

    #[inline(always)]
    pub fn restore(&mut self, saved: Saved) {
        self.newest = saved.newest;
    }

    /// The values that are younger than the newest choice point. A cut may have left some among
    /// them that are done with.
    pub fn unprotected(&mut self, kept: Saved) -> &mut [Term] {
        let end = |frame: FrameId| self.frames[frame.0 as usize].end as usize;
        let (start, end) = (end(kept.last_kept), end(self.newest.max(kept.last_kept)));
        &mut self.values.top_mut(start)[..end - start]
    }

    /// Drops the frames that are done with, so that no snapshot holds them.
    pub fn trim(&mut self, kept: Saved) {
        let last = self.newest.max(kept.last_kept).0 as usize;
        self.values.truncate(self.frames[last].end as usize);
        self.frames.truncate(last + 1);
    }
}

impl Paged for Frames {
    fn unsaved_bytes(&mut self) -> usize {
        self.values.compare_pages();
        self.frames.unsaved_bytes() + self.values.unsaved_bytes()
    }

    fn snapshot(&mut self) -> Self {
        Self { frames: self.frames.snapshot(), values: self.values.snapshot(), ..*self }
    }

    fn revive(&self, spent: &mut Self) -> Self {
        let frames = self.frames.revive(&mut spent.frames);
        Self { frames, values: self.values.revive(&mut spent.values), ..*self }
    }
}
