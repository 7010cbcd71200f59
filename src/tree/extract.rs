//! Taking the best proof out of the tree.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{GoalId, OrId, Phase, Tree};
use crate::evidence::{Move, NodeId, Proof, Skeleton, Step};
use crate::logic::guard::unguarded_loops;
use crate::term::Term;

/// Goals to visit in all while trying other or-nodes for a proof whose loops are guarded.
const IMPROVING: usize = 200_000;

/// A proof, with where it lies in the tree.
pub struct TreeProof {
    pub proof: Proof,
    /// The or-node at each of the proof's nodes, or `None` at a loop.
    pub ors: Vec<Option<OrId>>,
}

/// Part of the tree as a skeleton, breadth first.
pub(super) struct Walk {
    pub skeleton: Skeleton,
    pub goals: Vec<GoalId>,
    ors: Vec<Option<OrId>>,
}

/// How a walk goes on from a goal.
pub(super) enum Pick {
    Or(OrId),
    Loop(GoalId),
    Nothing,
}

impl Tree {
    /// Follows picks down from some goals, unless that takes in more than `most`.
    pub(super) fn walk(
        &self,
        roots: &[GoalId],
        most: usize,
        mut pick: impl FnMut(GoalId) -> Pick,
    ) -> Option<Walk> {
        let skeleton = Skeleton { roots: roots.len() as u32, moves: Vec::new() };
        let mut walk = Walk { skeleton, goals: roots.to_vec(), ors: Vec::new() };
        let mut loops = Vec::new();
        while let Some(&goal) = walk.goals.get(walk.ors.len()) {
            let (node, before) = (NodeId(walk.ors.len() as u32), walk.goals.len());
            let (or, step) = match pick(goal) {
                Pick::Or(or) => (Some(or), Step::Apply(self.rule(or))),
                Pick::Loop(ancestor) => {
                    loops.push((node, ancestor));
                    (None, Step::Stop)
                }
                Pick::Nothing => (None, Step::Stop),
            };
            walk.goals.extend(or.into_iter().flat_map(|or| self.children(or)));
            walk.ors.push(or);
            walk.skeleton.moves.push(Move {
                node,
                step,
                children: (walk.goals.len() - before) as u32,
            });
            if walk.goals.len() > most {
                return None;
            }
        }
        let targets: FxHashSet<_> = loops.iter().map(|&(_, ancestor)| ancestor).collect();
        let nodes: FxHashMap<_, _> = walk
            .goals
            .iter()
            .zip((0..).map(NodeId))
            .filter(|(goal, _)| targets.contains(goal))
            .collect();
        for (node, ancestor) in loops {
            // A loop out of the part that was walked adds nothing to it.
            if let Some(&target) = nodes.get(&ancestor) {
                walk.skeleton.moves[node.index()].step = Step::Refer(target);
            }
        }
        Some(walk)
    }

    fn is_inductive(&self, goal: GoalId) -> bool {
        self.goals[goal].inductive <= self.now()
    }

    /// The first way in which a goal is proved, without loops if there is one.
    pub(super) fn first_pick(&self, goal: GoalId) -> Pick {
        let or = if self.is_inductive(goal) {
            let is_inductive = |&or: &OrId| {
                self.phase(or) == Phase::Clause
                    && self.children(or).all(|child| self.is_inductive(child))
            };
            self.stored_ors(goal).find(is_inductive)
        } else if let Some((ancestor, _)) = self.looped(goal) {
            return Pick::Loop(ancestor);
        } else {
            self.or_nodes(goal).find(|&or| self.or_is_proved(or))
        };
        or.map_or(Pick::Nothing, Pick::Or)
    }

    /// The closed goals of a walk whose loops are not guarded.
    pub(super) fn unguarded_loops(&mut self, walk: &Walk) -> Vec<NodeId> {
        let goals = self.terms(walk);
        unguarded_loops(&self.program, &mut self.heap, &walk.skeleton, &goals)
    }

    fn terms(&self, walk: &Walk) -> Vec<Term> {
        walk.goals.iter().map(|&goal| self.term(goal)).collect()
    }

    pub fn is_proved(&self) -> bool {
        self.roots.iter().all(|&root| self.proved_at(root).is_some())
    }

    /// The best proof of the query that is found in the tree in view. It is not yet checked.
    pub fn proof(&mut self) -> Option<TreeProof> {
        if !self.is_proved() {
            return None;
        }
        let mut chosen = FxHashMap::default();
        let mut best = self.walk_with(&chosen)?;
        if best.skeleton.has_references()
            && self.untried(&best, &mut FxHashSet::default()).is_some()
        {
            let mut unguarded = self.unguarded_loops(&best).len();
            let (mut tried, mut visited) = (FxHashSet::default(), 0);
            while unguarded > 0
                && visited < IMPROVING
                && let Some(or) = self.untried(&best, &mut tried)
            {
                let mut choice = chosen.clone();
                choice.insert(self.goal_of(or), or);
                let other = self.walk_with(&choice)?;
                let count = self.unguarded_loops(&other).len();
                visited += other.goals.len() + best.goals.len();
                if count <= unguarded {
                    (best, chosen, unguarded) = (other, choice, count);
                }
            }
        }
        let goals = self.terms(&best);
        Some(TreeProof { proof: Proof::new(best.skeleton, goals, None), ors: best.ors })
    }

    fn walk_with(&self, chosen: &FxHashMap<GoalId, OrId>) -> Option<Walk> {
        self.walk(&self.roots, usize::MAX, |goal| {
            chosen.get(&goal).map_or_else(|| self.first_pick(goal), |&or| Pick::Or(or))
        })
    }

    /// Another proved or-node of one of a proof's goals, the lowest first.
    fn untried(&self, walk: &Walk, tried: &mut FxHashSet<OrId>) -> Option<OrId> {
        tried.extend(walk.ors.iter().flatten());
        let mut ors = walk.goals.iter().rev().flat_map(|&goal| self.or_nodes(goal));
        ors.find(|&or| self.or_is_proved(or) && tried.insert(or))
    }

    /// Explores along the or-node numbers of a proof, in the order of [`TreeProof::ors`].
    pub fn explore_along(&mut self, outline: &[Option<u32>]) {
        let mut goals = self.roots.clone();
        for (at, number) in outline.iter().enumerate() {
            let Some(&goal) = goals.get(at) else { return };
            if let Some(number) = number {
                let Ok(or) = self.find_or(goal, *number) else { return };
                goals.extend(self.children(or));
            }
        }
    }
}
