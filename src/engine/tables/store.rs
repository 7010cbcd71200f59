//! The tables: one for each goal up to renaming, with its answers in the order of their finding.

use std::hash::BuildHasher;
use std::ops::{Index, IndexMut};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::ids::{AnswerId, ConsumerId, LinkId, TableId};
use crate::evidence::Purpose;
use crate::program::Marked;
use crate::term::Word;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Status {
    /// It has a derivation from true answers alone.
    True,
    /// It leans on an assumption or on something unknown, and its table is still open.
    Provisional,
    Unknown,
    False,
}

pub(super) struct Answer {
    /// Where its words start. They end where those of the next answer start.
    start: u32,
    pub table: TableId,
    pub next: Option<AnswerId>,
    /// Its derivation, once it is true.
    pub proof: Option<LinkId>,
    pub status: Status,
    /// Whether that proof may have a cycle.
    pub may_loop: bool,
}

pub(super) struct Table {
    /// Where the words of its goals start, likewise.
    start: u32,
    pub purpose: Purpose,
    pub marked: Marked,
    /// How many values an answer has.
    pub width: u32,
    pub first: Option<AnswerId>,
    last: Option<AnswerId>,
    pub count: u32,
    pub consumers: Option<ConsumerId>,
    /// How many calls lie above the one that made it.
    pub depth: u32,
    /// Whether it may still get answers, or some of them are provisional.
    pub is_open: bool,
    /// Whether its remaining branches are dropped: they could add nothing that is wanted.
    pub is_cut_short: bool,
    /// Whether its answers are in the order in which Prolog would first find them.
    pub is_in_order: bool,
}

/// A hash is kept with its key's number, so that growing reads no keys.
struct Slot<Id> {
    hash: u32,
    id: Id,
}

fn hash(key: impl std::hash::Hash) -> u32 {
    FxBuildHasher.hash_one(key) as u32
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[derive(Default)]
pub(super) struct Store {
    tables: Vec<Table>,
    goal_words: Vec<Word>,
    by_goals: HashTable<Slot<TableId>>,
    answers: Vec<Answer>,
    answer_words: Vec<Word>,
    by_values: HashTable<Slot<AnswerId>>,
}

impl Store {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.tables[..])
            + size_of_val(&self.answers[..])
            + (self.goal_words.len() + self.answer_words.len()) * size_of::<Word>()
            + self.by_goals.allocation_size()
            + self.by_values.allocation_size()
    }

    pub fn table_count(&self) -> usize {
        self.tables.len()
    }

    pub fn answer_count(&self) -> usize {
        self.answers.len()
    }

    pub fn goals(&self, id: TableId) -> &[Word] {
        let end = self.tables.get(id.index() + 1).map(|next| next.start as usize);
        &self.goal_words[self[id].start as usize..end.unwrap_or(self.goal_words.len())]
    }

    #[inline]
    pub fn values(&self, id: AnswerId) -> &[Word] {
        let end = self.answers.get(id.index() + 1).map(|next| next.start as usize);
        &self.answer_words[self[id].start as usize..end.unwrap_or(self.answer_words.len())]
    }

    pub fn answers(&self, table: TableId) -> impl Iterator<Item = AnswerId> {
        std::iter::successors(self[table].first, |&id| self[id].next)
    }

    /// Whether all its answers are false. It must be complete.
    pub fn has_failed(&self, table: TableId) -> bool {
        self.answers(table).all(|id| self[id].status == Status::False)
    }

    pub fn has_unknown(&self, table: TableId) -> bool {
        self.answers(table).any(|id| self[id].status == Status::Unknown)
    }

    pub fn find(&self, purpose: Purpose, goals: &[Word]) -> Option<TableId> {
        let hash = hash((purpose, goals));
        let is_it = |slot: &Slot<TableId>| {
            slot.hash == hash && self[slot.id].purpose == purpose && self.goals(slot.id) == goals
        };
        self.by_goals.find(spread(hash), is_it).map(|slot| slot.id)
    }

    /// Lets a new table take the place of this one. Its answers stay, for the proofs that use them.
    pub fn retire(&mut self, id: TableId) {
        let hash = hash((self[id].purpose, self.goals(id)));
        _ = self.by_goals.find_entry(spread(hash), |slot| slot.id == id).map(|slot| slot.remove());
    }

    pub fn add_table(
        &mut self,
        (purpose, marked): (Purpose, Marked),
        goals: &[Word],
        width: usize,
        depth: u32,
    ) -> TableId {
        let (id, hash) = (TableId::at(self.tables.len()), hash((purpose, goals)));
        self.tables.push(Table {
            start: self.goal_words.len() as u32,
            purpose,
            marked,
            width: width as u32,
            first: None,
            last: None,
            count: 0,
            consumers: None,
            depth,
            is_open: true,
            is_cut_short: false,
            is_in_order: true,
        });
        self.goal_words.extend(goals);
        self.by_goals.insert_unique(spread(hash), Slot { hash, id }, |slot| spread(slot.hash));
        id
    }

    /// The table's answer with these values, and whether it is new. A new one is provisional.
    #[inline]
    pub fn add_answer(&mut self, table: TableId, values: &[Word]) -> (AnswerId, bool) {
        let id = AnswerId::at(self.answers.len());
        if !values.is_empty() {
            let hash = hash((table, values));
            let is_it = |slot: &Slot<AnswerId>| {
                slot.hash == hash && self[slot.id].table == table && self.values(slot.id) == values
            };
            if let Some(slot) = self.by_values.find(spread(hash), is_it) {
                return (slot.id, false);
            }
            self.by_values.insert_unique(spread(hash), Slot { hash, id }, |slot| spread(slot.hash));
        } else if let Some(only) = self[table].first {
            return (only, false);
        }
        self.answers.push(Answer {
            start: self.answer_words.len() as u32,
            table,
            next: None,
            proof: None,
            status: Status::Provisional,
            may_loop: false,
        });
        self.answer_words.extend(values);
        self[table].count += 1;
        match self[table].last.replace(id) {
            Some(before) => self[before].next = Some(id),
            None => self[table].first = Some(id),
        }
        (id, true)
    }
}

macro_rules! indexed {
    ($id:ty, $item:ty, $field:ident) => {
        impl Index<$id> for Store {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.index()]
            }
        }

        impl IndexMut<$id> for Store {
            #[inline]
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.index()]
            }
        }
    };
}

indexed!(TableId, Table, tables);
indexed!(AnswerId, Answer, answers);
