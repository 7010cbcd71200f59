//! The tree of rules that a skeleton describes, without its references.
//! A node's number is higher than its parent's.

use std::ops::Range;

use super::flaw::Flaw;
use crate::evidence::{NodeId, Skeleton, Step};
use crate::term::Term;

struct Node {
    step: Step,
    children: Range<u32>,
    /// The places that its subtree takes when the nodes are listed in preorder.
    span: Range<u32>,
}

pub(super) struct Layout<'a> {
    pub skeleton: &'a Skeleton,
    pub goals: &'a [Term],
    nodes: Vec<Node>,
}

impl<'a> Layout<'a> {
    /// Confirms that each goal of the proof is brought once and then has exactly one move.
    pub(super) fn new(skeleton: &'a Skeleton, goals: &'a [Term]) -> Result<Self, Flaw> {
        let mut count = skeleton.roots;
        let brought: u64 = skeleton.moves.iter().map(|step| u64::from(step.children)).sum();
        let total = u32::try_from(brought + u64::from(count)).map_err(|_| Flaw::Miscounted)?;
        if total as usize != goals.len() {
            return Err(Flaw::Miscounted);
        }
        let mut nodes: Vec<Option<Node>> = (0..total).map(|_| None).collect();
        for step in &skeleton.moves {
            if step.node.0 >= count {
                return Err(Flaw::EarlyMove(step.node));
            }
            let node = Node { step: step.step, children: count..count + step.children, span: 0..1 };
            if nodes[step.node.index()].replace(node).is_some() {
                return Err(Flaw::SecondMove(step.node));
            }
            count += step.children;
        }
        let nodes = (0..).zip(nodes).map(|(id, node)| node.ok_or(Flaw::NoMove(NodeId(id))));
        let mut layout = Self { skeleton, goals, nodes: nodes.collect::<Result<_, _>>()? };
        layout.number_in_preorder(skeleton.roots as usize);
        Ok(layout)
    }

    fn number_in_preorder(&mut self, roots: usize) {
        // Each span starts out as `0..size`, and is then moved into place.
        for node in self.nodes().rev() {
            let below: u32 =
                self.nodes[self.children(node)].iter().map(|child| child.span.end).sum();
            self.nodes[node.index()].span.end += below;
        }
        self.place(0..roots, 0);
        for node in self.nodes() {
            self.place(self.children(node), self.nodes[node.index()].span.start + 1);
        }
    }

    fn place(&mut self, siblings: Range<usize>, mut next: u32) {
        for node in &mut self.nodes[siblings] {
            node.span = next..next + node.span.end;
            next = node.span.end;
        }
    }

    pub(super) fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub(super) fn step(&self, node: NodeId) -> Step {
        self.nodes[node.index()].step
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn goal(&self, node: NodeId) -> Term {
        self.goals[node.index()]
    }

    pub(super) fn subgoals(&self, node: NodeId) -> &'a [Term] {
        &self.goals[self.children(node)]
    }

    pub(super) fn children(&self, node: NodeId) -> Range<usize> {
        let children = &self.nodes[node.index()].children;
        children.start as usize..children.end as usize
    }

    /// The goals of its rule, or the goal that it refers to.
    pub(super) fn successors(&self, node: NodeId) -> impl Iterator<Item = NodeId> + use<> {
        let targets = match self.step(node) {
            Step::Refer(target) => target.0..target.0 + 1,
            _ => self.nodes[node.index()].children.clone(),
        };
        targets.map(NodeId)
    }

    /// Whether `ancestor`, which may be any number, is a proper ancestor of `node`.
    pub(super) fn is_above(&self, ancestor: NodeId, node: NodeId) -> bool {
        let place = self.nodes[node.index()].span.start;
        ancestor < node && self.nodes[ancestor.index()].span.contains(&place)
    }
}
