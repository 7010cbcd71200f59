//! Taking the best proof out of the tree.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::Outline;
use super::parts::ids::{GoalId, GoalSlot, OrId, OrSet, Phase};
use super::route::OutlineOrder;
use super::store::Store;
use crate::evidence::{Move, NodeId, Proof, Skeleton, Step};
use crate::logic::guard::unguarded_loops;
use crate::term::Term;

/// Goals to visit in all while trying other or-nodes for a proof whose loops are guarded.
const IMPROVING: usize = 200_000;
/// Goals to take in when judging whether a loop would be guarded.
const GUARD_GOALS: usize = 4_000;

/// A proof, with where it lies in the tree.
pub struct TreeProof {
    pub proof: Proof,
    pub ors: OrSet,
    pub outline: Outline,
}

/// The paper's *rewriting subtree*, which keeps one or-node of each goal, breadth first.
struct Subtree {
    skeleton: Skeleton,
    /// The goal at each node.
    goals: Vec<GoalSlot>,
    terms: Vec<Term>,
    ors: OrSet,
    outline: Outline,
}

/// How a subtree goes on from a goal.
enum Pick {
    Or(OrId),
    Refer(GoalId),
    Nothing,
}

impl Subtree {
    /// Follows picks down from some goals, unless that takes in more than `most`.
    fn new(
        store: &Store,
        roots: &[GoalId],
        most: usize,
        pick: impl Fn(GoalId) -> Pick,
    ) -> Option<Self> {
        let mut skeleton = Skeleton { roots: roots.len() as u32, moves: Vec::new() };
        let mut goals: Vec<_> = roots.iter().map(|root| root.slot).collect();
        let (mut terms, mut loops) = (Vec::new(), Vec::new());
        let (mut ors, mut outline) = (OrSet::default(), Outline::default());
        while let Some(goal) = goals.get(terms.len()).map(|&slot| store.nodes.goal_in(slot)) {
            let (node, before) = (NodeId(terms.len() as u32), goals.len());
            let (or, step) = match pick(goal) {
                Pick::Or(or) => {
                    store.child_slots(or).for_each(|child| goals.push(child));
                    ors.insert(or);
                    (Some(store.number(or)), Step::Apply(store.rule(or)))
                }
                Pick::Refer(ancestor) => {
                    loops.push((node, ancestor.slot));
                    (None, Step::Stop)
                }
                Pick::Nothing => (None, Step::Stop),
            };
            terms.push(store.term(goal));
            outline.push(or);
            skeleton.moves.push(Move { node, step, children: (goals.len() - before) as u32 });
            if goals.len() > most {
                return None;
            }
        }
        let targets: FxHashSet<_> = loops.iter().map(|&(_, ancestor)| ancestor).collect();
        let numbered = goals.iter().zip((0..).map(NodeId)).take_while(|_| !targets.is_empty());
        let nodes: FxHashMap<_, _> = numbered.filter(|(goal, _)| targets.contains(goal)).collect();
        for (node, ancestor) in loops {
            // A loop out of the subtree adds nothing to it.
            if let Some(&target) = nodes.get(&ancestor) {
                skeleton.moves[node.index()].step = Step::Refer(target);
            }
        }
        Some(Self { skeleton, goals, terms, ors, outline })
    }

    /// A proof of the query through some chosen or-nodes, and otherwise the first proved ones.
    fn proving(store: &Store, chosen: &FxHashMap<GoalId, OrId>) -> Option<Self> {
        Self::new(store, &store.roots, usize::MAX, |goal| {
            chosen.get(&goal).map_or_else(|| first_pick(store, goal), |&or| Pick::Or(or))
        })
    }

    fn unguarded_loops(&self, store: &mut Store) -> Vec<NodeId> {
        let (program, heap) = store.resolver.program_and_heap();
        unguarded_loops(program, heap, &self.skeleton, &self.terms)
    }

    /// Another proved or-node of one of its goals, the lowest first.
    fn untried(&self, store: &Store, tried: &mut FxHashSet<OrId>) -> Option<OrId> {
        let goals = self.goals.iter().rev().map(|&goal| store.nodes.goal_in(goal));
        let ors = || goals.clone().flat_map(|goal| store.or_nodes(goal));
        tried.extend(ors().filter(|or| self.ors.contains(or)));
        ors().find(|&or| store.or_is_proved(or) && tried.insert(or))
    }
}

/// The first way in which a goal is proved, without loops if there is one.
#[inline(always)]
fn first_pick(store: &Store, goal: GoalId) -> Pick {
    let or = if store.is_proved_inductively(goal) {
        first_inductive_or(store, goal)
    } else if let Some(closed) = store.closed(goal) {
        return Pick::Refer(closed.target);
    } else if let Some(secured) = store.citations.secured(goal, store.now()) {
        secured.through
    } else {
        store.or_nodes(goal).find(|&or| store.or_is_proved(or))
    };
    or.map_or(Pick::Nothing, Pick::Or)
}

/// The goal is proved without loops, so its last or-node is if no other is.
#[inline]
fn first_inductive_or(store: &Store, goal: GoalId) -> Option<OrId> {
    let first = match store.use_at_the_tip(goal) {
        Some(used) => store.nodes.next_or(used),
        None => store.nodes.first_or(goal),
    };
    let is_inductive = |or| {
        store.phase(or) == Phase::Clause
            && store.children(or).all(|child| store.is_proved_inductively(child))
    };
    let mut or = first?;
    while let Some(next) = store.nodes.next_or(or).filter(|_| !is_inductive(or)) {
        or = next;
    }
    Some(or)
}

/// The best proof of the query that is found in the tree in view. It is not yet checked.
pub(super) fn proof(store: &mut Store) -> Option<TreeProof> {
    let Subtree { skeleton, terms, ors, outline, .. } = best_subtree(store)?;
    Some(TreeProof { proof: Proof::new(skeleton, terms, None), ors, outline })
}

/// The goal at each node of that proof.
pub(super) fn proof_goals(store: &mut Store) -> Vec<GoalId> {
    let goals = best_subtree(store).map(|best| best.goals).unwrap_or_default();
    goals.into_iter().map(|goal| store.nodes.goal_in(goal)).collect()
}

fn best_subtree(store: &mut Store) -> Option<Subtree> {
    if !store.is_proved() {
        return None;
    } else if store.has_citations() {
        return Some(proof_with_citations(store));
    }
    let mut chosen = FxHashMap::default();
    let mut best = Subtree::proving(store, &chosen)?;
    if !store.loops.is_empty()
        && best.skeleton.has_references()
        && best.untried(store, &mut FxHashSet::default()).is_some()
    {
        let mut unguarded = best.unguarded_loops(store).len();
        let (mut tried, mut visited) = (FxHashSet::default(), 0);
        while unguarded > 0
            && visited < IMPROVING
            && let Some(or) = best.untried(store, &mut tried)
        {
            let mut choice = chosen.clone();
            choice.insert(store.goal_of(or), or);
            let other = Subtree::proving(store, &choice)?;
            let count = other.unguarded_loops(store).len();
            visited += other.goals.len() + best.goals.len();
            if count <= unguarded {
                (best, chosen, unguarded) = (other, choice, count);
            }
        }
    }
    Some(best)
}

/// A target may lie outside the subtree that proves the query. Its proof then takes the place of
/// the first goal that refers to it.
fn proof_with_citations(store: &Store) -> Subtree {
    let mut skeleton = Skeleton { roots: store.roots.len() as u32, moves: Vec::new() };
    let (mut goals, mut nodes) = (store.roots.clone(), FxHashMap::default());
    let mut pending: VecDeque<_> = (0..skeleton.roots).map(NodeId).collect();
    // These wait until every goal that has a place of its own has got it.
    let mut referring = VecDeque::new();
    while let Some(node) = pending.pop_front().or_else(|| referring.pop_front()) {
        let (goal, before) = (goals[node.index()], goals.len() as u32);
        let home = *nodes.entry(goal).or_insert(node);
        let step = match first_pick(store, goal) {
            _ if home != node => Step::Refer(home),
            Pick::Or(or) => {
                goals.extend(store.children(or));
                Step::Apply(store.rule(or))
            }
            Pick::Refer(target) => {
                goals[node.index()] = target;
                referring.push_back(node);
                continue;
            }
            Pick::Nothing => Step::Stop,
        };
        pending.extend((before..goals.len() as u32).map(NodeId));
        skeleton.moves.push(Move { node, step, children: goals.len() as u32 - before });
    }
    let (mut order, mut ors, mut outline) =
        (OutlineOrder::new(store), OrSet::default(), Outline::default());
    while let Some(goal) = order.pop() {
        let or = if let Pick::Or(or) = first_pick(store, goal) { Some(or) } else { None };
        order.follow(store, goal, or);
        or.into_iter().for_each(|or| ors.insert(or));
        outline.push(or.map(|or| store.number(or)));
    }
    let terms = goals.iter().map(|&goal| store.term(goal)).collect();
    Subtree { skeleton, goals: goals.iter().map(|goal| goal.slot).collect(), terms, ors, outline }
}

/// Whether a loop is guarded by the proof as far as it goes, or `None` if that is too large.
pub(super) fn loop_is_guarded(store: &mut Store, goal: GoalId, ancestor: GoalId) -> Option<bool> {
    let distance = (store.depth(goal) - store.depth(ancestor)) as usize;
    if distance > GUARD_GOALS {
        return None;
    }
    let upwards = store.lineage(goal).take(distance).filter_map(|goal| store.parent_or(goal));
    let way: FxHashMap<_, _> = upwards.map(|or| (store.goal_of(or), or)).collect();
    let subtree = Subtree::new(store, &[ancestor], GUARD_GOALS, |at| match way.get(&at) {
        Some(&or) => Pick::Or(or),
        None if at == goal => Pick::Refer(ancestor),
        None => first_pick(store, at),
    })?;
    Some(subtree.unguarded_loops(store).iter().all(|node| subtree.goals[node.index()] != goal.slot))
}
