//! Goals that are put off until a variable is bound.

use crate::support::chains::{Chains, combine};
use crate::term::{Heap, Mark, Term};

/// A position in [`Suspended::entries`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct EntryId(u32);

#[derive(Clone, Copy)]
struct Watcher {
    var: Term,
    entry: EntryId,
}

#[derive(Clone)]
struct Entry<S> {
    goal: S,
    waiting: bool,
}

#[derive(Clone, Copy)]
enum Change {
    Added,
    Woken(EntryId),
}

/// The length of the log at a choice point.
#[derive(Clone, Copy)]
pub(super) struct Saved(u32);

impl Saved {
    pub(super) const EMPTY: Self = Self(0);
}

/// While any goal waits, every binding must be trailed: the trail is how bindings are noticed.
#[derive(Clone)]
pub struct Suspended<S> {
    /// Every goal that this branch has put off, woken or not.
    entries: Vec<Entry<S>>,
    watchers: Chains<Watcher>,
    log: Vec<Change>,
    waiting: usize,
    /// Bindings up to here have been looked at.
    scanned: Mark,
}

fn key(var: Term) -> u32 {
    combine(0, var.address())
}

impl<S: Copy> Suspended<S> {
    pub(super) fn new(scanned: Mark) -> Self {
        let watchers = Chains::default();
        Self { entries: Vec::new(), watchers, log: Vec::new(), waiting: 0, scanned }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + size_of_val(&self.log[..]) + self.watchers.bytes()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.waiting == 0
    }

    /// The goals that still wait, oldest first.
    pub fn goals(&self) -> impl Iterator<Item = S> {
        self.history().filter(|&(_, waiting)| waiting).map(|(goal, _)| goal)
    }

    /// Every goal that this branch has put off, oldest first, and whether it still waits.
    pub fn history(&self) -> impl DoubleEndedIterator<Item = (S, bool)> {
        self.entries.iter().map(|entry| (entry.goal, entry.waiting))
    }

    /// The goals that wait for a variable.
    pub fn on(&self, var: Term) -> impl Iterator<Item = S> {
        let watchers = self.watchers.get(key(var)).filter(move |watcher| watcher.var == var);
        let entries = watchers.map(|watcher| &self.entries[watcher.entry.0 as usize]);
        entries.filter(|entry| entry.waiting).map(|entry| entry.goal)
    }

    pub(super) fn add(&mut self, now: Mark, goal: S, vars: &[Term]) {
        let entry = EntryId(self.entries.len() as u32);
        vars.iter().for_each(|&var| self.watchers.push(key(var), Watcher { var, entry }));
        self.entries.push(Entry { goal, waiting: true });
        self.log.push(Change::Added);
        self.waiting += 1;
        self.scanned = now;
    }

    /// Takes the goals whose variables were bound since the last call, oldest first.
    pub fn wake(&mut self, heap: &Heap) -> Vec<S> {
        let mut woken = Vec::new();
        for var in heap.bound_since(self.scanned) {
            for watcher in self.watchers.get(key(var)).filter(|watcher| watcher.var == var) {
                if std::mem::take(&mut self.entries[watcher.entry.0 as usize].waiting) {
                    woken.push(watcher.entry);
                }
            }
        }
        self.scanned = heap.mark();
        self.waiting -= woken.len();
        woken.sort_unstable();
        self.log.extend(woken.iter().copied().map(Change::Woken));
        woken.into_iter().map(|entry| self.entries[entry.0 as usize].goal).collect()
    }

    #[inline]
    pub(super) fn save(&self) -> Saved {
        Saved(self.log.len() as u32)
    }

    /// `mark` is the state that the heap has gone back to.
    #[inline]
    pub(super) fn restore(&mut self, saved: Saved, mark: Mark) {
        self.scanned = mark;
        if self.log.len() > saved.0 as usize {
            self.undo_changes(saved);
        }
    }

    fn undo_changes(&mut self, saved: Saved) {
        for change in self.log.drain(saved.0 as usize..).rev() {
            match change {
                Change::Added => {
                    self.entries.pop();
                    self.waiting -= 1;
                }
                Change::Woken(entry) => {
                    self.entries[entry.0 as usize].waiting = true;
                    self.waiting += 1;
                }
            }
        }
        let kept = EntryId(self.entries.len() as u32);
        self.watchers.pop_while(|watcher| watcher.entry >= kept);
    }
}
