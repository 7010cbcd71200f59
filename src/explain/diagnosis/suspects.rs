//! The part of a computation that may still hold the fault, weighed for divide and query.

use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::computation::Computation;

/// A position in a [`Shape`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Slot(u32);

impl Slot {
    pub const TOP: Self = Self(0);

    fn index(self) -> usize {
        self.0 as usize
    }
}

/// The claims about the program's own predicates under a node. Each comes before those under it.
pub struct Shape<N> {
    nodes: Vec<N>,
    parents: Vec<Slot>,
    /// Where the slots under each end.
    ends: Vec<u32>,
}

impl<N: Copy + Eq + Hash> Shape<N> {
    pub fn new(computation: &impl Computation<Node = N>, top: N) -> Self {
        let (mut nodes, mut parents) = (Vec::new(), Vec::new());
        let mut pending = vec![(top, Slot::TOP)];
        while let Some((node, mut parent)) = pending.pop() {
            if nodes.is_empty() || computation.predicate(node).is_some() {
                parents.push(std::mem::replace(&mut parent, Slot(nodes.len() as u32)));
                nodes.push(node);
            }
            pending.extend(computation.premises(node).into_iter().rev().map(|it| (it, parent)));
        }
        let mut ends: Vec<_> = (1..=nodes.len() as u32).collect();
        for at in (1..nodes.len()).rev() {
            ends[parents[at].index()] = ends[parents[at].index()].max(ends[at]);
        }
        Self { nodes, parents, ends }
    }

    /// The slots of those of some nodes that it has.
    pub fn find(&self, wanted: &[N]) -> Vec<Slot> {
        let mut found: FxHashMap<_, _> = wanted.iter().map(|&node| (node, None)).collect();
        for (at, node) in self.nodes.iter().enumerate().filter(|_| !wanted.is_empty()) {
            found.entry(*node).and_modify(|slot| *slot = Some(Slot(at as u32)));
        }
        wanted.iter().filter_map(|node| found[node]).collect()
    }
}

/// The nearest claims about the program's own predicates that a node rests on.
pub fn own_premises<C: Computation>(computation: &C, node: C::Node) -> Vec<C::Node> {
    let (mut own, mut pending) = (Vec::new(), computation.premises(node));
    pending.reverse();
    while let Some(node) = pending.pop() {
        match computation.predicate(node) {
            Some(_) => own.push(node),
            None => pending.extend(computation.premises(node).into_iter().rev()),
        }
    }
    own
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Unasked,
    /// With all that is under it.
    Right,
    Wrong,
    Skipped,
    /// It is not asked about, but what is under it is.
    Excused,
}

#[derive(Clone)]
pub struct Suspects<N> {
    shape: Arc<Shape<N>>,
    standings: Vec<Standing>,
    /// How many unasked slots each has, itself included, leaving out those under a right one.
    weights: Vec<u32>,
    /// The lowest that is known to be wrong.
    pub root: Slot,
}

impl<N: Copy> Suspects<N> {
    /// The top is wrong. Nodes that are `excused` weigh nothing.
    pub fn new(shape: Arc<Shape<N>>, excused: impl Fn(N) -> bool) -> Self {
        let standing =
            |&node: &N| if excused(node) { Standing::Excused } else { Standing::Unasked };
        let mut standings: Vec<_> = shape.nodes.iter().map(standing).collect();
        standings[0] = Standing::Wrong;
        let mut weights: Vec<_> =
            standings.iter().map(|&it| u32::from(it == Standing::Unasked)).collect();
        for at in (1..weights.len()).rev() {
            weights[shape.parents[at].index()] += weights[at];
        }
        Self { shape, standings, weights, root: Slot::TOP }
    }

    pub fn node(&self, slot: Slot) -> N {
        self.shape.nodes[slot.index()]
    }

    pub fn standing(&self, slot: Slot) -> Standing {
        self.standings[slot.index()]
    }

    /// How many claims may still be asked about.
    pub fn left(&self) -> usize {
        self.weights[self.root.index()] as usize
    }

    /// The slot itself, and then those above it.
    pub fn lineage(&self, slot: Slot) -> impl Iterator<Item = Slot> {
        let parent = |&slot: &Slot| (slot != Slot::TOP).then(|| self.shape.parents[slot.index()]);
        std::iter::successors(Some(slot), parent)
    }

    fn under(&self, slot: Slot) -> Range<u32> {
        slot.0 + 1..self.shape.ends[slot.index()]
    }

    fn children(&self, slot: Slot) -> impl Iterator<Item = Slot> {
        let under = self.under(slot);
        let all = std::iter::successors(Some(under.start), |&at| {
            self.shape.ends.get(at as usize).copied()
        });
        all.take_while(move |&at| at < under.end).map(Slot)
    }

    /// The slots under the root that no right one has cleared.
    pub fn uncleared(&self) -> impl Iterator<Item = Slot> {
        let mut rest = self.under(self.root);
        std::iter::from_fn(move || {
            loop {
                let slot = Slot(rest.next()?);
                if self.standing(slot) != Standing::Right {
                    return Some(slot);
                }
                rest.start = self.shape.ends[slot.index()];
            }
        })
    }

    /// Whether a question about it could still narrow the search.
    pub fn is_open(&self, slot: Slot) -> bool {
        self.standing(slot) == Standing::Unasked
            && self.under(self.root).contains(&slot.0)
            && self.lineage(slot).all(|up| self.standing(up) != Standing::Right)
    }

    /// Makes a wrong one the root.
    pub fn settle(&mut self, slot: Slot, standing: Standing) {
        let lost = match standing {
            Standing::Right => self.weights[slot.index()],
            _ => u32::from(self.standing(slot) == Standing::Unasked),
        };
        self.standings[slot.index()] = standing;
        let parent = |&up: &Slot| (up != Slot::TOP).then(|| self.shape.parents[up.index()]);
        for up in std::iter::successors((lost > 0).then_some(slot), parent) {
            self.weights[up.index()] -= lost;
        }
        if standing == Standing::Wrong {
            self.root = slot;
        }
    }

    /// The unasked slot whose weight is nearest to half of what is left (Shapiro's divide and
    /// query). It lies on the path of heaviest children.
    pub fn middle(&self) -> Option<Slot> {
        let weight = |slot: Slot| self.weights[slot.index()];
        let (total, mut at, mut best) = (weight(self.root), self.root, None);
        let distance = |slot: Slot| (2 * weight(slot)).abs_diff(total + 1);
        loop {
            let heaviest = self.children(at).min_by_key(|&it| std::cmp::Reverse(weight(it)));
            let Some(child) = heaviest.filter(|&child| weight(child) > 0) else { return best };
            at = child;
            if self.standing(at) == Standing::Unasked {
                best = Some(best.filter(|&best| distance(best) <= distance(at)).unwrap_or(at));
                if 2 * weight(at) <= total {
                    return best;
                }
            }
        }
    }

    /// The nodes that the next few questions can be about, whatever their answers.
    pub fn foresee(&self, questions: usize) -> Vec<N> {
        let mut nodes = Vec::new();
        self.clone().imagine(questions, &mut nodes);
        nodes
    }

    /// Tries both answers to the next question, and takes each back.
    fn imagine(&mut self, questions: usize, nodes: &mut Vec<N>) {
        let Some(slot) = self.middle() else { return };
        nodes.push(self.node(slot));
        let (root, weight) = (self.root, self.weights[slot.index()]);
        let way: Vec<_> = self.lineage(slot).take_while(|&up| up >= root).collect();
        if questions > 1 {
            way.iter().for_each(|up| self.weights[up.index()] -= weight);
            self.imagine(questions - 1, nodes);
            way.iter().for_each(|up| self.weights[up.index()] += weight);
            (self.root, self.weights[slot.index()]) = (slot, weight - 1);
            self.imagine(questions - 1, nodes);
            (self.root, self.weights[slot.index()]) = (root, weight);
        }
    }
}
