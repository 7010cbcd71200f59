//! Lemmas with the proofs that are offered for them.

use std::sync::Arc;

use super::{Proof, Skeleton};
use crate::program::{Instance, Lemma, LemmaId, Lemmas};
use crate::term::{Copier, Heap, Term};

/// A lemma's finished derivation, in a heap of its own. Only the checker says whether it is a proof.
pub struct Certificate {
    pub heap: Heap,
    /// The lemma's parts under the derivation's bindings. The outputs' values define its functions.
    pub claim: Instance,
    pub skeleton: Skeleton,
    pub goals: Vec<Term>,
}

impl Certificate {
    pub fn new(from: &Heap, claim: &Instance, proof: Proof) -> Self {
        let (mut heap, mut copier) = (Heap::default(), Copier::default());
        let claim = claim.imported(&mut copier, &mut heap, from);
        let goals = proof.goals.iter().map(|&goal| copier.import(&mut heap, from, goal)).collect();
        Self { heap, claim, skeleton: proof.skeleton, goals }
    }

    /// A copy in another heap, with variables of its own.
    pub fn open(&self, heap: &mut Heap) -> (Instance, Proof) {
        let mut copier = Copier::default();
        let claim = self.claim.imported(&mut copier, heap, &self.heap);
        let goals = self.goals.iter().map(|&goal| copier.import(heap, &self.heap, goal)).collect();
        (claim, Proof::new(self.skeleton.clone(), goals, None))
    }
}

#[derive(Clone, Default)]
pub struct Theory {
    lemmas: Lemmas,
    certificates: Vec<Option<Arc<Certificate>>>,
}

impl Theory {
    pub fn new(lemmas: Lemmas) -> Self {
        Self { certificates: vec![None; lemmas.len()], lemmas }
    }

    pub fn lemmas(&self) -> &Lemmas {
        &self.lemmas
    }

    /// See [`Lemmas::add`].
    pub fn add(&mut self, lemma: Lemma, names: &Heap) -> LemmaId {
        self.certificates.push(None);
        self.lemmas.add(lemma, names)
    }

    pub fn certificate(&self, id: LemmaId) -> Option<&Arc<Certificate>> {
        self.certificates.get(id.index())?.as_ref()
    }

    pub fn certify(&mut self, id: LemmaId, certificate: Option<Arc<Certificate>>) {
        self.certificates[id.index()] = certificate;
    }

    /// Some lemmas and all that their certificates use in turn, each once, in order of first use.
    pub fn closure(&self, first: impl IntoIterator<Item = LemmaId>) -> Vec<LemmaId> {
        let mut found: indexmap::IndexSet<_> = first.into_iter().collect();
        for at in 0.. {
            let Some(&id) = found.get_index(at) else { break };
            found.extend(self.certificate(id).into_iter().flat_map(|it| it.skeleton.lemmas()));
        }
        found.into_iter().collect()
    }
}
