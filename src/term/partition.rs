//! Hopcroft's partition refinement: which nodes of a graph stand for the same rational term.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::graph::{Graph, NodeId};

/// A range of `Partition::nodes`. Those before `marked` are about to be split off.
#[derive(Clone, Copy)]
struct Block {
    start: usize,
    marked: usize,
    end: usize,
}

pub(super) struct Partition {
    /// Grouped by block.
    nodes: Vec<NodeId>,
    position: Vec<u32>,
    block: Vec<u32>,
    blocks: Vec<Block>,
}

/// An edge, seen from its target.
#[derive(Clone, Copy)]
struct Use {
    argument: u32,
    parent: NodeId,
}

/// The edges into node `n` are `uses[starts[n]..starts[n + 1]]`.
fn incoming(graph: &Graph) -> (Vec<usize>, Vec<Use>) {
    let mut starts = vec![0; graph.len() + 1];
    graph.ids().flat_map(|id| graph.children(id)).for_each(|child| starts[child.index()] += 1);
    (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
    let mut uses = vec![Use { argument: 0, parent: NodeId(0) }; starts[graph.len()]];
    for parent in graph.ids() {
        for (argument, child) in (0..).zip(graph.children(parent)) {
            starts[child.index()] -= 1;
            uses[starts[child.index()]] = Use { argument, parent };
        }
    }
    (starts, uses)
}

impl Partition {
    /// The fewest blocks whose nodes agree on their label and on the block of each child.
    pub fn coarsest<L: Hash + Eq>(graph: &Graph, label: impl Fn(NodeId) -> L) -> Self {
        let mut partition = Self::by_label(graph, label);
        let (starts, uses) = incoming(graph);
        let mut splitters: Vec<_> = (0..partition.len()).collect();
        let (mut edges, mut touched) = (Vec::<Use>::new(), Vec::new());
        while let Some(splitter) = splitters.pop() {
            let Block { start, end, .. } = partition.blocks[splitter];
            edges.clear();
            for node in &partition.nodes[start..end] {
                edges.extend(&uses[starts[node.index()]..starts[node.index() + 1]]);
            }
            edges.sort_unstable_by_key(|edge| edge.argument);
            for alike in edges.chunk_by(|a, b| a.argument == b.argument) {
                touched.extend(alike.iter().filter_map(|edge| partition.mark(edge.parent)));
                splitters.extend(touched.drain(..).filter_map(|block| partition.split(block)));
            }
        }
        partition
    }

    pub fn len(&self) -> usize {
        self.blocks.len()
    }

    pub fn block_of(&self, node: NodeId) -> usize {
        self.block[node.index()] as usize
    }

    fn by_label<L: Hash + Eq>(graph: &Graph, label: impl Fn(NodeId) -> L) -> Self {
        let mut numbers = FxHashMap::default();
        let number = |id| {
            let next = numbers.len() as u32;
            *numbers.entry(label(id)).or_insert(next)
        };
        let block: Vec<_> = graph.ids().map(number).collect();
        let mut nodes: Vec<_> = graph.ids().collect();
        nodes.sort_unstable_by_key(|node| block[node.index()]);
        let mut position = vec![0; nodes.len()];
        (0..).zip(&nodes).for_each(|(at, node)| position[node.index()] = at);
        let mut blocks = Vec::<Block>::new();
        for members in nodes.chunk_by(|a, b| block[a.index()] == block[b.index()]) {
            let start = blocks.last().map_or(0, |last| last.end);
            blocks.push(Block { start, marked: start, end: start + members.len() });
        }
        Self { nodes, position, block, blocks }
    }

    /// Marks a node, and returns its block if that had no mark yet.
    fn mark(&mut self, node: NodeId) -> Option<usize> {
        let number = self.block_of(node);
        let block = &mut self.blocks[number];
        let (from, to) = (self.position[node.index()] as usize, block.marked);
        self.position.swap(node.index(), self.nodes[to].index());
        self.nodes.swap(from, to);
        block.marked += 1;
        (to == block.start).then_some(number)
    }

    /// Parts the marked nodes from the rest. The new block is the smaller, which bounds the work.
    fn split(&mut self, number: usize) -> Option<usize> {
        let Block { start, marked, end } = self.blocks[number];
        let (front, back) =
            (Block { start, marked: start, end: marked }, Block { start: marked, marked, end });
        let (new, kept) =
            if marked - start <= end - marked { (front, back) } else { (back, front) };
        self.blocks[number] = kept;
        if new.start == new.end {
            return None;
        }
        for node in &self.nodes[new.start..new.end] {
            self.block[node.index()] = self.blocks.len() as u32;
        }
        self.blocks.push(new);
        Some(self.blocks.len() - 1)
    }
}
