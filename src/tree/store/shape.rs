//! The goals and or-nodes in view, and how they hang together.

use std::iter::successors;

use super::Store;
use crate::evidence::Rule;
use crate::program::{Builtin, Callee, Component, Marked, Recursion};
use crate::term::{Term, Time};
use crate::tree::parts::ids::{GoalId, GoalSlots, Name, Node, OrId};
use crate::tree::parts::resolver::Call;
use crate::tree::parts::sites::component_of;

impl Store {
    pub fn roots(&self) -> &[GoalId] {
        &self.roots
    }

    /// Whether a node is part of the tree in view. Rewinding makes ids stale.
    pub fn holds(&self, node: Node) -> bool {
        let is_a_later_use = |or| {
            matches!(self.rule(or), Rule::Hypothesis(_)) && self.phases.settled(or) > self.now()
        };
        self.nodes.contains(node)
            && self.born(self.goal_at(node)) <= self.now()
            && !matches!(node, Node::Or(or) if is_a_later_use(or))
    }

    #[inline]
    pub fn term(&self, goal: GoalId) -> Term {
        self.nodes.term(goal)
    }

    #[inline]
    pub fn callee(&self, goal: GoalId) -> Callee {
        self.nodes.callee(goal)
    }

    #[inline]
    pub(in crate::tree) fn call(&self, goal: GoalId) -> Call {
        Call { term: self.term(goal), callee: self.callee(goal) }
    }

    pub(in crate::tree) fn component(&self, goal: GoalId) -> Option<Component> {
        component_of(self.program(), self.callee(goal))
    }

    #[inline]
    pub(in crate::tree) fn is_recursive(&self, goal: GoalId) -> bool {
        let Callee::Defined(pred) = self.callee(goal) else { return false };
        self.program().predicate(pred).recursion != Recursion::None
    }

    /// Whether settling a goal may take a search.
    #[inline]
    pub(in crate::tree) fn may_ask(&self, goal: GoalId) -> bool {
        matches!(self.callee(goal), Callee::Builtin(Builtin::Not | Builtin::IfThen | Builtin::Or))
    }

    #[inline]
    pub fn is_coinductive(&self, goal: GoalId) -> bool {
        let marking = self.marking();
        !marking.is_empty() && marking.covers(self.callee(goal))
    }

    /// Whether a goal's cycle of calls is all coinductive or all inductive, if it is either.
    pub(in crate::tree) fn uniform_marking(&self, goal: GoalId) -> Option<bool> {
        self.markings.at(self.now()).uniform_marking(self.program(), self.component(goal)?)
    }

    pub fn marked(&self, goal: GoalId) -> Marked {
        self.marking().of_callee(self.callee(goal))
    }

    /// Whether the cycle rule could let a loop close a goal of this predicate.
    pub(in crate::tree) fn may_loop(&self, callee: Callee) -> bool {
        let epoch = self.markings.at(self.now());
        epoch.marking.covers(callee)
            || component_of(self.program(), callee).is_some_and(|it| epoch.has_recurrent(it))
    }

    pub fn depth(&self, goal: GoalId) -> u32 {
        self.nodes.depth(goal)
    }

    /// The depth from which the goal's ancestors are all in its own cycle of calls.
    pub fn run_start(&self, goal: GoalId) -> u32 {
        self.nodes.cycle_top(goal)
    }

    #[inline]
    pub fn born(&self, goal: GoalId) -> Time {
        self.parent_or(goal).map_or(Time::START, |or| self.phases.settled(or))
    }

    #[inline]
    pub fn parent_or(&self, goal: GoalId) -> Option<OrId> {
        self.nodes.parent_or(goal)
    }

    pub fn parent(&self, goal: GoalId) -> Option<GoalId> {
        self.nodes.parent(goal)
    }

    #[inline]
    pub fn goal_of(&self, or: OrId) -> GoalId {
        self.nodes.goal_of(or)
    }

    /// The node itself, or the goal that an or-node belongs to.
    pub fn goal_at(&self, node: Node) -> GoalId {
        match node {
            Node::Goal(goal) => goal,
            Node::Or(or) => self.goal_of(or),
        }
    }

    /// The goal itself, and then its ancestors.
    pub fn lineage(&self, goal: GoalId) -> impl Iterator<Item = GoalId> {
        self.nodes.lineage(goal)
    }

    /// The goal's ancestor at a depth, or the goal itself if it is no deeper.
    pub fn ancestor_at(&self, goal: GoalId, depth: u32) -> GoalId {
        self.nodes.ancestor_at(goal, depth)
    }

    pub fn is_ancestor(&self, ancestor: GoalId, goal: GoalId) -> bool {
        ancestor != goal && self.ancestor_at(goal, self.depth(ancestor)) == ancestor
    }

    /// A goal's or-nodes in clause order, but for those closed from the start. A closed goal has none.
    #[inline]
    pub fn or_nodes(&self, goal: GoalId) -> impl Iterator<Item = OrId> {
        successors(self.first_or(goal), |&or| self.next_or(or))
    }

    #[inline(always)]
    pub(in crate::tree) fn first_or(&self, goal: GoalId) -> Option<OrId> {
        let first = match self.use_at_the_tip(goal) {
            Some(or) if self.phases.settled(or) > self.now() => self.nodes.next_or(or),
            _ => self.nodes.first_or(goal),
        };
        first.filter(|_| self.closed(goal).is_none())
    }

    /// The or-node of a hypothesis is its goal's only one.
    #[inline]
    pub fn next_or(&self, or: OrId) -> Option<OrId> {
        self.nodes.next_or(or).filter(|_| !matches!(self.rule(or), Rule::Hypothesis(_)))
    }

    /// The or-node of the hypothesis that a step on this line has used for a goal.
    #[inline]
    pub(in crate::tree) fn use_at_the_tip(&self, goal: GoalId) -> Option<OrId> {
        self.hypotheses().is_used().then_some(())?;
        self.nodes.first_or(goal).filter(|&or| matches!(self.rule(or), Rule::Hypothesis(_)))
    }

    /// The same, if that step is in view.
    pub fn used(&self, goal: GoalId) -> Option<OrId> {
        self.use_at_the_tip(goal).filter(|&or| self.phases.settled(or) <= self.now())
    }

    #[inline]
    pub fn children(&self, or: OrId) -> impl ExactSizeIterator<Item = GoalId> {
        self.nodes.goals_in(self.child_slots(or))
    }

    #[inline]
    pub(in crate::tree) fn child_slots(&self, or: OrId) -> GoalSlots {
        if self.phases.settled(or) <= self.now() {
            self.nodes.body_slots(or)
        } else {
            GoalSlots::NONE
        }
    }

    pub fn next_goal(&self, goal: GoalId) -> Option<GoalId> {
        self.nodes.next_goal(goal)
    }

    #[inline]
    pub fn rule(&self, or: OrId) -> Rule {
        self.nodes.rule(or)
    }

    /// The or-node's part of an address.
    #[inline]
    pub fn number(&self, or: OrId) -> u32 {
        self.rule(or).number(self.program())
    }

    /// The goal after this one from top to bottom. Walking a whole tree this way takes linear time.
    pub fn following(&self, goal: GoalId) -> Option<GoalId> {
        let first_under = |first| {
            successors(first, |&or| self.next_or(or)).find_map(|or| self.children(or).next())
        };
        first_under(self.or_nodes(goal).next()).or_else(|| {
            self.lineage(goal).find_map(|goal| {
                self.next_goal(goal).or_else(|| first_under(self.next_or(self.parent_or(goal)?)))
            })
        })
    }

    /// Every goal in view, from top to bottom.
    pub fn all_goals(&self) -> impl Iterator<Item = GoalId> {
        successors(self.roots.first().copied(), |&goal| self.following(goal))
    }

    /// The name of a goal that a step up to the time in view has led to or through.
    #[inline]
    pub(in crate::tree) fn name(&self, goal: GoalId) -> Option<Name> {
        self.addresses.name(goal, self.next_name())
    }

    /// The first name that no step up to the time in view has given out.
    #[inline]
    pub(in crate::tree) fn next_name(&self) -> Name {
        let next_step = self.line.before(self.now().next());
        next_step.map_or(self.addresses.next_name(), |before| before.names)
    }

    pub fn is_named(&self, goal: GoalId) -> bool {
        self.name(goal).is_some()
    }

    #[inline]
    pub fn named_goal(&self, name: Name) -> Option<GoalId> {
        let given = name < self.next_name();
        given.then(|| self.nodes.goal_in(self.addresses.goal(name)))
    }

    /// The time of the step that named a goal.
    pub fn named_at(&self, name: Name) -> Time {
        self.line.named_at(name)
    }

    pub fn first_step_through(&self, goal: GoalId) -> Option<Time> {
        self.name(goal).map(|name| self.named_at(name))
    }
}
