//! What the present step amounts to. A verdict is reported only once the checker has accepted it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::history::History;
use super::hypotheses::why_withheld;
use super::timeline::Timeline;
use super::words::goal_label;
use crate::debugger::journal::Record;
use crate::debugger::{Basis, Status, StepId};
use crate::engine::search::ScriptWriter;
use crate::evidence::{Certificate, Evidence, Proof};
use crate::lemma::Workbench;
use crate::logic::order::{Disruption, Reach};
use crate::term::{Heap, Time};
use crate::tree::{GoalId, OrSet, Outline, Tree, TreeProof};
use crate::verify::{Flaw, Given, Objection, Statement};
use crate::{explain, verify};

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
    /// About a proof that has hypotheses.
    Lemmas(Objection),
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

#[derive(Default)]
pub struct Standings {
    /// The standing at the present step comes last.
    recent: Vec<Standing>,
    /// How each step that has been in view ended, if in a proof or a failure.
    outcomes: BTreeMap<StepId, Status>,
}

impl Standings {
    pub fn current(&self) -> &Standing {
        &self.recent[self.recent.len() - 1]
    }

    /// Drops the verdicts that are kept, which may rest on another derivation.
    pub fn forget(&mut self) {
        self.recent.iter_mut().for_each(|standing| standing.of.0 = Time::NEVER);
        self.outcomes.retain(|_, status| *status == Status::Failed);
    }

    /// Works out the standing of the step in view.
    pub fn assess(&mut self, timeline: &mut Timeline, basis: &mut Basis) {
        let of = (timeline.tree.now(), timeline.tree.revision());
        if let Some(claim) = &timeline.tree.hypotheses().claim {
            // Its certificate is made again along with its standing.
            basis.theory.certify(claim.lemma, None);
            self.recent.clear();
        }
        self.recent.retain(|standing| {
            timeline.has_revision(standing.of.1) && matches!(standing.status, Status::Proved(_))
        });
        let known = self
            .recent
            .iter()
            .position(|standing| standing.of == of)
            .map(|at| self.recent.remove(at));
        let standing = known.unwrap_or_else(|| {
            let mut standing = Standing {
                status: Status::Open,
                proof: OrSet::default(),
                goals: 0,
                cyclic_answer: None,
                doubt: None,
                of,
            };
            match timeline.tree.proof() {
                Some(found) => confirm(timeline, basis, found, &mut standing),
                None if let Some(root) = timeline.tree.failed_root() => {
                    confirm_failure(&mut timeline.tree, basis, root, &mut standing)
                }
                None => {}
            }
            standing
        });
        if self.recent.len() >= KEPT {
            self.recent.remove(0);
        }
        if standing.status != Status::Open {
            self.outcomes.insert(timeline.step_in_view(), standing.status);
        }
        self.recent.push(standing);
    }

    /// How long the branch from a step is and, if its end has been seen, how it ends.
    pub fn describe_branch(&self, history: &History, first: StepId) -> String {
        let steps = std::iter::successors(Some(first), |&step| history.children(step).last());
        let (before, last) = steps.take(BRANCH_STEPS).enumerate().last().unwrap_or((0, first));
        let length = explain::counted(before + 1, "step");
        match self.outcomes.get(&last) {
            _ if before + 1 == BRANCH_STEPS => format!("{length} or more"),
            Some(status) => format!("{length}, {}", status.word()),
            None => length,
        }
    }
}

/// What the status claims, in plain words.
pub fn claim(tree: &Tree, standing: &Standing, basis: &Basis) -> String {
    let is_a_lemma = tree.hypotheses().claim.is_some();
    match (standing.status, &standing.doubt) {
        (Status::Proved(_), _) if is_a_lemma => {
            "the lemma holds for all values of its rigid variables".into()
        }
        (Status::Failed, _) if is_a_lemma => {
            "this way does not prove the lemma, which may yet be true; rewind and choose otherwise"
                .into()
        }
        (Status::Open, Some(Doubt::Lemmas(objection))) => why_withheld(basis, *objection),
        (Status::Proved(evidence), _) if explain::holds_for_all(tree.heap(), &basis.query.vars) => {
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
            format!("the tree seems to hold a proof, but {}", objection(basis, *flaw))
        }
        (Status::Open, Some(Doubt::Failure(flaw))) => {
            format!("the tree seems to have failed, but {}", objection(basis, *flaw))
        }
        (Status::Open, None) if let Some(&goal) = tree.awaited().first() => {
            format!("all that is left is the cited goal {}", goal_label(tree, basis, goal))
        }
        (Status::Open, None) => "neither proved nor failed yet".into(),
    }
}

pub fn objection(basis: &Basis, flaw: Flaw) -> String {
    let Flaw::Ordered(ordered) = flaw else {
        return format!("the checker did not confirm it: {flaw}");
    };
    let what = if ordered.disruption == Disruption::Cut { "a cut" } else { "an ordered goal" };
    let why = explain::in_the_way(&basis.source.program, ordered);
    format!("it passes over {what}. {why}; try `order prolog`")
}

/// Lends the checker the tree's heap, and an engine for the searches that it needs.
fn with_checker<T>(
    tree: &mut Tree,
    basis: &Basis,
    check: impl FnOnce(Given, &mut Heap, &mut ScriptWriter) -> T,
) -> T {
    let (query, marking, control) = (&basis.query, tree.marking().clone(), &basis.settings.control);
    let program = basis.source.program.clone();
    let reach = Arc::new(Reach::new(&program, &query.heap, &query.goals));
    let statement = &Statement::new(reach.clone(), &query.heap, &query.goals);
    let mut writer =
        ScriptWriter::new(program, reach, &marking, basis.settings.options.limits, control.clone());
    tree.trial(|program, heap| {
        check(Given { program, marking: &marking, statement, control }, heap, &mut writer)
    })
}

pub fn check(tree: &mut Tree, basis: &Basis, proof: &mut Proof) -> Result<Evidence, Flaw> {
    with_checker(tree, basis, |given, heap, writer| verify::check(given, heap, proof, writer))
}

/// Checks a proof that has hypotheses, in the tree's own heap or else as a lemma's certificate.
fn check_with_lemmas(tree: &Tree, basis: &Basis, proof: &Proof) -> Result<Evidence, Objection> {
    let (program, control) = (tree.program().clone(), basis.settings.control.clone());
    let mut bench = Workbench::new(program, tree.marking(), tree.heap().clone(), control);
    match &tree.hypotheses().claim {
        Some(claim) => bench.check_lemma(&basis.theory, claim.lemma),
        None => bench.check_query(&basis.theory, &basis.query, proof),
    }
}

fn confirm_failure(tree: &mut Tree, basis: &Basis, root: GoalId, standing: &mut Standing) {
    let before = tree.roots().iter().take_while(|&&other| other != root);
    let goals: Vec<_> = before.chain([&root]).map(|&goal| tree.term(goal)).collect();
    match with_checker(tree, basis, |given, heap, writer| {
        verify::check_failure(given, heap, &goals, writer)
    }) {
        Ok(()) => standing.status = Status::Failed,
        Err(flaw) => standing.doubt = Some(Doubt::Failure(flaw)),
    }
}

fn confirm(
    timeline: &mut Timeline,
    basis: &mut Basis,
    mut found: TreeProof,
    standing: &mut Standing,
) {
    let tree = &mut timeline.tree;
    if let Some(claim) = &tree.hypotheses().claim {
        let certificate = Certificate::new(tree.heap(), &claim.parts, found.proof.clone());
        basis.theory.certify(claim.lemma, Some(Arc::new(certificate)));
    }
    let checked = match tree.has_hypotheses() {
        true => check_with_lemmas(tree, basis, &found.proof).map_err(Doubt::Lemmas),
        false => check(tree, basis, &mut found.proof).map_err(Doubt::Proof),
    };
    // A proof that waits for a lemma must be found again too.
    if !matches!(checked, Err(Doubt::Proof(_))) {
        keep_outline(timeline, basis, found.outline);
    }
    match checked {
        Ok(evidence) => standing.status = Status::Proved(evidence),
        Err(doubt) => return standing.doubt = Some(doubt),
    }
    standing.proof = found.ors;
    standing.goals = found.proof.goals.len();
    if timeline.tree.heap().has_cycles() {
        let answer = timeline
            .tree
            .print(basis.settings.ascii(), |printer| printer.bindings(timeline.tree.query_vars()));
        standing.cyclic_answer = answer.ok().filter(|answer| {
            answer.iter().map(|(_, value)| value.len()).sum::<usize>() <= SHORT_ANSWER
        });
    }
}

/// Records the way to a proof that a replay might not explore by itself.
fn keep_outline(timeline: &mut Timeline, basis: &mut Basis, outline: Outline) {
    if timeline.tree.is_lazy() {
        let step = timeline.step_in_view();
        let mut earlier = timeline
            .outlines
            .range(..=step)
            .filter(|&(&step, _)| timeline.history.is_on_line(step));
        if !earlier.any(|(_, known)| *known == outline) {
            basis.recorder.record(&Record::Proof(step, outline.clone()));
            timeline.outlines.insert(step, outline);
        }
    }
}
