//! What the debugger asks of a structural derivation.

use serde_json::Value;

use super::reload::replay_on;
use super::standing::Doubt;
use super::words::step_words;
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

const STEP_WIDTH: usize = 100;

impl Derivation for Structural {
    fn basis(&self) -> &Basis {
        &self.basis
    }

    fn basis_mut(&mut self) -> &mut Basis {
        &mut self.basis
    }

    fn execute(&mut self, command: Command) -> Result<Reply, Error> {
        let before = (self.work.timeline.step_in_view(), self.work.timeline.tree.revision());
        let reply = self.dispatch(command);
        // A replay that breaks off has moved all the same.
        if reply.is_err()
            && before != (self.work.timeline.step_in_view(), self.work.timeline.tree.revision())
        {
            self.work.arrive(&mut self.basis);
        }
        reply
    }

    fn refresh(&mut self) {
        self.work.select_upcoming(&mut self.basis);
    }

    fn step_count(&self) -> u64 {
        self.work.timeline.history.last().0.into()
    }

    fn meaning(&self) -> String {
        self.work.meaning(&self.basis)
    }

    fn verification(&self) -> Verification {
        match (self.work.status(), &self.work.standing().doubt) {
            (Status::Proved(evidence), _) => {
                Verification::Holds(evidence, self.work.standing().goals)
            }
            (_, Some(Doubt::Proof(flaw))) if flaw.is_undecided() => Verification::Undecided,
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
        export::export(&self.work, &self.basis, scope, format)
    }

    fn mark(&self) -> Mark {
        Mark {
            branch: BranchId::MAIN,
            step: self.work.timeline.step_in_view(),
            end: self.work.timeline.history.at(self.work.timeline.history.end()),
        }
    }

    fn records(&self, write: &mut dyn FnMut(&Record)) {
        for step in (1..=self.work.timeline.history.last().0).map(StepId) {
            if let Some(action) = self.work.timeline.history.action(step) {
                write(&Record::step(
                    &self.basis.source.program,
                    self.work.timeline.history.parent(step),
                    action,
                ));
            }
        }
        self.work
            .timeline
            .outlines
            .iter()
            .for_each(|(&step, outline)| write(&Record::Proof(step, outline.clone())));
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
            Record::At(Mark { branch, step, end }) => {
                return self.knows(Position { branch, step: step.max(end) }).then_some(());
            }
            Record::Proof(step, outline) if self.knows(step.into()) => {
                self.work.timeline.outlines.insert(step, outline);
                return Some(());
            }
            _ => return None,
        };
        self.knows(parent.into()).then(|| _ = self.work.timeline.history.add(parent, &action))
    }

    fn knows(&self, Position { branch, step }: Position) -> bool {
        branch == BranchId::MAIN && step <= self.work.timeline.history.last()
    }

    fn restore(&mut self, mark: Mark) -> Result<(), Error> {
        if let Some(outline) = self.work.timeline.outlines.get(&StepId::START) {
            self.work.timeline.tree.explore_along(outline);
        }
        self.work.timeline.history.lead_through(mark.end);
        self.work.timeline.go(&mut self.basis, mark.step)?;
        self.work.arrive(&mut self.basis);
        Ok(())
    }

    fn reload(&mut self, mut basis: Basis) -> Result<Reloaded, Error> {
        let (work, replayed, report) = replay_on(&self.work.timeline, &self.basis, &mut basis)?;
        Ok(Reloaded { derivation: Box::new(Self::with(basis, work)), replayed, report })
    }

    fn time_of(&self, Position { step, .. }: Position) -> Option<Time> {
        self.work.timeline.history.is_on_line(step).then(|| self.work.timeline.history.time(step))
    }
}
