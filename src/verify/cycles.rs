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
use crate::program::Marked;
use crate::term::Heap;

/// Every node must have passed its own check.
pub(super) fn check(given: Given, heap: &mut Heap, layout: &Layout) -> Result<Evidence, Flaw> {
    if !layout.skeleton.has_references() {
        return Ok(Evidence::Inductive);
    }
    let cyclic = on_cycles(layout, &layout.nodes().collect::<Vec<_>>());
    let callee = |node| given.callee(heap, layout.goal(node));
    let mut rest = cyclic.clone();
    rest.retain(|&node| given.marking.of_callee(callee(node)) != Marked::Recurrent);
    if rest.len() < cyclic.len() {
        rest = on_cycles(layout, &rest);
    }
    if let Some(&node) = rest.iter().find(|&&node| is_inductive(given.marking, callee(node))) {
        return Err(Flaw::InductiveCycle(node));
    }
    let mut others = cyclic.clone();
    others.retain(|&node| !matches!(layout.step(node), Step::Apply(Rule::Clause(_))));
    if let Some(&node) = on_cycles(layout, &others).first() {
        return Err(Flaw::EmptyCycle(node));
    }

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
fn on_cycles(layout: &Layout, nodes: &[NodeId]) -> Vec<NodeId> {
    let mut graph = DiGraph::<NodeId, ()>::with_capacity(nodes.len(), nodes.len());
    let mut index: Vec<Option<NodeIndex>> = vec![None; layout.len()];
    nodes.iter().for_each(|&node| index[node.index()] = Some(graph.add_node(node)));
    for from in graph.node_indices() {
        let targets = match layout.step(graph[from]) {
            Step::Refer(target) => target.index()..target.index() + 1,
            _ => layout.children(graph[from]),
        };
        index[targets].iter().flatten().for_each(|&to| _ = graph.add_edge(from, to, ()));
    }
    let is_cycle =
        |members: &Vec<_>| members.len() > 1 || graph.contains_edge(members[0], members[0]);
    let components = kosaraju_scc(&graph).into_iter().filter(is_cycle);
    let mut cyclic: Vec<_> = components.flatten().map(|at| graph[at]).collect();
    cyclic.sort_unstable();
    cyclic
}
