//! What a heap keeps between walks over its terms: marks, and summaries of large terms.

use rustc_hash::FxHashMap;

use super::{Mark, Term, Time};

pub(super) const SUMMARY_VARS: usize = 4;

#[derive(Clone, Default)]
pub(super) struct Bits(Vec<u64>);

impl Bits {
    #[inline]
    pub fn has(&self, at: u32) -> bool {
        self.0.get(at as usize / 64).is_some_and(|word| word >> (at % 64) & 1 == 1)
    }

    #[inline]
    pub fn flip(&mut self, at: u32) {
        let index = at as usize / 64;
        if index >= self.0.len() {
            self.0.resize(index + 1, 0);
        }
        self.0[index] ^= 1 << (at % 64);
    }
}

/// The variables that a large term had. Later walks resume from them, so a term that grows a
/// little at each step is not walked whole at each step.
#[derive(Clone)]
pub(super) struct Summary {
    pub vars: [Option<Term>; SUMMARY_VARS],
    pub time: Time,
}

/// The circumstances of a summary, which decide when it must go.
#[derive(Clone, Copy)]
pub(super) struct Made {
    pub address: u32,
    pub top: u32,
    /// Whether it rests on no binding that an undo could take back.
    pub lasting: bool,
}

#[derive(Clone, Default)]
pub(super) struct Walker {
    pub seen: Bits,
    pub touched: Vec<u32>,
    pub stack: Vec<Term>,
    pub found: Vec<Term>,
    pub summarised: Bits,
    pub summaries: FxHashMap<u32, Summary>,
    /// Oldest first.
    pub order: Vec<Made>,
}

impl Walker {
    #[inline]
    pub(super) fn len(&self) -> u32 {
        self.order.len() as u32
    }

    pub(super) fn bytes(&self) -> usize {
        self.summaries.capacity() * size_of::<(u32, Summary)>() * 3 / 2
    }

    #[inline]
    pub(super) fn undo(&mut self, mark: Mark) {
        if self.len() > mark.summaries {
            self.undo_summaries(mark);
        }
    }

    #[cold]
    fn undo_summaries(&mut self, mark: Mark) {
        for made in self.order.split_off(mark.summaries as usize) {
            if made.lasting && made.address < mark.top {
                self.order.push(made);
            } else {
                self.remove(made);
            }
        }
    }

    pub(super) fn forget_from(&mut self, top: u32) {
        while let Some(made) = self.order.pop_if(|made| made.top >= top) {
            self.remove(made);
        }
    }

    fn remove(&mut self, made: Made) {
        self.summaries.remove(&made.address);
        self.summarised.flip(made.address);
    }
}
