//! What the debugger asks of a structural derivation.

use serde_json::Value;

use super::standing::Doubt;
use super::{Structural, export};
use crate::debugger::derivation::{Basis, Derivation, Reloaded, Status, Verification};
use crate::debugger::export::{Format, Scope};
use crate::debugger::journal::{Mark, Record};
use crate::debugger::view::View;
use crate::debugger::{BranchId, Command, Error, Position, Reply, StepId};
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
        let before = (self.step_in_view(), self.tree.revision());
        let reply = self.dispatch(command);
        // A replay that breaks off has moved all the same.
        if reply.is_err() && before != (self.step_in_view(), self.tree.revision()) {
            self.arrive();
        }
        reply
    }

    fn refresh(&mut self) {
        self.select_upcoming();
    }

    fn step_count(&self) -> u64 {
        self.history.last().0.into()
    }

    fn meaning(&self) -> String {
        self.claim()
    }

    fn verification(&self) -> Verification {
        match (self.status(), &self.standing().doubt) {
            (Status::Proved(evidence), _) => Verification::Holds(evidence, self.standing().goals),
            (_, Some(Doubt::Proof(flaw))) if flaw.is_undecided() => Verification::Undecided,
            _ => Verification::NoProof,
        }
    }

    fn status_text(&self) -> String {
        let observed = self.observed().map(|depth| format!(", observed to depth {depth}"));
        format!(
            "step {}: {}{}",
            self.step_in_view(),
            self.status().word(),
            observed.unwrap_or_default()
        )
    }

    fn step_text(&mut self) -> String {
        let (what, resolvent) = self.step_words(self.step_in_view(), STEP_WIDTH);
        let separator = if resolvent.is_empty() { "" } else { ": " };
        format!("{} ({what}{separator}{resolvent})", self.status_text())
    }

    fn status_json(&mut self) -> Result<Value, Error> {
        Ok(self.step_json())
    }

    fn show_text(&mut self, depth: u32) -> Result<String, Error> {
        export::show_text(self, depth)
    }

    fn show_json(&mut self, depth: u32) -> Result<Value, Error> {
        export::show_json(self, depth)
    }

    fn export(&mut self, scope: Scope, format: Format) -> Result<String, Error> {
        export::export(self, scope, format)
    }

    fn mark(&self) -> Mark {
        Mark {
            branch: BranchId::MAIN,
            step: self.step_in_view(),
            end: self.history.at(self.history.end()),
        }
    }

    fn records(&self, write: &mut dyn FnMut(&Record)) {
        for step in (1..=self.history.last().0).map(StepId) {
            if let Some(action) = self.history.action(step) {
                write(&Record::step(&self.basis.source.program, self.history.parent(step), action));
            }
        }
        self.outlines
            .iter()
            .for_each(|(&step, outline)| write(&Record::Proof(step, outline.clone())));
    }

    fn absorb(&mut self, record: Record) -> Option<()> {
        let (parent, action) = match record {
            Record::Transition { parent, goal, or } => (parent, Action::Transition { goal, or }),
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
                self.outlines.insert(step, outline);
                return Some(());
            }
            _ => return None,
        };
        self.knows(parent.into()).then(|| _ = self.history.add(parent, &action))
    }

    fn knows(&self, Position { branch, step }: Position) -> bool {
        branch == BranchId::MAIN && step <= self.history.last()
    }

    fn restore(&mut self, mark: Mark) -> Result<(), Error> {
        if let Some(outline) = self.outlines.get(&StepId::START) {
            self.tree.explore_along(outline);
        }
        self.history.lead_through(mark.end);
        self.go(mark.step)?;
        self.arrive();
        Ok(())
    }

    fn reload(&mut self, basis: Basis) -> Result<Reloaded, Error> {
        self.replay_on(basis)
    }

    fn time_of(&self, Position { step, .. }: Position) -> Option<Time> {
        self.history.is_on_line(step).then(|| self.history.time(step))
    }
}
