//! The shape of the tree: which goals and or-nodes there are, and how they hang together.
//!
//! It knows nothing of time. The goals of a body have consecutive slots.

use std::iter::successors;

use super::arena::Arena;
use super::bodies::{Bodies, BodyIndex};
use super::ids::{GoalId, GoalSlot, GoalSlots, Node, OrId, OrSlot};
use super::links::Links;
use super::sites::{Site, SiteId, Sites, component_of};
use crate::evidence::{PackedRule, Rule};
use crate::program::{Callee, Program};
use crate::term::{Heap, Term};

/// Packed, so that the slot map's generation fits in what would be padding.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Goal {
    term: Term,
    site: SiteId,
    parent: Option<OrSlot>,
    first_or: Option<OrSlot>,
}

/// One that is closed from the start is not stored.
#[derive(Clone)]
struct OrNode {
    rule: PackedRule,
    goal: GoalSlot,
    body: Option<BodyIndex>,
}

#[derive(Clone, Default)]
pub struct Nodes {
    goals: Arena<Goal>,
    ors: Arena<OrNode>,
    links: Links,
    bodies: Bodies,
    sites: Sites,
}

impl Nodes {
    /// The slots that the next goal and the next or-node get.
    #[inline]
    pub fn next_slots(&self) -> (GoalSlot, OrSlot) {
        (GoalSlot::new(self.goals.len()), OrSlot::new(self.ors.len()))
    }

    #[inline]
    pub fn goal_in(&self, slot: GoalSlot) -> GoalId {
        GoalId { slot, generation: self.goals.generation(slot.index()) }
    }

    #[inline]
    pub fn or_in(&self, slot: OrSlot) -> OrId {
        OrId { slot, generation: self.ors.generation(slot.index()) }
    }

    #[inline]
    pub fn goals_in(&self, slots: GoalSlots) -> impl ExactSizeIterator<Item = GoalId> {
        slots.map(|slot| self.goal_in(slot))
    }

    /// The goals from a slot on, oldest first.
    pub fn goals_from(&self, slot: GoalSlot) -> impl Iterator<Item = GoalId> {
        self.goals_in(slot.up_to(self.next_slots().0))
    }

    pub fn contains(&self, node: Node) -> bool {
        match node {
            Node::Goal(id) => self.goals.has(id.index(), id.generation),
            Node::Or(id) => self.ors.has(id.index(), id.generation),
        }
    }

    #[inline]
    fn goal(&self, goal: GoalId) -> &Goal {
        self.goals.get(goal.index(), goal.generation)
    }

    #[inline]
    fn or(&self, or: OrId) -> &OrNode {
        self.ors.get(or.index(), or.generation)
    }

    #[inline]
    fn or_mut(&mut self, or: OrId) -> &mut OrNode {
        self.ors.get_mut(or.index(), or.generation)
    }

    #[inline]
    fn body_around(&self, goal: GoalId) -> BodyIndex {
        self.parent_or(goal).and_then(|or| self.or(or).body).unwrap_or(BodyIndex::QUERY)
    }

    #[inline]
    pub fn term(&self, goal: GoalId) -> Term {
        self.goal(goal).term
    }

    #[inline]
    pub fn callee(&self, goal: GoalId) -> Callee {
        self.sites.get(self.goal(goal).site).callee
    }

    /// Its place in the body or the query.
    #[inline]
    pub fn position(&self, goal: GoalId) -> u32 {
        (goal.index() - self.bodies[self.body_around(goal)].first.index()) as u32
    }

    #[inline]
    pub fn depth(&self, goal: GoalId) -> u32 {
        self.bodies[self.body_around(goal)].depth
    }

    /// How many ancestors are not built in. [`Nodes::start_counting_calls`] must have come first.
    pub fn calls_above(&self, goal: GoalId) -> u32 {
        self.bodies.calls(self.body_around(goal))
    }

    pub fn start_counting_calls(&mut self) {
        self.bodies.start_counting_calls();
        for body in self.bodies.under_or_nodes() {
            if let Some(parent) = self.parent(self.goal_in(self.bodies[body].first)) {
                self.bodies.count_calls(self.body_around(parent), self.callee(parent));
            }
        }
    }

    pub fn cycle_top(&self, goal: GoalId) -> u32 {
        self.bodies[self.body_around(goal)].cycle_top_of(self.sites.get(self.goal(goal).site))
    }

    #[inline]
    pub fn parent_or(&self, goal: GoalId) -> Option<OrId> {
        self.goal(goal).parent.map(|slot| self.or_in(slot))
    }

    #[inline]
    pub fn parent(&self, goal: GoalId) -> Option<GoalId> {
        self.parent_or(goal).map(|or| self.goal_of(or))
    }

    pub fn next_goal(&self, goal: GoalId) -> Option<GoalId> {
        let next = self.goals_from(GoalSlot::new(goal.index() + 1)).next();
        next.filter(|&next| self.parent_or(next) == self.parent_or(goal))
    }

    #[inline]
    pub fn first_or(&self, goal: GoalId) -> Option<OrId> {
        self.goal(goal).first_or.map(|slot| self.or_in(slot))
    }

    #[inline]
    pub fn ors(&self, goal: GoalId) -> impl Iterator<Item = OrId> {
        successors(self.first_or(goal), |&or| self.next_or(or))
    }

    #[inline]
    pub fn rule(&self, or: OrId) -> Rule {
        self.or(or).rule.into()
    }

    #[inline]
    pub fn goal_of(&self, or: OrId) -> GoalId {
        self.goal_in(self.or(or).goal)
    }

    #[inline]
    pub fn next_or(&self, or: OrId) -> Option<OrId> {
        self.links.next(or.slot).map(|slot| self.or_in(slot))
    }

    #[inline]
    pub fn body_slots(&self, or: OrId) -> GoalSlots {
        let Some(body) = self.or(or).body else { return GoalSlots::NONE };
        self.bodies[body].first.up_to(self.bodies.end_of(body).unwrap_or(self.next_slots().0))
    }

    #[inline]
    pub fn body(&self, or: OrId) -> impl ExactSizeIterator<Item = GoalId> {
        self.goals_in(self.body_slots(or))
    }

    #[inline]
    pub fn lineage(&self, goal: GoalId) -> impl Iterator<Item = GoalId> {
        successors(Some(goal), |&goal| self.parent(goal))
    }

    pub fn ancestor_at(&self, mut goal: GoalId, depth: u32) -> GoalId {
        while self.depth(goal) > depth {
            let body = self.bodies.jump_below(self.body_around(goal), depth);
            let Some(parent) = self.parent(self.goal_in(self.bodies[body].first)) else { break };
            goal = parent;
        }
        goal
    }

    /// Adds the goals of an or-node's body, or of the query.
    pub fn add_goals(&mut self, program: &Program, heap: &Heap, or: Option<OrId>, terms: &[Term]) {
        if terms.is_empty() {
            return;
        }
        let first = self.next_slots().0;
        if let Some(or) = or {
            debug_assert!(self.or(or).body.is_none());
            let parent = self.goal_of(or);
            let (above, site) = (self.body_around(parent), self.sites.get(self.goal(parent).site));
            self.or_mut(or).body = Some(self.bodies.add(first, above, site));
        }
        let parent = or.map(|or| or.slot);
        let new = |term, site| Goal { term: heap.deref(term), site, parent, first_or: None };
        if let Some(Rule::Clause(clause)) = or.map(|or| self.rule(or)) {
            for (&term, site) in
                terms.iter().zip(self.sites.of_clause(program, heap, clause, terms))
            {
                self.goals.push(new(term, site));
            }
            return;
        }
        let mut caller = None;
        for &term in terms {
            let site = Site::new(program, heap, term, || {
                *caller.get_or_insert_with(|| {
                    let mut above = self.lineage(self.goal_of(or?));
                    above.find_map(|goal| component_of(program, self.callee(goal)))
                })
            });
            self.goals.push(new(term, self.sites.of_other(heap, term, site)));
        }
    }

    #[inline]
    fn link_after(&mut self, goal: GoalId, previous: Option<OrId>, next: Option<OrSlot>) {
        match previous {
            Some(previous) => self.links.set_next(previous.slot, next),
            None => self.goals.get_mut(goal.index(), goal.generation).first_or = next,
        }
    }

    /// Adds an or-node after another of its goal's, or before them all.
    #[inline(always)]
    pub fn add_or(&mut self, goal: GoalId, rule: Rule, previous: Option<OrId>) -> OrId {
        let slot = self.next_slots().1;
        let next = previous.map_or_else(|| self.goal(goal).first_or, |it| self.links.next(it.slot));
        self.link_after(goal, previous, Some(slot));
        self.ors.push(OrNode { rule: rule.into(), goal: goal.slot, body: None });
        self.links.add_or();
        if next.is_some() {
            self.links.set_next(slot, next);
        }
        self.or_in(slot)
    }

    /// Unlinks a goal's or-nodes from a slot on, which are about to be dropped.
    pub fn unlink_ors(&mut self, goal: GoalId, from: OrSlot) {
        let (mut kept, mut next) = (None, self.first_or(goal));
        while let Some(or) = next {
            next = self.next_or(or);
            if or.slot < from {
                kept = Some(or);
            } else {
                self.link_after(goal, kept, next.map(|or| or.slot));
            }
        }
    }

    pub fn unlink_body(&mut self, or: OrId) {
        self.or_mut(or).body = None;
    }

    /// Drops the nodes from two slots on. No older node may still link to them.
    pub fn truncate(&mut self, goals: GoalSlot, ors: OrSlot) {
        self.goals.truncate(goals.index());
        self.ors.truncate(ors.index());
        self.links.truncate(ors);
        self.bodies.truncate(goals);
    }
}
