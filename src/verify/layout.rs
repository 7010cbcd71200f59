//! The tree that a skeleton describes. A node's number is higher than its parent's.

use std::ops::Range;

use super::Flaw;
use crate::evidence::{NodeId, Proof, Step};

struct Node {
    rule: Step,
    children: Range<u32>,
    /// The places that its subtree takes when the nodes are listed in preorder.
    span: Range<u32>,
}

pub(super) struct Layout(Vec<Node>);

impl Layout {
    /// Confirms that each goal of the proof is brought once and then has exactly one move.
    pub(super) fn new(proof: &Proof) -> Result<Self, Flaw> {
        let mut count = proof.skeleton.roots;
        let brought: u64 = proof.skeleton.moves.iter().map(|step| u64::from(step.children)).sum();
        let total = u32::try_from(brought + u64::from(count)).map_err(|_| Flaw::Miscounted)?;
        if total as usize != proof.goals.len() {
            return Err(Flaw::Miscounted);
        }
        let mut nodes: Vec<Option<Node>> = (0..total).map(|_| None).collect();
        for step in &proof.skeleton.moves {
            if step.node.0 >= count {
                return Err(Flaw::EarlyMove(step.node));
            }
            let node = Node { rule: step.step, children: count..count + step.children, span: 0..1 };
            if nodes[step.node.index()].replace(node).is_some() {
                return Err(Flaw::SecondMove(step.node));
            }
            count += step.children;
        }
        let nodes = (0..).zip(nodes).map(|(id, node)| node.ok_or(Flaw::NoMove(NodeId(id))));
        let mut layout = Self(nodes.collect::<Result<_, _>>()?);
        layout.number_in_preorder(proof.skeleton.roots as usize);
        Ok(layout)
    }

    fn number_in_preorder(&mut self, roots: usize) {
        // Each span starts out as `0..size`, and is then moved into place.
        for node in self.nodes().rev() {
            let below: u32 = self.0[self.children(node)].iter().map(|child| child.span.end).sum();
            self.0[node.index()].span.end += below;
        }
        self.place(0..roots, 0);
        for node in self.nodes() {
            self.place(self.children(node), self.0[node.index()].span.start + 1);
        }
    }

    fn place(&mut self, siblings: Range<usize>, mut next: u32) {
        for node in &mut self.0[siblings] {
            node.span = next..next + node.span.end;
            next = node.span.end;
        }
    }

    pub(super) fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.0.len() as u32).map(NodeId)
    }

    pub(super) fn rule(&self, node: NodeId) -> Step {
        self.0[node.index()].rule
    }

    pub(super) fn children(&self, node: NodeId) -> Range<usize> {
        let children = &self.0[node.index()].children;
        children.start as usize..children.end as usize
    }

    /// Each loop, as its ancestor and its closed goal.
    pub(super) fn loops(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.nodes().filter_map(|node| match self.rule(node) {
            Step::Refer(ancestor) => Some((ancestor, node)),
            _ => None,
        })
    }

    /// Whether `ancestor`, which may be any number, is a proper ancestor of `node`.
    pub(super) fn is_above(&self, ancestor: NodeId, node: NodeId) -> bool {
        let place = self.0[node.index()].span.start;
        ancestor < node && self.0[ancestor.index()].span.contains(&place)
    }
}
