//! How the predicates are marked, at each time of the line.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::search::{Options, Setup};
use crate::logic::order::Reach;
use crate::program::{Component, Marked, Marking, PredId, Program, Query};
use crate::term::Time;

/// A marking, and the time from which it holds.
pub struct Epoch {
    pub since: Time,
    pub marking: Marking,
    /// For the searches that settle negations and conditions.
    pub setup: Setup,
    /// How many members of each cycle of calls are coinductive.
    coinductive: FxHashMap<Component, usize>,
    /// The cycles of calls that have a recurrent member.
    recurrent: FxHashSet<Component>,
}

impl Epoch {
    fn new(program: &Arc<Program>, reach: Arc<Reach>, since: Time, marking: Marking) -> Self {
        let mut coinductive = FxHashMap::default();
        for pred in marking.iter() {
            *coinductive.entry(program.predicate(pred).component).or_default() += 1;
        }
        let setup = Setup::new(program.clone(), reach, &marking, Options::default());
        let recurrent = marking.iter().filter(|&pred| marking.of(pred) == Marked::Recurrent);
        let recurrent = recurrent.map(|pred| program.predicate(pred).component).collect();
        Self { since, marking, coinductive, recurrent, setup }
    }

    pub fn has_recurrent(&self, component: Component) -> bool {
        self.recurrent.contains(&component)
    }

    /// Whether a cycle of calls is all coinductive or all inductive, if it is either.
    pub fn uniform_marking(&self, program: &Program, component: Component) -> Option<bool> {
        match self.coinductive.get(&component) {
            None => Some(false),
            Some(&count) => (count == program.members(component).len()).then_some(true),
        }
    }
}

/// In order of time. The first holds from the start.
#[derive(Clone)]
pub struct Markings(Vec<Arc<Epoch>>);

impl Markings {
    pub fn new(program: &Arc<Program>, query: &Query, marking: Marking) -> Self {
        let reach = Arc::new(Reach::for_steps(program, query));
        Self(vec![Epoch::new(program, reach, Time::START, marking).into()])
    }

    #[inline]
    pub fn at(&self, time: Time) -> &Epoch {
        if self.latest().since <= time {
            return self.latest();
        }
        &self.0[self.0[1..].partition_point(|epoch| epoch.since <= time)]
    }

    #[inline]
    pub fn latest(&self) -> &Epoch {
        &self.0[self.0.len() - 1]
    }

    pub fn mark(&mut self, program: &Arc<Program>, pred: PredId, marked: Marked, since: Time) {
        let latest = self.latest();
        debug_assert!(latest.since < since);
        let mut marking = latest.marking.clone();
        marking.set(pred, marked);
        self.0.push(Epoch::new(program, latest.setup.reach.clone(), since, marking).into());
    }

    /// Forgets the markings after a time, and says whether there were any.
    pub fn rewind(&mut self, time: Time) -> bool {
        let changes = self.latest().since > time;
        self.0.truncate(self.0.partition_point(|epoch| epoch.since <= time));
        changes
    }
}
