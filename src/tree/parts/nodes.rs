//! The shape of the tree: which goals and or-nodes there are, and how they hang together.
//!
//! It knows nothing of time. The goals of a body have consecutive slots.

use std::iter::successors;

use super::arena::Arena;
use super::ids::{GoalId, GoalKey, GoalSlot, Node, OrId, OrKey, OrSlot};
use crate::evidence::Rule;
use crate::program::{Callee, Component, Program};
use crate::term::{Heap, Term};

/// How many goals are above a goal.
#[derive(Clone, Copy, Default)]
struct Depth(u32);

/// The goals of an or-node or of the query, and what they know of their ancestors, so that those
/// need not be walked.
#[derive(Clone, Copy)]
struct Body {
    parent: Option<OrSlot>,
    first: GoalSlot,
    depth: Depth,
    /// How many ancestors are not built in.
    calls: u32,
    /// From here down, they are all in the parent's cycle of calls.
    cycle_top: Depth,
    /// A far one, chosen so that any ancestor is a logarithmic number of jumps away.
    jump: Option<GoalSlot>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct BodyIndex(u32);

#[derive(Clone)]
struct Goal {
    term: Term,
    callee: Callee,
    body: BodyIndex,
    first_or: Option<OrSlot>,
}

/// One that is closed from the start is not stored.
#[derive(Clone)]
struct OrNode {
    rule: Rule,
    goal: GoalSlot,
    next: Option<OrSlot>,
    first_child: Option<GoalSlot>,
}

#[derive(Clone, Default)]
pub struct Nodes {
    goals: Arena<GoalKey, Goal>,
    /// Whether a goal is in another cycle of calls than its caller.
    starts_a_cycle: Vec<bool>,
    bodies: Vec<Body>,
    ors: Arena<OrKey, OrNode>,
}

pub fn component_of(program: &Program, callee: Callee) -> Option<Component> {
    let Callee::Defined(pred) = callee else { return None };
    Some(program.predicate(pred).component)
}

impl Nodes {
    /// The slots that the next goal and the next or-node get.
    pub fn next_slots(&self) -> (GoalSlot, OrSlot) {
        (GoalSlot::new(self.goals.len()), OrSlot::new(self.ors.len()))
    }

    pub fn goal_in(&self, slot: GoalSlot) -> GoalId {
        GoalId { slot, key: self.goals.key_at(slot.index()) }
    }

    pub fn or_in(&self, slot: OrSlot) -> OrId {
        OrId { slot, key: self.ors.key_at(slot.index()) }
    }

    /// The goals from a slot on, oldest first.
    pub fn goals_from(&self, slot: GoalSlot) -> impl Iterator<Item = GoalId> {
        (slot.index()..self.goals.len()).map(|index| self.goal_in(GoalSlot::new(index)))
    }

    pub fn contains(&self, node: Node) -> bool {
        match node {
            Node::Goal(id) => self.goals.has(id.index(), id.key),
            Node::Or(id) => self.ors.has(id.index(), id.key),
        }
    }

    fn body_around(&self, goal: GoalId) -> &Body {
        &self.bodies[self.goal(goal).body.0 as usize]
    }

    fn goal(&self, goal: GoalId) -> &Goal {
        &self.goals[goal.key]
    }

    fn or(&self, or: OrId) -> &OrNode {
        &self.ors[or.key]
    }

    pub fn term(&self, goal: GoalId) -> Term {
        self.goal(goal).term
    }

    pub fn callee(&self, goal: GoalId) -> Callee {
        self.goal(goal).callee
    }

    /// Its place in the body or the query.
    pub fn position(&self, goal: GoalId) -> u32 {
        (goal.index() - self.body_around(goal).first.index()) as u32
    }

    pub fn depth(&self, goal: GoalId) -> u32 {
        self.body_around(goal).depth.0
    }

    pub fn calls_above(&self, goal: GoalId) -> u32 {
        self.body_around(goal).calls
    }

    pub fn cycle_top(&self, goal: GoalId) -> u32 {
        let body = self.body_around(goal);
        if self.starts_a_cycle[goal.index()] { body.depth.0 } else { body.cycle_top.0 }
    }

    pub fn parent_or(&self, goal: GoalId) -> Option<OrId> {
        self.body_around(goal).parent.map(|slot| self.or_in(slot))
    }

    pub fn parent(&self, goal: GoalId) -> Option<GoalId> {
        self.parent_or(goal).map(|or| self.goal_of(or))
    }

    pub fn next_goal(&self, goal: GoalId) -> Option<GoalId> {
        let next = self.goals_from(GoalSlot::new(goal.index() + 1)).next();
        next.filter(|&next| self.goal(next).body == self.goal(goal).body)
    }

    pub fn first_or(&self, goal: GoalId) -> Option<OrId> {
        self.goal(goal).first_or.map(|slot| self.or_in(slot))
    }

    pub fn ors(&self, goal: GoalId) -> impl Iterator<Item = OrId> {
        successors(self.first_or(goal), |&or| self.next_or(or))
    }

    pub fn rule(&self, or: OrId) -> Rule {
        self.or(or).rule
    }

    pub fn goal_of(&self, or: OrId) -> GoalId {
        self.goal_in(self.or(or).goal)
    }

    pub fn next_or(&self, or: OrId) -> Option<OrId> {
        self.or(or).next.map(|slot| self.or_in(slot))
    }

    pub fn first_child(&self, or: OrId) -> Option<GoalId> {
        self.or(or).first_child.map(|slot| self.goal_in(slot))
    }

    pub fn body(&self, or: OrId) -> impl Iterator<Item = GoalId> {
        successors(self.first_child(or), |&goal| self.next_goal(goal))
    }

    pub fn lineage(&self, goal: GoalId) -> impl Iterator<Item = GoalId> {
        successors(Some(goal), |&goal| self.parent(goal))
    }

    fn jump(&self, goal: GoalId) -> GoalId {
        self.body_around(goal).jump.map_or(goal, |slot| self.goal_in(slot))
    }

    pub fn ancestor_at(&self, mut goal: GoalId, depth: u32) -> GoalId {
        while self.depth(goal) > depth
            && let Some(parent) = self.parent(goal)
        {
            goal =
                Some(self.jump(goal)).filter(|&jump| self.depth(jump) >= depth).unwrap_or(parent);
        }
        goal
    }

    /// The body that an or-node gets next. The jump is Myers' skew-binary one.
    fn body_under(&self, or: OrId) -> Body {
        let parent = self.goal_of(or);
        let (above, first) = (self.body_around(parent), self.jump(parent));
        let second = self.jump(first);
        let even = above.depth.0 - self.depth(first) == self.depth(first) - self.depth(second);
        Body {
            parent: Some(or.slot),
            first: self.next_slots().0,
            depth: Depth(above.depth.0 + 1),
            calls: above.calls + u32::from(matches!(self.callee(parent), Callee::Defined(_))),
            cycle_top: Depth(self.cycle_top(parent)),
            jump: Some(if even { second.slot } else { parent.slot }),
        }
    }

    /// Adds the goals of an or-node's body, or of the query.
    pub fn add_goals(
        &mut self,
        program: &Program,
        heap: &Heap,
        parent: Option<OrId>,
        terms: &[Term],
    ) {
        if terms.is_empty() {
            return;
        }
        let (first, depth) = (self.next_slots().0, Depth::default());
        let query = Body { parent: None, first, depth, calls: 0, cycle_top: depth, jump: None };
        let body = BodyIndex(self.bodies.len() as u32);
        self.bodies.push(parent.map_or(query, |or| self.body_under(or)));
        if let Some(or) = parent {
            debug_assert!(self.first_child(or).is_none());
            self.ors[or.key].first_child = Some(first);
        }
        let mut caller = None;
        for &term in terms {
            let callee = program.callee(heap, term).unwrap_or(Callee::Undefined);
            let starts = component_of(program, callee).zip(parent).is_some_and(|(own, or)| {
                let caller = caller.get_or_insert_with(|| {
                    let mut above = self.lineage(self.goal_of(or));
                    above.find_map(|goal| component_of(program, self.callee(goal)))
                });
                caller.is_some_and(|caller| caller != own)
            });
            self.starts_a_cycle.push(starts);
            self.goals.push(Goal { term: heap.deref(term), callee, body, first_or: None });
        }
    }

    fn link_after(&mut self, goal: GoalId, previous: Option<OrId>) -> &mut Option<OrSlot> {
        match previous {
            Some(previous) => &mut self.ors[previous.key].next,
            None => &mut self.goals[goal.key].first_or,
        }
    }

    /// Adds an or-node after another of its goal's, or before them all.
    pub fn add_or(&mut self, goal: GoalId, rule: Rule, previous: Option<OrId>) -> OrId {
        let slot = self.next_slots().1;
        let next = self.link_after(goal, previous).replace(slot);
        self.ors.push(OrNode { rule, goal: goal.slot, next, first_child: None });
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
                *self.link_after(goal, kept) = next.map(|or| or.slot);
            }
        }
    }

    pub fn unlink_body(&mut self, or: OrId) {
        self.ors[or.key].first_child = None;
    }

    /// Drops the nodes from two slots on. No older node may still link to them.
    pub fn truncate(&mut self, goals: GoalSlot, ors: OrSlot) {
        self.goals.truncate(goals.index());
        self.ors.truncate(ors.index());
        self.starts_a_cycle.truncate(goals.index());
        self.bodies.truncate(self.bodies.partition_point(|body| body.first < goals));
    }
}
