//! What a search is given: its options, and what its machines share.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::mode::Role;
use crate::engine::tables::Basis;
use crate::logic::order::{Disruption, Reach};
use crate::logic::selection::Ranges;
use crate::program::{Builtin, Callee, Marking, PredId, Program, Recursion};
use crate::term::{Functor, Heap, Symbol, Term};

#[derive(Clone, Copy, PartialEq, Eq, Debug, Default, clap::ValueEnum)]
pub enum Strategy {
    /// Finds every inductive answer sooner or later, and none twice
    #[default]
    Fair,
    /// Prolog's order, with the occurs check and loops tried first
    Depth,
}

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub steps: u64,
    pub time: Option<Duration>,
    pub bytes: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { steps: 200_000_000, time: Some(Duration::from_secs(7)), bytes: 500 << 20 }
    }
}

impl Limits {
    /// How much a program may write.
    pub fn output_bytes(self) -> usize {
        self.bytes / 10
    }

    /// A quarter of the steps and of the time.
    pub fn quarter(self) -> Self {
        Self { steps: self.steps / 4, time: self.time.map(|time| time / 4), ..self }
    }

    /// A limit that the user chose. It lifts the one on time and raises the one on memory.
    pub fn steps(steps: u64) -> Self {
        Self { steps, time: None, bytes: usize::try_from(8u64 << 30).unwrap_or(usize::MAX / 2) }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub strategy: Strategy,
    /// Look for observations of this depth, not for proofs with loops.
    pub observe: Option<u32>,
    pub limits: Limits,
    /// Keep each answer's skeleton, in a form that the tree can replay.
    pub replay: bool,
}

/// When a goal needs more than resolving, such as a comparison with its ancestors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Watch {
    Never,
    OnCyclicTerms,
    ForRepeats,
    /// It is coinductive or recurrent.
    ForLoops,
    /// It is the library's `length/2`, which would never end on a cyclic list.
    Length,
    /// A start-up directive may have changed it, so only Prolog's order can call it.
    Changed,
}

/// What all the machines of one search share.
pub struct Setup {
    pub(super) program: Arc<Program>,
    pub reach: Arc<Reach>,
    pub(super) options: Options,
    /// Whether a test may not rest on a head that only the occurs check refuses.
    pub(super) doubts_occurs_check: bool,
    /// Whether the query can reach a predicate that is declared with `:- table`.
    pub(super) has_declared_tables: bool,
    pub(super) marking: Marking,
    basis: OnceLock<Arc<Basis>>,
    watches: Vec<Watch>,
    /// For each cycle of calls, whether a proof of one of its goals may tie a cyclic term.
    ties: OnceLock<Vec<bool>>,
}

impl Setup {
    pub fn new(
        program: Arc<Program>,
        reach: Arc<Reach>,
        marking: &Marking,
        options: Options,
    ) -> Self {
        let length = Functor::new(Symbol::new("length"), 2);
        let watches = program.predicates().map(|(id, pred)| match pred.recursion {
            _ if reach.is_changed(&program, pred.functor) => Watch::Changed,
            _ if marking.is_coinductive(id) => Watch::ForLoops,
            _ if pred.from_library && pred.functor == length => Watch::Length,
            _ if options.strategy == Strategy::Depth => Watch::Never,
            Recursion::None => Watch::Never,
            Recursion::Shrinking => Watch::OnCyclicTerms,
            Recursion::General => Watch::ForRepeats,
        });
        Self {
            watches: watches.collect(),
            has_declared_tables: reach.has_tables(&program),
            marking: marking.clone(),
            basis: OnceLock::new(),
            ties: OnceLock::new(),
            doubts_occurs_check: reach.doubts_occurs_check(&program, marking),
            program,
            reach,
            options,
        }
    }

    #[inline]
    pub(super) fn watch(&self, pred: PredId) -> Watch {
        self.watches[pred.index()]
    }

    #[inline]
    pub(super) fn is_watched(&self, pred: PredId, heap: &Heap) -> bool {
        match self.watch(pred) {
            Watch::Never => false,
            Watch::OnCyclicTerms | Watch::Length => heap.has_cycles(),
            Watch::ForRepeats | Watch::ForLoops | Watch::Changed => true,
        }
    }

    /// Whether a goal that repeats an ancestor is dropped.
    #[inline]
    pub(super) fn prunes(&self, pred: PredId, role: Role) -> bool {
        let tolerated = if role == Role::Query { Disruption::Cut } else { Disruption::None };
        self.is_fair()
            && (!self.reach.is_disruptive()
                || self.reach.missed_by_pruning(&self.program, pred) <= tolerated)
    }

    pub(super) fn is_changed(&self, heap: &Heap, goal: Term) -> bool {
        self.reach.has_effects()
            && heap
                .functor(goal)
                .is_some_and(|functor| self.reach.is_changed(&self.program, functor))
    }

    /// Whether proving a goal may lead to an `=` or a loop.
    pub fn may_tie_a_cycle(&self, heap: &Heap, goal: Term) -> bool {
        let program = &*self.program;
        let callee_ties = |callee, ties: &[bool]| match callee {
            Callee::Builtin(Builtin::Unify) => !program.flags.occurs_check,
            Callee::Builtin(builtin) => matches!(builtin, Builtin::Call | Builtin::Phrase),
            Callee::Defined(pred) => {
                ties.get(program.predicate(pred).component.index()) == Some(&true)
            }
            Callee::Ordered(_) | Callee::Undefined => false,
        };
        let ties = self.ties.get_or_init(|| {
            let mut ties = Vec::new();
            for members in program.components() {
                let loops = self.options.observe.is_none()
                    && members.iter().any(|&pred| self.watch(pred) == Watch::ForLoops);
                let clauses = members.iter().flat_map(|&pred| &program.predicate(pred).clauses);
                let mut calls = clauses.flat_map(|&id| program.calls(program.clause(id)));
                ties.push(loops || calls.any(|(_, callee)| callee_ties(callee, &ties)));
            }
            ties
        });
        program.plain_goals(heap, goal).into_iter().any(|(_, callee)| callee_ties(callee, ties))
    }

    pub(super) fn uses_tables(&self) -> bool {
        self.is_fair() || self.has_declared_tables
    }

    /// What tables need. Most searches never ask.
    pub(super) fn basis(&self) -> Arc<Basis> {
        // A tree that replays the answer has to walk along the range of `between`.
        let ranges = if self.options.replay { Ranges::Walk } else { Ranges::Test };
        let new = || {
            Basis::new(
                self.program.clone(),
                &self.marking,
                ranges,
                self.doubts_occurs_check,
                self.options.limits.steps,
            )
        };
        self.basis.get_or_init(|| Arc::new(new())).clone()
    }

    pub(super) fn is_fair(&self) -> bool {
        self.options.strategy == Strategy::Fair
    }
}
