//! Branches that wait for the answers of a table that is still open.

use super::branch::Support;
use super::ids::{AnswerId, ConsumerId, LinkId, TableId};
use super::store::Store;
use crate::term::Word;

/// The part of a branch that is not terms.
#[derive(Clone, Copy)]
pub(super) struct Suspended {
    pub table: TableId,
    pub last: Option<LinkId>,
    pub length: u8,
    pub support: Support,
}

struct Consumer {
    branch: Suspended,
    /// Where its words start. They end where those of the next consumer start.
    start: u32,
    producer: TableId,
    /// The last answer that it has had.
    seen: Option<AnswerId>,
    /// The producer's next consumer that has had every answer.
    next_idle: Option<ConsumerId>,
}

#[derive(Default)]
pub(super) struct Consumers {
    all: Vec<Consumer>,
    /// For each: the variables of its call, the values of its template, and its later goals.
    words: Vec<Word>,
    /// Those that have answers to come and are not running.
    ready: Vec<ConsumerId>,
}

/// How many consumers there were at some time, and how many were ready.
#[derive(Clone, Copy)]
pub(super) struct Census {
    all: u32,
    ready: u32,
}

impl Consumers {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.all[..]) + size_of_val(&self.words[..]) + size_of_val(&self.ready[..])
    }

    pub fn census(&self) -> Census {
        Census { all: self.all.len() as u32, ready: self.ready.len() as u32 }
    }

    /// Drops those made since, once all their producers are complete.
    pub fn truncate(&mut self, census: Census) {
        if let Some(first) = self.all.get(census.all as usize) {
            self.words.truncate(first.start as usize);
            self.all.truncate(census.all as usize);
        }
    }

    pub fn add(&mut self, store: &mut Store, producer: TableId, branch: Suspended, words: &[Word]) {
        let (id, start) = (ConsumerId::at(self.all.len()), self.words.len() as u32);
        self.all.push(Consumer { branch, start, producer, seen: None, next_idle: None });
        self.words.extend(words);
        match store[producer].first {
            Some(_) => self.ready.push(id),
            None => self.rest(store, id),
        }
    }

    fn rest(&mut self, store: &mut Store, id: ConsumerId) {
        let consumer = &mut self.all[id.index()];
        consumer.next_idle = store[consumer.producer].consumers.replace(id);
    }

    /// Makes the idle consumers of a table ready, since it has a new answer.
    #[inline]
    pub fn wake(&mut self, store: &mut Store, producer: TableId) {
        let idle = store[producer].consumers.take();
        self.ready.extend(std::iter::successors(idle, |id| self.all[id.index()].next_idle));
    }

    /// One that has become ready since the census.
    pub fn pop_ready(&mut self, census: Census) -> Option<ConsumerId> {
        if self.ready.len() > census.ready as usize { self.ready.pop() } else { None }
    }

    /// A consumer's branch, its producer and its words.
    pub fn get(&self, id: ConsumerId) -> (Suspended, TableId, &[Word]) {
        let consumer = &self.all[id.index()];
        let end = self.all.get(id.index() + 1).map_or(self.words.len(), |next| next.start as usize);
        (consumer.branch, consumer.producer, &self.words[consumer.start as usize..end])
    }

    /// The next answer for a running consumer. Without one it becomes idle.
    #[inline]
    pub fn next_answer(&mut self, store: &mut Store, id: ConsumerId) -> Option<AnswerId> {
        let consumer = &mut self.all[id.index()];
        let next = consumer.seen.map_or(store[consumer.producer].first, |seen| store[seen].next);
        match next {
            Some(_) => consumer.seen = next,
            None => self.rest(store, id),
        }
        next
    }
}
