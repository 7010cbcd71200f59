//! The smallest graph of a rational term, and a key that its variants share.

use std::collections::VecDeque;

use super::cell::VARIABLE;
use super::graph::{Explorer, Graph, Kind, Node, NodeId};
use super::partition::Partition;
use super::{Heap, Term};

/// Tuples that are written out in at most this many symbols skip the graph in [`canonical`].
const SMALL_TREE: usize = 512;

impl Graph {
    /// The graph with one node for each distinct rational term, numbered breadth first.
    pub fn minimised(&self) -> Self {
        let partition = Partition::coarsest(self, |id| {
            let Node { term, kind, .. } = *self.node(id);
            let is_whole = match kind {
                Kind::Compound(functor) => self.children(id).len() == functor.arity(),
                Kind::Iterate(..) => !self.children(id).is_empty(),
                Kind::Leaf | Kind::Unexplored => false,
            };
            (kind, (!is_whole).then_some(term))
        });
        let mut smallest = Self::default();
        let mut merged = vec![None; partition.len()];
        let mut queue = VecDeque::new();
        let mut reach = |smallest: &mut Self, queue: &mut VecDeque<_>, old: NodeId| {
            *merged[partition.block_of(old)].get_or_insert_with(|| {
                let new = smallest.add(self.node(old).term);
                queue.push_back((old, new));
                new
            })
        };
        smallest.roots = self.roots.iter().map(|&r| reach(&mut smallest, &mut queue, r)).collect();
        let mut children = Vec::new();
        while let Some((old, new)) = queue.pop_front() {
            children.clear();
            children
                .extend(self.children(old).iter().map(|&c| reach(&mut smallest, &mut queue, c)));
            smallest.expand(new, self.node(old).kind, &children);
        }
        smallest
    }
}

/// Words that two tuples share exactly when they are equal rational terms up to variable names.
pub fn canonical(heap: &Heap, terms: &[Term]) -> Vec<u64> {
    // Equal tuples are equally long when written out, so they take the same way here.
    written_out(heap, terms).unwrap_or_else(|| {
        let mut explorer = Explorer::new(heap, None);
        explorer.explore(terms.iter().copied(), usize::MAX);
        let graph = explorer.graph.minimised();
        let mut words = vec![u64::MAX, terms.len() as u64];
        words.extend(graph.roots.iter().map(|root| u64::from(root.0)));
        for id in graph.ids() {
            let term = graph.node(id).term;
            words.push(if term.is_var() { 0 } else { heap.outer_key(term) });
            words.extend(graph.children(id).iter().map(|child| u64::from(child.0)));
        }
        words
    })
}

fn written_out(heap: &Heap, terms: &[Term]) -> Option<Vec<u64>> {
    let (mut words, mut vars) = (Vec::new(), Vec::new());
    let mut pending: Vec<_> = terms.iter().map(|&term| heap.deref(term)).collect();
    while let Some(term) = pending.pop() {
        if words.len() + pending.len() + heap.args(term).len() > SMALL_TREE {
            return None;
        }
        pending.extend(heap.args(term));
        words.push(if term.is_var() {
            let number = vars.iter().position(|&var| var == term).unwrap_or_else(|| {
                vars.push(term);
                vars.len() - 1
            });
            Term::pack(VARIABLE, 0, number as u32).0
        } else {
            heap.outer_key(term)
        });
    }
    Some(words)
}
