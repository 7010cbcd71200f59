//! What a claim is judged against.

use std::sync::Arc;

use super::layout::Layout;
use crate::logic::order::Reach;
use crate::program::{Callee, Marking, Program};
use crate::support::control::Control;
use crate::term::{Copier, Heap, Term};

#[derive(Clone, Copy)]
pub struct Given<'a> {
    pub program: &'a Program,
    pub marking: &'a Marking,
    pub statement: &'a Statement,
    pub control: &'a Control,
}

impl Given<'_> {
    pub(super) fn reach(&self) -> &Reach {
        &self.statement.reach
    }

    #[inline]
    pub(super) fn callee(&self, heap: &Heap, goal: Term) -> Callee {
        self.program.callee(heap, goal).unwrap_or(Callee::Undefined)
    }
}

/// A query, remembered as it was before any step bound its variables.
pub struct Statement {
    /// The goals in the derivation's heap.
    pub(super) goals: Vec<Term>,
    pub reach: Arc<Reach>,
    copy: (Heap, Vec<Term>),
}

impl Statement {
    /// No step may have been taken in `heap`.
    pub fn new(reach: Arc<Reach>, heap: &Heap, goals: &[Term]) -> Self {
        let (mut own, mut copier) = (Heap::default(), Copier::default());
        let copies = goals.iter().map(|&goal| copier.import(&mut own, heap, goal)).collect();
        Self { goals: goals.to_vec(), reach, copy: (own, copies) }
    }

    /// Whether these are the first goals of a proof.
    pub(super) fn starts(&self, heap: &Heap, layout: &Layout) -> bool {
        let roots = &layout.goals[..layout.skeleton.roots as usize];
        roots.len() == self.goals.len()
            && roots.iter().zip(&self.goals).all(|(&a, &b)| heap.identical(a, b))
    }

    /// The goals with new variables.
    pub(super) fn fresh(&self, heap: &mut Heap) -> Vec<Term> {
        let ((own, goals), mut copier) = (&self.copy, Copier::default());
        goals.iter().map(|&goal| copier.import(heap, own, goal)).collect()
    }
}
