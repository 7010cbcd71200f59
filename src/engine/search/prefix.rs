//! The fixed prefix: what the steps of a derivation have decided before a search starts.

use std::ops::Range;

use super::goal::{Context, Goal};
use crate::evidence::{NodeId, Rule};
use crate::program::{Callee, Program};
use crate::term::{Heap, Term};

/// A position in [`Prefix::goals`].
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct PrefixId(pub u32);

/// What a derivation has already decided about a goal.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Plan {
    Free,
    /// It lies on the way to the one goal being solved, through this or-node.
    Through(Rule),
    Looped(PrefixId),
    /// It lies off that way, and is left alone.
    Skip,
}

#[derive(Clone, Debug)]
pub struct PrefixGoal {
    pub term: Term,
    pub callee: Callee,
    pub plan: Plan,
    /// Or-nodes with steps below them. Their variables may be bound, so they cannot be renamed.
    pub bodies: Vec<(Rule, Range<u32>)>,
}

/// The part of a rewriting tree that a search must respect. The query's goals come first.
#[derive(Clone, Debug, Default)]
pub struct Prefix {
    pub goals: Vec<PrefixGoal>,
    pub roots: u32,
}

impl Prefix {
    /// The start of a derivation.
    pub fn new(program: &Program, heap: &Heap, goals: &[Term]) -> Self {
        let free = |&term| {
            let callee = program.callee(heap, term).unwrap_or(Callee::Undefined);
            PrefixGoal { term: heap.deref(term), callee, plan: Plan::Free, bodies: Vec::new() }
        };
        Self { goals: goals.iter().map(free).collect(), roots: goals.len() as u32 }
    }

    pub(super) fn roots(&self) -> impl Iterator<Item = Term> {
        self.goals[..self.roots as usize].iter().map(|goal| goal.term)
    }

    pub(super) fn has_steps(&self) -> bool {
        self.goals.len() > self.roots as usize
    }
}

/// A prefix, and where the branch in hand stands in it.
#[derive(Clone, Default)]
pub(super) struct Following {
    prefix: Prefix,
    /// The prefix's goal at each node that has one.
    ids: Vec<Option<PrefixId>>,
    /// The node of each of the prefix's goals that the branch has brought.
    nodes: Vec<NodeId>,
}

impl Following {
    pub fn start(&mut self, prefix: Prefix) {
        self.nodes.resize(prefix.goals.len(), NodeId(0));
        self.prefix = prefix;
    }

    pub fn get(&self) -> &Prefix {
        &self.prefix
    }

    #[inline]
    pub fn goal_at(&self, node: NodeId) -> Option<&PrefixGoal> {
        self.ids.get(node.index()).copied().flatten().map(|id| &self.prefix.goals[id.0 as usize])
    }

    pub fn node_of(&self, id: PrefixId) -> NodeId {
        self.nodes[id.0 as usize]
    }

    /// The goals that the prefix has under one or-node of a node.
    #[inline]
    pub fn body(&self, node: NodeId, rule: Rule) -> Option<Range<u32>> {
        self.goal_at(node)?.bodies.iter().find(|body| body.0 == rule).map(|body| body.1.clone())
    }

    /// Numbers some of its goals from `context` on, and returns those that are to be solved.
    pub fn enter(&mut self, goals: Range<u32>, context: Context) -> impl Iterator<Item = Goal> {
        self.ids.resize(context.node.index(), None);
        goals.zip(0..).filter_map(move |(id, at)| {
            let (PrefixGoal { term, callee, plan, .. }, context) =
                (&self.prefix.goals[id as usize], context.after(at));
            self.ids.push(Some(PrefixId(id)));
            self.nodes[id as usize] = context.node;
            (*plan != Plan::Skip).then(|| Goal::new(*term, *callee, context))
        })
    }

    /// Forgets all but the first nodes of the branch.
    #[inline]
    pub fn keep(&mut self, nodes: u32) {
        self.ids.truncate(nodes as usize);
    }
}
