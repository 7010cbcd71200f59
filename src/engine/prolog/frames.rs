//! The compiled clauses that wait for a call to return, with the values that they still need.
//!
//! A frame never changes, so a choice point saves them all as two positions.

use super::code::PointId;
use crate::engine::core::Barrier;
use crate::program::ClauseId;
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
    /// Its values, in [`Frames::values`].
    start: u32,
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
#[derive(Clone)]
pub struct Frames {
    /// The first belongs to no clause.
    frames: Vec<Frame>,
    values: Vec<Term>,
    newest: FrameId,
}

impl Default for Frames {
    fn default() -> Self {
        let (continuation, first) = (Continuation::INTERPRETER, FrameId::default());
        let frames = vec![Frame { continuation, caller: first, start: 0, end: 0 }];
        Self { frames, values: Vec::new(), newest: first }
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
        self.frames.push(Frame { continuation, caller: self.newest, start, end });
        self.newest = FrameId(below + 1);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> (Continuation, &[Term]) {
        let Frame { continuation, caller, start, end } = self.frames[self.newest.0 as usize];
        self.newest = caller;
        (continuation, &self.values[start as usize..end as usize])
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
        let range = end(kept.last_kept)..end(self.newest.max(kept.last_kept));
        &mut self.values[range]
    }
}
