//! The parts of a tree together, read as of the time in view.

use std::iter::successors;
use std::sync::Arc;

use super::parts::addresses::Addresses;
use super::parts::citations::Citations;
use super::parts::equals::Equals;
use super::parts::hypotheses::Hypotheses;
use super::parts::ids::{GoalId, GoalSlots, Name, Node, OrId, Phase};
use super::parts::line::{Checkpoint, Line};
use super::parts::loops::{Closing, Loops, Reference};
use super::parts::markings::Markings;
use super::parts::nodes::Nodes;
use super::parts::phases::Phases;
use super::parts::printing::Printing;
use super::parts::resolver::{Call, Resolver};
use super::parts::searches::{Asking, Patience};
use super::parts::sites::component_of;
use super::parts::verdicts::Verdicts;
use super::parts::watchers::Watchers;
use crate::evidence::Rule;
use crate::program::{Builtin, Callee, Component, Marked, Marking, Program, Query, Recursion};
use crate::support::control::Control;
use crate::term::{Heap, Printer, Symbol, Term, Time};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum GoalState {
    Unexplored,
    Open,
    Waiting,
    Proved,
    /// Proved only as part of a proof of the ancestor at this depth, which a loop closes on.
    /// What leans on a lemma has depth 0.
    Assuming(u32),
    /// Proved but for citations whose targets are still open.
    Provisional,
    Looped(GoalId),
    Failed,
}

#[derive(Clone)]
pub struct Store {
    pub(super) nodes: Nodes,
    pub(super) phases: Phases,
    pub(super) verdicts: Verdicts,
    pub(super) loops: Loops,
    pub(super) citations: Citations,
    pub(super) equals: Equals,
    pub(super) watchers: Watchers,
    pub(super) addresses: Addresses,
    pub(super) markings: Markings,
    pub(super) line: Line,
    pub(super) resolver: Resolver,
    pub(super) printing: Printing,
    pub(super) roots: Vec<GoalId>,
}

/// The time, and what does not belong to any node.
impl Store {
    /// A store without any goal yet.
    pub(super) fn new(
        program: Arc<Program>,
        query: &Query,
        marking: Marking,
        hypotheses: Hypotheses,
        control: Control,
    ) -> Self {
        Self {
            nodes: Nodes::default(),
            phases: Phases::default(),
            verdicts: Verdicts::default(),
            loops: Loops::default(),
            citations: Citations::default(),
            equals: Equals::default(),
            watchers: Watchers::default(),
            addresses: Addresses::default(),
            markings: Markings::new(&program, query, marking),
            line: Line::new(),
            printing: Printing::new(&program, query),
            resolver: Resolver::new(program, query, hypotheses, control),
            roots: Vec::new(),
        }
    }

    pub fn program(&self) -> &Arc<Program> {
        self.resolver.program()
    }

    pub fn heap(&self) -> &Heap {
        self.resolver.heap()
    }

    pub fn hypotheses(&self) -> &Hypotheses {
        &self.resolver.hypotheses
    }

    /// Whether the tree in view is a lemma's, or uses one.
    #[inline]
    pub fn has_hypotheses(&self) -> bool {
        self.hypotheses().claim.is_some() || self.hypotheses().is_used_by(self.now())
    }

    pub fn variable(&self, name: &str) -> Option<Term> {
        self.query_vars().iter().find(|(own, _)| own.as_str() == name).map(|&(_, var)| var)
    }

    pub fn query_vars(&self) -> &[(Symbol, Term)] {
        self.printing.query_vars()
    }

    /// Lends a printer that knows the names of the tree's variables.
    pub fn print<T>(&self, ascii: bool, action: impl FnOnce(&mut Printer) -> T) -> T {
        self.printing.print((self.program(), self.heap()), self.tip(), ascii, action)
    }

    pub fn is_stopped(&self) -> bool {
        self.resolver.searches.is_stopped()
    }

    /// The resolver, with what it needs to settle negations. That is always the latest marking.
    #[inline]
    pub(super) fn asking(&mut self, patience: Patience) -> (&mut Resolver, Asking<'_>) {
        (&mut self.resolver, Asking { setup: &self.markings.latest().setup, patience })
    }

    /// The time in view.
    #[inline]
    pub fn now(&self) -> Time {
        self.heap().now()
    }

    #[inline]
    pub fn tip(&self) -> Time {
        self.line.tip()
    }

    /// Puts a time in view, and returns the one that was.
    #[inline]
    pub(super) fn view(&mut self, time: Time) -> Time {
        let now = self.now();
        self.resolver.heap_mut().set_now(time);
        now
    }

    #[inline]
    pub(super) fn at<T>(&mut self, time: Time, action: impl FnOnce(&mut Self) -> T) -> T {
        let now = self.view(time);
        let result = action(self);
        self.view(now);
        result
    }

    #[inline]
    pub(super) fn checkpoint(&self) -> Checkpoint {
        let (goals, ors) = self.nodes.next_slots();
        Checkpoint {
            changes: self.line.changes(),
            heap_top: self.heap().top(),
            goals,
            ors,
            watchers: self.watchers.count(),
            names: self.addresses.next_name(),
        }
    }

    /// The state at the end of a time, before the next step.
    pub(super) fn checkpoint_after(&self, time: Time) -> Checkpoint {
        self.line.before(time.next()).unwrap_or_else(|| self.checkpoint())
    }

    pub fn size(&self) -> usize {
        let (goals, ors) = self.nodes.next_slots();
        goals.index() + ors.index()
    }

    #[inline]
    pub fn marking(&self) -> &Marking {
        &self.markings.at(self.now()).marking
    }

    /// The goal that the step at a time acted on.
    pub fn goal_of_step(&self, time: Time) -> Option<GoalId> {
        self.line.goal_of_step(time).map(|slot| self.nodes.goal_in(slot))
    }

    /// The move of `advance`: the first open or-node of the oldest goal that a proof still needs,
    /// inductive goals before coinductive ones.
    pub fn default_move(&self) -> Option<OrId> {
        self.line.summary(self.now()).default.map(|slot| self.nodes.or_in(slot))
    }

    /// The deepest observation that this line has held so far under the present marking.
    pub fn observed(&self) -> u32 {
        self.line.summary(self.now()).observed
    }
}

/// The shape of the tree.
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
    pub(super) fn call(&self, goal: GoalId) -> Call {
        Call { term: self.term(goal), callee: self.callee(goal) }
    }

    pub(super) fn component(&self, goal: GoalId) -> Option<Component> {
        component_of(self.program(), self.callee(goal))
    }

    #[inline]
    pub(super) fn is_recursive(&self, goal: GoalId) -> bool {
        let Callee::Defined(pred) = self.callee(goal) else { return false };
        self.program().predicate(pred).recursion != Recursion::None
    }

    /// Whether settling a goal may take a search.
    #[inline]
    pub(super) fn may_ask(&self, goal: GoalId) -> bool {
        matches!(self.callee(goal), Callee::Builtin(Builtin::Not | Builtin::IfThen | Builtin::Or))
    }

    #[inline]
    pub fn is_coinductive(&self, goal: GoalId) -> bool {
        let marking = self.marking();
        !marking.is_empty() && marking.covers(self.callee(goal))
    }

    /// Whether a goal's cycle of calls is all coinductive or all inductive, if it is either.
    pub(super) fn uniform_marking(&self, goal: GoalId) -> Option<bool> {
        self.markings.at(self.now()).uniform_marking(self.program(), self.component(goal)?)
    }

    pub fn marked(&self, goal: GoalId) -> Marked {
        self.marking().of_callee(self.callee(goal))
    }

    /// Whether the cycle rule could let a loop close a goal of this predicate.
    pub(super) fn may_loop(&self, callee: Callee) -> bool {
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
    pub(super) fn first_or(&self, goal: GoalId) -> Option<OrId> {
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
    pub(super) fn use_at_the_tip(&self, goal: GoalId) -> Option<OrId> {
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
    pub(super) fn child_slots(&self, or: OrId) -> GoalSlots {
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
    pub(super) fn name(&self, goal: GoalId) -> Option<Name> {
        self.addresses.name(goal, self.next_name())
    }

    /// The first name that no step up to the time in view has given out.
    #[inline]
    pub(super) fn next_name(&self) -> Name {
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

/// Phases and verdicts.
impl Store {
    #[inline]
    pub fn phase(&self, or: OrId) -> Phase {
        self.phases.at(or, self.now())
    }

    pub fn open_ors(&self, goal: GoalId) -> impl Iterator<Item = OrId> {
        self.or_nodes(goal).filter(|&or| self.phase(or) == Phase::Open)
    }

    /// Whether only the occurs check closes one of a goal's or-nodes.
    pub fn has_blocked_or(&self, goal: GoalId) -> bool {
        self.phases.any_blocked() && self.or_nodes(goal).any(|or| self.phase(or) == Phase::Blocked)
    }

    /// The or-nodes that wait at the tip. Only a built-in goal has any, and it has at most two.
    #[inline]
    pub(super) fn waiting_ors(&self, goal: GoalId) -> impl Iterator<Item = OrId> {
        self.nodes.ors(goal).take(2).filter(|&or| self.phases.latest(or) == Phase::Waiting)
    }

    /// Whether it has any.
    #[inline]
    pub(super) fn is_waiting(&self, goal: GoalId) -> bool {
        !matches!(self.callee(goal), Callee::Defined(_)) && self.waiting_ors(goal).next().is_some()
    }

    /// When an or-node became a clause or closed.
    pub fn settled_at(&self, or: OrId) -> Option<Time> {
        self.phases.settled(or).by(self.now()).or_else(|| self.phases.blocked_since(or, self.now()))
    }

    /// The loop or citation that has made the goal a leaf.
    #[inline]
    pub fn closed(&self, goal: GoalId) -> Option<Reference> {
        self.loops.get(goal).filter(|closed| closed.time <= self.now())
    }

    /// The ancestor that a loop has closed the goal against.
    #[inline]
    pub fn looped(&self, goal: GoalId) -> Option<GoalId> {
        self.closed(goal).filter(|closed| closed.kind == Closing::Loop).map(|closed| closed.target)
    }

    /// The goal that this one cites.
    #[inline]
    pub fn cited(&self, goal: GoalId) -> Option<GoalId> {
        self.closed(goal).filter(|it| it.kind == Closing::Citation).map(|closed| closed.target)
    }

    /// Each goal that a citation closes, with its target, oldest first.
    pub fn citations(&self) -> impl Iterator<Item = (GoalId, GoalId)> {
        self.loops.citing().iter().map_while(|&goal| Some((goal, self.cited(goal)?)))
    }

    pub fn has_citations(&self) -> bool {
        self.citations().next().is_some()
    }

    /// Whether a proof of it is known that leans on no open goal, above it or elsewhere.
    pub(super) fn is_secure(&self, goal: GoalId) -> bool {
        self.is_proved_inductively(goal) || self.citations.secured(goal, self.now()).is_some()
    }

    /// Whether it has a proof if every loop and citation under it is taken on trust.
    pub(super) fn is_complete(&self, goal: GoalId) -> bool {
        self.proved_at(goal).is_some() || self.citations.is_provisional(goal, self.now())
    }

    pub fn or_is_complete(&self, or: OrId) -> bool {
        self.phase(or) == Phase::Clause && self.children(or).all(|goal| self.is_complete(goal))
    }

    /// Whether a proof still needs something done about a goal, at the tip.
    #[inline]
    pub(super) fn is_needed(&self, goal: GoalId) -> bool {
        self.verdicts.is_at_stake(goal) && self.loops.get(goal).is_none()
    }

    /// Whether the goals under an or-node are useless to its goal, at the tip.
    #[inline]
    pub(super) fn makes_needless(&self, or: OrId) -> bool {
        self.verdicts.is_dead(or) || !self.is_needed(self.goal_of(or))
    }

    #[inline]
    pub fn proved_at(&self, goal: GoalId) -> Option<Time> {
        self.verdicts.proved(goal).at_all.by(self.now())
    }

    #[inline]
    pub(super) fn is_proved_inductively(&self, goal: GoalId) -> bool {
        self.verdicts.proved(goal).inductively <= self.now()
    }

    pub fn failed_at(&self, goal: GoalId) -> Option<Time> {
        self.verdicts.failure_at(goal, self.now())
    }

    /// Whether a goal has all the or-nodes that were open at the time in view.
    #[inline]
    pub fn is_explored(&self, goal: GoalId) -> bool {
        self.phases.is_explored(goal)
            && self.phases.abridged_since(goal).is_none_or(|since| since <= self.now())
    }

    /// Whether its proof may use a lemma. Only the checker can tell whether that holds.
    fn leans_on_a_lemma(&self, goal: GoalId) -> bool {
        self.proved_at(goal).is_some()
            && !self.is_proved_inductively(goal)
            && self.hypotheses().lemmas_used_by(self.now()).next().is_some()
    }

    pub fn state(&self, goal: GoalId) -> GoalState {
        if let Some(ancestor) = self.looped(goal) {
            GoalState::Looped(ancestor)
        } else if self.depth(goal) == 0 && self.leans_on_a_lemma(goal) {
            GoalState::Assuming(0)
        } else if self.is_secure(goal) {
            GoalState::Proved
        } else if self.proved_at(goal).is_some() {
            self.verdicts.assumption(goal).map_or(GoalState::Proved, GoalState::Assuming)
        } else if self.failed_at(goal).is_some() {
            GoalState::Failed
        } else if self.citations.is_provisional(goal, self.now()) {
            GoalState::Provisional
        } else if !self.is_explored(goal) {
            GoalState::Unexplored
        } else if self.or_nodes(goal).take(2).any(|or| self.phase(or) == Phase::Waiting) {
            GoalState::Waiting
        } else {
            GoalState::Open
        }
    }

    pub fn or_is_proved(&self, or: OrId) -> bool {
        self.phase(or) == Phase::Clause
            && self.children(or).all(|goal| self.proved_at(goal).is_some())
    }

    /// Whether an or-node is closed, or is a clause with a failed goal.
    pub fn or_is_dead(&self, or: OrId) -> bool {
        self.phase(or).is_closed() || self.children(or).any(|goal| self.failed_at(goal).is_some())
    }

    pub fn is_proved(&self) -> bool {
        self.roots.iter().all(|&root| self.proved_at(root).is_some())
    }
}
