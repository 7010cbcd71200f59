//! The rewriting tree along one line of history.
//!
//! Along a line the tree only grows, so every binding, node and verdict is stamped with its time,
//! and [`Tree::view`] shows any past step at once. Steps are taken at the latest time, the *tip*.
//! To branch off, [`Tree::rewind`] undoes a log of what the later steps changed.
//!
//! From the bottom up: [`parts`] each own one kind of fact, and [`store`] reads them together.
//! [`judge`] passes verdicts on and keeps the [`agenda`], [`expand`] makes nodes, [`explore`] does
//! that under a [`budget`], and [`step`] takes steps. [`provisional`] and [`secure`] judge
//! citations. The other modules only ask questions.

mod agenda;
mod ancestors;
mod budget;
mod choice;
mod cite;
mod cycles;
mod events;
mod expand;
mod explore;
mod extract;
mod failure;
mod hindrance;
mod judge;
mod observe;
mod outline;
mod parts;
mod prefix;
mod preview;
mod provisional;
mod rewind;
mod route;
mod secure;
mod step;
mod store;

use std::sync::Arc;

pub use agenda::Remainder;
pub use ancestors::NoLoop;
pub use budget::Effort;
pub use choice::Choice;
pub use cite::NoCitation;
pub use extract::TreeProof;
pub use hindrance::Hindrance;
pub use outline::Outline;
pub use parts::addresses::{GoalRef, Hop};
pub use parts::hypotheses::Hypotheses;
pub use parts::ids::{GoalId, Name, Node, OrId, OrSet, Phase};
pub use parts::resolver::Stall;
pub use preview::Risk;
pub use route::Unreachable;
pub use step::{Action, Refusal};
pub use store::{GoalState, Store};

use crate::engine::search::Prefix;
use crate::evidence::Rule;
use crate::program::{Lemmas, Marking, Program, Query};
use crate::support::control::Control;
use crate::term::{Binding, Heap, Mismatch, Time};
use agenda::Agenda;
use budget::Budget;
use explore::Explorer;
use parts::ids::GoalSlot;
use parts::searches::Patience;

/// It reads as its [`Store`], and changes only through the methods here, each of which is
/// described at the function that it calls.
#[derive(Clone)]
pub struct Tree {
    store: Store,
    agenda: Agenda,
    budget: Budget,
    revision: u64,
    exchanges: u64,
}

impl std::ops::Deref for Tree {
    type Target = Store;

    fn deref(&self) -> &Store {
        &self.store
    }
}

/// Time and steps.
impl Tree {
    /// The tree at step 0. `control` can cut short the searches that negations need.
    pub fn new(
        program: Arc<Program>,
        query: &Query,
        marking: Marking,
        hypotheses: Hypotheses,
        control: Control,
    ) -> Self {
        let store = Store::new(program, query, marking, hypotheses, control);
        let budget = Budget::new(query.heap.top());
        let mut tree = Self { store, agenda: Agenda::default(), budget, revision: 0, exchanges: 0 };
        ancestors::index_if_needed(&mut tree.store);
        tree.store.resolver.found.terms.clone_from(&query.goals);
        tree.explorer().builder().add_goals(None);
        let Store { nodes, addresses, roots, .. } = &mut tree.store;
        roots.extend(nodes.goals_from(GoalSlot::FIRST));
        roots.iter().for_each(|&root| addresses.give_name(nodes, root));
        tree.explorer().finish_step();
        tree
    }

    #[inline]
    fn explorer(&mut self) -> Explorer<'_> {
        let Self { store, agenda, budget, revision, .. } = self;
        Explorer { store, agenda, budget, revision }
    }

    /// Counts the events that can change which proofs a past time is known to hold.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn view(&mut self, time: Time) {
        self.store.view(time.min(self.store.tip()));
    }

    /// Does something with another time in view.
    pub fn at<T>(&mut self, time: Time, action: impl FnOnce(&mut Self) -> T) -> T {
        let now = self.store.view(time);
        let result = action(self);
        self.store.view(now);
        result
    }

    pub fn apply(&mut self, action: &Action) -> Result<(), Refusal> {
        step::apply(&mut self.explorer(), action)
    }

    /// The step must be the [`Tree::action`] of the move.
    #[inline]
    pub fn choose(&mut self, choice: Choice, action: &Action) -> Result<(), Refusal> {
        step::choose(&mut self.explorer(), choice, action)
    }

    /// Makes a time the tip, and forgets the steps after it.
    pub fn rewind(&mut self, time: Time) {
        if time < self.tip() {
            rewind::rewind(&mut self.store, &mut self.agenda, time);
            self.revision += 1;
        }
        self.view(time);
    }

    /// The lemmas that it had must come first among the new ones.
    pub fn set_lemmas(&mut self, lemmas: Lemmas) {
        self.store.resolver.hypotheses.lemmas = lemmas;
    }

    /// Roughly what a copy takes.
    pub fn bytes(&self) -> usize {
        const BYTES_A_NODE: usize = 56;
        self.heap().bytes() + self.size() * BYTES_A_NODE
    }

    /// Puts another tree of the same derivation in use, and leaves this one in its place.
    pub fn exchange(&mut self, other: &mut Self) {
        std::mem::swap(self, other);
        self.exchanges = other.exchanges + 1;
        self.set_lemmas(other.hypotheses().lemmas.clone());
    }

    /// Two copies can give one id to different nodes, so ids must be dropped when this changes.
    pub fn exchanges(&self) -> u64 {
        self.exchanges
    }

    /// Moves on to revisions that neither this tree nor the other would otherwise come to.
    pub fn revise_apart_from(&mut self, other: Option<&Self>) {
        let highest = self.revision.max(other.map_or(0, Self::revision));
        self.revision = (highest + 1).next_multiple_of(1 << 40);
    }

    pub fn goal_of_choice(&self, choice: Choice) -> GoalId {
        choice.goal(self)
    }

    /// The step that makes a move at the time in view.
    #[inline]
    pub fn action(&self, choice: Choice) -> Action {
        choice.action(self)
    }

    pub fn touched(&self) -> Vec<GoalId> {
        events::touched(self)
    }

    pub fn woken(&self) -> Vec<GoalId> {
        events::woken(self)
    }
}

/// Exploring, and finding goals.
impl Tree {
    pub fn explore(&mut self, goal: GoalId) {
        self.explorer().explore(goal);
    }

    pub fn explore_under(&mut self, goal: GoalId) {
        self.explorer().explore_under(goal);
    }

    pub fn explore_more(&mut self) {
        self.explorer().explore_more();
    }

    pub fn explore_for_a_move(&mut self) {
        self.explorer().explore_for_a_move();
    }

    pub fn explore_along(&mut self, outline: &Outline) {
        route::explore_along(&mut self.explorer(), outline);
    }

    pub fn insist(&mut self, goal: GoalId) {
        self.explorer().insist(goal);
    }

    pub fn has_unexplored(&self) -> bool {
        self.agenda.has_unexplored()
    }

    /// Whether a budget has ever left something undone, so that a replay may see less.
    pub fn is_lazy(&self) -> bool {
        self.budget.has_run_out() || self.store.resolver.searches.has_given_up()
    }

    /// Whether rewriting this many levels down could still be on its way through a finite term.
    pub fn may_rewrite_down(&self, levels: u32) -> bool {
        u64::from(levels) <= self.budget.ample() + u64::from(self.now().0) && !self.is_stopped()
    }

    pub fn needed_goals(&self, most: usize, effort: usize) -> (Vec<GoalId>, Remainder) {
        self.agenda.needed_goals(self, most, effort)
    }

    #[inline(always)]
    pub fn find_or(&mut self, goal: GoalId, number: u32) -> Result<OrId, Unreachable> {
        route::find_or(&mut self.explorer(), goal, number)
    }

    pub fn hop(&mut self, goal: GoalId, hop: Hop) -> Result<GoalId, Unreachable> {
        route::hop(&mut self.explorer(), goal, hop)
    }

    pub fn reach(&mut self, reference: &GoalRef) -> Result<GoalId, Unreachable> {
        route::reach(&mut self.explorer(), reference)
    }

    pub fn peek(&self, reference: &GoalRef) -> Option<GoalId> {
        route::peek(self, reference)
    }

    pub fn refer(&self, goal: GoalId) -> GoalRef {
        route::refer(self, goal)
    }

    pub fn address(&self, node: Node, most: usize, ellipsis: &str) -> String {
        route::address(self, node, most, ellipsis)
    }
}

/// Questions. Some need the heap for scratch work, but none changes the tree.
impl Tree {
    /// Lends the heap, and undoes whatever is built or bound in it.
    pub fn trial<T>(&mut self, action: impl FnOnce(&Program, &mut Heap) -> T) -> T {
        let (program, heap) = self.store.resolver.program_and_heap();
        heap.trial(|heap| action(program, heap))
    }

    /// Lends the heap for building terms that are only to be looked at. Nothing may be bound.
    pub fn build<T>(&mut self, action: impl FnOnce(&mut Heap) -> T) -> T {
        action(self.store.resolver.heap_mut())
    }

    pub fn hindrance(&mut self, choice: Choice) -> Option<Hindrance> {
        hindrance::hindrance(&mut self.store, choice)
    }

    pub fn uses(&self, goal: GoalId) -> Vec<Choice> {
        hindrance::uses(self, goal)
    }

    pub fn is_ground(&mut self, goal: GoalId) -> bool {
        let term = self.term(goal);
        self.store.resolver.heap_mut().variables(term).is_empty()
    }

    pub fn stall(&mut self, goal: GoalId) -> Stall {
        let call = self.call(goal);
        let (resolver, asking) = self.store.asking(Patience::Brief);
        resolver.stall(call, asking)
    }

    pub fn failed_root(&self) -> Option<GoalId> {
        failure::failed_root(self)
    }

    pub fn fails_for_good(&self, goal: GoalId) -> bool {
        failure::fails_for_good(self, goal)
    }

    pub fn query_may_tie_a_cycle(&self) -> bool {
        failure::query_may_tie_a_cycle(self)
    }

    pub fn proof(&mut self) -> Option<TreeProof> {
        extract::proof(&mut self.store)
    }

    pub fn proof_goals(&mut self) -> Vec<GoalId> {
        extract::proof_goals(&mut self.store)
    }

    pub fn fixed_prefix(&self, only: Option<GoalId>) -> Prefix {
        prefix::fixed_prefix(self, only)
    }

    pub fn loop_targets(
        &mut self,
        goal: GoalId,
        wanted: usize,
        effort: Effort,
    ) -> Result<Vec<GoalId>, NoLoop> {
        ancestors::loop_targets(&mut self.store, goal, wanted, effort)
    }

    pub fn equal_goals(&mut self, goal: GoalId, effort: Effort) -> Vec<GoalId> {
        cite::equal_goals(&mut self.store, goal, effort)
    }

    pub fn index_named_goals(&mut self) {
        cite::index_named_goals(&mut self.store);
    }

    pub fn check_reference(&mut self, goal: GoalId, target: GoalId) -> Result<Choice, Refusal> {
        step::check_reference(&mut self.store, goal, target)
    }

    pub fn awaited(&self) -> Vec<GoalId> {
        secure::awaited(self)
    }

    /// Whether the query can reach a cut or an effect, which a citation would pass over.
    pub fn depends_on_order(&self) -> bool {
        self.store.markings.latest().setup.reach.is_disruptive()
    }

    pub fn loop_is_guarded(&mut self, goal: GoalId, ancestor: GoalId) -> Option<bool> {
        extract::loop_is_guarded(&mut self.store, goal, ancestor)
    }

    pub fn preview<T>(
        &mut self,
        choice: Choice,
        show: impl FnOnce(&Store, &[Binding], Risk) -> T,
    ) -> Option<T> {
        preview::preview(&mut self.store, choice, show)
    }

    pub fn show_clash<T>(
        &mut self,
        goal: GoalId,
        rule: Rule,
        show: impl FnOnce(&Store, &Mismatch) -> T,
    ) -> Option<T> {
        preview::show_clash(&mut self.store, goal, rule, show)
    }

    pub fn show_loop_clash<T>(
        &mut self,
        goal: GoalId,
        ancestor: GoalId,
        show: impl FnOnce(&Store, &Mismatch) -> T,
    ) -> Option<T> {
        preview::show_loop_clash(&mut self.store, goal, ancestor, show)
    }
}
