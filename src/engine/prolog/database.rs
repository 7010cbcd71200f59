//! The clauses that a run can change.
//!
//! They are kept in persistent maps. A call holds the map as it was when the call began, which is
//! the logical update view, and a copy of the whole database costs next to nothing.

use std::sync::Arc;

use imbl::OrdMap;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::program::{ClauseId, Program};
use crate::term::{Functor, Heap, Mark, Stored, Term, sym};

/// Only this many leading arguments tell clauses apart before they are unified.
const KEYED_ARGS: usize = 4;
/// Up to this many clauses are simply walked.
const FEW: usize = 8;
/// What a clause takes in the maps, roughly.
const ENTRY_BYTES: usize = 128;

/// A clause's place. Clauses are in the order of their places, and no place is used twice.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Position(pub i64);

/// The outermost symbol of an argument.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key(u64);

impl Key {
    const VARIABLE: Self = Self(0);

    fn of(heap: &Heap, term: Term) -> Self {
        match heap.functor(term) {
            _ if term.is_var() => Self::VARIABLE,
            // All floats have one header, and so have all strings.
            None if term.is_compound() => Self(u64::from(term.ground_hash()) << 3 | 7),
            _ => Self(heap.outer_key(term)),
        }
    }
}

#[derive(Clone, Copy)]
struct Keys([Key; KEYED_ARGS]);

impl Keys {
    fn of(heap: &Heap, head: Term) -> Self {
        let mut keys = heap.args(heap.deref(head)).map(|arg| Key::of(heap, arg));
        Self(std::array::from_fn(|_| keys.next().unwrap_or(Key::VARIABLE)))
    }

    fn may_unify(self, other: Self) -> bool {
        let agree = |(a, b)| a == b || a == Key::VARIABLE || b == Key::VARIABLE;
        self.0.into_iter().zip(other.0).all(agree)
    }
}

pub struct DynamicClause {
    /// `Head :- Body`, also for a fact.
    pub term: Stored,
    pub position: Position,
    /// The clause of the source that it is, unless it was asserted.
    pub written: Option<ClauseId>,
    keys: Keys,
}

type ByPosition = OrdMap<Position, Arc<DynamicClause>>;
type ByKey = OrdMap<(Key, Position), Arc<DynamicClause>>;

#[derive(Clone, Default)]
struct Table {
    clauses: ByPosition,
    /// Each is built when a goal first needs it.
    indexes: [Option<ByKey>; KEYED_ARGS],
    /// It stays, empty, to hide the predicate's written clauses.
    is_abolished: bool,
}

#[derive(Clone)]
enum Snapshot {
    All(ByPosition),
    /// With the key that is looked for, and whether any clause has a variable in its place.
    Indexed(ByKey, Key, bool),
}

/// The clauses that may fit a goal, as they were when it was called.
#[derive(Clone)]
pub struct Cursor {
    snapshot: Snapshot,
    wanted: Keys,
    next: Option<Arc<DynamicClause>>,
}

impl Cursor {
    pub fn peek(&self) -> Option<&DynamicClause> {
        self.next.as_deref()
    }

    /// Moves to the first clause at or after a position.
    pub fn seek(&mut self, from: Position) {
        let fits = |clause: &&Arc<DynamicClause>| clause.keys.may_unify(self.wanted);
        let found = match &self.snapshot {
            Snapshot::All(clauses) => clauses.range(from..).map(|entry| entry.1).find(fits),
            Snapshot::Indexed(index, key, has_variables) => {
                let first = |key| {
                    let range = index.range((key, from)..=(key, Position(i64::MAX)));
                    range.map(|entry| entry.1).find(fits)
                };
                let general = has_variables.then(|| first(Key::VARIABLE)).flatten();
                first(*key).into_iter().chain(general).min_by_key(|clause| clause.position)
            }
        };
        self.next = found.cloned();
    }
}

impl Iterator for Cursor {
    type Item = Arc<DynamicClause>;

    fn next(&mut self) -> Option<Self::Item> {
        let clause = self.next.take()?;
        self.seek(Position(clause.position.0 + 1));
        Some(clause)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Front,
    Back,
}

#[derive(Clone)]
pub struct Database {
    tables: IndexMap<Functor, Table, FxBuildHasher>,
    /// Covers the program's own terms, which clauses share.
    lasting: Mark,
    added: i64,
    bytes: usize,
    /// Whether the run has made a predicate with the name of a built-in or library one.
    pub hides_library: bool,
}

impl Database {
    pub fn new(lasting: Mark) -> Self {
        Self { tables: IndexMap::default(), lasting, added: 0, bytes: 0, hides_library: false }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn has(&self, functor: Functor) -> bool {
        self.tables.contains_key(&functor)
    }

    /// The predicates that it holds, oldest first.
    pub fn predicates(&self) -> impl Iterator<Item = Functor> {
        self.tables.keys().copied()
    }

    /// How many clauses a predicate has, if it holds that one.
    pub fn len(&self, functor: Functor) -> Option<usize> {
        self.tables.get(&functor).map(|table| table.clauses.len())
    }

    pub fn declare(&mut self, functor: Functor) {
        let table = self.tables.entry(functor).or_insert_with(|| {
            self.bytes += size_of::<Table>();
            Table::default()
        });
        table.is_abolished = false;
    }

    pub fn abolish(&mut self, functor: Functor) {
        let old = self.tables.insert(functor, Table { is_abolished: true, ..Table::default() });
        let clauses = old.iter().flat_map(|table| table.clauses.values());
        self.bytes -= clauses.map(|clause| clause.term.bytes() + ENTRY_BYTES).sum::<usize>();
    }

    pub fn is_abolished(&self, functor: Functor) -> bool {
        self.tables.get(&functor).is_some_and(|table| table.is_abolished)
    }

    /// All of a predicate's clauses, in order.
    pub fn clauses(&self, functor: Functor) -> impl Iterator<Item = &Arc<DynamicClause>> {
        self.tables.get(&functor).into_iter().flat_map(|table| table.clauses.values())
    }

    /// The position of the clause that has a number of others before it.
    pub fn position(&self, functor: Functor, earlier: usize) -> Option<Position> {
        self.clauses(functor).nth(earlier).map(|clause| clause.position)
    }

    /// Adds a clause, given as its callable head and its body.
    pub fn add(
        &mut self,
        heap: &mut Heap,
        [head, body]: [Term; 2],
        end: End,
        written: Option<ClauseId>,
    ) -> Option<Position> {
        let table = self.tables.entry(heap.functor(head)?).or_default();
        self.added += 1;
        let position = Position(if end == End::Front { -self.added } else { self.added });
        let whole = heap.compound(sym::NECK, &[head, body]);
        let (term, keys) = (heap.store(whole, self.lasting), Keys::of(heap, head));
        self.bytes += term.bytes() + ENTRY_BYTES;
        let clause = Arc::new(DynamicClause { term, position, written, keys });
        for (index, key) in table.indexes.iter_mut().zip(keys.0) {
            index.iter_mut().for_each(|index| _ = index.insert((key, position), clause.clone()));
        }
        table.clauses.insert(position, clause);
        Some(position)
    }

    /// Adds a clause of the program's text.
    pub fn add_written(&mut self, program: &Program, heap: &mut Heap, id: ClauseId) {
        heap.trial(|heap| {
            let clause = program.source_form(heap, id);
            self.add(heap, [heap.arg(clause, 0), heap.arg(clause, 1)], End::Back, Some(id))
        });
    }

    /// Removes a clause, and says whether it was still there.
    pub fn remove(&mut self, functor: Functor, position: Position) -> bool {
        let Some(table) = self.tables.get_mut(&functor) else { return false };
        let Some(clause) = table.clauses.remove(&position) else { return false };
        for (index, key) in table.indexes.iter_mut().zip(clause.keys.0) {
            index.iter_mut().for_each(|index| _ = index.remove(&(key, position)));
        }
        self.bytes -= clause.term.bytes() + ENTRY_BYTES;
        true
    }

    /// The clauses whose heads may unify with a goal, unless it does not hold that predicate.
    pub fn matching(&mut self, heap: &Heap, goal: Term) -> Option<Cursor> {
        let (table, wanted) = (self.tables.get_mut(&heap.functor(goal)?)?, Keys::of(heap, goal));
        let bound = wanted.0.iter().position(|&key| key != Key::VARIABLE);
        let snapshot = match bound.filter(|_| table.clauses.len() > FEW) {
            None => Snapshot::All(table.clauses.clone()),
            Some(arg) => {
                let index = table.indexes[arg].get_or_insert_with(|| {
                    let entry = |clause: &Arc<DynamicClause>| {
                        ((clause.keys.0[arg], clause.position), clause.clone())
                    };
                    table.clauses.values().map(entry).collect()
                });
                let has_variables = index.get_min().is_some_and(|min| min.0.0 == Key::VARIABLE);
                Snapshot::Indexed(index.clone(), wanted.0[arg], has_variables)
            }
        };
        let mut cursor = Cursor { snapshot, wanted, next: None };
        cursor.seek(Position(i64::MIN));
        Some(cursor)
    }
}
