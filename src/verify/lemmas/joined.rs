//! The cycle rule across a proof and the proofs of its lemmas.
//!
//! A use of a premise is a leaf. A use of a lemma has an edge to that lemma's root, and one to each
//! of its own premise goals. Neither counts as a program clause. The edge to a premise goal stands
//! for every way from the lemma's root to a use of that premise, so it counts as passing an
//! inductive goal if any of those ways does.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Objection;
use crate::evidence::{Hypothesis, NodeId, Rule, Step};
use crate::program::{LemmaId, PremiseId};
use crate::term::Heap;
use crate::verify::cycles::{self, Graph, Role};
use crate::verify::given::Given;
use crate::verify::layout::Layout;

struct Vertex {
    /// The proof that it belongs to, and its node there.
    place: (Option<LemmaId>, NodeId),
    role: Role,
    step: Step,
    /// Its edges within its own proof.
    next: Vec<NodeId>,
}

#[derive(Default)]
pub(super) struct Joined {
    vertices: Vec<Vertex>,
    roots: FxHashMap<LemmaId, NodeId>,
    /// A vertex in the middle of each edge to a premise goal, which can be made inductive.
    passages: Vec<(NodeId, LemmaId, PremiseId)>,
}

impl Graph for Joined {
    fn len(&self) -> usize {
        self.vertices.len()
    }

    fn role(&self, node: NodeId) -> Role {
        self.vertices[node.index()].role
    }

    fn passes_a_clause(&self, node: NodeId) -> bool {
        matches!(self.vertices[node.index()].step, Step::Apply(Rule::Clause(_)))
    }

    fn successors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let vertex = &self.vertices[node.index()];
        let root = vertex.step.lemma().and_then(|id| self.roots.get(&id));
        vertex.next.iter().chain(root).copied()
    }
}

impl Joined {
    pub fn add(&mut self, given: Given, heap: &Heap, owner: Option<LemmaId>, layout: &Layout) {
        let start = self.vertices.len() as u32;
        let shifted = |node: NodeId| NodeId(start + node.0);
        self.roots.extend(owner.map(|id| (id, NodeId(start))));
        self.vertices.extend(layout.nodes().map(|node| Vertex {
            place: (owner, node),
            role: Role::of(given.marking, given.callee(heap, layout.goal(node))),
            step: layout.step(node),
            next: layout.successors(node).map(shifted).collect(),
        }));
        for node in layout.nodes() {
            let Some(lemma) = layout.step(node).lemma() else { continue };
            for at in 0..layout.children(node).len() {
                let passage = NodeId(self.vertices.len() as u32);
                let goal = &mut self.vertices[shifted(node).index()].next[at];
                let next = vec![std::mem::replace(goal, passage)];
                let (place, role) = ((owner, node), Role::Neutral);
                self.vertices.push(Vertex { place, role, step: Step::Stop, next });
                self.passages.push((passage, lemma, PremiseId(at as u32)));
            }
        }
    }

    /// Every lemma that is used must have been added.
    pub fn check(&mut self) -> Result<(), Objection> {
        // A way to a premise may itself go through a passage, so this runs to a fixed point.
        let mut known = usize::MAX;
        loop {
            let hidden = self.behind_inductive_goals();
            if hidden.len() == std::mem::replace(&mut known, hidden.len()) {
                break;
            }
            for &(passage, lemma, premise) in &self.passages {
                if hidden.contains(&(lemma, premise)) {
                    self.vertices[passage.index()].role = Role::Inductive;
                }
            }
        }
        cycles::obey_the_rule(self).map(drop).map_err(|breach| {
            let (lemma, node) = self.vertices[breach.node.index()].place;
            Objection { lemma, flaw: (breach.flaw)(node) }
        })
    }

    /// The premises with a use that can be reached, within their lemma's proof, from an inductive goal.
    fn behind_inductive_goals(&self) -> FxHashSet<(LemmaId, PremiseId)> {
        let all = (0..self.len() as u32).map(NodeId);
        let mut pending: Vec<_> = all.filter(|&node| self.role(node) == Role::Inductive).collect();
        let (mut seen, mut found) = (FxHashSet::from_iter(pending.clone()), FxHashSet::default());
        while let Some(node) = pending.pop() {
            let Vertex { place: (owner, _), step, next, .. } = &self.vertices[node.index()];
            if let Step::Apply(Rule::Hypothesis(Hypothesis::Premise(premise))) = *step {
                found.extend(owner.map(|lemma| (lemma, premise)));
            }
            pending.extend(next.iter().filter(|&&next| seen.insert(next)));
        }
        found
    }
}
