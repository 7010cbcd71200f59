//! The goals still to do: a linked list in an arena, so a choice point saves it as one index.

use super::machine::Machine;
use super::path::FrameId;
use crate::evidence::NodeId;
use crate::program::{Callee, ClauseId};
use crate::term::Term;

/// A position in the arena of goals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Link(pub(super) u32);

impl Link {
    pub(super) const END: Self = Self(u32::MAX);
}

/// Where a goal stands in the proof.
#[derive(Clone, Copy)]
pub(super) struct Context {
    /// The nearest ancestor that goals are compared with.
    pub frame: FrameId,
    /// Whether a loop can reach that ancestor.
    pub connected: bool,
    pub node: NodeId,
    /// The nearest of the program's own clauses above it.
    pub site: Option<ClauseId>,
}

#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub term: Term,
    pub callee: Callee,
    pub context: Context,
}

#[derive(Clone, Copy)]
pub(super) struct Pending {
    pub goal: Goal,
    pub next: Link,
}

impl Machine {
    #[inline]
    pub fn pop(&mut self) -> Goal {
        let at = self.todo.0;
        let Pending { goal, next } = self.arena[at as usize];
        if at as usize + 1 == self.arena.len()
            && self.choices.last().is_none_or(|choice| choice.arena <= at)
        {
            self.arena.pop();
        }
        self.todo = next;
        goal
    }

    /// Puts goals that were appended to the arena from `start` on, in order, before the others.
    #[inline]
    pub fn link_from(&mut self, start: usize) {
        // Reversed, the first goal is on top and its room is free as soon as it is taken.
        self.arena[start..].reverse();
        for (at, pending) in (start as u32..).zip(&mut self.arena[start..]) {
            pending.next = std::mem::replace(&mut self.todo, Link(at));
        }
    }

    #[inline]
    pub fn append(&mut self, goal: Goal) {
        self.arena.push(Pending { goal, next: Link::END });
    }

    /// The goals still to do, in order.
    pub fn pending(&self) -> impl Iterator<Item = Goal> {
        let links = std::iter::successors(self.arena.get(self.todo.0 as usize), |pending| {
            self.arena.get(pending.next.0 as usize)
        });
        links.map(|pending| pending.goal)
    }
}
