//! Handing the tree in view to a search, so that what it finds can be replayed here.

use rustc_hash::FxHashMap;

use super::{GoalId, OrId, Tree};
use crate::engine::search::{Plan, Prefix, PrefixGoal, PrefixId};

impl Tree {
    /// What a search must respect: every or-node with a step below it, and every loop.
    /// With `only`, it solves that goal alone, among its ancestors.
    pub fn seed(&self, only: Option<GoalId>) -> Prefix {
        let way = only.into_iter().flat_map(|goal| self.lineage(goal));
        let way: FxHashMap<GoalId, OrId> =
            way.filter_map(|goal| self.parent_or(goal)).map(|or| (self.goal_of(or), or)).collect();
        let targets: rustc_hash::FxHashSet<_> =
            self.loops.values().map(|closed| closed.ancestor).collect();
        let mut ids = FxHashMap::default();
        let mut seed = Prefix { goals: Vec::new(), roots: self.roots.len() as u32 };
        // Each goal, with whether it is inside the part to be solved.
        let mut queue: Vec<_> = self.roots.iter().map(|&root| (root, only.is_none())).collect();
        while let Some(&(goal, inside)) = queue.get(seed.goals.len()) {
            if targets.contains(&goal) {
                ids.insert(goal, PrefixId(seed.goals.len() as u32));
            }
            let inside = inside || only == Some(goal);
            let (plan, ors) = match (way.get(&goal), self.looped(goal)) {
                (Some(&or), _) => (Plan::Through(self.rule(or)), vec![or]),
                _ if !inside => (Plan::Skip, Vec::new()),
                (_, Some((ancestor, _))) => (Plan::Looped(ids[&ancestor]), Vec::new()),
                _ => (
                    Plan::Free,
                    self.or_nodes(goal)
                        .filter(|&or| self.children(or).any(|child| self.is_named(child)))
                        .collect(),
                ),
            };
            let mut bodies = Vec::new();
            for or in ors {
                let start = queue.len() as u32;
                queue.extend(self.children(or).map(|child| (child, inside)));
                bodies.push((self.rule(or), start..queue.len() as u32));
            }
            seed.goals.push(PrefixGoal {
                term: self.term(goal),
                callee: self.callee(goal),
                plan,
                bodies,
            });
        }
        seed
    }
}
