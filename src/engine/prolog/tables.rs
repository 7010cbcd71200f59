//! The tables of `:- table`, as `library/tabling.pl` fills them.
//!
//! A call to a table that is being filled takes the answers found so far. Tables that call each
//! other form a component, and its oldest runs its clauses again until no call has missed an answer.
//! All state is persistent, so a checkpoint of the machine shares it.

use std::sync::Arc;

use imbl::Vector;
use rustc_hash::FxBuildHasher;

use crate::term::Stored;

/// It is only ever looked into by key, so its order cannot show.
type Map<K, V> = imbl::GenericHashMap<K, V, FxBuildHasher, imbl::shared_ptr::DefaultSharedPtr>;

/// A term in the form of [`canonical`](crate::term::canonical).
pub type Variant = Arc<[u64]>;

/// What an entry takes beside its terms, roughly.
const ENTRY_BYTES: usize = 96;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TableId(pub u32);

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Its clauses have to be run before it is used.
    Stale,
    /// They have been, or are being, in this round. This is its position among the open tables.
    Open(usize),
    Complete,
}

#[derive(Clone)]
struct Table {
    goal: Variant,
    state: State,
    /// How many answers it has had, counting those that were replaced.
    count: u32,
    /// Whether a call has come to the end of its answers in this round.
    was_drained: bool,
}

/// The oldest table of a component.
#[derive(Clone, Copy)]
struct Leader {
    position: usize,
    has_missed_answers: bool,
}

#[derive(Clone, Default)]
pub struct Tables {
    tables: Vector<Table>,
    by_goal: Map<Variant, TableId>,
    answers: Map<(TableId, u32), Arc<Stored>>,
    /// The number of the answer for each key.
    by_key: Map<(TableId, Variant), u32>,
    /// What the clauses of tables with modes have given, before it was joined.
    derived: Map<(TableId, Variant), ()>,
    open: Vector<TableId>,
    leaders: Vector<Leader>,
    /// The tables whose clauses are being run, outermost first.
    running: Vector<TableId>,
    bytes: usize,
    /// The part of the bytes that is only needed to find things.
    key_bytes: usize,
    /// Whether the next tabled goal goes to its clauses.
    pub is_bypassed: bool,
}

impl Tables {
    pub fn bytes(&self) -> usize {
        self.bytes + self.key_bytes
    }

    /// Whether a number that Prolog text has passed back is that of a table.
    pub fn has(&self, id: TableId) -> bool {
        (id.0 as usize) < self.tables.len()
    }

    fn table(&mut self, id: TableId) -> &mut Table {
        &mut self.tables[id.0 as usize]
    }

    fn state(&self, id: TableId) -> State {
        self.tables[id.0 as usize].state
    }

    /// Forgets the tables that an exception has left unfinished: those running inside this one.
    pub fn return_to(&mut self, current: Option<TableId>) {
        while let Some(&id) = self.running.last().filter(|&&id| Some(id) != current) {
            self.running.pop_back();
            let State::Open(position) = self.state(id) else { continue };
            for dropped in self.open.split_off(position) {
                self.by_goal.remove(&self.tables[dropped.0 as usize].goal);
            }
            while self.leaders.last().is_some_and(|leader| leader.position >= position) {
                self.leaders.pop_back();
            }
        }
    }

    /// The table for a goal, and whether its clauses are now to be run.
    pub fn enter(&mut self, goal: Variant) -> (TableId, bool) {
        let id = self.by_goal.get(&goal).copied().unwrap_or_else(|| {
            let id = TableId(self.tables.len() as u32);
            self.bytes += ENTRY_BYTES + size_of_val(&*goal);
            self.by_goal.insert(goal.clone(), id);
            self.tables.push_back(Table {
                goal,
                state: State::Stale,
                count: 0,
                was_drained: false,
            });
            id
        });
        match self.state(id) {
            State::Complete => return (id, false),
            State::Open(position) => {
                self.depend_on(position);
                return (id, false);
            }
            State::Stale => {}
        }
        let position = self.open.len();
        let table = self.table(id);
        (table.state, table.was_drained) = (State::Open(position), false);
        self.open.push_back(id);
        self.running.push_back(id);
        self.leaders.push_back(Leader { position, has_missed_answers: false });
        (id, true)
    }

    fn depend_on(&mut self, position: usize) {
        let mut has_missed_answers = false;
        while let Some(leader) = self.leaders.last().filter(|leader| leader.position > position) {
            has_missed_answers |= leader.has_missed_answers;
            self.leaders.pop_back();
        }
        if has_missed_answers {
            self.note_missed_answer();
        }
    }

    fn note_missed_answer(&mut self) {
        self.leaders.back_mut().into_iter().for_each(|leader| leader.has_missed_answers = true);
    }

    /// The running table has tried its clauses. Says whether that is enough for now.
    pub fn leave(&mut self, id: TableId) -> bool {
        let leader = self.leaders.last().copied();
        let Some(leader) = leader.filter(|leader| self.state(id) == State::Open(leader.position))
        else {
            self.running.pop_back();
            return true;
        };
        let state = if leader.has_missed_answers { State::Stale } else { State::Complete };
        for member in self.open.split_off(leader.position) {
            self.table(member).state = state;
        }
        self.leaders.pop_back();
        self.running.pop_back();
        if leader.has_missed_answers {
            self.enter(self.tables[id.0 as usize].goal.clone());
        }
        !leader.has_missed_answers
    }

    /// Whether a goal's table can get no further answer.
    pub fn is_settled(&self, goal: &Variant) -> bool {
        self.by_goal.get(goal).is_some_and(|&id| self.state(id) == State::Complete)
    }

    pub fn value(&self, id: TableId, key: Variant) -> Option<&Stored> {
        self.answers.get(&(id, *self.by_key.get(&(id, key))?)).map(|answer| &**answer)
    }

    /// Adds an answer at the end, in place of any that has the same key.
    pub fn put(&mut self, id: TableId, key: Variant, answer: Stored) {
        let table = self.table(id);
        let number = table.count;
        table.count += 1;
        if table.was_drained {
            self.note_missed_answer();
        }
        self.bytes += ENTRY_BYTES + answer.bytes();
        self.key_bytes += ENTRY_BYTES + size_of_val(&*key);
        self.answers.insert((id, number), Arc::new(answer));
        if let Some(old) = self.by_key.insert((id, key), number) {
            self.bytes -= self.answers.remove(&(id, old)).map_or(0, |it| ENTRY_BYTES + it.bytes());
        }
    }

    /// Whether the clauses of a table with modes give something for the first time.
    pub fn is_news(&mut self, id: TableId, derived: Variant) -> bool {
        let bytes = ENTRY_BYTES + size_of_val(&*derived);
        let is_news = self.derived.insert((id, derived), ()).is_none();
        self.key_bytes += if is_news { bytes } else { 0 };
        is_news
    }

    /// The first answer from a number on, and where to go on from unless it is the last for good.
    pub fn answer(&mut self, id: TableId, from: u32) -> Option<(Arc<Stored>, Option<u32>)> {
        let Table { count, state, .. } = self.tables[id.0 as usize];
        let found =
            (from..count).find_map(|at| Some((self.answers.get(&(id, at))?.clone(), at + 1)));
        let is_complete = state == State::Complete;
        if found.is_none() && !is_complete {
            self.table(id).was_drained = true;
        }
        found.map(|(answer, next)| (answer, Some(next).filter(|_| next < count || !is_complete)))
    }

    /// Forgets every goal that is not being worked on. Their answers stay for the calls that are
    /// going through them.
    pub fn abolish(&mut self) {
        let open = self.open.iter().map(|&id| (self.tables[id.0 as usize].goal.clone(), id));
        self.by_goal = open.collect();
        if self.open.is_empty() {
            (self.by_key, self.derived, self.key_bytes) = Default::default();
        }
    }
}
