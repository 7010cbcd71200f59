//! The parts of a tree together, read as of the time in view.

mod shape;
mod standing;

use std::sync::Arc;

pub use self::standing::GoalState;
use super::parts::addresses::Addresses;
use super::parts::citations::Citations;
use super::parts::equals::Equals;
use super::parts::hypotheses::Hypotheses;
use super::parts::ids::{GoalId, OrId};
use super::parts::line::{Checkpoint, Line};
use super::parts::loops::Loops;
use super::parts::markings::Markings;
use super::parts::nodes::Nodes;
use super::parts::phases::Phases;
use super::parts::printing::Printing;
use super::parts::resolver::Resolver;
use super::parts::searches::{Asking, Patience};
use super::parts::verdicts::Verdicts;
use super::parts::watchers::Watchers;
use crate::program::{Marking, Program, Query};
use crate::support::control::Control;
use crate::term::{Heap, Printer, Symbol, Term, Time};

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
