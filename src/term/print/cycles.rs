//! Cutting the cycles of a graph with variables, so that it can be written down.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::names::Names;
use super::notation::Notation;
use crate::term::graph::{Explorer, Graph, Kind, NodeId};
use crate::term::{Term, sym};

/// How many of the latest generated names are tried before a cycle gets a new one.
const REMEMBERED: usize = 64;
/// How many edges, besides the graph's own size, may be followed to recognise a named cycle.
const RECOGNITION_BUDGET: usize = 1024;
/// Equations may be this many times larger than their graph before shared parts get names too.
const TOLERATED_GROWTH: usize = 16;

/// A term that a variable stands for.
#[derive(Clone)]
pub(super) struct Named {
    pub name: String,
    pub term: Term,
}

/// How much of each term to look at.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub edges: usize,
    /// The height from which an iterate is written `s^9(0)`.
    pub iterates: Option<usize>,
}

impl Reach {
    pub const ALL: Self = Self { edges: usize::MAX, iterates: None };
}

/// A graph that is finite when read down to its cuts.
#[derive(Default)]
pub(super) struct Layout {
    pub graph: Graph,
    /// The nodes that are written as a variable, unless they are being defined.
    pub cuts: FxHashMap<NodeId, String>,
    /// The cuts whose names are new.
    pub fresh: Vec<NodeId>,
}

impl Layout {
    /// A lower bound on the bytes that writing these nodes takes.
    pub fn size(&self, roots: &[NodeId]) -> usize {
        let graph = &self.graph;
        let mut sizes = vec![0_usize; graph.len()];
        let mut pending: Vec<_> = roots.iter().map(|&root| (root, false)).collect();
        while let Some((id, children_done)) = pending.pop() {
            let uncut = graph.children(id).iter().filter(|child| !self.cuts.contains_key(child));
            if children_done {
                let own = self.own_size(id);
                sizes[id.index()] = uncut.fold(own, |sum, c| sum.saturating_add(sizes[c.index()]));
            } else if sizes[id.index()] == 0 {
                pending.push((id, true));
                pending.extend(uncut.map(|&child| (child, false)));
            }
        }
        roots.iter().fold(0, |sum, root| sum.saturating_add(sizes[root.index()]))
    }

    fn own_size(&self, id: NodeId) -> usize {
        let node = self.graph.node(id);
        let name = match node.kind {
            Kind::Compound(f) if f.name().is_box() || f.name() == sym::CONS => None,
            Kind::Compound(functor) => Some(functor.name()),
            _ => node.term.as_atom().filter(|&atom| atom != sym::NIL),
        };
        name.map_or(1, |name| name.as_str().len().max(1))
    }
}

/// The variables that stand for cycles in all that one printer writes.
#[derive(Default)]
pub(super) struct CycleNames {
    /// The query's variables whose values could be cyclic.
    pub reserved: Vec<Named>,
    /// The cycles that needed a variable of their own.
    generated: Vec<Named>,
    /// Those of them whose equations have not been handed out.
    pub owed: Vec<Named>,
}

impl CycleNames {
    /// Lays out some terms, the first of which may have names to be used for their cycles.
    pub(super) fn layout(
        &self,
        notation: &mut Notation,
        terms: &[Term],
        names: &[&str],
        reach: Reach,
    ) -> Layout {
        let mut explorer = Explorer::new(notation.heap, reach.iterates);
        explorer.measurer = notation.measurer;
        terms.iter().for_each(|&term| explorer.explore([term], reach.edges));
        if explorer.graph.bottom_up().is_some() {
            return Layout { graph: explorer.graph, ..Layout::default() };
        }
        let known = self.reserved.iter().chain(self.generated.iter().rev().take(REMEMBERED));
        let budget = 4 * explorer.graph.len() + RECOGNITION_BUDGET;
        explorer.explore(known.clone().map(|named| named.term), budget);

        let mut graph = explorer.graph.minimised();
        let known_roots = graph.roots.split_off(terms.len());
        let on_cycle = on_cycle(&graph);
        let mut cuts = FxHashMap::default();
        let given = graph.roots.iter().zip(names.iter().copied());
        for (&root, name) in given.chain(known_roots.iter().zip(known.map(|k| k.name.as_str()))) {
            if on_cycle[root.index()] {
                cuts.entry(root).or_insert_with(|| name.to_owned());
            }
        }
        let mut layout = Layout { graph, cuts, fresh: Vec::new() };
        let visited = layout.cut_back_edges(&mut notation.names);
        let equations = [&layout.graph.roots[..], &layout.fresh].concat();
        let least: usize = visited.iter().map(|&id| layout.own_size(id)).sum();
        if layout.size(&equations) > TOLERATED_GROWTH * least {
            layout.cut_shared(&mut notation.names, &visited, &on_cycle);
        }
        layout
    }

    /// Remembers the new names of a layout, so that later terms use them too.
    pub(super) fn remember(&mut self, layout: &Layout) -> &[Named] {
        let start = self.generated.len();
        let named = |id| Named { name: layout.cuts[id].clone(), term: layout.graph.node(*id).term };
        self.generated.extend(layout.fresh.iter().map(named));
        &self.generated[start..]
    }
}

impl Layout {
    fn cut(&mut self, names: &mut Names, id: NodeId) {
        self.cuts.entry(id).or_insert_with(|| {
            self.fresh.push(id);
            names.numbered("_C")
        });
    }

    /// Cuts each cycle that has no name on it yet. Returns the nodes that will be written.
    fn cut_back_edges(&mut self, names: &mut Names) -> Vec<NodeId> {
        #[derive(Clone, Copy)]
        enum Visit {
            Due,
            Under,
            Done,
        }
        let mut state = vec![Visit::Due; self.graph.len()];
        let mut visited = Vec::new();
        let mut pending: Vec<_> = self.graph.roots.iter().rev().map(|&r| (r, false)).collect();
        while let Some((id, leaving)) = pending.pop() {
            match state[id.index()] {
                _ if leaving => state[id.index()] = Visit::Done,
                Visit::Done => {}
                Visit::Under => self.cut(names, id),
                Visit::Due => {
                    state[id.index()] = Visit::Under;
                    visited.push(id);
                    pending.push((id, true));
                    let children = self.graph.children(id).iter().rev();
                    let uncut = children.filter(|child| !self.cuts.contains_key(child));
                    pending.extend(uncut.map(|&child| (child, false)));
                }
            }
        }
        visited
    }

    /// Names the shared parts of cycles: a dense automaton is exponential without that.
    fn cut_shared(&mut self, names: &mut Names, visited: &[NodeId], on_cycle: &[bool]) {
        let mut uses = vec![0_u32; self.graph.len()];
        let children = visited.iter().flat_map(|&id| self.graph.children(id));
        children.for_each(|child| uses[child.index()] += 1);
        for &id in visited.iter().filter(|id| on_cycle[id.index()] && uses[id.index()] > 1) {
            self.cut(names, id);
        }
    }
}

fn on_cycle(graph: &Graph) -> Vec<bool> {
    let edges = graph.ids().flat_map(|id| graph.children(id).iter().map(move |to| (id.0, to.0)));
    let mut on_cycle: Vec<_> = graph.ids().map(|id| graph.children(id).contains(&id)).collect();
    for component in kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)) {
        if component.len() > 1 {
            component.iter().for_each(|node| on_cycle[node.index()] = true);
        }
    }
    on_cycle
}
