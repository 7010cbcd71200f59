//! The goals still to do: a linked list in an arena, so that a choice point saves it as one index.

use crate::support::pages::{Paged, Stack};

/// A position in the arena.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Link(u32);

impl Link {
    const END: Self = Self(u32::MAX);
}

#[derive(Clone, Copy)]
struct Entry<G> {
    goal: G,
    next: Link,
}

/// The list as it was at a choice point.
#[derive(Clone, Copy)]
pub(super) struct Saved {
    first: Link,
    len: u32,
}

impl Saved {
    pub(super) const EMPTY: Self = Self { first: Link::END, len: 0 };
}

/// An entry's successor always lies below it, so whatever is above the first goal is free unless a
/// choice point needs it.
#[derive(Clone)]
pub struct Goals<G> {
    arena: Stack<Entry<G>>,
    first: Link,
    /// Entries below this belong to the lists that choice points have saved.
    protected: u32,
}

impl<G> Default for Goals<G> {
    fn default() -> Self {
        Self { arena: Stack::default(), first: Link::END, protected: 0 }
    }
}

impl<G: Copy> Goals<G> {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.arena[..])
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.first == Link::END
    }

    #[inline]
    pub fn peek(&self) -> Option<&G> {
        self.arena.get(self.first.0 as usize).map(|entry| &entry.goal)
    }

    #[inline]
    pub fn pop(&mut self) -> Option<G> {
        let Entry { goal, next } = *self.arena.get(self.first.0 as usize)?;
        self.arena.truncate(self.first.0.max(self.protected) as usize);
        self.first = next;
        Some(goal)
    }

    /// Puts a goal before all others.
    #[inline]
    pub fn push(&mut self, goal: G) {
        let next = std::mem::replace(&mut self.first, Link(self.arena.len() as u32));
        self.arena.push(Entry { goal, next });
    }

    /// Puts goals, in their order, before all others.
    #[inline]
    pub fn push_all(&mut self, goals: impl IntoIterator<Item = G>) {
        let start = self.arena.len();
        self.arena.extend(goals.into_iter().map(|goal| Entry { goal, next: Link::END }));
        // Reversed, the first goal is on top and its room is free as soon as it is taken.
        let added = self.arena.top_mut(start);
        added.reverse();
        for (at, entry) in (start as u32..).zip(added) {
            entry.next = std::mem::replace(&mut self.first, Link(at));
        }
    }

    /// The goals in order.
    pub fn iter(&self) -> impl Iterator<Item = G> {
        let entry = |link: Link| self.arena.get(link.0 as usize);
        std::iter::successors(entry(self.first), move |last| entry(last.next))
            .map(|entry| entry.goal)
    }

    #[inline]
    pub(super) fn save(&self) -> Saved {
        Saved { first: self.first, len: self.arena.len() as u32 }
    }

    #[inline]
    pub(super) fn protect(&mut self, saved: Saved) {
        self.protected = saved.len;
    }

    /// Frees what only the choice points that have been cut away were keeping.
    #[inline]
    pub(super) fn drop_unused(&mut self) {
        let in_use = if self.is_empty() { 0 } else { self.first.0 + 1 };
        self.arena.truncate(in_use.max(self.protected) as usize);
    }

    #[inline]
    pub(super) fn restore(&mut self, saved: Saved) {
        self.arena.truncate(saved.len as usize);
        self.first = saved.first;
    }

    /// The goals to do that are younger than the newest choice point.
    pub(super) fn unprotected(&mut self) -> impl Iterator<Item = &mut G> {
        let (mut next, places) = (self.first, self.protected..self.arena.len() as u32);
        let entries = places.zip(self.arena.top_mut(self.protected as usize)).rev();
        entries.filter_map(move |(at, entry)| {
            (Link(at) == next).then(|| {
                next = entry.next;
                &mut entry.goal
            })
        })
    }
}

impl<G: Copy> Paged for Goals<G> {
    fn unsaved_bytes(&mut self) -> usize {
        self.arena.unsaved_bytes()
    }

    fn snapshot(&mut self) -> Self {
        Self { arena: self.arena.snapshot(), ..*self }
    }

    fn revive(&self, spent: &mut Self) -> Self {
        Self { arena: self.arena.revive(&mut spent.arena), ..*self }
    }
}
