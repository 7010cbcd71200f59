//! The answers of one search, in turn.
//!
//! Most searches are asked for one answer. So a large one gives up its memory after the first,
//! before the tree grows to hold that answer, and is run again if a second is wanted.

use std::sync::Arc;

use crate::engine::search::{Answer, End, Options, Prefix, Search};
use crate::program::{Marking, Program};
use crate::support::control::Control;
use crate::term::{Heap, Term, canonical};

/// The moves of an answer that is large.
const MANY_MOVES: usize = 1 << 16;
/// A larger heap is not worth keeping for the sake of starting again.
const MOST_HEAP_BYTES: usize = 1 << 22;

/// What [`Search::new`] needs.
#[derive(Clone)]
pub struct Start {
    pub program: Arc<Program>,
    pub marking: Marking,
    pub heap: Heap,
    pub prefix: Prefix,
    pub shown: Vec<Term>,
    pub options: Options,
}

impl Start {
    fn search(self) -> Search {
        Search::new(self.program, &self.marking, self.heap, self.prefix, self.shown, self.options)
    }
}

pub struct Answers {
    search: Search,
    /// Kept until the first answer.
    start: Option<Start>,
    /// The terms that make up an answer, and the values of one that was given before starting again.
    given: Option<(Vec<Term>, Vec<u64>)>,
}

impl Answers {
    pub fn new(start: Start) -> Self {
        let kept = (start.heap.bytes() <= MOST_HEAP_BYTES).then(|| start.clone());
        Self { search: start.search(), start: kept, given: None }
    }

    pub fn search(&mut self) -> &mut Search {
        &mut self.search
    }

    /// Each answer gets the limits on steps and time afresh.
    pub fn next(&mut self, control: &Control) -> Result<Answer, End> {
        self.search.renew();
        let many = if self.start.is_some() { MANY_MOVES } else { usize::MAX };
        let mut answer = self.search.next_or_last(control, many)?;
        let heap = self.search.heap();
        if self.given.take_if(|(shown, values)| canonical(heap, shown) == *values).is_some() {
            self.search.renew();
            answer = self.search.next(control)?;
        }
        if let Some(start) = self.start.take().filter(|_| answer.skeleton.moves.len() >= MANY_MOVES)
        {
            self.given = Some((start.shown.clone(), canonical(self.search.heap(), &start.shown)));
            self.search = start.search();
        }
        Ok(answer)
    }
}
