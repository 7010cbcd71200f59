//! The clauses that a run can change.
//!
//! A call holds the clauses as they were when it began, which is the logical update view. Copies
//! share all that has not changed since, so a copy of the whole database costs next to nothing.

mod clause;
mod index;
mod sequence;
mod table;

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

pub use self::clause::{DynamicClause, Keys, Position};
pub use self::sequence::Glance;
pub use self::table::Cursor;
use self::table::Table;
use super::code::RuleCode;
use crate::program::{ClauseId, Program};
use crate::term::{Functor, Heap, Mark, Term, sym};

/// What a clause takes in its table, roughly.
const ENTRY_BYTES: usize = 128;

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
    changes: u64,
    bytes: usize,
    /// Of all the clauses that were ever removed.
    bytes_removed: usize,
    /// Whether the run has made a predicate with the name of a built-in or library one.
    pub hides_library: bool,
}

impl Database {
    pub fn new(lasting: Mark) -> Self {
        Self {
            tables: IndexMap::default(),
            lasting,
            added: 0,
            changes: 0,
            bytes: 0,
            bytes_removed: 0,
            hides_library: false,
        }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// What an earlier copy holds that this one no longer shares: clauses, and parts of indexes.
    pub fn bytes_apart_from(&self, earlier: &Self) -> usize {
        let removed = self.bytes_removed.saturating_sub(earlier.bytes_removed).min(self.bytes);
        let tables = self.tables.values().zip(earlier.tables.values());
        removed + tables.map(|(table, before)| table.bytes_apart_from(before)).sum::<usize>()
    }

    fn count_removal(&mut self, clause: &DynamicClause) {
        self.bytes -= clause.term.bytes() + ENTRY_BYTES;
        self.bytes_removed += clause.term.bytes() + ENTRY_BYTES;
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
        self.tables.get(&functor).map(|table| table.len)
    }

    pub fn declare(&mut self, functor: Functor) {
        let table = self.tables.entry(functor).or_insert_with(|| {
            self.bytes += size_of::<Table>();
            Table::default()
        });
        table.is_abolished = false;
    }

    pub fn abolish(&mut self, functor: Functor) {
        let mut empty = Table::default();
        empty.is_abolished = true;
        self.changes += 1;
        let old = self.tables.insert(functor, empty);
        let clauses = old.iter().flat_map(|table| table.clauses.iter());
        clauses.for_each(|clause| self.count_removal(clause));
    }

    pub fn is_abolished(&self, functor: Functor) -> bool {
        self.tables.get(&functor).is_some_and(|table| table.is_abolished)
    }

    /// All of a predicate's clauses, in order.
    pub fn clauses(&self, functor: Functor) -> impl Iterator<Item = &Arc<DynamicClause>> {
        self.tables.get(&functor).into_iter().flat_map(|table| table.clauses.iter())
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
        self.changes += 1;
        let position = Position(if end == End::Front { -self.added } else { self.added });
        let whole = heap.compound(sym::NECK, &[head, body]);
        let (term, keys) = (heap.store(whole, self.lasting), Keys::of(heap, head));
        self.bytes += term.bytes() + ENTRY_BYTES;
        let code =
            RuleCode::new(term.is_known_ground() && heap.deref(body) == Term::atom(sym::TRUE));
        table.add(Arc::new(DynamicClause { term, position, written, code, keys }));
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
        let Some(clause) = self.tables.get_mut(&functor).and_then(|it| it.remove(position)) else {
            return false;
        };
        self.changes += 1;
        self.count_removal(&clause);
        true
    }

    /// Removes a clause that a cursor has passed. If nothing else has changed, the cursor lets go
    /// of its clauses meanwhile, so that none have to be copied for it.
    pub fn remove_behind(&mut self, cursor: &mut Cursor, functor: Functor, position: Position) {
        let next = cursor.peek().map(|clause| clause.position);
        let is_current = cursor.changes == self.changes;
        if is_current || next.is_none() {
            cursor.clear();
        }
        self.remove(functor, position);
        if let Some(next) = next.filter(|_| is_current) {
            *cursor = self.tables[&functor].cursor(cursor.wanted, self.changes, next);
        }
    }

    /// The first clauses that may fit, if there are few to look at. Most calls are such, and need
    /// no cursor. The outer `None` is for a predicate that it lacks or has as abolished.
    #[inline(always)]
    pub fn glance(
        &self,
        functor: Functor,
        wanted: Keys,
        from: Position,
    ) -> Option<Option<Glance<'_>>> {
        Some(self.tables.get(&functor).filter(|table| !table.is_abolished)?.glance(wanted, from))
    }

    /// The clauses whose heads may unify with a goal, unless it does not hold that predicate.
    #[inline]
    pub fn matching(&mut self, heap: &Heap, goal: Term) -> Option<Cursor> {
        self.cursor(heap.functor(goal)?, Keys::of(heap, goal), Position::FIRST)
    }

    #[inline]
    pub fn cursor(&mut self, functor: Functor, wanted: Keys, from: Position) -> Option<Cursor> {
        Some(self.tables.get_mut(&functor)?.cursor(wanted, self.changes, from))
    }
}
