//! The searches that settle the tree's negations and conditions.

use crate::engine::search::{self, Limits, Setup};
use crate::logic::builtin::{Outcome, Question};
use crate::support::control::Control;
use crate::term::Heap;

const BRIEF_STEPS: u64 = 50_000;

/// How long the search that settles a negation or a condition may be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    /// The tree has come upon the goal by itself.
    Brief,
    /// A step or a proof goes through it.
    Full,
}

/// What settling negations and conditions needs.
#[derive(Clone, Copy)]
pub struct Asking<'a> {
    pub setup: &'a Setup,
    pub patience: Patience,
}

#[derive(Clone)]
pub struct Searches {
    control: Control,
    /// In the units of the budget for exploring.
    cost: u64,
    has_searched: bool,
    has_given_up: bool,
}

impl Searches {
    pub fn new(control: Control) -> Self {
        Self { control, cost: 0, has_searched: false, has_given_up: false }
    }

    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.control.is_stopped()
    }

    pub fn cost(&self) -> u64 {
        self.cost
    }

    pub fn has_searched(&self) -> bool {
        self.has_searched
    }

    pub fn has_given_up(&self) -> bool {
        self.has_given_up
    }

    /// `None` if the search does not end in time.
    pub fn ask(&mut self, heap: &mut Heap, question: Question, asking: Asking) -> Option<Outcome> {
        let limits = match asking.patience {
            Patience::Brief => Limits::steps(BRIEF_STEPS),
            Patience::Full => Limits::default(),
        };
        let work = heap.work();
        let reply = search::ask(asking.setup, heap, question, limits, &self.control);
        self.cost += (heap.work() - work) / 16;
        self.has_searched = true;
        self.has_given_up |= reply.is_none();
        reply
    }
}
