//! Clauses, predicates and their indexes: a loaded program, which never changes.

mod aliases;
mod body;
mod builder;
mod builtin;
mod calls;
mod code;
mod database;
mod grammar;
mod index;
mod lemma;
mod library;
mod link;
mod locals;
mod marking;
mod meta;
mod predefined;
mod query;
mod sentence;
mod settings;
mod single_sided;
mod source;
mod tabling;

use std::num::NonZeroU32;
use std::ops::Range;

use rustc_hash::FxHashMap;

pub use body::{BodyError, conjunction, conjuncts, conjuncts_within, unqualified, without_locals};
pub use builder::Builder;
pub use builtin::{Builtin, Comparison, TypeTest};
pub use calls::{Component, Recursion};
pub use code::{Chosen, Quick, Registers};
pub use database::Changes;
pub use grammar::{GrammarError, grammar_body, steadfast_grammar_body};
pub use index::Candidates;
pub use lemma::{Instance, Lemma, LemmaId, Lemmas, PremiseId};
pub use marking::{Marked, Marking};
pub use meta::Call;
pub use meta::closure_arguments;
pub use predefined::{PredefinedId, is_iso, is_system, library_exports};
pub use query::Query;
pub use settings::{DoubleQuotes, Edition, Flags, Order, Startup};
pub use source::{FileId, Place, SourceFile};
pub use tabling::{TableMode, Tabling};

use crate::term::{Copier, Functor, Heap, Operators, Term, sym};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct PredId(u32);

/// It counts from 1, which keeps an `Option` of it as small as itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct ClauseId(NonZeroU32);

impl PredId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl ClauseId {
    /// The inverse of [`ClauseId::index`].
    #[inline]
    pub fn at(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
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
    /// The body as `clause/2` gives it.
    written: Term,
    body: Range<u32>,
    code: code::HeadCode,
}

/// Whose text defines a predicate.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Origin {
    Own,
    Library,
    /// A built-in predicate that is written in Prolog. The trace hides its inside.
    System,
}

pub struct Predicate {
    pub functor: Functor,
    pub clauses: Vec<ClauseId>,
    pub origin: Origin,
    pub from_library: bool,
    /// Whether the rewriting tree has it too: it is the program's own, or in the pure library.
    pub is_pure: bool,
    /// Whether a run may add and remove its clauses.
    pub dynamic: bool,
    /// What `:- table` says of it.
    pub tabling: Option<Tabling>,
    /// The predicates that call each other with it share its component.
    pub component: Component,
    pub recursion: Recursion,
    index: index::Index,
}

pub struct Program {
    /// Every derivation starts from a copy of this, so clause terms are valid in all of them.
    pub heap: Heap,
    pub operators: Operators,
    pub order: Order,
    pub edition: Edition,
    pub flags: Flags,
    /// In the order in which they run. [`Program::startup_before`] picks those for a query.
    pub startup: Vec<Startup>,
    /// The default query and its position in `startup`, if it is there.
    startup_query: Option<(String, usize)>,
    /// The lemmas that the text states, in its order.
    pub lemmas: Vec<(Lemma, Place)>,
    /// The file that was named comes first, and the library's last.
    pub files: Vec<SourceFile>,
    own_files: usize,
    clauses: Vec<Clause>,
    goals: Vec<BodyGoal>,
    /// The goals that closures stand for.
    deferred: Vec<BodyGoal>,
    predicates: Vec<Predicate>,
    callees: FxHashMap<Functor, Callee>,
    aliases: aliases::Aliases,
    components: Vec<Vec<PredId>>,
    /// How many registers the largest clause needs.
    registers: usize,
}

impl Program {
    fn empty(order: Order, edition: Edition) -> Self {
        let ordered =
            predefined::visible(edition).into_iter().map(|(name, id)| (name, Callee::Ordered(id)));
        let builtins =
            builtin::named().map(|(functor, builtin)| (functor, Callee::Builtin(builtin)));
        Self {
            heap: Heap::default(),
            operators: Operators::default(),
            order,
            edition,
            flags: Flags::default(),
            startup: Vec::new(),
            startup_query: None,
            lemmas: Vec::new(),
            files: Vec::new(),
            own_files: 0,
            clauses: Vec::new(),
            goals: Vec::new(),
            deferred: Vec::new(),
            predicates: Vec::new(),
            callees: ordered.chain(builtins).collect(),
            aliases: aliases::Aliases::default(),
            components: Vec::new(),
            registers: 0,
        }
    }

    fn add_predicate(&mut self, functor: Functor, origin: Origin, is_pure: bool) -> PredId {
        let pred = PredId(self.predicates.len() as u32);
        self.callees.insert(functor, Callee::Defined(pred));
        self.predicates.push(Predicate {
            functor,
            clauses: Vec::new(),
            origin,
            from_library: origin != Origin::Own,
            is_pure,
            dynamic: false,
            tabling: None,
            component: Component::default(),
            recursion: Recursion::None,
            index: index::Index::default(),
        });
        pred
    }

    #[inline]
    pub fn clause(&self, id: ClauseId) -> &Clause {
        &self.clauses[id.index()]
    }

    /// The program's own clauses in file order, then the library's.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = (ClauseId, &Clause)> {
        self.clauses.iter().enumerate().map(|(id, clause)| (ClauseId::at(id), clause))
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

    #[inline]
    pub fn lookup(&self, functor: Functor) -> Callee {
        self.callees.get(&functor).copied().unwrap_or(Callee::Undefined)
    }

    /// What a goal in any heap calls, or `None` for a variable, a number or a string.
    #[inline]
    pub fn callee(&self, heap: &Heap, goal: Term) -> Option<Callee> {
        heap.functor(without_locals(heap, goal).0).map(|functor| self.lookup(functor))
    }

    /// The files without the library's.
    pub fn own_files(&self) -> &[SourceFile] {
        &self.files[..self.own_files]
    }

    /// The directives to run before a query. One that is itself the query is not run twice.
    pub fn startup_before(&self, query: &Query) -> &[Startup] {
        match &self.startup_query {
            Some((text, position)) if *text == query.text => &self.startup[..*position],
            _ => &self.startup,
        }
    }

    /// A clause as `Head :- Body` with fresh variables, in a copy of the program's heap. The body
    /// of a fact is `true`.
    pub fn source_form(&self, heap: &mut Heap, id: ClauseId) -> Term {
        let (clause, mut copier) = (self.clause(id), Copier::default());
        let sides = [clause.head, clause.written].map(|side| copier.rename(heap, side));
        heap.compound(sym::NECK, &sides)
    }

    /// `file:line:column`.
    pub fn locate(&self, place: Place) -> String {
        let file = &self.files[place.file.index()];
        let (line, column) = file.position(place.start as usize);
        format!("{}:{line}:{column}", file.name)
    }
}
