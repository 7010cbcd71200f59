//! The branch of a search that is being replayed: its goals, and its steps so far.

use rustc_hash::FxHashSet;

use crate::evidence::{Move, NodeId, Skeleton, Step};
use crate::term::{Heap, Mark, Term};

/// An entry of a list of goals. Lists share their tails, so a choice keeps one by its index.
#[derive(Clone, Copy)]
struct Link {
    node: NodeId,
    next: Option<u32>,
}

/// A state of the branch to come back to.
#[derive(Clone, Copy)]
pub(super) struct Saved {
    mark: Mark,
    first: Option<u32>,
    goals: usize,
    moves: usize,
    links: usize,
    toggled: usize,
}

#[derive(Default)]
pub(super) struct Branch {
    goals: Vec<Term>,
    parents: Vec<Option<NodeId>>,
    skeleton: Skeleton,
    links: Vec<Link>,
    first: Option<u32>,
    suspended: FxHashSet<NodeId>,
    /// Each goal that entered or left `suspended`.
    toggled: Vec<NodeId>,
}

impl Branch {
    pub(super) fn new(heap: &Heap, goals: &[Term]) -> Self {
        let mut branch = Self::default();
        branch.skeleton.roots = goals.len() as u32;
        branch.bring(heap, None, goals);
        branch
    }

    pub(super) fn goal(&self, node: NodeId) -> Term {
        self.goals[node.index()]
    }

    /// The proof, if no goal is pending or suspended.
    pub(super) fn solution(&self) -> Option<(&Skeleton, &[Term])> {
        (self.first.is_none() && self.suspended.is_empty()).then_some((&self.skeleton, &self.goals))
    }

    /// The goals still to do, in order.
    pub(super) fn pending(&self) -> impl Iterator<Item = NodeId> {
        let link = |at: Option<u32>| at.map(|at| self.links[at as usize]);
        std::iter::successors(link(self.first), move |last| link(last.next)).map(|link| link.node)
    }

    pub(super) fn suspended(&self) -> impl Iterator<Item = Term> {
        self.suspended.iter().map(|&node| self.goal(node))
    }

    /// A goal's ancestors, nearest first.
    pub(super) fn above(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.parents[node.index()], |node| self.parents[node.index()])
    }

    /// Replaces the first goal by those that a step brings.
    pub(super) fn take(&mut self, heap: &Heap, step: Step, body: &[Term]) {
        if let Some(node) = self.pop() {
            self.skeleton.moves.push(Move { node, step, children: body.len() as u32 });
            self.bring(heap, Some(node), body);
        }
    }

    pub(super) fn suspend(&mut self) {
        if let Some(node) = self.pop() {
            self.suspended.insert(node);
            self.toggled.push(node);
        }
    }

    /// Makes a suspended goal the first, if it is one.
    pub(super) fn resume(&mut self, node: NodeId) -> bool {
        let was_suspended = self.suspended.remove(&node);
        if was_suspended {
            self.toggled.push(node);
            self.push(node);
        }
        was_suspended
    }

    pub(super) fn save(&self, heap: &Heap) -> Saved {
        Saved {
            mark: heap.mark(),
            first: self.first,
            goals: self.goals.len(),
            moves: self.skeleton.moves.len(),
            links: self.links.len(),
            toggled: self.toggled.len(),
        }
    }

    pub(super) fn restore(&mut self, heap: &mut Heap, saved: Saved) {
        heap.undo(saved.mark);
        self.first = saved.first;
        self.goals.truncate(saved.goals);
        self.parents.truncate(saved.goals);
        self.skeleton.moves.truncate(saved.moves);
        self.links.truncate(saved.links);
        for node in self.toggled.drain(saved.toggled..) {
            if !self.suspended.remove(&node) {
                self.suspended.insert(node);
            }
        }
    }

    fn bring(&mut self, heap: &Heap, parent: Option<NodeId>, goals: &[Term]) {
        let start = self.goals.len() as u32;
        self.goals.extend(goals.iter().map(|&goal| heap.deref(goal)));
        self.parents.resize(self.goals.len(), parent);
        (start..self.goals.len() as u32).rev().for_each(|node| self.push(NodeId(node)));
    }

    fn push(&mut self, node: NodeId) {
        let next = self.first.replace(self.links.len() as u32);
        self.links.push(Link { node, next });
    }

    fn pop(&mut self) -> Option<NodeId> {
        let Link { node, next } = self.links[self.first? as usize];
        self.first = next;
        Some(node)
    }
}
