//! A whole diagnosis, by the user's answers or by an oracle's.

use std::ops::DerefMut;

use super::accuser::{Accuser, Progress};
use super::answers::Answers;
use super::claim::{Aspect, End};
use super::computation::Computation;
use super::endless;
use super::finding::Finding;
use super::judge::{Judge, Verdict};
use super::oracle::Oracle;
use super::record::Episode;
use super::search::{Located, Memory, Search};
use super::subject::{COMPARED_ANSWERS, Outcome, Subject};
use crate::engine::prolog::CallId;
use crate::engine::search::Limits;
use crate::explain::{Excerpt, Interrupted, Rerun};
use crate::term::Time;
use crate::trace::Sealed;
use crate::trace::{Surroundings, Trace};

/// How many answers that may only be late are run as queries of their own.
const MOST_RETRIES: usize = 5;

/// What is kept between a user's answers, beside the answers.
pub struct Session<N> {
    memory: Memory<N>,
    /// The nodes that the user judged without being asked.
    pub volunteered: Vec<N>,
    /// The number of the query's answer that the questions start with, from 0.
    pub first_answer: usize,
}

impl<N> Default for Session<N> {
    fn default() -> Self {
        Self { memory: Memory::default(), volunteered: Vec::new(), first_answer: 0 }
    }
}

impl<N: Copy + Eq + std::hash::Hash> Session<N> {
    /// The next question about some claims, or the finding.
    pub fn put<C: Computation<Node = N>>(
        &mut self,
        computation: &mut C,
        judge: &mut dyn Judge,
        tops: &[N],
    ) -> Result<Progress<N>, Interrupted> {
        let Self { memory, volunteered, .. } = self;
        let search = &mut Search { computation, judge, memory, volunteered };
        let located = search.among(tops, &[Aspect::Answers])?;
        Accuser(search).conclude(located)
    }
}

fn found(finding: Finding) -> Result<Progress<Episode>, Interrupted> {
    Ok(Progress::Found(finding, None))
}

/// What there is to say of a run whose answers are all right.
fn ending(outcome: &Outcome) -> Finding {
    match outcome {
        Outcome::Unfinished(Some(repetition), _) => Finding::Endless(repetition.clone(), None),
        Outcome::Unfinished(None, why) | Outcome::Stuck(why) => {
            Finding::Undecided(why.clone(), Vec::new())
        }
        Outcome::Paused => Finding::NoFault(" in the first twenty answers"),
        Outcome::Ended => Finding::NoFault(""),
    }
}

/// Asks about each of the query's answers in turn, and then whether those are all. The run goes on
/// only while all so far are right.
pub fn by_user<T: DerefMut<Target = Trace>>(
    subject: &mut Subject<T>,
    session: &mut Session<Episode>,
    answers: &Answers,
    outside: &mut dyn Surroundings,
) -> Result<Progress<Episode>, Interrupted> {
    let (program, mut skipped) = (subject.run.program.clone(), None);
    let user = &mut answers.judge(&program.operators);
    // A goal that is known to be wrong is enough to go on with.
    if let progress @ (Progress::Ask(_) | Progress::Found(_, Some(_))) =
        session.put(&mut subject.run, user, &[])?
    {
        return Ok(progress);
    }
    for number in (session.first_answer..).take(COMPARED_ANSWERS) {
        subject.run_to(number + 1, outside)?;
        let answer =
            subject.answers().get(number).map(|&exit| Episode::answer(CallId::QUERY, exit));
        let end = subject.whole().filter(|_| matches!(subject.outcome, Outcome::Ended));
        match session.put(&mut subject.run, user, answer.or(end).as_slice())? {
            Progress::Found(Finding::NoFault(_), _) => {}
            Progress::Found(Finding::Undecided(why, suspects), _) if suspects.is_empty() => {
                skipped = Some(why)
            }
            progress => return Ok(progress),
        }
        if answer.is_none() {
            break;
        }
    }
    found(match (ending(&subject.outcome), skipped) {
        (Finding::NoFault(_), Some(why)) => Finding::Undecided(why, Vec::new()),
        (finding, _) => finding,
    })
}

/// Compares a run, which has gone as far as it is going to, with the oracle's.
pub fn by_oracle<T: DerefMut<Target = Trace>>(
    subject: &mut Subject<T>,
    oracle: &mut Oracle,
    suspect: &Rerun,
) -> Result<Progress<Episode>, Interrupted> {
    let (whole, count, limits) = (subject.whole(), subject.answers().len(), subject.limits());
    let (Subject { run, outcome, .. }, memory) = (subject, &mut Memory::default());
    let search = &mut Search { computation: run, judge: oracle, memory, volunteered: &[] };
    let located =
        search.among(whole.as_slice(), &[Aspect::Answers, Aspect::Form, Aspect::Output])?;
    match (&located, &*outcome) {
        (Located::Nothing, _) => {}
        (Located::Undecided(top, _), Outcome::Unfinished(..)) if Some(*top) == whole => {}
        _ => return Accuser(search).conclude(located),
    }
    let whole = match (&*outcome, whole) {
        (Outcome::Paused | Outcome::Ended, Some(whole)) => whole,
        (Outcome::Unfinished(repetition, limit), _) if run.trace.index().end() > Time::START => {
            let claim = run.claim(Episode::history(CallId::QUERY, Time::START.next()))?;
            if !endless::gets_further(oracle, &claim, count)? {
                let why = format!("{limit}, and the oracle gets no further with the query");
                return found(Finding::Undecided(why, Vec::new()));
            }
            return endless::locate(run, oracle, repetition.as_deref().cloned(), limit.clone());
        }
        _ => return found(ending(outcome)),
    };
    let claim = search.claim(whole)?;
    if matches!(claim.end, End::Open) {
        let (late, has_ended) = oracle.compare(&claim, false, |it| {
            Ok((it.uncovered(count, MOST_RETRIES)?, !it.reference.reach(it.bench, count)?))
        })?;
        for goal in &late {
            if let Some(finding) = retry(oracle, suspect, goal, limits)? {
                return found(finding);
            }
        }
        // The oracle has finished, while this run repeats answers and has not come to all of them.
        if has_ended && !late.is_empty() {
            let search = &mut Search { computation: run, judge: oracle, memory, volunteered: &[] };
            let located = search.among(&[whole], &[Aspect::Order])?;
            return Accuser(search).conclude(located);
        }
    }
    found(Finding::NoFault(match (oracle.judge(&claim, Aspect::Order)?, &claim.end) {
        (Verdict::Wrong(_), _) => ": the answers differ only in order or number",
        (_, End::Threw(_)) => ": the oracle throws the same exception",
        _ => ": the answers are the oracle's",
    }))
}

/// An answer that is not among the first may be late or missing. As a query of its own, it tells.
fn retry(
    oracle: &mut Oracle,
    suspect: &Rerun,
    goal: &Excerpt,
    limits: Limits,
) -> Result<Option<Finding>, Interrupted> {
    let mut heap = suspect.program.heap.clone();
    let goals = vec![goal.put(&mut heap)];
    let mut again = Subject::start(suspect, suspect.instead(heap, goals), limits);
    again.run_to(1, &mut Sealed)?;
    if !again.answers().is_empty() {
        return Ok(None);
    }
    Ok(match by_oracle(&mut again, oracle, suspect)? {
        Progress::Found(Finding::NoFault(_), _) | Progress::Ask(_) => None,
        Progress::Found(finding, _) => Some(finding),
    })
}
