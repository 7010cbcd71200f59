//! The word that the cycles through uses of lemmas earn.
//!
//! They are `productive` if each passes a lemma that *builds*: no output of it is defined as a bare
//! call, and some output's definition leads back to itself, and so unfolds without end.

use petgraph::algo::{is_cyclic_directed, kosaraju_scc};
use petgraph::graph::DiGraph;

use crate::evidence::{Certificate, Evidence, Theory};
use crate::program::LemmaId;

/// The graph on some lemmas with an edge from each to those that `leads_to` gives.
fn graph(
    theory: &Theory,
    among: &[LemmaId],
    leads_to: impl Fn(&Certificate) -> Vec<LemmaId>,
) -> DiGraph<LemmaId, ()> {
    let mut graph = DiGraph::new();
    let nodes: Vec<_> = among.iter().map(|&id| graph.add_node(id)).collect();
    for &from in &nodes {
        for target in theory.certificate(graph[from]).map(|it| leads_to(it)).unwrap_or_default() {
            if let Some(at) = among.iter().position(|&id| id == target) {
                graph.update_edge(from, nodes[at], ());
            }
        }
    }
    graph
}

/// `used` holds every lemma that a claim leans on.
pub(super) fn of_uses(theory: &Theory, used: &[LemmaId]) -> Evidence {
    let uses = |certificate: &Certificate| certificate.skeleton.lemmas().collect();
    if !is_cyclic_directed(&graph(theory, used, uses)) {
        return Evidence::Inductive;
    }
    // A call inside another's arguments may be thrown away, so only the outermost count.
    let calls = graph(theory, used, |Certificate { heap, claim, .. }| {
        let parts = heap.opaque_parts(&claim.outputs).into_iter();
        parts.filter_map(|call| Some(theory.lemmas().owner(heap.functor(call)?)?.0)).collect()
    });
    let is_cycle =
        |members: &Vec<_>| members.len() > 1 || calls.contains_edge(members[0], members[0]);
    let recursive: Vec<_> =
        kosaraju_scc(&calls).into_iter().filter(is_cycle).flatten().map(|at| calls[at]).collect();
    let builds = |id| {
        recursive.contains(&id)
            && theory.certificate(id).is_some_and(|certificate| {
                !certificate.claim.outputs.iter().any(|&value| certificate.heap.is_opaque(value))
            })
    };
    let others: Vec<_> = used.iter().copied().filter(|&id| !builds(id)).collect();
    match is_cyclic_directed(&graph(theory, &others, uses)) {
        true => Evidence::Circular,
        false => Evidence::Productive,
    }
}
