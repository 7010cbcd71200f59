//! What the present step amounts to. A proof is reported only once the checker has accepted it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::journal::Record;
use super::{Debugger, StepId};
use crate::evidence::{Evidence, Proof};
use crate::explain;
use crate::term::Time;
use crate::tree::{OrId, TreeProof};
use crate::verify::{self, Flaw};

/// How many checked proofs are kept, so that moving back and forth does not check them again.
const KEPT: usize = 4;
const SHORT_ANSWER: usize = 500;
/// How far a branch is followed to say where it leads.
const BRANCH_STEPS: usize = 1_000;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Status {
    Open,
    Failed,
    Proved(Evidence),
}

impl Status {
    pub fn word(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Failed => "failed",
            Self::Proved(evidence) => evidence.word(),
        }
    }
}

/// Why a proof that the tree seems to hold is not reported.
#[derive(Debug, thiserror::Error)]
pub enum Doubt {
    #[error("the checker did not confirm it: {0}")]
    Checker(Flaw),
    /// Prolog would have stopped at this cut, and never tried a clause that the proof uses.
    #[error("it passes over a cut. {0}")]
    Cut(String),
}

pub struct Standing {
    pub status: Status,
    /// The or-nodes of the proof, if there is one.
    pub proof: FxHashSet<OrId>,
    pub goals: usize,
    /// A proof's answer, if it is cyclic and short. Only the whole term tells its smallest form.
    pub cyclic_answer: Option<Vec<(String, String)>>,
    pub doubt: Option<Doubt>,
    of: (Time, u64),
}

impl Debugger {
    pub fn standing(&self) -> &Arc<Standing> {
        &self.standings[self.standings.len() - 1]
    }

    pub fn status(&self) -> Status {
        self.standing().status
    }

    /// What the status claims, in plain words.
    pub fn meaning(&self) -> String {
        match (self.status(), &self.standing().doubt) {
            (Status::Proved(evidence), _)
                if explain::holds_for_all(self.tree.heap(), &self.query.vars) =>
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
            (Status::Open, Some(doubt)) => format!("the tree seems to hold a proof, but {doubt}"),
            (Status::Open, None) => "neither proved nor failed yet".into(),
        }
    }

    pub(super) fn check(&mut self, proof: &Proof) -> Result<(), Flaw> {
        let (marking, query, control) =
            (self.tree.marking().clone(), &self.query.goals, &self.control);
        self.tree
            .trial(|program, heap| verify::check(program, &marking, heap, query, proof, control))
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
                proof: FxHashSet::default(),
                goals: 0,
                cyclic_answer: None,
                doubt: None,
                of,
            };
            match self.tree.proof() {
                Some(found) => self.confirm(&found, &mut standing),
                None if self.tree.failed_root().is_some() => standing.status = Status::Failed,
                None => {}
            }
            Arc::new(standing)
        });
        if self.standings.len() >= KEPT {
            self.standings.remove(0);
        }
        if standing.status != Status::Open {
            self.outcomes.insert(self.position(), standing.status);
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

    fn confirm(&mut self, found: &TreeProof, standing: &mut Standing) {
        let cut = found.ors.iter().flatten().find_map(|&or| self.tree.cut_before(or));
        standing.doubt = match cut {
            Some(cut) => Some(Doubt::Cut(self.why_waiting(cut))),
            None => self.check(&found.proof).err().map(Doubt::Checker),
        };
        if standing.doubt.is_some() {
            return;
        }
        standing.status = Status::Proved(found.proof.claim);
        standing.proof = found.ors.iter().flatten().copied().collect();
        standing.goals = found.ors.len();
        if self.tree.heap().has_cycles() {
            let answer = self.tree.print(self.ascii, |printer| printer.bindings(&self.query.vars));
            standing.cyclic_answer = answer.ok().filter(|answer| {
                answer.iter().map(|(_, value)| value.len()).sum::<usize>() <= SHORT_ANSWER
            });
        }
        if self.tree.is_lazy() {
            let outline: Vec<_> =
                found.ors.iter().map(|or| or.map(|or| self.tree.number(or))).collect();
            let step = self.position();
            let mut earlier =
                self.outlines.range(..=step).filter(|&(&step, _)| self.history.is_on_line(step));
            if !earlier.any(|(_, known)| *known == outline) {
                self.record(&Record::Proof(step, outline.clone()));
                self.outlines.insert(step, outline);
            }
        }
    }
}
