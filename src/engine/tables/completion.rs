//! Telling when tables are complete, and only then settling their provisional answers.
//!
//! Tables that call each other form a *component*, found as the calls are made (Gabow's method).
//! Its oldest table is its *leader*. Once the leader has tried its clauses and no consumer has an
//! answer to come, no table of the component can get another.

use rustc_hash::FxHashMap;

use super::consumers::{Census, Consumers};
use super::derivations::{Choice, Derivations};
use super::ids::{AnswerId, LinkId, TableId};
use super::store::{Status, Store};
use crate::logic::model::{Rules, Truth};

struct Leader {
    table: TableId,
    /// How many rules and consumers older components have.
    rules: u32,
    consumers: Census,
}

#[derive(Default)]
pub(super) struct Completion {
    open: Vec<TableId>,
    leaders: Vec<Leader>,
    /// The conditional derivations of provisional answers. An assumption is an answer with none.
    rules: Vec<(AnswerId, Option<LinkId>)>,
    /// The complete tables, by component, each with its leader last.
    order: Vec<TableId>,
    ends: Vec<u32>,
}

impl Completion {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.leaders[..])
            + size_of_val(&self.rules[..])
            + (self.open.len() + self.order.len() + self.ends.len()) * size_of::<TableId>()
    }

    pub fn open(&mut self, table: TableId, consumers: &Consumers) {
        self.open.push(table);
        let rules = self.rules.len() as u32;
        self.leaders.push(Leader { table, rules, consumers: consumers.census() });
    }

    /// Notes a call to an open table, which puts all younger ones in its component.
    #[inline]
    pub fn depend_on(&mut self, table: TableId) {
        while self.leaders.pop_if(|leader| leader.table > table).is_some() {}
    }

    /// If a table leads the youngest component, the consumers that are not of that component.
    pub fn led_by(&self, table: TableId) -> Option<Census> {
        self.leaders.last().filter(|leader| leader.table == table).map(|leader| leader.consumers)
    }

    pub fn add_rule(&mut self, answer: AnswerId, derivation: Option<LinkId>) {
        self.rules.push((answer, derivation));
    }

    /// Whether no open table has had a provisional answer.
    pub fn is_free_of_assumptions(&self) -> bool {
        self.rules.is_empty()
    }

    pub fn components(&self) -> impl Iterator<Item = &[TableId]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, &end)| &self.order[start as usize..end as usize])
    }

    /// Completes the youngest component. Returns the work that it took.
    pub fn complete(
        &mut self,
        store: &mut Store,
        consumers: &mut Consumers,
        derivations: &Derivations,
        most_work: u64,
    ) -> u64 {
        let Some(leader) = self.leaders.pop() else { return 0 };
        while let Some(table) = self.open.pop_if(|table| *table >= leader.table) {
            (store[table].is_open, store[table].consumers) = (false, None);
            self.order.push(table);
        }
        self.ends.push(self.order.len() as u32);
        consumers.truncate(leader.consumers);
        if self.rules.len() == leader.rules as usize {
            return 0;
        }
        let work = settle(store, derivations, &self.rules[leader.rules as usize..], most_work);
        self.rules.truncate(leader.rules as usize);
        work
    }
}

/// Gives the provisional answers of a complete component their truth in the model of its rules.
fn settle(
    store: &mut Store,
    derivations: &Derivations,
    found: &[(AnswerId, Option<LinkId>)],
    most_work: u64,
) -> u64 {
    let (mut rules, mut atoms, mut answers) = (Rules::default(), FxHashMap::default(), Vec::new());
    let found = || found.iter().filter(|&&(id, _)| store[id].status == Status::Provisional);
    for &(id, _) in found() {
        atoms.entry(id).or_insert_with(|| {
            answers.push(id);
            rules.add_atom(store[store[id].table].marked)
        });
    }
    let (mut proofs, mut conditions) = (Vec::new(), Vec::new());
    for &(id, derivation) in found().filter(|(_, derivation)| derivation.is_some()) {
        let (mut is_doubtful, mut is_false) = (false, false);
        conditions.clear();
        for choice in derivations.backwards(derivation) {
            match choice {
                Choice::Answer(used) => match store[used].status {
                    Status::True => {}
                    Status::Provisional => conditions.push(atoms[&used]),
                    Status::Unknown => is_doubtful = true,
                    Status::False => is_false = true,
                },
                Choice::Unknown => is_doubtful = true,
                _ => {}
            }
        }
        if !is_false {
            rules.add_rule(atoms[&id], &conditions, is_doubtful);
            proofs.push(derivation);
        }
    }
    let (truths, work) = rules.model(&|work| work <= most_work);
    for (id, truth) in answers.into_iter().zip(truths) {
        let answer = &mut store[id];
        (answer.status, answer.proof, answer.may_loop) = match truth {
            Truth::True(rule) => (Status::True, proofs[rule.0 as usize], true),
            Truth::Unknown => (Status::Unknown, None, false),
            Truth::False => (Status::False, None, false),
        };
    }
    work
}
