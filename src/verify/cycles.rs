//! The cycle rule, and the word that a proof's cycles earn.
//!
//! Every cycle passes through a program clause, and either has a recurrent goal or has only
//! coinductive goals.
//!
//! Edges lead from a goal to the goals of its rule, or to the goal that it refers to. Each half of
//! the rule says that some nodes lie on no cycle of some part of that graph, which the strongly
//! connected components of the part decide.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::flaw::Flaw;
use super::given::Given;
use super::layout::Layout;
use crate::evidence::{Evidence, NodeId, Rule, Step};
use crate::logic::guard::unguarded_loops;
use crate::logic::loops::is_inductive;
use crate::program::{Callee, Marked, Marking};
use crate::term::Heap;

/// How a goal counts on a cycle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Inductive,
    /// A coinductive goal, or a control construct.
    Neutral,
    Recurrent,
}

impl Role {
    pub fn of(marking: &Marking, callee: Callee) -> Self {
        match marking.of_callee(callee) {
            Marked::Recurrent => Self::Recurrent,
            _ if is_inductive(marking, callee) => Self::Inductive,
            _ => Self::Neutral,
        }
    }
}

/// One proof, or several that lemmas join.
pub(super) trait Graph {
    fn len(&self) -> usize;
    fn role(&self, node: NodeId) -> Role;
    fn passes_a_clause(&self, node: NodeId) -> bool;
    fn successors(&self, node: NodeId) -> impl Iterator<Item = NodeId>;
}

/// A node on a cycle that breaks the rule, and the half that it breaks.
pub(super) struct Breach {
    pub node: NodeId,
    pub flaw: fn(NodeId) -> Flaw,
}

/// Confirms the cycle rule, and returns the nodes that lie on cycles.
pub(super) fn obey_the_rule(graph: &impl Graph) -> Result<Vec<NodeId>, Breach> {
    let cyclic = on_cycles(graph, &(0..graph.len() as u32).map(NodeId).collect::<Vec<_>>());
    let mut rest = cyclic.clone();
    rest.retain(|&node| graph.role(node) != Role::Recurrent);
    if rest.len() < cyclic.len() {
        rest = on_cycles(graph, &rest);
    }
    if let Some(&node) = rest.iter().find(|&&node| graph.role(node) == Role::Inductive) {
        return Err(Breach { node, flaw: Flaw::InductiveCycle });
    }
    let mut others = cyclic.clone();
    others.retain(|&node| !graph.passes_a_clause(node));
    match on_cycles(graph, &others).first() {
        Some(&node) => Err(Breach { node, flaw: Flaw::EmptyCycle }),
        None => Ok(cyclic),
    }
}

struct Single<'a> {
    given: Given<'a>,
    heap: &'a Heap,
    layout: &'a Layout<'a>,
}

impl Graph for Single<'_> {
    fn len(&self) -> usize {
        self.layout.len()
    }

    fn role(&self, node: NodeId) -> Role {
        Role::of(self.given.marking, self.given.callee(self.heap, self.layout.goal(node)))
    }

    fn passes_a_clause(&self, node: NodeId) -> bool {
        matches!(self.layout.step(node), Step::Apply(Rule::Clause(_)))
    }

    fn successors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.layout.successors(node)
    }
}

/// Every node must have passed its own check.
pub(super) fn check(given: Given, heap: &mut Heap, layout: &Layout) -> Result<Evidence, Flaw> {
    if !layout.skeleton.has_references() {
        return Ok(Evidence::Inductive);
    }
    let cyclic = obey_the_rule(&Single { given, heap, layout })
        .map_err(|breach| (breach.flaw)(breach.node))?;

    // Guardedness speaks of a goal and its ancestor, so a cycle through a citation is not guarded.
    let is_citation =
        |node| matches!(layout.step(node), Step::Refer(target) if !layout.is_above(target, node));
    Ok(if cyclic.is_empty() {
        Evidence::Inductive
    } else if !cyclic.iter().copied().any(is_citation)
        && unguarded_loops(given.program, heap, layout.skeleton, layout.goals)
            .into_iter()
            .all(is_citation)
    {
        Evidence::Productive
    } else {
        Evidence::Circular
    })
}

/// Those of some nodes that lie on a cycle among them, in order.
fn on_cycles(whole: &impl Graph, nodes: &[NodeId]) -> Vec<NodeId> {
    let mut graph = DiGraph::<NodeId, ()>::with_capacity(nodes.len(), nodes.len());
    let mut index: Vec<Option<NodeIndex>> = vec![None; whole.len()];
    nodes.iter().for_each(|&node| index[node.index()] = Some(graph.add_node(node)));
    for from in graph.node_indices() {
        let targets = whole.successors(graph[from]).filter_map(|target| index[target.index()]);
        targets.for_each(|to| _ = graph.add_edge(from, to, ()));
    }
    let is_cycle =
        |members: &Vec<_>| members.len() > 1 || graph.contains_edge(members[0], members[0]);
    let components = kosaraju_scc(&graph).into_iter().filter(is_cycle);
    let mut cyclic: Vec<_> = components.flatten().map(|at| graph[at]).collect();
    cyclic.sort_unstable();
    cyclic
}
