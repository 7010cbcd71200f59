//! The lemmas and premises that steps may use, and when they have been used.

use crate::evidence::Hypothesis;
use crate::logic::hypothesis::Claim;
use crate::program::{LemmaId, Lemmas};
use crate::term::Time;

#[derive(Clone, Default)]
pub struct Hypotheses {
    pub lemmas: Lemmas,
    /// What the tree is to prove, if that is a lemma.
    pub claim: Option<Claim>,
    /// Oldest first.
    uses: Vec<(Time, Hypothesis)>,
    has_outputs: bool,
}

impl Hypotheses {
    pub fn new(lemmas: Lemmas, claim: Option<Claim>) -> Self {
        Self { lemmas, claim, ..Self::default() }
    }

    pub fn note_use(&mut self, time: Time, hypothesis: Hypothesis) {
        self.uses.push((time, hypothesis));
        if let Hypothesis::Lemma(id) = hypothesis {
            self.has_outputs |= self.lemmas[id].functions().next().is_some();
        }
    }

    /// Whether any step on the line has used one.
    #[inline]
    pub fn is_used(&self) -> bool {
        !self.uses.is_empty()
    }

    #[inline]
    pub fn is_used_by(&self, time: Time) -> bool {
        self.uses.first().is_some_and(|&(first, _)| first <= time)
    }

    /// The lemma of each use up to a time.
    pub fn lemmas_used_by(&self, time: Time) -> impl Iterator<Item = LemmaId> {
        let uses = self.uses.iter().take_while(move |&&(at, _)| at <= time);
        uses.filter_map(|&(_, used)| if let Hypothesis::Lemma(id) = used { Some(id) } else { None })
    }

    /// Whether a goal could have an opaque term. Most trees never need to look for one.
    pub fn may_be_opaque(&self) -> bool {
        self.has_outputs
    }

    pub fn rewind(&mut self, time: Time) {
        while self.uses.pop_if(|&mut (at, _)| at > time).is_some() {}
    }
}
