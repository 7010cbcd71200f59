//! Terms as an explicit graph, in which cycles can be found and equal parts merged.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::iterates::{Measurer, measure};
use super::{Functor, Heap, Term, sym};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub(super) struct NodeId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(super) enum Kind {
    /// A variable, an atom or a small integer.
    Leaf,
    /// It has fewer children than arguments when the budget did not reach to all of them.
    Compound(Functor),
    /// `f(f(…))` as one node. Its child is the base; it has none if the base is out of reach.
    Iterate(Functor, usize),
    Unexplored,
}

#[derive(Clone)]
pub(super) struct Node {
    pub term: Term,
    pub kind: Kind,
    edges: Range<u32>,
}

#[derive(Default)]
pub(super) struct Graph {
    nodes: Vec<Node>,
    edges: Vec<NodeId>,
    pub roots: Vec<NodeId>,
}

impl Graph {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    pub fn children(&self, id: NodeId) -> &[NodeId] {
        let edges = &self.node(id).edges;
        &self.edges[edges.start as usize..edges.end as usize]
    }

    pub fn add(&mut self, term: Term) -> NodeId {
        let kind = if term.is_compound() { Kind::Unexplored } else { Kind::Leaf };
        self.nodes.push(Node { term, kind, edges: 0..0 });
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn expand(&mut self, id: NodeId, kind: Kind, children: &[NodeId]) {
        let start = self.edges.len() as u32;
        self.edges.extend(children);
        let node = &mut self.nodes[id.index()];
        (node.kind, node.edges) = (kind, start..self.edges.len() as u32);
    }

    /// The nodes with each after its children, or `None` if there is a cycle.
    pub fn bottom_up(&self) -> Option<Vec<NodeId>> {
        let mut parents = vec![0_u32; self.len()];
        self.edges.iter().for_each(|child| parents[child.index()] += 1);
        let mut order: Vec<_> = self.ids().filter(|id| parents[id.index()] == 0).collect();
        let mut next = 0;
        while let Some(&id) = order.get(next) {
            next += 1;
            for &child in self.children(id) {
                parents[child.index()] -= 1;
                if parents[child.index()] == 0 {
                    order.push(child);
                }
            }
        }
        order.reverse();
        (order.len() == self.len()).then_some(order)
    }
}

/// Builds a graph from a heap, as far as a budget allows.
pub(super) struct Explorer<'a> {
    heap: &'a Heap,
    pub graph: Graph,
    ids: FxHashMap<Term, NodeId>,
    /// The height from which an iterate becomes one node, if any does.
    iterates: Option<usize>,
    pub measurer: Option<Measurer<'a>>,
}

impl<'a> Explorer<'a> {
    pub fn new(heap: &'a Heap, iterates: Option<usize>) -> Self {
        Self { heap, graph: Graph::default(), ids: FxHashMap::default(), iterates, measurer: None }
    }

    /// Adds roots, and follows at most `budget` edges from them, breadth first.
    pub fn explore(&mut self, roots: impl IntoIterator<Item = Term>, mut budget: usize) {
        let heap = self.heap;
        let mut queue: VecDeque<_> = roots.into_iter().map(|root| self.id(root)).collect();
        self.graph.roots.extend(&queue);
        let mut children = Vec::new();
        while let Some(id) = queue.pop_front().filter(|_| budget > 0) {
            let Node { term, kind: Kind::Unexplored, .. } = *self.graph.node(id) else { continue };
            let functor = heap.header(term);
            children.clear();
            let kind = if let Some((height, base)) = self.iterate(term) {
                children.extend(base.map(|base| self.id(base)));
                Kind::Iterate(functor, height)
            } else {
                // One wide term must leave some of the budget to its neighbours.
                let share = budget.div_ceil(4);
                children.extend(heap.args(term).take(share.max(8)).map(|arg| self.id(arg)));
                Kind::Compound(functor)
            };
            budget = budget.saturating_sub(children.len());
            self.graph.expand(id, kind, &children);
            queue.extend(&children);
        }
    }

    fn id(&mut self, term: Term) -> NodeId {
        let term = self.heap.unpack(term, sym::LOCAL).map_or(self.heap.deref(term), |[_, g]| g);
        *self.ids.entry(term).or_insert_with(|| self.graph.add(term))
    }

    /// The height and base of an iterate that is high enough, unless it is a cycle.
    fn iterate(&self, top: Term) -> Option<(usize, Option<Term>)> {
        let lowest = self.iterates.filter(|_| self.heap.header(top).arity() == 1)?;
        measure(self.heap, top, self.measurer).filter(|&(height, _)| height >= lowest)
    }
}
