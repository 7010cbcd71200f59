//! What an evaluation notes on the side: where goals failed, and how much the tables saved.

use super::ids::{LinkId, TableId};
use crate::logic::builtin::Fault;
use crate::program::ClauseId;
use crate::term::Word;

/// A call that had no true answer when it was made.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub caller: TableId,
    pub callee: TableId,
    /// The caller's choices before it.
    pub after: Option<LinkId>,
    pub has_later_goals: bool,
}

#[derive(Clone, Copy)]
struct OfTable {
    /// The steps that a search would take for it. While it is open, the total when it began.
    cost: f32,
    last_caller: Option<TableId>,
    /// The choices before the fact or built-in goal that failed after the most, and their number.
    furthest: Option<(Option<LinkId>, u8)>,
}

#[derive(Default)]
pub(super) struct Notes {
    tables: Vec<OfTable>,
    pub calls: Vec<Call>,
    /// The steps that a search would have taken on top of the evaluation's own.
    saved: f32,
    /// Whether a goal has called one that is still open.
    pub has_cycles: bool,
    pub has_coinduction: bool,
    /// Whether it has met a goal that tables cannot settle.
    pub has_doubts: bool,
    /// Whether the bound has kept it from anything.
    pub has_cut_off: bool,
    /// Whether the solution of some test may have a cycle.
    pub has_looped_in_test: bool,
    /// The first goal that had no meaning, and the clause that it was in.
    pub fault: Option<(Vec<Word>, Option<ClauseId>, Fault)>,
    /// The first goal and clause that only the occurs check kept apart.
    pub refusal: Option<(Vec<Word>, ClauseId)>,
}

impl Notes {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.tables[..]) + size_of_val(&self.calls[..])
    }

    pub fn begin_table(&mut self, ticks: u64) {
        let cost = ticks as f32 + self.saved;
        self.tables.push(OfTable { cost, last_caller: None, furthest: None });
    }

    pub fn end_table(&mut self, table: TableId, ticks: u64) {
        let cost = &mut self.tables[table.index()].cost;
        *cost = ticks as f32 + self.saved - *cost;
    }

    pub fn reuse_table(&mut self, table: TableId) {
        self.saved = (self.saved + self.tables[table.index()].cost).min(1e30);
    }

    /// How many steps a search would take for each of the evaluation's.
    pub fn gain(&self, ticks: u64) -> f32 {
        1.0 + self.saved / ticks.max(1) as f32
    }

    /// Whether the last call that was noted for a table came from another caller.
    pub fn is_new_caller(&mut self, caller: TableId, callee: TableId) -> bool {
        self.tables[callee.index()].last_caller.replace(caller) != Some(caller)
    }

    #[inline]
    pub fn is_furthest(&self, table: TableId, length: u8) -> bool {
        self.tables[table.index()].furthest.is_none_or(|(_, most)| length > most)
    }

    pub fn set_furthest(&mut self, table: TableId, after: Option<LinkId>, length: u8) {
        self.tables[table.index()].furthest = Some((after, length));
    }

    pub fn furthest(&self, table: TableId) -> Option<Option<LinkId>> {
        self.tables[table.index()].furthest.map(|(after, _)| after)
    }
}
