//! Handing the tree in view to a search, so that what it finds can be replayed here.

use rustc_hash::FxHashMap;

use super::parts::ids::{GoalId, OrId};
use super::parts::resolver::Call;
use super::store::Store;
use crate::engine::search::{Plan, Prefix, PrefixGoal, PrefixId};
use crate::term::{Symbol, Term};

/// What a search must respect: every or-node with a step below it, and every loop and citation.
/// With `only`, it solves that goal alone, among its ancestors.
pub(super) fn fixed_prefix(store: &Store, only: Option<GoalId>) -> Prefix {
    let way = only.into_iter().flat_map(|goal| store.lineage(goal));
    let way: FxHashMap<GoalId, OrId> =
        way.filter_map(|goal| store.parent_or(goal)).map(|or| (store.goal_of(or), or)).collect();
    let targets: rustc_hash::FxHashSet<_> =
        store.loops.iter().map(|(_, closed)| closed.target).collect();
    let mut ids = FxHashMap::default();
    let mut prefix = Prefix { goals: Vec::new(), roots: store.roots.len() as u32 };
    // Each goal, with whether it is inside the part to be solved.
    let mut queue: Vec<_> = store.roots.iter().map(|&root| (root, only.is_none())).collect();
    while let Some(&(goal, inside)) = queue.get(prefix.goals.len()) {
        if targets.contains(&goal) {
            ids.insert(goal, PrefixId(prefix.goals.len() as u32));
        }
        let inside = inside || only == Some(goal);
        let is_lost = store.cited(goal).is_some() && store.failed_at(goal).is_some();
        let (plan, ors) = match (way.get(&goal), store.looped(goal)) {
            (Some(&or), _) => (Plan::Through(store.rule(or)), vec![or]),
            _ if !inside => (Plan::Skip, Vec::new()),
            (_, Some(ancestor)) => (Plan::Looped(ids[&ancestor]), Vec::new()),
            _ if let Some(or) = store.used(goal) => (Plan::Through(store.rule(or)), vec![or]),
            // Its target may lie off the search's way, so it is taken on trust.
            _ if store.cited(goal).is_some() && !is_lost => {
                (Plan::Looped(PrefixId(prefix.goals.len() as u32)), Vec::new())
            }
            _ => (
                Plan::Free,
                store
                    .or_nodes(goal)
                    .filter(|&or| store.children(or).any(|child| store.is_named(child)))
                    .collect(),
            ),
        };
        let mut bodies = Vec::new();
        for or in ors {
            let start = queue.len() as u32;
            queue.extend(store.children(or).map(|child| (child, inside)));
            bodies.push((store.rule(or), start..queue.len() as u32));
        }
        let Call { term, callee } = match is_lost {
            true => store.resolver.call(Term::atom(Symbol::new("fail"))),
            false => store.call(goal),
        };
        prefix.goals.push(PrefixGoal { term, callee, plan, bodies });
    }
    prefix
}
