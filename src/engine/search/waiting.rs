//! Goals that are put off until a variable is bound.

use super::goal::Goal;
use crate::evidence::NodeId;
use crate::program::ClauseId;
use crate::support::chains::{Chains, combine};
use crate::term::{Heap, Mark, Term};

#[derive(Clone, Copy)]
struct Watcher {
    var: Term,
    sleeper: u32,
}

struct Sleeper {
    goal: Goal,
    /// The clause that it waits to fit, if it is not built in.
    clause: Option<ClauseId>,
    asleep: bool,
}

enum Change {
    Added,
    Woke(u32),
}

pub(super) struct Waiting {
    sleepers: Vec<Sleeper>,
    watchers: Chains<Watcher>,
    log: Vec<Change>,
    asleep: usize,
    /// Bindings up to here have been looked at.
    scanned: Mark,
}

impl Waiting {
    pub fn new(heap: &Heap) -> Self {
        Self {
            sleepers: Vec::new(),
            watchers: Chains::default(),
            log: Vec::new(),
            asleep: 0,
            scanned: heap.mark(),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.sleepers[..]) + size_of_val(&self.log[..]) + self.watchers.bytes()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.asleep == 0
    }

    #[inline]
    pub fn log_len(&self) -> u32 {
        self.log.len() as u32
    }

    pub fn goals(&self) -> impl Iterator<Item = Goal> {
        self.sleepers.iter().filter(|sleeper| sleeper.asleep).map(|sleeper| sleeper.goal)
    }

    /// The clause that a goal on this branch was put off for.
    pub fn postponed_clause(&self, node: NodeId) -> Option<ClauseId> {
        self.sleepers.iter().rev().find(|sleeper| sleeper.goal.context.node == node)?.clause
    }

    /// Whether the branch has put off a clause, and has come back to every one.
    pub fn has_redeemed_clauses(&self) -> bool {
        let mut postponed =
            self.sleepers.iter().filter(|sleeper| sleeper.clause.is_some()).peekable();
        postponed.peek().is_some() && postponed.all(|sleeper| !sleeper.asleep)
    }

    /// From here on every binding must be trailed.
    pub fn add(&mut self, heap: &Heap, goal: Goal, clause: Option<ClauseId>, vars: &[Term]) {
        for &var in vars {
            self.watchers.push(
                combine(0, var.address()),
                Watcher { var, sleeper: self.sleepers.len() as u32 },
            );
        }
        self.sleepers.push(Sleeper { goal, clause, asleep: true });
        self.log.push(Change::Added);
        self.asleep += 1;
        self.scanned = heap.mark();
    }

    /// Wakes the goals whose variables were bound since the last call, oldest first.
    pub fn take_woken(&mut self, heap: &Heap) -> Vec<Goal> {
        let mut woken = Vec::new();
        for var in heap.bound_since(self.scanned) {
            for Watcher { sleeper, .. } in
                self.watchers.get(combine(0, var.address())).filter(|watcher| watcher.var == var)
            {
                if std::mem::take(&mut self.sleepers[sleeper as usize].asleep) {
                    woken.push(sleeper);
                }
            }
        }
        self.scanned = heap.mark();
        self.asleep -= woken.len();
        woken.sort_unstable_by_key(|&at| self.sleepers[at as usize].goal.context.node);
        self.log.extend(woken.iter().map(|&at| Change::Woke(at)));
        woken.into_iter().map(|at| self.sleepers[at as usize].goal).collect()
    }

    #[inline]
    pub fn undo(&mut self, log_len: u32, mark: Mark) {
        self.scanned = mark;
        if self.log_len() > log_len {
            self.undo_changes(log_len);
        }
    }

    fn undo_changes(&mut self, log_len: u32) {
        for change in self.log.drain(log_len as usize..).rev() {
            match change {
                Change::Added => {
                    self.sleepers.pop();
                    self.asleep -= 1;
                }
                Change::Woke(at) => {
                    self.sleepers[at as usize].asleep = true;
                    self.asleep += 1;
                }
            }
        }
        let kept = self.sleepers.len() as u32;
        self.watchers.pop_while(|watcher| watcher.sleeper >= kept);
    }
}
