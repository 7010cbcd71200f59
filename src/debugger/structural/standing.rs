//! What the present step amounts to. A verdict is reported only once the checker has accepted it.

use std::sync::Arc;

use super::Structural;
use crate::debugger::journal::Record;
use crate::debugger::view::View;
use crate::debugger::{Status, StepId};
use crate::engine::search::ScriptWriter;
use crate::evidence::{Evidence, Proof};
use crate::explain;
use crate::logic::order::{Disruption, Reach};
use crate::term::{Heap, Time};
use crate::tree::{GoalId, OrSet, TreeProof};
use crate::verify::{self, Flaw, Given, Statement};

/// How many checked proofs are kept, so that moving back and forth does not check them again.
const KEPT: usize = 4;
const SHORT_ANSWER: usize = 500;
/// How far a branch is followed to say where it leads.
const BRANCH_STEPS: usize = 1_000;

/// A verdict that the tree seems to hold, and why the checker withholds it.
#[derive(Clone, Copy, Debug)]
pub enum Doubt {
    Proof(Flaw),
    Failure(Flaw),
}

pub struct Standing {
    pub status: Status,
    /// The or-nodes of the proof, if there is one.
    pub proof: OrSet,
    pub goals: usize,
    /// A proof's answer, if it is cyclic and short. Only the whole term tells its smallest form.
    pub cyclic_answer: Option<Vec<(String, String)>>,
    pub doubt: Option<Doubt>,
    of: (Time, u64),
}

impl Structural {
    pub fn standing(&self) -> &Arc<Standing> {
        &self.standings[self.standings.len() - 1]
    }

    /// What the status claims, in plain words.
    pub(super) fn claim(&self) -> String {
        match (self.status(), &self.standing().doubt) {
            (Status::Proved(evidence), _)
                if explain::holds_for_all(self.tree.heap(), &self.basis.query.vars) =>
            {
                format!(
                    "{}; it holds for all values of the query's variables",
                    explain::meaning(evidence)
                )
            }
            (Status::Proved(evidence), _) => explain::meaning(evidence),
            (Status::Failed, _) => {
                "no further step can prove the query; rewind and choose otherwise".into()
            }
            (Status::Open, Some(Doubt::Proof(flaw))) => {
                format!("the tree seems to hold a proof, but {}", self.objection(*flaw))
            }
            (Status::Open, Some(Doubt::Failure(flaw))) => {
                format!("the tree seems to have failed, but {}", self.objection(*flaw))
            }
            (Status::Open, None) => "neither proved nor failed yet".into(),
        }
    }

    pub(super) fn objection(&self, flaw: Flaw) -> String {
        let Flaw::Ordered(ordered) = flaw else {
            return format!("the checker did not confirm it: {flaw}");
        };
        let what = if ordered.disruption == Disruption::Cut { "a cut" } else { "an ordered goal" };
        let why = explain::in_the_way(&self.basis.source.program, ordered);
        format!("it passes over {what}. {why}; try `order prolog`")
    }

    /// Lends the checker the tree's heap, and an engine for the searches that it needs.
    fn with_checker<T>(
        &mut self,
        check: impl FnOnce(Given, &mut Heap, &mut ScriptWriter) -> T,
    ) -> T {
        let (query, marking, control) =
            (&self.basis.query, self.tree.marking().clone(), &self.basis.settings.control);
        let program = self.basis.source.program.clone();
        let reach = Arc::new(Reach::new(&program, &query.heap, &query.goals));
        let statement = &Statement::new(reach.clone(), &query.heap, &query.goals);
        let mut writer = ScriptWriter::new(
            program,
            reach,
            &marking,
            self.basis.settings.options.limits,
            control.clone(),
        );
        self.tree.trial(|program, heap| {
            check(Given { program, marking: &marking, statement, control }, heap, &mut writer)
        })
    }

    pub(super) fn check(&mut self, proof: &mut Proof) -> Result<Evidence, Flaw> {
        self.with_checker(|given, heap, writer| verify::check(given, heap, proof, writer))
    }

    fn confirm_failure(&mut self, root: GoalId, standing: &mut Standing) {
        let before = self.tree.roots().iter().take_while(|&&other| other != root);
        let goals: Vec<_> = before.chain([&root]).map(|&goal| self.tree.term(goal)).collect();
        match self
            .with_checker(|given, heap, writer| verify::check_failure(given, heap, &goals, writer))
        {
            Ok(()) => standing.status = Status::Failed,
            Err(flaw) => standing.doubt = Some(Doubt::Failure(flaw)),
        }
    }

    /// Works out the standing of the step in view.
    pub(super) fn assess(&mut self) {
        let of = (self.tree.now(), self.tree.revision());
        self.standings.retain(|standing| {
            standing.of.1 == of.1 && matches!(standing.status, Status::Proved(_))
        });
        let known = self
            .standings
            .iter()
            .position(|standing| standing.of == of)
            .map(|at| self.standings.remove(at));
        let standing = known.unwrap_or_else(|| {
            let mut standing = Standing {
                status: Status::Open,
                proof: OrSet::default(),
                goals: 0,
                cyclic_answer: None,
                doubt: None,
                of,
            };
            match self.tree.proof() {
                Some(found) => self.confirm(found, &mut standing),
                None if let Some(root) = self.tree.failed_root() => {
                    self.confirm_failure(root, &mut standing)
                }
                None => {}
            }
            Arc::new(standing)
        });
        if self.standings.len() >= KEPT {
            self.standings.remove(0);
        }
        if standing.status != Status::Open {
            self.outcomes.insert(self.step_in_view(), standing.status);
        }
        self.standings.push(standing);
    }

    /// How long the branch from a step is and, if its end has been seen, how it ends.
    pub fn describe_branch(&self, first: StepId) -> String {
        let steps = std::iter::successors(Some(first), |&step| self.history.children(step).last());
        let (before, last) = steps.take(BRANCH_STEPS).enumerate().last().unwrap_or((0, first));
        let length = explain::counted(before + 1, "step");
        match self.outcomes.get(&last) {
            _ if before + 1 == BRANCH_STEPS => format!("{length} or more"),
            Some(status) => format!("{length}, {}", status.word()),
            None => length,
        }
    }

    fn confirm(&mut self, mut found: TreeProof, standing: &mut Standing) {
        match self.check(&mut found.proof) {
            Ok(evidence) => standing.status = Status::Proved(evidence),
            Err(flaw) => return standing.doubt = Some(Doubt::Proof(flaw)),
        }
        standing.proof = found.ors.iter().flatten().copied().collect();
        standing.goals = found.ors.len();
        if self.tree.heap().has_cycles() {
            let answer = self.tree.print(self.basis.settings.ascii(), |printer| {
                printer.bindings(&self.basis.query.vars)
            });
            standing.cyclic_answer = answer.ok().filter(|answer| {
                answer.iter().map(|(_, value)| value.len()).sum::<usize>() <= SHORT_ANSWER
            });
        }
        if self.tree.is_lazy() {
            let outline: Vec<_> =
                found.ors.iter().map(|or| or.map(|or| self.tree.number(or))).collect();
            let step = self.step_in_view();
            let mut earlier =
                self.outlines.range(..=step).filter(|&(&step, _)| self.history.is_on_line(step));
            if !earlier.any(|(_, known)| *known == outline) {
                self.basis.recorder.record(&Record::Proof(step, outline.clone()));
                self.outlines.insert(step, outline);
            }
        }
    }
}
