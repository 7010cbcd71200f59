//! Clauses, predicates and their indexes: a loaded program, which never changes.

mod body;
mod builder;
mod builtin;
mod calls;
mod code;
mod grammar;
mod index;
mod marking;
mod query;
mod source;

use std::ops::Range;

use rustc_hash::FxHashMap;

pub use body::{BodyError, conjuncts, conjuncts_within, without_locals};
pub use builder::{Builder, LIBRARY};
pub use builtin::{Builtin, PredefinedId, TypeTest};
pub use calls::{Component, Recursion};
pub use code::{Chosen, Quick, Registers};
pub use grammar::{GrammarError, grammar_body, grammar_rule};
pub use index::Candidates;
pub use marking::Marking;
pub use query::Query;
pub use source::{FileId, Place, SourceFile};

use crate::term::{Functor, Heap, Operators, Term};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct PredId(u32);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct ClauseId(u32);

impl PredId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a goal calls.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Callee {
    Defined(PredId),
    Builtin(Builtin),
    /// It means something only at a moment of Prolog's own run: cut, `findall`, input and output.
    Ordered(PredefinedId),
    /// Nothing defines it, so it fails.
    Undefined,
}

impl Callee {
    pub fn is_ordered(self) -> bool {
        matches!(self, Self::Ordered(_))
    }
}

/// A goal of a clause's body.
pub struct BodyGoal {
    pub term: Term,
    pub callee: Callee,
    code: code::GoalCode,
}

/// A clause. Its terms are in the program's heap, and its variables are never bound.
pub struct Clause {
    pub head: Term,
    pub pred: PredId,
    /// Its part of an address: its place in the file, or in its predicate if it is the library's.
    pub number: u32,
    pub place: Place,
    body: Range<u32>,
    code: code::HeadCode,
}

pub struct Predicate {
    pub functor: Functor,
    pub clauses: Vec<ClauseId>,
    pub from_library: bool,
    /// The predicates that call each other with it share its component.
    pub component: Component,
    pub recursion: Recursion,
    index: index::Index,
}

pub struct Program {
    /// Every derivation starts from a copy of this, so clause terms are valid in all of them.
    pub heap: Heap,
    pub operators: Operators,
    /// The file that was named comes first, and the library last.
    pub files: Vec<SourceFile>,
    clauses: Vec<Clause>,
    goals: Vec<BodyGoal>,
    predicates: Vec<Predicate>,
    callees: FxHashMap<Functor, Callee>,
    components: Vec<Vec<PredId>>,
    /// How many registers the largest clause needs.
    registers: usize,
}

impl Program {
    #[inline]
    pub fn clause(&self, id: ClauseId) -> &Clause {
        &self.clauses[id.0 as usize]
    }

    /// The program's own clauses in file order, then the library's.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = (ClauseId, &Clause)> {
        self.clauses.iter().enumerate().map(|(id, clause)| (ClauseId(id as u32), clause))
    }

    /// The goals of a body. `true` alone is no goal, and a variable `G` is `call(G)`.
    #[inline]
    pub fn body(&self, clause: &Clause) -> &[BodyGoal] {
        &self.goals[clause.body.start as usize..clause.body.end as usize]
    }

    #[inline]
    pub fn predicate(&self, id: PredId) -> &Predicate {
        &self.predicates[id.index()]
    }

    pub fn predicates(&self) -> impl ExactSizeIterator<Item = (PredId, &Predicate)> {
        self.predicates.iter().enumerate().map(|(id, pred)| (PredId(id as u32), pred))
    }

    /// The members of each component, in order: a component comes after those that it calls.
    pub fn components(&self) -> &[Vec<PredId>] {
        &self.components
    }

    pub fn members(&self, component: Component) -> &[PredId] {
        &self.components[component.index()]
    }

    /// The clause of a predicate that has this number.
    pub fn numbered(&self, pred: PredId, number: u32) -> Option<ClauseId> {
        let clauses = &self.predicate(pred).clauses;
        let found = clauses.binary_search_by_key(&number, |&id| self.clause(id).number);
        found.ok().map(|position| clauses[position])
    }

    pub fn lookup(&self, functor: Functor) -> Callee {
        self.callees.get(&functor).copied().unwrap_or(Callee::Undefined)
    }

    /// What a goal in any heap calls, or `None` for a variable, a number or a string.
    pub fn callee(&self, heap: &Heap, goal: Term) -> Option<Callee> {
        heap.functor(without_locals(heap, goal).0).map(|functor| self.lookup(functor))
    }

    /// `file:line:column`.
    pub fn locate(&self, place: Place) -> String {
        let file = &self.files[place.file.index()];
        let (line, column) = file.position(place.start as usize);
        format!("{}:{line}:{column}", file.name)
    }
}
