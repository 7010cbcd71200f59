//! What an evaluation is given.

use std::sync::Arc;

use crate::logic::selection::Ranges;
use crate::program::{Marked, Marking, PredId, Program, Recursion};
use crate::term::{Functor, Symbol};

/// How the goals of a predicate are evaluated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Treatment {
    /// It has only facts, and their index is as good as a table.
    Facts,
    Tabled(Marked),
    /// It is the library's `length/2`, for which a cyclic list is an error.
    Length,
}

pub struct Basis {
    pub(super) program: Arc<Program>,
    pub(super) ranges: Ranges,
    /// Whether nothing may rest on a head that only the occurs check refuses.
    pub(super) doubts_occurs_check: bool,
    /// For the model of one component, which is worked out in one go.
    pub(super) most_work: u64,
    treatments: Vec<Treatment>,
}

impl Basis {
    pub fn new(
        program: Arc<Program>,
        marking: &Marking,
        ranges: Ranges,
        doubts_occurs_check: bool,
        most_steps: u64,
    ) -> Self {
        let length = Functor::new(Symbol::new("length"), 2);
        let is_fact = |&id| program.body(program.clause(id)).is_empty();
        let treatments = program.predicates().map(|(id, pred)| match pred.recursion {
            _ if pred.from_library && pred.functor == length => Treatment::Length,
            Recursion::None if pred.clauses.iter().all(is_fact) => Treatment::Facts,
            // It lies on no cycle, so its marking makes no difference.
            Recursion::None => Treatment::Tabled(Marked::Inductive),
            _ => Treatment::Tabled(marking.of(id)),
        });
        let most_work = most_steps.max(1 << 20).saturating_mul(2);
        Self { treatments: treatments.collect(), program, ranges, doubts_occurs_check, most_work }
    }

    #[inline]
    pub(super) fn treatment(&self, pred: PredId) -> Treatment {
        self.treatments[pred.index()]
    }
}

/// How far an evaluation looks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Whole,
    /// Calls below this depth, and answers beyond a like number, are unknown. So it always ends,
    /// and gets past a goal that goes on for ever to a later one that fails.
    Bounded(u32),
    /// It also goes past ground goals that fail, to see every reason for a failure.
    PastFailures,
}

impl Scope {
    pub fn depth(self) -> Option<u32> {
        if let Self::Bounded(depth) = self { Some(depth) } else { None }
    }

    /// The most answers of one table, and the most numbers of one `between/3`.
    pub fn width(self) -> Option<u32> {
        self.depth().map(|depth| depth.saturating_mul(4))
    }
}
