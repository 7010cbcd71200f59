//! The goals that Prolog would still have to do, after each step of a line.
//!
//! All steps share three lists that only grow along the line, so a step's share is a few numbers.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::support::chains::Chains;
use crate::tree::GoalId;

/// Why a goal comes up.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(super) enum Turn {
    InOrder,
    /// It was deferred, and is now the oldest coinductive goal.
    Due,
    /// It was passed over while something in it waited.
    Woken,
}

impl Turn {
    /// The turn of the goals that it rewrites to.
    pub fn below(self) -> Self {
        if self == Self::Due { Self::Due } else { Self::InOrder }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(super) struct Task {
    pub goal: GoalId,
    pub turn: Turn,
}

/// A waiting goal, and the goal to take up again when it wakes. That is an ancestor if rewriting
/// had other ways through, as in `(X > 0 ; X < 0)`.
#[derive(Clone, Copy)]
pub(super) struct Suspended {
    pub goal: GoalId,
    pub resume: GoalId,
}

#[derive(Clone, Copy)]
struct Link {
    task: Task,
    next: Option<u32>,
}

/// The goals at one step: where they lie in the [`Lists`], and how long those were.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    first: Option<u32>,
    oldest_deferred: u32,
    links: u32,
    deferred: u32,
    suspended: u32,
}

#[derive(Default)]
pub(super) struct Lists {
    links: Vec<Link>,
    deferred: Vec<GoalId>,
    suspended: Chains<Suspended>,
}

fn hash(goal: GoalId) -> u32 {
    FxBuildHasher.hash_one(goal) as u32
}

impl Lists {
    /// Forgets what was added after a cursor.
    pub fn truncate(&mut self, cursor: Cursor) {
        self.links.truncate(cursor.links as usize);
        self.deferred.truncate(cursor.deferred as usize);
        self.suspended.truncate(cursor.suspended);
    }

    /// Keeps what was added to the latest step's goals.
    pub fn commit(
        &mut self,
        Additions { cursor, links, deferred, suspended }: Additions,
    ) -> Cursor {
        self.links.extend(links);
        self.deferred.extend(deferred);
        suspended.into_iter().for_each(|entry| self.suspended.push(hash(entry.goal), entry));
        debug_assert_eq!(self.links.len(), cursor.links as usize);
        cursor
    }
}

/// The present cursor, and what the shared lists lack for it.
#[derive(Default)]
pub(super) struct Additions {
    cursor: Cursor,
    links: Vec<Link>,
    deferred: Vec<GoalId>,
    suspended: Vec<Suspended>,
}

/// One step's goals, which can be changed without touching those of any other step.
pub(super) struct Goals<'a> {
    lists: &'a Lists,
    base: Cursor,
    own: Additions,
}

fn item<T: Copy>(shared: &[T], own: &[T], at: u32) -> T {
    let at = at as usize;
    shared.get(at).copied().unwrap_or_else(|| own[at - shared.len()])
}

impl<'a> Goals<'a> {
    pub fn new(lists: &'a Lists, base: Cursor) -> Self {
        Self { lists, base, own: Additions { cursor: base, ..Additions::default() } }
    }

    pub fn cursor(&self) -> Cursor {
        self.own.cursor
    }

    pub fn restore(&mut self, cursor: Cursor) {
        self.own.cursor = cursor;
        self.own.links.truncate((cursor.links - self.base.links) as usize);
        self.own.deferred.truncate((cursor.deferred - self.base.deferred) as usize);
        self.own.suspended.truncate((cursor.suspended - self.base.suspended) as usize);
    }

    pub fn into_additions(self) -> Additions {
        self.own
    }

    fn link(&self, at: u32) -> Link {
        item(&self.lists.links[..self.base.links as usize], &self.own.links, at)
    }

    /// Puts goals first, in their order.
    pub fn push(&mut self, goals: impl IntoIterator<Item = GoalId>, turn: Turn) {
        let Additions { cursor, links, .. } = &mut self.own;
        let start = cursor.links;
        for goal in goals {
            cursor.links += 1;
            links.push(Link { task: Task { goal, turn }, next: Some(cursor.links) });
        }
        if let Some(last) = links.last_mut().filter(|_| cursor.links > start) {
            last.next = cursor.first.replace(start);
        }
    }

    /// The goals in Prolog's order, without those deferred or suspended.
    pub fn in_order(&self) -> impl Iterator<Item = GoalId> {
        let places = std::iter::successors(self.own.cursor.first, |&at| self.link(at).next);
        places.map(|at| self.link(at).task.goal)
    }

    pub fn pop_in_order(&mut self) -> Option<Task> {
        let link = self.link(self.own.cursor.first?);
        self.own.cursor.first = link.next;
        Some(link.task)
    }

    /// The next goal in order, or else the oldest deferred one.
    pub fn pop(&mut self) -> Option<Task> {
        self.pop_in_order().or_else(|| {
            let Cursor { oldest_deferred, deferred, .. } = self.own.cursor;
            (oldest_deferred < deferred).then(|| {
                self.own.cursor.oldest_deferred += 1;
                let shared = &self.lists.deferred[..self.base.deferred as usize];
                Task { goal: item(shared, &self.own.deferred, oldest_deferred), turn: Turn::Due }
            })
        })
    }

    pub fn defer(&mut self, goal: GoalId) {
        self.own.deferred.push(goal);
        self.own.cursor.deferred += 1;
    }

    pub fn suspend(&mut self, entry: Suspended) {
        self.own.suspended.push(entry);
        self.own.cursor.suspended += 1;
    }

    pub fn newly_deferred(&self) -> &[GoalId] {
        &self.own.deferred
    }

    pub fn newly_suspended(&self) -> &[Suspended] {
        &self.own.suspended
    }

    /// The goals that earlier steps left waiting, oldest first. Some may have woken since.
    pub fn suspended_before(&self, skip: u32) -> impl Iterator<Item = Suspended> + use<'a> {
        let lists = self.lists;
        (skip..self.base.suspended).map(move |at| lists.suspended.value(at))
    }

    /// What to take up again when a goal wakes. These must be the latest step's goals.
    pub fn resumed_by(&self, goal: GoalId) -> Option<GoalId> {
        debug_assert_eq!(self.lists.suspended.len(), self.base.suspended);
        let newest_first = self.own.suspended.iter().rev().copied();
        let mut entries = newest_first.chain(self.lists.suspended.get(hash(goal)));
        entries.find(|entry| entry.goal == goal).map(|entry| entry.resume)
    }
}
