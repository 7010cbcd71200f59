//! Searching with lemmas, and for them. What is found is left as ordinary steps in each derivation.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::desk::Desk;
use crate::debugger::structural::hypotheses::statement;
use crate::debugger::structural::replay::replay;
use crate::debugger::structural::standing::Doubt;
use crate::debugger::structural::words::{INLINE_WIDTH, goal_text};
use crate::debugger::{BranchId, Error, Reply, Status, StepId};
use crate::engine::search::{End, Options, Prefix, Search};
use crate::evidence::{Hypothesis, Proof, Skeleton, Theory};
use crate::explain::counted;
use crate::lemma::{self, Problem, Workbench};
use crate::program::LemmaId;
use crate::term::{Term, Time, canonical};
use crate::tree::{GoalId, Tree};
use crate::verify::{Flaw, Objection};

/// How many of a goal's ancestors a proposal looks at.
const ANCESTORS: usize = 32;

/// The derivation in view as a search sees it.
struct Attempt {
    bench: Workbench,
    problem: Problem,
    /// With certificates for the lemmas that can be proved, whether or not they have been.
    theory: Theory,
    usable: Vec<LemmaId>,
}

/// A search with lemmas that `next` can take further. It starts afresh for each answer, and passes
/// over those that it has given.
pub struct Answers {
    attempt: Attempt,
    origin: StepId,
    /// The terms that make up an answer.
    shown: Vec<Term>,
    given: FxHashSet<Vec<u64>>,
}

pub(super) fn workbench(desk: &Desk) -> Workbench {
    let (tree, control) = (&desk.work.timeline.tree, desk.basis.settings.control.clone());
    Workbench::new(tree.program().clone(), tree.marking(), tree.heap().clone(), control)
}

impl Attempt {
    fn new(desk: &Desk, only: Option<GoalId>) -> Self {
        let (tree, limits) = (&desk.work.timeline.tree, desk.basis.settings.options.limits);
        let mut bench = workbench(desk).limited(limits.steps);
        let (by_hand, mut theory) = (&desk.basis.theory, desk.basis.theory.clone());
        let (lemmas, own) = (by_hand.lemmas(), desk.work.branch().lemma());
        let is_current = |&id: &_| {
            by_hand.certificate(id).is_some() || lemmas.successor(tree.program(), id).is_none()
        };
        let mut usable: Vec<_> = lemmas.ids().filter(is_current).collect();
        let verdicts = lemma::establish(&mut bench, &mut theory, &usable);
        // A derivation that was finished by hand may be waiting for just this one.
        let waits = |id| own.is_some_and(|own| id != own && by_hand.closure([id]).contains(&own));
        for &id in usable.iter().filter(|&&id| !verdicts[&id].is_proved() && waits(id)) {
            theory.certify(id, by_hand.certificate(id).cloned());
        }
        usable.retain(|&id| theory.certificate(id).is_some() && Some(id) != own);
        usable.extend(own);
        let problem =
            Problem { prefix: tree.fixed_prefix(only), claim: tree.hypotheses().claim.clone() };
        Self { bench, problem, theory, usable }
    }
}

impl Answers {
    fn new(desk: &Desk, attempt: Attempt, only: Option<GoalId>) -> Self {
        let (tree, origin) = (&desk.work.timeline.tree, desk.work.timeline.step_in_view());
        let shown = match (only, &attempt.problem.claim) {
            (Some(goal), _) => vec![tree.term(goal)],
            (None, Some(claim)) => claim.parts.outputs.clone(),
            (None, None) => desk.basis.query.vars.iter().map(|&(_, var)| var).collect(),
        };
        Self { attempt, origin, shown, given: FxHashSet::default() }
    }

    /// Takes the steps of a new answer, if it finds one.
    fn take_next(&mut self, desk: &mut Desk) -> Result<Option<Reply>, Error> {
        let Attempt { bench, problem, theory, usable } = &mut self.attempt;
        let if_new = |bench: &mut Workbench, proof: Proof| {
            let values = canonical(bench.heap(), &self.shown);
            (!self.given.contains(&values)).then_some((values, proof.skeleton))
        };
        let Some((values, skeleton)) = bench.solve((theory, usable), problem, if_new) else {
            return Ok(None);
        };
        let Some(said) = adopt(desk, self.origin, theory, &skeleton)? else {
            return Ok(Some(Reply::Message("stopped while taking the steps of the answer".into())));
        };
        self.given.insert(values);
        Ok(Some(Reply::Message(match self.given.len() {
            1 => said,
            number => format!("answer {number}: {said}"),
        })))
    }

    /// Each answer gets the limit on steps afresh.
    pub fn next(&mut self, desk: &mut Desk) -> Result<Reply, Error> {
        let Attempt { bench, theory, .. } = &mut self.attempt;
        bench.allow(desk.basis.settings.options.limits.steps);
        // Lemmas whose steps an earlier answer has taken need not be replayed.
        for id in theory.lemmas().ids().take(desk.basis.theory.lemmas().len()) {
            if let Some(certificate) = desk.basis.theory.certificate(id) {
                theory.certify(id, Some(certificate.clone()));
            }
        }
        let found = self.take_next(desk)?;
        Ok(found.unwrap_or_else(|| undecided(desk, "the lemmas lead to no further answer")))
    }
}

/// Takes the steps of a theory's certificates for some lemmas, in the derivations that lack them.
/// Returns those lemmas.
fn adopt_lemmas(
    desk: &mut Desk,
    theory: &Theory,
    used: impl IntoIterator<Item = LemmaId>,
) -> Result<Vec<LemmaId>, Error> {
    let (home, marking) = (desk.work.branch(), desk.work.timeline.tree.marking().clone());
    for id in theory.lemmas().ids().skip(desk.basis.theory.lemmas().len()) {
        desk.add(&theory.lemmas()[id])?;
    }
    let mut lacking = theory.closure(used);
    lacking.retain(|&id| {
        let pair = theory.certificate(id).zip(desk.basis.theory.certificate(id));
        home.lemma() != Some(id) && !pair.is_some_and(|(found, own)| Arc::ptr_eq(found, own))
    });
    let adopted = lacking.iter().rev().try_for_each(|&id| {
        let Some(certificate) = theory.certificate(id) else { return Ok(()) };
        let origin = desk.open_afresh(BranchId::of_lemma(id), &marking)?;
        let replayed = replay(&mut desk.work.timeline, desk.basis, origin, &certificate.skeleton);
        desk.work.arrive(desk.basis);
        replayed.map(drop)
    });
    desk.open(home)?;
    adopted.map(|()| lacking)
}

/// Takes the steps of a solution, after those of its lemmas, and says what came of it, unless it
/// was stopped.
fn adopt(
    desk: &mut Desk,
    origin: StepId,
    theory: &Theory,
    skeleton: &Skeleton,
) -> Result<Option<String>, Error> {
    let before = desk.work.timeline.history.time(origin);
    // The lemmas take the marking in view.
    desk.work.timeline.go(desk.basis, origin)?;
    adopt_lemmas(desk, theory, skeleton.lemmas())?;
    let replayed = replay(&mut desk.work.timeline, desk.basis, origin, skeleton);
    desk.work.arrive(desk.basis);
    if replayed?.is_none() {
        return Ok(None);
    }
    let steps = counted(desk.work.timeline.tree.now().0 - before.0, "step");
    let mut lines = vec![match desk.work.status() {
        Status::Proved(evidence) => format!("proved in {steps}, {}", evidence.word()),
        _ if desk.work.standing().doubt.is_none() => format!("the goal is closed in {steps}"),
        _ => format!("took {steps}: {}", desk.work.meaning(desk.basis)),
    }];
    let others = theory.closure(skeleton.lemmas()).into_iter();
    let line = |id| format!("by {}: {}", Hypothesis::Lemma(id), statement(desk.basis, id));
    lines.extend(others.filter(|&id| desk.work.branch().lemma() != Some(id)).map(line));
    Ok(Some(lines.join("\n")))
}

fn needs_no_lemma(desk: &Desk, only: Option<GoalId>) -> bool {
    let (tree, settings) = (&desk.work.timeline.tree, &desk.basis.settings);
    let options =
        Options { limits: lemma::first_turn(settings.options.limits), ..settings.options };
    let (program, heap, prefix) =
        (tree.program().clone(), tree.heap().clone(), tree.fixed_prefix(only));
    let mut search = Search::new(program, tree.marking(), heap, prefix, Vec::new(), options);
    !matches!(search.next(&settings.control), Err(End::Limit(_) | End::Waiting))
}

fn undecided(desk: &Desk, text: &str) -> Reply {
    let is_stopped = desk.basis.settings.control.is_stopped();
    Reply::Message(if is_stopped { "stopped".into() } else { format!("undecided: {text}") })
}

/// What a search with lemmas has to say, and the rest of its answers if it has found one.
pub type Outcome = (Reply, Option<Answers>);

/// Solves with the stated lemmas. `None` leaves it to the search that knows nothing of them.
pub fn solve(desk: &mut Desk, only: Option<GoalId>) -> Result<Option<Outcome>, Error> {
    let is_plain = !desk.work.timeline.tree.has_hypotheses();
    if is_plain && (desk.basis.theory.lemmas().is_empty() || needs_no_lemma(desk, only)) {
        return Ok(None);
    }
    let mut answers = Answers::new(desk, Attempt::new(desk, only), only);
    Ok(match answers.take_next(desk)? {
        Some(reply) => Some((reply, Some(answers))),
        None if is_plain => None,
        None => {
            let why = "no proof was found from here; `proceed` shows where it sticks, and `infer` guesses further lemmas";
            Some((undecided(desk, why), None))
        }
    })
}

pub(super) fn infer(desk: &mut Desk) -> Result<Outcome, Error> {
    desk.ensure_lemmas()?;
    let mut attempt = Attempt::new(desk, None);
    let Attempt { bench, problem, theory, usable } = &mut attempt;
    if let Some(larger) = lemma::infer(bench, (theory, usable), problem) {
        usable.extend(larger.lemmas().ids().skip(theory.lemmas().len()));
        *theory = larger;
    }
    let mut answers = Answers::new(desk, attempt, None);
    Ok(match answers.take_next(desk)? {
        Some(reply) => (reply, Some(answers)),
        None => (undecided(desk, "no lemma was found that leads to a proof from here"), None),
    })
}

/// Proves a lemma of the file for which the query's proof waits, unless the user has taken it up.
pub fn prove_awaited(desk: &mut Desk) -> Result<(), Error> {
    let Some(Doubt::Lemmas(Objection { flaw: Flaw::NoCertificate, .. })) =
        desk.work.standing().doubt
    else {
        return Ok(());
    };
    let (tree, stated) = (&desk.work.timeline.tree, desk.basis.source.program.lemmas.len());
    let mut awaited = desk.basis.theory.closure(tree.hypotheses().lemmas_used_by(tree.now()));
    awaited.retain(|&id| id.index() < stated && !desk.has_opened(BranchId::of_lemma(id)));
    if desk.work.branch() != BranchId::MAIN || awaited.is_empty() {
        return Ok(());
    }
    let theory = Attempt::new(desk, None).theory;
    awaited.retain(|&id| theory.certificate(id).is_some());
    adopt_lemmas(desk, &theory, awaited).map(drop)
}

/// A goal, with the time before any step bound its outputs. Rewriting makes goals long before
/// their inputs are known, so that is later than its birth.
fn as_called(tree: &Tree, goal: GoalId) -> (Term, Time) {
    let called = tree.first_step_through(goal).map_or(tree.now(), Time::previous);
    (tree.term(goal), called.max(tree.born(goal)))
}

/// Proposes a lemma from the nearest coinductive goal at or above one, its ancestors, and the
/// goals that it leads to.
pub(super) fn generalise(desk: &mut Desk, goal: GoalId) -> Result<Reply, Error> {
    let tree = &desk.work.timeline.tree;
    let Attempt { mut bench, problem, theory, usable } = Attempt::new(desk, None);
    let way = tree.lineage(goal).take(ANCESTORS).filter(|&it| tree.is_coinductive(it));
    let mut calls: Vec<_> = way.map(|it| as_called(tree, it)).collect();
    calls.reverse();
    let (term, called) = calls.pop().unwrap_or_else(|| as_called(tree, goal));
    let problem = Problem { prefix: Prefix::new(tree.program(), tree.heap(), &[term]), ..problem };
    match lemma::propose(&mut bench, (&theory, &usable), &calls, (&problem, called)) {
        Some(lemma) => {
            let text = lemma.text(&tree.program().operators, desk.basis.settings.ascii());
            Ok(Reply::Proposal(format!("lemma {text}")))
        }
        None => Err(Error::refused(format!(
            "no coinductive goal comes back larger above or below {}; `lemma STATEMENT` states a lemma",
            goal_text(tree, desk.basis, goal, INLINE_WIDTH)
        ))),
    }
}
