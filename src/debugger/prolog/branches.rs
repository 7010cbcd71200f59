//! The branches of a trace: Prolog's own run, and those in which the user chose another clause.

use crate::debugger::{BranchId, Position, StepId};
use crate::term::Time;
use crate::trace::Departure;

struct Branch {
    /// The branch that it leaves, and how. Prolog's own run has none.
    fork: Option<(BranchId, Departure)>,
    /// The last step that was ever taken on it.
    end: Time,
}

pub struct Branches {
    all: Vec<Branch>,
    current: BranchId,
}

impl Default for Branches {
    fn default() -> Self {
        Self { all: vec![Branch { fork: None, end: Time::START }], current: BranchId::MAIN }
    }
}

impl Branches {
    pub fn current(&self) -> BranchId {
        self.current
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = BranchId> + use<> {
        (0..self.all.len() as u32).map(BranchId)
    }

    pub fn has(&self, id: BranchId) -> bool {
        (id.0 as usize) < self.all.len()
    }

    pub fn fork(&self, id: BranchId) -> Option<(BranchId, Departure)> {
        self.all[id.0 as usize].fork
    }

    pub fn end(&self, id: BranchId) -> Time {
        self.all[id.0 as usize].end
    }

    pub fn reach(&mut self, id: BranchId, time: Time) {
        let end = &mut self.all[id.0 as usize].end;
        *end = time.max(*end);
    }

    /// The branch that first took the step at a time of another.
    pub fn owner(&self, mut id: BranchId, time: Time) -> BranchId {
        while let Some((parent, _)) = self.fork(id).filter(|fork| time <= fork.1.at) {
            id = parent;
        }
        id
    }

    /// The step at a time of the present branch, by the name that all branches have for it.
    pub fn position(&self, time: Time) -> Position {
        Position { branch: self.owner(self.current, time), step: StepId(time.0) }
    }

    /// The branch that leaves another so, and whether it is new.
    pub fn add(&mut self, from: BranchId, departure: Departure) -> (BranchId, bool) {
        let fork = Some((self.owner(from, departure.at), departure));
        let known = self.ids().find(|&id| self.fork(id) == fork);
        if known.is_none() {
            self.all.push(Branch { fork, end: departure.at });
        }
        (known.unwrap_or(BranchId(self.all.len() as u32 - 1)), known.is_none())
    }

    /// How a branch differs from Prolog's own run, in order of time.
    pub fn departures(&self, id: BranchId) -> Vec<Departure> {
        let forks = std::iter::successors(self.fork(id), |fork| self.fork(fork.0));
        let mut departures: Vec<_> = forks.map(|fork| fork.1).collect();
        departures.reverse();
        departures
    }

    pub fn switch(&mut self, id: BranchId) {
        self.current = id;
    }

    /// The branches that part after a time of the present one, oldest first, if any do.
    pub fn parting(&self, time: Time) -> Vec<BranchId> {
        let owner = self.owner(self.current, time);
        let leaves =
            |&id: &BranchId| self.fork(id).is_some_and(|it| (it.0, it.1.at) == (owner, time));
        let others: Vec<_> = self.ids().filter(leaves).collect();
        if others.is_empty() { others } else { [owner].into_iter().chain(others).collect() }
    }
}
