//! Why a query has no answer: all its failed leaves, the nearest misses first.

mod leaves;

use std::cmp::Reverse;

use super::calls::{children, exits, goals_at};
use super::nearness::{Miss, misses};
use super::repeats::Repetition;
use super::state::is_own;
use super::{Excerpt, Interrupted, Page, Rerun, Target, Writer, counted};
use crate::engine::prolog::{CallId, Ending, PortKind};
use crate::program::{Builtin, Callee, ClauseId, Program, Query};
use crate::term::{Functor, Time, indicator};
use crate::trace::{Index, Stop, Trace};

/// The groups that are looked at closely, and the lines of a proof that are shown.
const MOST_GROUPS: usize = 60;
const PROOF_LINES: usize = 8;
const LISTED_CLAUSES: usize = 2;

/// A goal of the proof that refutes a negation.
pub struct Witness {
    depth: usize,
    step: Time,
    goal: Excerpt,
}

pub enum Reason {
    /// No head unifies with the goal. The nearest come first.
    Heads(Vec<Miss>),
    /// It is built in or the library's, and does not hold.
    False,
    Refuted(Vec<Witness>),
}

/// The nearest miss among the leaves of one predicate that one clause calls.
pub struct Failure {
    pub step: Time,
    pub goal: Excerpt,
    pub site: Option<ClauseId>,
    pub reason: Reason,
    /// Its caller's predicate, if the caller has failed with no other clause to try.
    dead_end: Option<Functor>,
    progress: u32,
    /// How many more leaves it stands for.
    others: usize,
}

pub struct WhyNot {
    pub failures: Vec<Failure>,
    leaf_count: usize,
}

/// The exits that make up the proof under a negation that failed, from the top, with their depths.
fn refutation(
    program: &Program,
    index: &Index,
    negation: CallId,
    until: Time,
) -> Vec<(usize, Time)> {
    let failed = index.outcome(negation, until).map_or(until, |last| last.time);
    let (mut proof, mut pending) = (Vec::new(), vec![(0, negation)]);
    while let Some((depth, call)) = pending.pop().filter(|_| proof.len() < PROOF_LINES) {
        let exit = index.outcome(call, failed).filter(|last| last.port == PortKind::Exit);
        proof.extend(exit.map(|exit| (depth, exit.time)));
        if call == negation || is_own(program, index.functor(call)) {
            let standing = children(index, call, failed).into_iter().rev();
            let standing = standing.filter(|&it| index.undone(it, failed.previous()).is_none());
            pending.extend(standing.map(|child| (depth + 1, child)));
        }
    }
    proof
}

fn dead_end(program: &Program, index: &Index, leaf: CallId, until: Time) -> Option<Functor> {
    let caller = index.parent(leaf).filter(|&caller| is_own(program, index.functor(caller)))?;
    let is_only_way = index.attempts(caller, until).nth(1).is_none();
    (is_only_way && exits(index, caller, until).next().is_none()).then(|| index.functor(caller))
}

impl Failure {
    /// Less comes first: those that a single clash stops, and among them those that came furthest.
    fn rank(&self) -> impl Ord + use<> {
        let (clashes, depth) = match &self.reason {
            Reason::Heads(misses) => misses.first().map_or((0, 0), Miss::distance),
            Reason::False | Reason::Refuted(_) => (1, 0),
        };
        (clashes > 1, Reverse(self.progress), clashes, depth, self.step)
    }

    pub fn write(&self, writer: Writer, page: &mut Page) {
        let site = self.site.map_or("the query".into(), |id| writer.line(id));
        let more = match self.others {
            0 => String::new(),
            others => format!(", and {} like it", super::grouped(others as u64)),
        };
        page.link(
            format!("{}  (from {site}{more})", writer.goal(&self.goal)),
            Target::Step(self.step),
        );
        match &self.reason {
            Reason::Heads(misses) if misses.is_empty() => {
                let name = self.goal.functor().map(indicator).unwrap_or_default();
                page.say(format!("       {name} has no clauses"));
            }
            Reason::Heads(misses) => {
                let nearest =
                    misses.iter().take_while(|it| it.distance().0 == misses[0].distance().0);
                nearest.take(LISTED_CLAUSES).for_each(|miss| miss.write(writer, page));
            }
            Reason::False => page.say("       it is false"),
            Reason::Refuted(proof) => {
                page.say("       the negated goal has a proof:");
                for Witness { depth, step, goal } in proof {
                    let text = format!("       {}{}", "  ".repeat(*depth), writer.goal(goal));
                    page.link(text, Target::Step(*step));
                }
            }
        }
        if let Some(caller) = self.dead_end.map(indicator) {
            page.say(format!("       so {caller} fails, since no other clause of it fits"));
        }
    }
}

impl WhyNot {
    /// The leaves under a call that had failed by a step. The view is left anywhere.
    pub fn of(
        trace: &mut Trace,
        program: &Program,
        top: CallId,
        until: Time,
    ) -> Result<Self, Interrupted> {
        let mut groups = leaves::groups(program, trace.index(), top, until);
        let leaf_count = groups.values().map(|group| group.count).sum();
        groups.sort_by_cached_key(|_, group| Reverse(group.furthest[0].progress));
        groups.truncate(MOST_GROUPS);
        let (index, mut steps, mut proofs) = (trace.index(), Vec::new(), Vec::new());
        for leaf in groups.values().flat_map(|group| &group.furthest) {
            let is_negation =
                program.lookup(index.functor(leaf.call)) == Callee::Builtin(Builtin::Not);
            let proof = is_negation.then(|| refutation(program, index, leaf.call, until));
            steps.push(index.called(leaf.call));
            steps.extend(proof.iter().flatten().map(|&(_, step)| step));
            proofs.push(proof);
        }
        let mut goals = goals_at(trace, &steps)?.into_iter().zip(steps);
        let (heap, mut proofs) = (&mut program.heap.clone(), proofs.into_iter());
        let mut failures = Vec::new();
        for (&(site, functor), group) in &groups {
            let failure = |leaf: &leaves::Leaf| {
                let (goal, step) = goals.next()?;
                let witness = |((depth, _), (goal, step))| Witness { depth, step, goal };
                let reason = match proofs.next()? {
                    Some(proof) => {
                        Reason::Refuted(proof.into_iter().zip(&mut goals).map(witness).collect())
                    }
                    None if is_own(program, functor) && !is_dynamic(program, functor) => {
                        Reason::Heads(misses(program, heap, &goal))
                    }
                    None => Reason::False,
                };
                let dead_end = dead_end(program, trace.index(), leaf.call, until);
                Some(Failure {
                    step,
                    goal,
                    site,
                    reason,
                    dead_end,
                    progress: leaf.progress,
                    others: group.count - 1,
                })
            };
            failures.extend(group.furthest.iter().filter_map(failure).min_by_key(Failure::rank));
        }
        failures.sort_by_key(Failure::rank);
        Ok(Self { failures, leaf_count })
    }

    /// Runs a query again for its leaves. If that run does not end, it says what repeats instead.
    pub fn rediscover(
        rerun: &Rerun,
        query: &Query,
        steps: u64,
    ) -> Result<Self, Option<Box<Repetition>>> {
        let (mut trace, outcome) =
            rerun.first_answer(query, Rerun::steps_for(steps.saturating_mul(4)));
        let (program, end) = (&rerun.program, trace.index().end());
        match outcome {
            Err(Stop::Ended(Ending::Exhausted)) => {
                Self::of(&mut trace, program, CallId::QUERY, end).map_err(|_| None)
            }
            Err(Stop::Limit(_)) => Err(Repetition::find(&mut trace, program, &rerun.marking, end)
                .ok()
                .flatten()
                .map(Box::new)),
            _ => Err(None),
        }
    }

    pub fn page(&self, writer: Writer) -> Page {
        let mut page = Page::default();
        page.say(format!(
            "{} failed. The nearest misses come first.",
            counted(self.leaf_count, "goal")
        ));
        for failure in &self.failures {
            page.say("");
            failure.write(writer, &mut page);
        }
        page
    }
}

/// Its written clauses may be gone, and others may have come.
fn is_dynamic(program: &Program, functor: Functor) -> bool {
    matches!(program.lookup(functor), Callee::Defined(pred) if program.predicate(pred).dynamic)
}
