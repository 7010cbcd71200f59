//! The ports of a run in order. Calls are numbered as they are made and ports nest, so a few bits
//! for each step tell which call is made when, and how deep it is.

use crate::engine::prolog::port::{CallId, PortKind};
use crate::term::Time;

const BLOCK: u32 = u64::BITS;

/// Some steps in a row, with a bit for each.
#[derive(Clone, Copy, Default)]
struct Block {
    /// By [`PortKind`].
    kinds: [u64; PortKind::ALL.len()],
    /// The steps that are in [`Ports::jumps`].
    jumps: u64,
    calls_before: u32,
    redos_before: u32,
    jumps_before: u32,
    running_before: u32,
}

/// The bits for the first steps of a block. There is at least one.
fn first(steps: u32) -> u64 {
    u64::MAX >> (BLOCK - steps)
}

impl Block {
    fn count(&self, kind: PortKind, steps: u64) -> u32 {
        (self.kinds[kind as usize] & steps).count_ones()
    }
}

#[derive(Default)]
pub(super) struct Ports {
    blocks: Vec<Block>,
    end: Time,
    /// The call of each port that is not a call port.
    others: Vec<CallId>,
    /// How many calls are running after each port that is not of the innermost running call, as
    /// when backtracking returns into a call that had exited.
    jumps: Vec<u32>,
    /// The block of every 64th call, but for those in the last block.
    landmarks: Vec<u32>,
}

impl Ports {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.blocks[..])
            + size_of_val(&self.others[..])
            + size_of_val(&self.jumps[..])
            + size_of_val(&self.landmarks[..])
    }

    #[inline(always)]
    pub fn end(&self) -> Time {
        self.end
    }

    #[inline(always)]
    pub fn push(&mut self, kind: PortKind, call: CallId) {
        let within = self.end.0 % BLOCK;
        if within == 0 {
            self.start_block();
        }
        self.blocks[(self.end.0 / BLOCK) as usize].kinds[kind as usize] |= 1 << within;
        self.end = self.end.next();
        if kind != PortKind::Call {
            self.others.push(call);
        }
    }

    /// Says how many calls are running after the last port, which the ports alone would not tell.
    pub fn jump(&mut self, running: u32) {
        let at = self.end.0 - 1;
        self.blocks[(at / BLOCK) as usize].jumps |= 1 << (at % BLOCK);
        self.jumps.push(running);
    }

    #[inline(never)]
    fn start_block(&mut self) {
        let calls_before = self.count(PortKind::Call, self.end);
        let (known, last) = (calls_before.div_ceil(BLOCK), self.blocks.len().saturating_sub(1));
        self.landmarks.resize(known as usize, last as u32);
        self.blocks.push(Block {
            calls_before,
            redos_before: self.count(PortKind::Redo, self.end),
            jumps_before: self.jumps.len() as u32,
            running_before: self.running(self.end),
            ..Block::default()
        });
    }

    /// The block of a step, and the bits of its steps up to that one.
    #[inline]
    fn place(&self, time: Time) -> Option<(&Block, u64)> {
        let at = time.by(self.end)?.0.checked_sub(1)?;
        Some((&self.blocks[(at / BLOCK) as usize], first(at % BLOCK + 1)))
    }

    /// How many call ports, or how many redo ports, there are up to a step.
    #[inline]
    pub fn count(&self, kind: PortKind, time: Time) -> u32 {
        self.place(time.min(self.end)).map_or(0, |(block, steps)| {
            let before =
                if kind == PortKind::Call { block.calls_before } else { block.redos_before };
            before + block.count(kind, steps)
        })
    }

    #[inline]
    pub fn kind(&self, time: Time) -> Option<PortKind> {
        let (block, steps) = self.place(time)?;
        let own = steps ^ steps >> 1;
        PortKind::ALL.into_iter().find(|&kind| block.kinds[kind as usize] & own != 0)
    }

    #[inline]
    pub fn get(&self, time: Time) -> Option<(PortKind, CallId)> {
        let (kind, calls) = (self.kind(time)?, self.count(PortKind::Call, time));
        Some(match kind {
            PortKind::Call => (kind, CallId(calls - 1)),
            _ => (kind, self.others[(time.0 - calls - 1) as usize]),
        })
    }

    /// The step of a call's call port.
    pub fn called(&self, call: CallId) -> Time {
        let landmark = |at| self.landmarks.get(at).map_or(self.blocks.len() - 1, |&it| it as usize);
        let nearest = (call.0 / BLOCK) as usize;
        let (from, to) = (landmark(nearest), landmark(nearest + 1));
        let at = from + self.blocks[from + 1..=to].partition_point(|it| it.calls_before <= call.0);
        let block = &self.blocks[at];
        let calls = block.kinds[PortKind::Call as usize];
        let rest = (block.calls_before..call.0).fold(calls, |bits, _| bits & (bits - 1));
        Time(at as u32 * BLOCK + rest.trailing_zeros() + 1)
    }

    /// How many calls are running after a step.
    pub fn running(&self, time: Time) -> u32 {
        let Some((block, mut steps)) = self.place(time) else { return 0 };
        let (jumps, mut before) = (block.jumps & steps, block.running_before);
        if jumps != 0 {
            before = self.jumps[(block.jumps_before + jumps.count_ones() - 1) as usize];
            steps &= !first(jumps.ilog2() + 1);
        }
        let (calls, redos) =
            (block.count(PortKind::Call, steps), block.count(PortKind::Redo, steps));
        before + calls - (steps.count_ones() - calls - redos)
    }

    /// Forgets the steps after one that it holds.
    pub fn truncate(&mut self, time: Time) {
        self.others.truncate((time.0 - self.count(PortKind::Call, time)) as usize);
        let steps = self.place(time).map_or(0, |(_, steps)| steps);
        self.blocks.truncate(time.0.div_ceil(BLOCK) as usize);
        self.end = time;
        let Some(last) = self.blocks.last_mut() else { return *self = Self::default() };
        last.kinds.iter_mut().chain([&mut last.jumps]).for_each(|bits| *bits &= steps);
        self.jumps.truncate((last.jumps_before + last.jumps.count_ones()) as usize);
        self.landmarks.truncate(last.calls_before.div_ceil(BLOCK) as usize);
    }
}
