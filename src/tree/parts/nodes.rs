//! The shape of the tree: which goals and or-nodes there are, and how they hang together.
//!
//! It knows nothing of time. The goals of a body have consecutive slots.

use std::iter::successors;

use super::ids::{Generation, GoalId, GoalSlot, Node, OrId, OrSlot};
use crate::evidence::Rule;
use crate::program::{Callee, Component, Program};
use crate::term::{Heap, Term};

/// How many goals are above a goal.
#[derive(Clone, Copy, Default)]
struct Depth(u32);

/// What a goal knows of its ancestors, so that they need not be walked.
#[derive(Clone, Copy)]
struct Ancestry {
    depth: Depth,
    /// How many of them are not built in.
    calls: u32,
    /// From here down, they are all in the goal's own cycle of calls.
    cycle_top: Depth,
    /// A far one, chosen so that any ancestor is a logarithmic number of jumps away.
    jump: GoalSlot,
}

struct Goal {
    term: Term,
    callee: Callee,
    generation: Generation,
    parent: Option<OrSlot>,
    first_or: Option<OrSlot>,
    /// Its place in the body or the query.
    position: u32,
    ancestry: Ancestry,
}

/// One that is closed from the start is not stored.
struct OrNode {
    rule: Rule,
    generation: Generation,
    goal: GoalSlot,
    next: Option<OrSlot>,
    first_child: Option<GoalSlot>,
}

#[derive(Default)]
pub struct Nodes {
    goals: Vec<Goal>,
    ors: Vec<OrNode>,
    generation: Generation,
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
        GoalId { slot, generation: self.goals[slot.index()].generation }
    }

    pub fn or_in(&self, slot: OrSlot) -> OrId {
        OrId { slot, generation: self.ors[slot.index()].generation }
    }

    /// The goals from a slot on, oldest first.
    pub fn goals_from(&self, slot: GoalSlot) -> impl Iterator<Item = GoalId> {
        (slot.index()..self.goals.len()).map(|index| self.goal_in(GoalSlot::new(index)))
    }

    pub fn contains(&self, node: Node) -> bool {
        match node {
            Node::Goal(id) => {
                self.goals.get(id.index()).is_some_and(|goal| goal.generation == id.generation)
            }
            Node::Or(id) => {
                self.ors.get(id.index()).is_some_and(|or| or.generation == id.generation)
            }
        }
    }

    fn goal(&self, goal: GoalId) -> &Goal {
        debug_assert!(self.contains(Node::Goal(goal)), "a stale goal");
        &self.goals[goal.index()]
    }

    fn or(&self, or: OrId) -> &OrNode {
        debug_assert!(self.contains(Node::Or(or)), "a stale or-node");
        &self.ors[or.index()]
    }

    pub fn term(&self, goal: GoalId) -> Term {
        self.goal(goal).term
    }

    pub fn callee(&self, goal: GoalId) -> Callee {
        self.goal(goal).callee
    }

    pub fn position(&self, goal: GoalId) -> u32 {
        self.goal(goal).position
    }

    pub fn depth(&self, goal: GoalId) -> u32 {
        self.goal(goal).ancestry.depth.0
    }

    pub fn calls_above(&self, goal: GoalId) -> u32 {
        self.goal(goal).ancestry.calls
    }

    pub fn cycle_top(&self, goal: GoalId) -> u32 {
        self.goal(goal).ancestry.cycle_top.0
    }

    pub fn parent_or(&self, goal: GoalId) -> Option<OrId> {
        self.goal(goal).parent.map(|slot| self.or_in(slot))
    }

    pub fn parent(&self, goal: GoalId) -> Option<GoalId> {
        self.parent_or(goal).map(|or| self.goal_of(or))
    }

    pub fn next_goal(&self, goal: GoalId) -> Option<GoalId> {
        let next = self.goals.get(goal.index() + 1).filter(|next| next.position > 0)?;
        Some(GoalId { slot: GoalSlot::new(goal.index() + 1), generation: next.generation })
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
        self.goal_in(self.goal(goal).ancestry.jump)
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

    /// That of a child in its parent's cycle of calls. The jump is Myers' skew-binary one.
    fn ancestry_below(&self, parent: GoalId) -> Ancestry {
        let Goal { ancestry: above, callee, .. } = *self.goal(parent);
        let (first, second) = (self.jump(parent), self.jump(self.jump(parent)));
        let even = above.depth.0 - self.depth(first) == self.depth(first) - self.depth(second);
        Ancestry {
            depth: Depth(above.depth.0 + 1),
            calls: above.calls + u32::from(matches!(callee, Callee::Defined(_))),
            cycle_top: above.cycle_top,
            jump: if even { second.slot } else { parent.slot },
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
        let above = parent.map(|or| self.goal_of(or));
        let below = above.map(|goal| self.ancestry_below(goal));
        if let Some(or) = parent.filter(|_| !terms.is_empty()) {
            debug_assert!(self.first_child(or).is_none());
            self.ors[or.index()].first_child = Some(self.next_slots().0);
        }
        let mut caller = None;
        for (position, &term) in (0..).zip(terms) {
            let callee = program.callee(heap, term).unwrap_or(Callee::Undefined);
            let (depth, jump) = (Depth::default(), self.next_slots().0);
            let mut ancestry =
                below.unwrap_or(Ancestry { depth, calls: 0, cycle_top: depth, jump });
            if let Some((own, above)) = component_of(program, callee).zip(above) {
                let caller = caller.get_or_insert_with(|| {
                    self.lineage(above).find_map(|goal| component_of(program, self.callee(goal)))
                });
                if caller.is_some_and(|caller| caller != own) {
                    ancestry.cycle_top = ancestry.depth;
                }
            }
            self.goals.push(Goal {
                term: heap.deref(term),
                callee,
                generation: self.generation,
                parent: parent.map(|or| or.slot),
                first_or: None,
                position,
                ancestry,
            });
        }
    }

    fn link_after(&mut self, goal: GoalId, previous: Option<OrId>) -> &mut Option<OrSlot> {
        match previous {
            Some(previous) => &mut self.ors[previous.index()].next,
            None => &mut self.goals[goal.index()].first_or,
        }
    }

    /// Adds an or-node after another of its goal's, or before them all.
    pub fn add_or(&mut self, goal: GoalId, rule: Rule, previous: Option<OrId>) -> OrId {
        let (slot, generation) = (self.next_slots().1, self.generation);
        let next = self.link_after(goal, previous).replace(slot);
        self.ors.push(OrNode { rule, generation, goal: goal.slot, next, first_child: None });
        OrId { slot, generation }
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
        self.ors[or.index()].first_child = None;
    }

    /// Drops the nodes from two slots on. No older node may still link to them.
    pub fn truncate(&mut self, goals: GoalSlot, ors: OrSlot) {
        self.goals.truncate(goals.index());
        self.ors.truncate(ors.index());
        self.generation = self.generation.next();
    }
}
