//! The derivation that a search has in hand: its goals, its moves, and what is left to do.

use crate::engine::search::PrefixId;
use crate::evidence::{Move, NodeId, Proof, Skeleton, Step};
use crate::lemma::routes::Path;
use crate::lemma::shapes::Shape;
use crate::program::Callee;
use crate::term::{Heap, Mark, Term};

#[derive(Clone, Copy)]
pub struct Goal {
    pub term: Term,
    pub callee: Callee,
    pub parent: Option<NodeId>,
    pub path: Path,
    /// Its place in the fixed prefix, if it has one.
    pub fixed: Option<PrefixId>,
    /// How it was called, if growth is watched.
    pub shape: Option<Shape>,
    /// The length of the longest chain of ancestors that grows up to it.
    pub growth: u32,
}

#[derive(Clone, Copy)]
pub enum Task {
    Solve(NodeId),
    /// The goal of the choice point at this position has been solved.
    Leave(usize),
}

/// Why a goal was passed over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aside {
    Waits,
    /// One that waited has been taken up again.
    Resumed,
    /// It is to become a premise.
    Abduced,
}

/// A state of the branch to come back to.
#[derive(Clone, Copy)]
pub struct Saved {
    pub mark: Mark,
    first: Option<usize>,
    links: usize,
    goals: usize,
    moves: usize,
    asides: usize,
}

#[derive(Default)]
pub struct Branch {
    goals: Vec<Goal>,
    skeleton: Skeleton,
    /// Lists of tasks, each with the rest of its list. They share their tails.
    links: Vec<(Task, Option<usize>)>,
    first: Option<usize>,
    asides: Vec<(NodeId, Aside)>,
}

impl Branch {
    pub fn new(roots: Vec<Goal>) -> Self {
        let mut branch = Self::default();
        branch.skeleton.roots = roots.len() as u32;
        branch.bring(roots);
        branch
    }

    pub fn goal(&self, node: NodeId) -> &Goal {
        &self.goals[node.index()]
    }

    pub fn goal_mut(&mut self, node: NodeId) -> &mut Goal {
        &mut self.goals[node.index()]
    }

    /// A goal's ancestors, nearest first.
    pub fn above(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.goal(node).parent, |&node| self.goal(node).parent)
    }

    pub fn node_of(&self, fixed: PrefixId) -> Option<NodeId> {
        self.goals.iter().position(|goal| goal.fixed == Some(fixed)).map(|at| NodeId(at as u32))
    }

    pub fn push(&mut self, task: Task) {
        let rest = self.first.replace(self.links.len());
        self.links.push((task, rest));
    }

    pub fn pop(&mut self) -> Option<Task> {
        let (task, rest) = self.links[self.first?];
        self.first = rest;
        Some(task)
    }

    pub fn take(&mut self, node: NodeId, step: Step, body: Vec<Goal>) {
        self.skeleton.moves.push(Move { node, step, children: body.len() as u32 });
        self.bring(body);
    }

    fn bring(&mut self, goals: Vec<Goal>) {
        let start = self.goals.len() as u32;
        self.goals.extend(goals);
        (start..self.goals.len() as u32)
            .rev()
            .for_each(|node| self.push(Task::Solve(NodeId(node))));
    }

    pub fn set_aside(&mut self, node: NodeId, why: Aside) {
        self.asides.push((node, why));
    }

    /// The goals whose last word is this.
    pub fn aside(&self, why: Aside) -> Vec<NodeId> {
        let latest: indexmap::IndexMap<_, _> = self.asides.iter().copied().collect();
        latest.into_iter().filter(|entry| entry.1 == why).map(|entry| entry.0).collect()
    }

    /// Whether nothing has been bound or passed over since a state.
    pub fn is_as_general_as(&self, heap: &Heap, saved: &Saved) -> bool {
        self.asides.len() == saved.asides && heap.bound_since(saved.mark).next().is_none()
    }

    /// The first step that was taken after a state.
    pub fn step_after(&self, saved: &Saved) -> Option<Step> {
        self.skeleton.moves.get(saved.moves).map(|made| made.step)
    }

    pub fn skeleton(&self) -> &Skeleton {
        &self.skeleton
    }

    pub fn proof(&self) -> Proof {
        Proof::new(self.skeleton.clone(), self.goals.iter().map(|goal| goal.term).collect(), None)
    }

    pub fn save(&self, heap: &Heap) -> Saved {
        Saved {
            mark: heap.mark(),
            first: self.first,
            links: self.links.len(),
            goals: self.goals.len(),
            moves: self.skeleton.moves.len(),
            asides: self.asides.len(),
        }
    }

    pub fn restore(&mut self, heap: &mut Heap, saved: &Saved) {
        heap.undo(saved.mark);
        self.first = saved.first;
        self.links.truncate(saved.links);
        self.goals.truncate(saved.goals);
        self.skeleton.moves.truncate(saved.moves);
        self.asides.truncate(saved.asides);
    }
}
