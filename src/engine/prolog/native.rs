//! What a built-in predicate that is written in Rust is given, and what it gives back.

use super::database::Cursor;
use super::inputs::Inputs;
use super::signal::Signal;
use super::world::World;
use crate::program::Program;
use crate::term::{Heap, Term};

pub type Native = fn(&mut Call) -> Reply;

pub type Reply = Result<Outcome, Signal>;

/// Built-in predicates by name and arity.
pub type Natives = &'static [(&'static str, usize, Native)];

/// On failure or a signal, the machine undoes whatever was bound.
pub enum Outcome {
    Fail,
    Succeed,
    /// Succeeds, and on backtracking is called again with this for [`Call::attempt`].
    More(u64),
    /// Goes on with a goal, as `call/1` does.
    Run(Term),
    /// Succeeds for now, and is called again once one of these variables is bound.
    Suspend(Vec<Term>),
    /// Succeeds for each of some clauses that unifies with a `Head :- Body`.
    Clauses(Term, Box<Cursor>, ClauseUse),
}

/// What becomes of a clause of the database once it has unified.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ClauseUse {
    Run,
    Read,
    Remove,
}

impl From<bool> for Outcome {
    fn from(holds: bool) -> Self {
        if holds { Self::Succeed } else { Self::Fail }
    }
}

pub struct Call<'a> {
    pub program: &'a Program,
    pub heap: &'a mut Heap,
    pub world: &'a mut World,
    pub inputs: &'a Inputs,
    pub goal: Term,
    /// 0 at first, and then what [`Outcome::More`] asked for.
    pub attempt: u64,
    /// The list of `Name-Value` that `b_setval/2` keeps. Backtracking restores it.
    pub backtrackable: &'a mut Term,
    /// How many choice points there are.
    pub choices: u32,
    /// How many goals the run has called.
    pub inferences: u64,
    /// How many more bytes the run may take.
    pub room: usize,
    /// Whether a goal waits for a variable, or `None` if none waits at all.
    pub is_awaited: Option<&'a dyn Fn(Term) -> bool>,
}

impl Call<'_> {
    /// The goal's resolved arguments.
    pub fn args<const N: usize>(&self) -> [Term; N] {
        self.heap.first_args(self.goal)
    }

    pub fn unify(&mut self, a: Term, b: Term) -> bool {
        self.heap.unify(a, b, self.world.occurs)
    }

    /// Succeeds if two terms unify.
    pub fn equate(&mut self, a: Term, b: Term) -> Reply {
        Ok(self.unify(a, b).into())
    }

    /// Enumerates the solutions that are numbered below `count`. `solution` tries to bind one.
    pub fn each(&mut self, count: u64, mut solution: impl FnMut(&mut Self, u64) -> bool) -> Reply {
        for number in self.attempt..count {
            let mark = self.heap.mark();
            if solution(self, number) {
                return Ok(if number + 1 == count {
                    Outcome::Succeed
                } else {
                    Outcome::More(number + 1)
                });
            }
            self.heap.undo(mark);
        }
        Ok(Outcome::Fail)
    }

    /// To be asked before making something whose size the program chose.
    pub fn reserve(&self, bytes: usize) -> Result<(), Signal> {
        if bytes <= self.room { Ok(()) } else { Err(Signal::OutOfMemory) }
    }

    /// Refuses to copy a term with a variable that `dif/2` or `freeze/2` waits for.
    pub fn check_copyable(&mut self, term: Term) -> Result<(), Signal> {
        match self.is_awaited {
            Some(is_awaited) if self.heap.variables(term).iter().any(|&var| is_awaited(var)) => {
                Err(Signal::copies_waiting_goal())
            }
            _ => Ok(()),
        }
    }
}
