//! What Prolog's order puts in the core: tasks to do, and alternatives to come back to.

use super::calls::Numbering;
use super::database::Cursor;
use super::frames;
use super::native::{ClauseUse, Native};
use super::port::Active;
use crate::engine::ancestors::{self, Depth, Lineage};
use crate::engine::core::Barrier;
use crate::program::{Callee, Candidates, ClauseId, Origin, PredId, Program};
use crate::term::Term;

/// What a goal passes on to the body of its clause.
#[derive(Clone, Copy)]
pub struct Above {
    /// The nearest of the program's own clauses.
    pub site: Option<ClauseId>,
    /// The coinductive ancestors that a loop can reach.
    pub lineage: Lineage,
    /// Whether a built-in predicate made the call, so that the library's clauses stay unseen too.
    pub is_built_in: bool,
}

impl Above {
    /// The same under an inductive goal, which only the loop of a recurrent goal may pass.
    #[inline]
    pub fn under_inductive(self) -> Self {
        Self { lineage: self.lineage.disconnected(), ..self }
    }

    /// The same for the goals of a test, which no loop may leave.
    #[inline]
    pub fn without_loops(self) -> Self {
        Self { lineage: Lineage::ROOT, ..self }
    }
}

/// Where a goal stands. The goals of one body share it.
#[derive(Clone, Copy)]
pub struct Context {
    /// What a cut here goes back to.
    pub barrier: Barrier,
    pub above: Above,
    /// Who wrote it.
    pub origin: Origin,
}

impl Context {
    /// That of a query or a directive.
    pub fn top(barrier: Barrier) -> Self {
        Self {
            barrier,
            above: Above { site: None, lineage: Lineage::ROOT, is_built_in: false },
            origin: Origin::Own,
        }
    }

    /// That of the goals of a compiled clause. `site` counts only if the clause is the library's.
    #[inline]
    pub fn within(
        program: &Program,
        clause: Option<ClauseId>,
        barrier: Barrier,
        site: Option<ClauseId>,
    ) -> Self {
        let origin =
            clause.map_or(Origin::Own, |id| program.predicate(program.clause(id).pred).origin);
        let site = clause.filter(|_| origin == Origin::Own).or(site);
        Self { barrier, above: Above { site, ..Self::top(barrier).above }, origin }
    }

    pub fn without_loops(self) -> Self {
        Self { above: self.above.without_loops(), ..self }
    }
}

#[derive(Clone, Copy)]
pub struct Goal {
    pub term: Term,
    pub callee: Callee,
    pub context: Context,
}

#[derive(Clone, Copy)]
pub enum Task {
    Prove(Goal),
    /// Go on with the newest frame of a compiled clause.
    Resume,
    /// A call has succeeded. Only a run for ports has these.
    Exit(Active),
    /// The test of a condition or a negation has succeeded, so its other solutions and the choice
    /// point of its else branch go. `locals` holds the variables that are the test's own.
    Commit {
        barrier: Barrier,
        locals: Term,
        negated: bool,
    },
    /// The same for `*->`, which keeps the other solutions.
    SoftCommit(Barrier),
    /// The goal of a `findall` has succeeded.
    Collect(Goal),
    /// The goal of a `catch` has succeeded. While this is to do, that `catch` is active.
    LeaveCatch(Barrier),
    /// A directive has succeeded.
    EndDirective(Barrier),
}

impl Task {
    pub fn term(&mut self) -> Option<&mut Term> {
        match self {
            Self::Prove(Goal { term, .. })
            | Self::Collect(Goal { term, .. })
            | Self::Exit(Active { goal: term, .. })
            | Self::Commit { locals: term, .. } => Some(term),
            Self::Resume | Self::SoftCommit(_) | Self::LeaveCatch(_) | Self::EndDirective(_) => {
                None
            }
        }
    }
}

#[derive(Clone)]
pub enum Alternative {
    /// The goal's arguments come back in the registers.
    Clauses {
        pred: PredId,
        rest: Candidates,
        above: Above,
    },
    /// The same for a compiled predicate. The arguments come back in the newest frame.
    Compiled(PredId, Candidates),
    /// The second branch in a compiled clause, which comes back as the newest frame.
    Resume {
        is_disjunct: bool,
    },
    /// Clauses of the database, for a goal or for a `Head :- Body`.
    Database {
        term: Term,
        rest: Box<Cursor>,
        usage: ClauseUse,
        above: Above,
    },
    /// Loops against ancestors less deep than this, and then the clauses.
    Loops(PredId, Goal, Depth),
    Native(Native, Goal, u64),
    /// The right side of a disjunction.
    Right(Goal),
    Else(Goal),
    /// A negation's goal has failed.
    Proceed,
    /// The goal of this `findall` has no more solutions.
    Gather(Goal),
    /// Only an exception takes this one. `bags` is how many `findall`s were at work around it.
    Catch {
        goal: Goal,
        bags: usize,
    },
    /// The directive with this number comes next, or else the query.
    Directive(usize),
    /// An else branch that `*->` has ruled out.
    Spent,
}

impl Alternative {
    pub fn tries_clauses(&self) -> bool {
        matches!(
            self,
            Self::Clauses { .. }
                | Self::Compiled(..)
                | Self::Loops(..)
                | Self::Database { usage: ClauseUse::Run, .. }
        )
    }

    /// Whether it is another way for a call that may have exited, and so gets a redo port.
    pub fn is_redo(&self) -> bool {
        self.tries_clauses()
            || matches!(self, Self::Database { .. } | Self::Native(..) | Self::Right(_))
            || matches!(self, Self::Resume { is_disjunct: true })
    }
}

/// An alternative, with the state to restore beside the core's.
#[derive(Clone)]
pub struct Choice {
    pub alternative: Alternative,
    pub saved: Saved,
}

#[derive(Clone, Copy)]
pub struct Saved {
    pub calls: Numbering,
    pub frames: frames::Saved,
    pub ancestors: ancestors::Saved,
    pub backtrackable: Term,
}
