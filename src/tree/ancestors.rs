//! Which ancestors a goal can be closed against.

use super::budget::Effort;
use super::cite::{NoCitation, check_closing};
use super::parts::ids::{GoalId, GoalSlot};
use super::store::Store;
use crate::logic::ancestors::LoopKey;
use crate::logic::loops::is_inductive;
use crate::program::{Callee, Marked};
use crate::term::Occurs;

/// Up to this many ancestors are simply walked.
const NEAR: u32 = 32;

/// Why no loop closes a goal.
#[derive(Clone, Copy, Debug)]
pub enum NoLoop {
    Inductive,
    AlreadyClosed,
    /// No ancestor has the same predicate.
    NoAncestor,
    /// This inductive goal lies on the way up.
    Through(GoalId),
    /// None unifies. This is the nearest.
    Clash(GoalId),
    /// The citations in the tree stand in the way.
    Citations(NoCitation),
    /// There was too much to look at.
    Unsure,
}

impl NoLoop {
    pub fn is_unsure(self) -> bool {
        matches!(self, Self::Unsure)
    }
}

/// Which ancestors the cycle rule lets a loop from a goal reach.
#[derive(Clone, Copy)]
struct Allowed {
    /// Those from this depth down, since no inductive goal lies on the way.
    from: u32,
    /// The inductive goal that keeps a loop from going higher.
    obstacle: Option<GoalId>,
    /// Those at this depth and above, since a recurrent goal is there.
    recurrent: Option<u32>,
    /// Whether the budget sufficed to look at them all.
    is_sure: bool,
}

impl Allowed {
    /// Looks no higher than the depth `top`.
    fn new(store: &Store, goal: GoalId, top: u32, budget: u64) -> Self {
        let mut allowed = Self { from: top, obstacle: None, recurrent: None, is_sure: true };
        if top >= store.run_start(goal) && store.uniform_marking(goal) == Some(true) {
            return allowed;
        }
        let epoch = store.markings.at(store.now());
        let may_recur = store.component(goal).is_some_and(|it| epoch.has_recurrent(it));
        let way = store.lineage(goal).take_while(|&above| store.depth(above) >= top);
        for (above, walked) in way.zip(0..) {
            let depth = store.depth(above);
            if store.marked(above) == Marked::Recurrent {
                allowed.recurrent = Some(depth);
                break;
            } else if allowed.obstacle.is_none()
                && is_inductive(&epoch.marking, store.callee(above))
            {
                (allowed.from, allowed.obstacle) = (depth + 1, Some(above));
                if !may_recur {
                    break;
                }
            } else if walked > budget {
                (allowed.from, allowed.is_sure) = (allowed.from.max(depth), false);
                break;
            }
        }
        allowed
    }

    fn reaches(self, depth: u32) -> bool {
        depth >= self.from || self.recurrent.is_some_and(|recurrent| depth <= recurrent)
    }

    fn why_not(self, goal: GoalId) -> NoLoop {
        self.obstacle.filter(|&it| it != goal).map_or(NoLoop::Inductive, NoLoop::Through)
    }
}

/// Whether a loop can close a goal against one of its ancestors.
pub(super) fn check_loop(store: &mut Store, goal: GoalId, ancestor: GoalId) -> Result<(), NoLoop> {
    let (below, above) = (store.term(goal), store.term(ancestor));
    if store.closed(goal).is_some() {
        return Err(NoLoop::AlreadyClosed);
    } else if !store.may_loop(store.callee(goal)) {
        return Err(NoLoop::Inductive);
    }
    let allowed = Allowed::new(store, goal, store.depth(ancestor), u64::MAX);
    if !allowed.reaches(store.depth(ancestor)) {
        Err(allowed.why_not(goal))
    } else if !store.resolver.heap_mut().unifiable(below, above, Occurs::Allow) {
        Err(NoLoop::Clash(ancestor))
    } else {
        suits_citations(store, goal, ancestor)
    }
}

fn suits_citations(store: &Store, goal: GoalId, ancestor: GoalId) -> Result<(), NoLoop> {
    match store.has_citations() {
        true => check_closing(store, goal, ancestor).map_err(NoLoop::Citations),
        false => Ok(()),
    }
}

pub(super) fn cannot_loop(store: &mut Store, goal: GoalId, effort: Effort) -> bool {
    loop_targets(store, goal, 1, effort).is_err_and(|why| !why.is_unsure())
}

/// Up to `wanted` ancestors that a loop could close the goal against, nearest first.
pub(super) fn loop_targets(
    store: &mut Store,
    goal: GoalId,
    wanted: usize,
    effort: Effort,
) -> Result<Vec<GoalId>, NoLoop> {
    if !store.may_loop(store.callee(goal)) {
        return Err(NoLoop::Inductive);
    } else if store.closed(goal).is_some() {
        return Err(NoLoop::AlreadyClosed);
    }
    // Ancestors with the same predicate are all in the goal's own cycle of calls.
    let (budget, cycle_top) = (effort.budget(), store.run_start(goal));
    let allowed = Allowed::new(store, goal, cycle_top, budget);
    let (top, mut sure) = (allowed.recurrent.map_or(allowed.from, |_| cycle_top), allowed.is_sure);
    let mut indexed = indexed_ancestors(store, goal, top, budget).map(Vec::into_iter);
    let (mut found, mut last, limit) = (Vec::new(), goal, store.heap().work() + budget);
    let mut refusal = None;
    while found.len() < wanted {
        let next = match &mut indexed {
            Some(candidates) => candidates.next(),
            None => store.parent(last).filter(|&parent| store.depth(parent) >= top),
        };
        let Some(ancestor) = next else { break };
        last = ancestor;
        let is_reached = allowed.reaches(store.depth(ancestor));
        let (below, above) = (store.term(goal), store.term(ancestor));
        let heap = store.resolver.heap_mut();
        heap.add_work(1);
        if !is_reached {
            continue;
        }
        match heap.unifiable_before(below, above, Occurs::Allow, limit) {
            Some(false) if !store.is_stopped() => {}
            Some(true) if !store.is_stopped() => match suits_citations(store, goal, ancestor) {
                Ok(()) => found.push(ancestor),
                Err(why) => refusal = refusal.or(Some(why)),
            },
            _ => {
                sure = false;
                break;
            }
        }
    }
    if !found.is_empty() {
        return Ok(found);
    } else if let Some(why) = refusal.filter(|_| sure) {
        return Err(why);
    } else if !sure {
        return Err(NoLoop::Unsure);
    }
    let near = store.lineage(goal).skip(1).take(budget as usize);
    let like = near
        .take_while(|&ancestor| store.depth(ancestor) >= cycle_top)
        .find(|&ancestor| store.callee(ancestor) == store.callee(goal));
    Err(match like {
        Some(like) if allowed.reaches(store.depth(like)) => NoLoop::Clash(like),
        None if store.is_coinductive(goal) => NoLoop::NoAncestor,
        _ => allowed.why_not(goal),
    })
}

/// The ancestors that the index cannot rule out, if that is the quicker way to find them.
fn indexed_ancestors(store: &Store, goal: GoalId, top: u32, budget: u64) -> Option<Vec<GoalId>> {
    let Callee::Defined(pred) = store.callee(goal) else { return None };
    let distance = store.depth(goal).checked_sub(top).filter(|&distance| distance > NEAR)?;
    let most = (budget / 16).min(u64::from(distance) / 4) as usize;
    let candidates = store.loops.index()?.candidates(store.heap(), pred, store.term(goal))?;
    let bodies: Vec<_> = candidates.take(most + 1).collect();
    let on_the_way = |body| {
        let or = store.parent_or(store.nodes.goal_in(body))?;
        let depth = store.depth(store.goal_of(or));
        let leads_here = (top..store.depth(goal)).contains(&depth)
            && store.parent_or(store.ancestor_at(goal, depth + 1)) == Some(or);
        leads_here.then(|| store.goal_of(or))
    };
    (bodies.len() <= most).then(|| bodies.into_iter().filter_map(on_the_way).collect())
}

/// Files the parent of a body's first goal, if it could ever be the ancestor in a loop.
#[inline]
pub(super) fn index_body(store: &mut Store, first: GoalSlot) {
    if store.loops.index().is_some() {
        file_parent(store, store.nodes.goal_in(first));
    }
}

fn file_parent(store: &mut Store, first: GoalId) {
    let Some(parent) = store.parent(first) else { return };
    if let Callee::Defined(pred) = store.callee(parent)
        && store.is_recursive(parent)
    {
        // Goals that look for a loop have had no step yet, so they resemble the parent before its.
        let born = store.born(first);
        let time = if store.goal_of_step(born) == Some(parent) { born.previous() } else { born };
        let key = store.at(time, |store| LoopKey::new(store.heap(), pred, store.term(parent)));
        store.loops.file(key, first.slot);
    }
}

/// Builds the index of ancestors, once a predicate is coinductive.
pub(super) fn index_if_needed(store: &mut Store) {
    if store.loops.index().is_some() || store.marking().is_empty() {
        return;
    }
    store.nodes.start_counting_calls();
    store.loops.start_index();
    for slot in (0..store.nodes.next_slots().0.index()).map(GoalSlot::new) {
        let goal = store.nodes.goal_in(slot);
        if store.nodes.position(goal) == 0 {
            file_parent(store, goal);
        }
    }
}
