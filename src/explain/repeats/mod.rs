//! The calls that repeat in a run that has reached a limit.

mod path;
mod trend;
mod words;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

pub use path::lasting_path;

use self::path::Rounds;
use self::trend::Trend;
use super::calls::{children, exits, goals_at, show, site, written};
use super::excerpt::size;
use super::state::{StateUses, is_own};
use super::{Excerpt, Interrupted, Rerun, Variant};
use crate::engine::prolog::CallId;
use crate::program::{Callee, ClauseId, Marked, Marking, Program, Query};
use crate::term::{Functor, Time};
use crate::trace::{Stop, Trace};

/// A recursion is reported once it has this many rounds, or the second number if it is using up
/// an argument, as an ordinary search does.
const LEAST_ROUNDS: usize = 8;
const LEAST_SHRINKING_ROUNDS: usize = 1_000;
const LEAST_ANSWERS: usize = 30;
const SHOWN_ROUNDS: usize = 3;
/// This many rounds are searched for a call that comes again.
const COMPARED_ROUNDS: usize = 200;
const FIRST_LOOK: Time = Time(20_000);
/// The predicates that prove their goal apart from its ancestors.
const ENCLOSURES: [&str; 7] =
    ["\\+", "not", "forall", "findall", "bagof", "setof", "aggregate_all"];

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    /// A call leads to another of its kind.
    Recursion,
    /// A call gives answer after answer, and what follows it fails each time.
    Backtracking,
}

#[derive(Clone)]
pub struct Round {
    pub step: Time,
    pub goal: Excerpt,
}

#[derive(Clone)]
pub struct Repetition {
    pub kind: Kind,
    /// The program's own clauses of a round, or else the one that calls into the library.
    pub clauses: Vec<ClauseId>,
    /// The first few.
    pub rounds: Vec<Round>,
    trends: Vec<Trend>,
    /// Whether the run provably never ends.
    pub is_certain: bool,
    /// Whether each round adds to a term that the first was called with, as a stream's do.
    pub builds_a_term: bool,
    /// The predicates of a round that are not coinductive, if another is.
    pub unmarked_helpers: Vec<Functor>,
    pub is_marked: bool,
    /// A goal such as `forall/2` in a round of marked ones. No loop can leave it.
    enclosure: Option<Functor>,
    /// Whether the call is the first of its clause's goals, and is given the same input.
    is_left_recursion: bool,
}

impl Repetition {
    /// Looks at a run up to a step. The view is left anywhere.
    pub fn find(
        trace: &mut Trace,
        program: &Program,
        marking: &Marking,
        until: Time,
    ) -> Result<Option<Self>, Interrupted> {
        let path = lasting_path(trace.index(), until);
        let mut finder =
            Finder { uses: StateUses::of(program, trace.index()), trace, program, marking, until };
        let rounds = Rounds::of(finder.trace.index(), &path, until, |it| is_own(program, it));
        match rounds.map(|rounds| finder.recursion(&rounds)).transpose()?.flatten() {
            None => finder.backtracking(&path),
            found => Ok(found),
        }
    }

    /// Runs a query again, for ever longer, until calls repeat in the clauses that were at work
    /// when the first run was stopped, after `steps`. If those are not known, only a proof stops it early.
    pub fn rediscover(
        rerun: &Rerun,
        query: &Query,
        steps: u64,
        at_work: Option<&FxHashSet<ClauseId>>,
    ) -> Option<Self> {
        let most = Rerun::steps_for(steps);
        let (mut trace, mut until) = (rerun.start(query), FIRST_LOOK.min(most));
        loop {
            let Err(Stop::Limit(_)) = Rerun::run_on(&mut trace, until, false) else { return None };
            let end = trace.index().end();
            let is_last = end < until || until >= most;
            let found = Self::find(&mut trace, &rerun.program, &rerun.marking, end).ok()?;
            let is_it = |found: &Self| match at_work {
                Some(at_work) => found.clauses.iter().all(|it| at_work.contains(it)),
                None => is_last,
            };
            match found.filter(|found| found.is_certain || is_it(found)) {
                None if !is_last => until = Time(until.0 * 13).min(most),
                found => return found,
            }
        }
    }
}

struct Finder<'a> {
    trace: &'a mut Trace,
    program: &'a Program,
    marking: &'a Marking,
    uses: StateUses,
    until: Time,
}

impl Finder<'_> {
    fn repetition(
        &mut self,
        kind: Kind,
        clauses: Vec<ClauseId>,
        steps: &[Time],
    ) -> Result<Repetition, Interrupted> {
        let goals = goals_at(self.trace, steps)?;
        Ok(Repetition {
            kind,
            clauses,
            trends: Trend::of_each(&goals.iter().collect::<Vec<_>>()),
            rounds: steps.iter().zip(goals).map(|(&step, goal)| Round { step, goal }).collect(),
            is_certain: false,
            builds_a_term: false,
            unmarked_helpers: Vec::new(),
            is_marked: false,
            enclosure: None,
            is_left_recursion: false,
        })
    }

    fn recursion(
        &mut self,
        Rounds { calls, starts }: &Rounds,
    ) -> Result<Option<Repetition>, Interrupted> {
        if starts.len() < LEAST_ROUNDS {
            return Ok(None);
        }
        let (index, program) = (self.trace.index(), self.program);
        let heads: Vec<_> = starts.iter().take(COMPARED_ROUNDS).map(|&at| calls[at]).collect();
        let round = &calls[..starts[heads.len() - 1]];
        let own = round.iter().filter(|&&call| is_own(program, index.functor(call)));
        let mut clauses: IndexSet<_> =
            own.filter_map(|&call| written(index.clause(call, self.until))).collect();
        if clauses.is_empty() {
            clauses.extend(site(program, index, calls[0]));
        }
        let functors: IndexSet<_> = round.iter().map(|&call| index.functor(call)).collect();
        let is_marked = functors.iter().any(|&it| self.marking.covers(program.lookup(it)));
        // A recurrent goal may come back through any other.
        let is_strict = functors
            .iter()
            .all(|&it| self.marking.of_callee(program.lookup(it)) != Marked::Recurrent);
        let is_helper = |&it: &Functor| matches!(program.lookup(it), callee @ Callee::Defined(_) if is_marked && is_strict && !self.marking.covers(callee));
        let encloses = |&it: &Functor| {
            is_marked && !is_own(program, it) && ENCLOSURES.contains(&it.name().as_str())
        };
        let enclosure = functors.iter().copied().find(encloses);
        let unmarked_helpers: Vec<_> = functors.into_iter().filter(is_helper).collect();
        let is_first =
            |pair: &[CallId]| children(index, pair[0], self.until).first() == Some(&pair[1]);
        let goes_left = calls[..=starts[1]].windows(2).all(is_first)
            && clauses.iter().any(|&id| program.body(program.clause(id)).len() > 1);
        let steps: Vec<_> =
            heads.iter().take(SHOWN_ROUNDS).map(|&call| index.called(call)).collect();
        let mut found = self.repetition(Kind::Recursion, clauses.into_iter().collect(), &steps)?;
        if found.trends.contains(&Trend::Shrinks) && starts.len() < LEAST_SHRINKING_ROUNDS {
            return Ok(None);
        }
        found.is_left_recursion = goes_left && found.trends.contains(&Trend::Equal);
        found.builds_a_term = !found.is_left_recursion && self.builds(&heads)?;
        // A loop can close a goal that a deeper call of the same goal could not.
        found.is_certain =
            (!is_marked || !unmarked_helpers.is_empty()) && self.comes_again(&heads)?;
        Ok(Some(Repetition { is_marked, enclosure, unmarked_helpers, ..found }))
    }

    /// Whether a call leads to a variant of itself before it has any answer, with no state changed
    /// and no goal waiting. The second must then do what the first did, and so on for ever.
    fn comes_again(&mut self, heads: &[CallId]) -> Result<bool, Interrupted> {
        let mut seen = FxHashMap::<Variant, CallId>::default();
        for &call in heads {
            let called = self.trace.index().called(call);
            show(self.trace, called)?;
            let (index, machine) = (self.trace.index(), self.trace.machine());
            let Some(port) = self.trace.port().filter(|_| machine.residue().next().is_none())
            else {
                return Ok(false);
            };
            if let Some(earlier) = seen.insert(Variant::of(machine.heap(), &[port.call.goal]), call)
                && exits(index, earlier, called).next().is_none()
                && self.uses.is_unchanged(index.called(earlier), called)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the first round's goal is larger at the start of each later round.
    fn builds(&mut self, heads: &[CallId]) -> Result<bool, Interrupted> {
        let (mut sizes, index) = (Vec::new(), self.trace.index());
        let has_answers = exits(index, heads[0], self.until).next().is_some();
        let steps: Vec<_> =
            heads.iter().take(LEAST_ROUNDS).map(|&call| index.called(call)).collect();
        for step in steps.into_iter().filter(|_| !has_answers) {
            show(self.trace, step)?;
            let machine = self.trace.machine();
            let first = machine.active().find(|active| active.id == heads[0]);
            sizes.extend(first.map(|first| size(machine.heap(), first.goal)));
        }
        Ok(sizes.len() > 1 && sizes.windows(2).all(|pair| pair[0] < pair[1]))
    }

    fn backtracking(&mut self, path: &[CallId]) -> Result<Option<Repetition>, Interrupted> {
        let (index, program) = (self.trace.index(), self.program);
        let is_prolific =
            |&&call: &&CallId| exits(index, call, self.until).nth(LEAST_ANSWERS).is_some();
        // An ordinary search backtracks as much, but into clauses, of which there are only so many.
        let is_generator = |&&call: &&CallId| {
            index.children(call, self.until).next().is_none()
                && !is_own(program, index.functor(call))
        };
        let Some(&call) = path.last().filter(is_prolific).filter(is_generator) else {
            return Ok(None);
        };
        let steps: Vec<_> = exits(index, call, self.until).take(SHOWN_ROUNDS).collect();
        let is_certain = index.functor(call).name().as_str() == "repeat"
            && self.uses.is_unchanged(steps[0], steps[1])
            && exits(index, CallId::QUERY, self.until).next().is_none();
        let clauses = site(program, index, call).into_iter().collect();
        Ok(Some(Repetition { is_certain, ..self.repetition(Kind::Backtracking, clauses, &steps)? }))
    }
}
