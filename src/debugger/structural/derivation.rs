//! What the debugger asks of a structural derivation.

use serde_json::Value;

use super::lemmas::{carry_all, carry_lemmas, prove_awaited};
use super::standing::Doubt;
use super::words::step_words;
use super::workspace::Workspace;
use super::{Structural, export};
use crate::debugger::derivation::Reloaded;
use crate::debugger::export::{Format, Scope};
use crate::debugger::journal::{Mark, Record};
use crate::debugger::{
    Basis, BranchId, Command, Derivation, Error, Position, Reply, Status, StepId, Verification,
};
use crate::program::Callee;
use crate::term::Time;
use crate::tree::Action;
use crate::verify::Objection;

const STEP_WIDTH: usize = 100;

impl Derivation for Structural {
    fn basis(&self) -> &Basis {
        &self.basis
    }

    fn basis_mut(&mut self) -> &mut Basis {
        &mut self.basis
    }

    fn execute(&mut self, command: Command) -> Result<Reply, Error> {
        let place = |work: &Workspace| (work.mark(), work.timeline.tree.revision());
        let (before, last) = (place(&self.work), self.work.timeline.history.last());
        let reply = self.dispatch(command);
        if self.work.branch() != before.0.branch {
            (self.solver, self.lemma_answers, self.picker, self.examined) = Default::default();
        } else if reply.is_err() && before != place(&self.work) {
            // A replay that breaks off has moved all the same.
            self.work.arrive(&mut self.basis);
        } else if self.work.timeline.history.last() != last {
            prove_awaited(&mut self.desk())?;
        }
        reply
    }

    fn refresh(&mut self) {
        self.work.select_upcoming(&mut self.basis);
    }

    fn step_count(&self) -> u64 {
        self.shelf
            .all(&self.work)
            .iter()
            .map(|work| u64::from(work.timeline.history.last().0))
            .sum()
    }

    fn meaning(&self) -> String {
        self.work.meaning(&self.basis)
    }

    fn verification(&self) -> Verification {
        match (self.work.status(), &self.work.standing().doubt) {
            (Status::Proved(evidence), _) => {
                Verification::Holds(evidence, self.work.standing().goals)
            }
            (_, Some(Doubt::Proof(flaw) | Doubt::Lemmas(Objection { flaw, .. })))
                if flaw.is_undecided() =>
            {
                Verification::Undecided
            }
            _ => Verification::NoProof,
        }
    }

    fn status_text(&self) -> String {
        self.work.status_text()
    }

    fn step_text(&mut self) -> String {
        let step = self.work.timeline.step_in_view();
        let (what, resolvent) = step_words(
            &mut self.work.timeline.tree,
            &self.work.timeline.history,
            &self.basis,
            step,
            STEP_WIDTH,
        );
        let separator = if resolvent.is_empty() { "" } else { ": " };
        format!("{} ({what}{separator}{resolvent})", self.work.status_text())
    }

    fn status_json(&mut self) -> Result<Value, Error> {
        Ok(self.work.step_json())
    }

    fn show_text(&mut self, depth: u32) -> Result<String, Error> {
        export::show_text(&self.work, &self.basis, depth)
    }

    fn show_json(&mut self, depth: u32) -> Result<Value, Error> {
        export::show_json(&self.work, &self.basis, depth)
    }

    fn export(&mut self, scope: Scope, format: Format) -> Result<String, Error> {
        self.shelf.reassess(&mut self.basis);
        export::export((&self.work, &self.shelf), &self.basis, scope, format)
    }

    fn mark(&self) -> Mark {
        self.work.mark()
    }

    fn records(&self, write: &mut dyn FnMut(&Record)) {
        let (program, lemmas) = (&self.basis.source.program, self.basis.theory.lemmas());
        for id in lemmas.ids().skip(program.lemmas.len()) {
            write(&Record::Lemma(lemmas[id].text(&program.operators, false)));
        }
        let all = self.shelf.all(&self.work);
        for work in &all {
            let (history, branch) = (&work.timeline.history, work.branch());
            if branch != BranchId::MAIN {
                write(&Record::At(Mark { branch, ..Mark::default() }));
            }
            for step in (1..=history.last().0).map(StepId) {
                if let Some(action) = history.action(step) {
                    write(&Record::step(program, history.parent(step), action));
                }
            }
            for (&step, outline) in &work.timeline.outlines {
                write(&Record::Proof(step, outline.clone()));
            }
            if all.len() > 1 {
                write(&Record::At(work.mark()));
            }
        }
    }

    fn absorb(&mut self, record: Record) -> Option<()> {
        let (parent, action) = match record {
            Record::Transition { parent, goal, or } => (parent, Action::Transition { goal, or }),
            Record::Cite { parent, goal, target } => (parent, Action::Cite { goal, target }),
            Record::Loop { parent, goal, up } => (parent, Action::Loop { goal, up }),
            Record::Mark { parent, predicate, marked } => {
                let Callee::Defined(pred) = self.basis.source.program.lookup(predicate) else {
                    return None;
                };
                (parent, Action::Mark { pred, marked })
            }
            Record::At(mark @ Mark { branch, step, end }) if self.desk().has(branch) => {
                self.desk().swap_in(branch);
                self.shelf.marks.insert(branch, mark);
                return self.knows(Position { branch, step: step.max(end) }).then_some(());
            }
            Record::Lemma(statement) => {
                let mut desk = self.desk();
                return desk.read(&statement).and_then(|lemma| desk.add(&lemma)).ok().map(drop);
            }
            Record::Proof(step, outline) if self.knows(self.work.position(step)) => {
                self.work.timeline.outlines.insert(step, outline);
                return Some(());
            }
            _ => return None,
        };
        self.knows(self.work.position(parent)).then(|| {
            let (branch, step) =
                (self.work.branch(), self.work.timeline.history.add(parent, &action));
            self.shelf.marks.insert(branch, Mark { branch, step, end: step });
        })
    }

    fn knows(&self, Position { branch, step }: Position) -> bool {
        let work = self.shelf.get(branch).unwrap_or(&self.work);
        branch == work.branch() && step <= work.timeline.history.last()
    }

    fn restore(&mut self, mark: Mark) -> Result<(), Error> {
        let mut others = std::mem::take(&mut self.shelf.marks);
        others.remove(&mark.branch);
        for Mark { branch, step, end } in others.into_values().chain([mark]) {
            self.desk().swap_in(branch);
            let Workspace { timeline, standings, .. } = &mut self.work;
            if let Some(outline) = timeline.outlines.get(&StepId::START) {
                timeline.tree.explore_along(outline);
            }
            timeline.history.lead_through(end);
            timeline.go(&mut self.basis, step)?;
            if timeline.tree.has_hypotheses() {
                standings.forget();
            }
            self.work.arrive(&mut self.basis);
        }
        Ok(())
    }

    fn reload(&mut self, basis: Basis) -> Result<Reloaded, Error> {
        let mut new = Self::new(basis);
        let (replayed, report) =
            carry_all((&self.work, &self.shelf, &self.basis), &mut new.desk())?;
        Ok(Reloaded { derivation: Box::new(new), replayed, report })
    }

    fn inherit(&mut self, old: &dyn Derivation) -> Result<(), Error> {
        match (old as &dyn std::any::Any).downcast_ref::<Self>() {
            Some(old) if !old.basis.theory.lemmas().is_empty() => {
                carry_lemmas((&old.work, &old.shelf, &old.basis), &mut self.desk()).map(drop)
            }
            _ => Ok(()),
        }
    }

    fn time_of(&self, Position { branch, step }: Position) -> Option<Time> {
        let history = &self.work.timeline.history;
        (branch == self.work.branch() && history.is_on_line(step)).then(|| history.time(step))
    }
}
