//! The derivations of the query and of its lemmas, of which one is in view.

use std::collections::BTreeMap;

use crate::debugger::journal::{Mark, Record};
use crate::debugger::structural::workspace::Workspace;
use crate::debugger::{Basis, BranchId, Error, StepId};
use crate::program::{Edition, Lemma, LemmaId, Marking};
use crate::syntax;
use crate::tree::Action;

/// The derivations that are out of view. A lemma has none until it is first opened.
#[derive(Default)]
pub struct Shelf {
    works: BTreeMap<BranchId, Workspace>,
    /// While a journal is read: where each derivation has been left so far.
    pub marks: BTreeMap<BranchId, Mark>,
}

impl Shelf {
    pub fn get(&self, branch: BranchId) -> Option<&Workspace> {
        self.works.get(&branch)
    }

    /// Works out their standings again, under the lemmas as they now stand.
    pub fn reassess(&mut self, basis: &mut Basis) {
        // The journal's next records would be taken for those of the derivation in view.
        let recorder = std::mem::take(&mut basis.recorder);
        for work in self.works.values_mut().filter(|work| work.timeline.tree.has_hypotheses()) {
            work.standings.forget();
            work.assess(basis);
        }
        basis.recorder = recorder;
    }

    /// With the one in view, the query's first.
    pub fn all<'a>(&'a self, in_view: &'a Workspace) -> Vec<&'a Workspace> {
        let mut all: Vec<_> = self.works.values().chain([in_view]).collect();
        all.sort_by_key(|work| work.branch());
        all
    }
}

pub struct Desk<'a> {
    pub work: &'a mut Workspace,
    pub shelf: &'a mut Shelf,
    pub basis: &'a mut Basis,
}

impl Desk<'_> {
    pub fn has(&self, branch: BranchId) -> bool {
        branch
            .lemma()
            .map_or(branch == BranchId::MAIN, |id| self.basis.theory.lemmas().get(id).is_some())
    }

    pub fn has_opened(&self, branch: BranchId) -> bool {
        branch == self.work.branch() || self.shelf.get(branch).is_some()
    }

    /// Brings a derivation into view as it was left. The journal's next steps belong to it.
    pub fn swap_in(&mut self, branch: BranchId) {
        if branch == self.work.branch() {
            return;
        }
        let shelved = self.shelf.works.remove(&branch);
        self.basis.recorder.flush_at(self.work.mark());
        self.basis
            .recorder
            .flush_at(shelved.as_ref().map_or(Mark { branch, ..Mark::default() }, Workspace::mark));
        let new = shelved.unwrap_or_else(|| Workspace::new(self.basis, branch.lemma()));
        let old = std::mem::replace(self.work, new);
        self.shelf.works.insert(old.branch(), old);
        self.work.timeline.tree.set_lemmas(self.basis.theory.lemmas().clone());
    }

    /// The same, with its standing worked out afresh, since other derivations may have moved.
    /// A new one gets the marking that was in view.
    pub fn open(&mut self, branch: BranchId) -> Result<(), Error> {
        let (is_new, marking) =
            (!self.has_opened(branch), self.work.timeline.tree.marking().clone());
        self.swap_in(branch);
        let marked = if is_new { self.take_marking(&marking) } else { Ok(()) };
        self.work.standings.forget();
        self.work.arrive(self.basis);
        marked
    }

    /// Takes the steps that give the derivation in view a marking.
    pub fn take_marking(&mut self, marking: &Marking) -> Result<(), Error> {
        let own = self.work.timeline.tree.marking().clone();
        let mut differing: Vec<_> = own.iter().chain(marking.iter()).collect();
        differing.sort_unstable();
        differing.dedup();
        differing.retain(|&pred| own.of(pred) != marking.of(pred));
        differing.into_iter().try_for_each(|pred| {
            self.work.timeline.take(self.basis, Action::Mark { pred, marked: marking.of(pred) })
        })
    }

    /// Opens a derivation at its start, with a marking, and returns the step that it is then at.
    pub fn open_afresh(&mut self, branch: BranchId, marking: &Marking) -> Result<StepId, Error> {
        self.swap_in(branch);
        self.work.standings.forget();
        self.work.timeline.go(self.basis, StepId::START)?;
        self.take_marking(marking)?;
        Ok(self.work.timeline.step_in_view())
    }

    /// Refuses if the journal could not hold a lemma.
    pub fn ensure_lemmas(&self) -> Result<(), Error> {
        match self.basis.source.program.edition {
            Edition::Current => Ok(()),
            Edition::First => Err(Error::refused(
                "this journal's format has no lemmas; `reload` moves the derivation to the present one",
            )),
        }
    }

    pub fn read(&self, statement: &str) -> Result<Lemma, Error> {
        self.ensure_lemmas()?;
        Ok(syntax::parse_lemma(&self.basis.source.program, statement)?)
    }

    /// Adds a lemma, in the form that its record reads back as.
    pub fn add(&mut self, lemma: &Lemma) -> Result<LemmaId, Error> {
        let text = lemma.text(&self.basis.source.program.operators, false);
        let id = self.basis.theory.add(self.read(&text)?, &self.basis.query.heap);
        self.basis.recorder.record(&Record::Lemma(text));
        self.work.timeline.tree.set_lemmas(self.basis.theory.lemmas().clone());
        Ok(id)
    }

    /// The same, unless there is such a lemma already.
    pub fn find_or_add(&mut self, lemma: &Lemma) -> Result<LemmaId, Error> {
        self.basis.theory.lemmas().find(lemma).map_or_else(|| self.add(lemma), Ok)
    }
}
