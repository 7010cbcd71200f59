//! What a diagnosis ends with, as data.

use super::computation::{Attempt, Instance};
use crate::explain::Excerpt;
use crate::explain::nearness::Miss;
use crate::explain::repeats::Repetition;
use crate::program::{Callee, ClauseId, Program};
use crate::term::{Functor, Time};

/// How a clause's instance goes wrong.
pub enum Harm {
    /// With what the oracle answers instead.
    Answer(Option<Excerpt>),
    Exception(Excerpt),
    Form,
    Order,
    Database,
    Output {
        agreed: usize,
        written: String,
        expected: String,
    },
    /// The run added the wrong answer to the database, in this clause.
    Asserted,
}

pub struct WrongClause {
    pub clause: ClauseId,
    pub harm: Harm,
    /// `Head :- Body` or a fact, with the values that show the fault.
    pub instance: Excerpt,
    pub goals: Instance,
    /// Later clauses that fit the call, and that a cut kept from being tried.
    pub cut_away: Vec<ClauseId>,
}

pub struct MissingAnswer {
    pub predicate: Functor,
    pub called: Excerpt,
    pub answers: Vec<Excerpt>,
    /// One that is missing, if an oracle names it.
    pub missing: Option<Excerpt>,
    pub attempts: Vec<Attempt>,
    /// Every clause, by how near its head comes to the missing answer or else to the call.
    pub nearest: Vec<Miss>,
    pub caller: Option<ClauseId>,
}

pub struct Suspect {
    pub predicate: Option<Functor>,
    pub clause: Option<ClauseId>,
    pub goal: Excerpt,
    /// Why nobody judged it. The wrong goal that rests on the others has no reason.
    pub reason: Option<String>,
}

pub enum Finding {
    WrongClause(Box<WrongClause>),
    MissingAnswer(Box<MissingAnswer>),
    /// The clause, if there is one, is the first to make a call that the oracle does not.
    Endless(Box<Repetition>, Option<ClauseId>),
    /// Wrong goals that support each other round a loop, with their clauses.
    Marking(Vec<Suspect>),
    /// Each goal of the query does what it should.
    Query,
    /// With a remark.
    NoFault(&'static str),
    Undecided(String, Vec<Suspect>),
}

impl MissingAnswer {
    /// The predicate's first clause, or if it has none the clause that calls it.
    pub fn place(&self, program: &Program) -> Option<ClauseId> {
        match program.lookup(self.predicate) {
            Callee::Defined(pred) => program.predicate(pred).clauses.first().copied(),
            _ => None,
        }
        .or(self.caller)
    }
}

impl Finding {
    /// The clause where the user should look first.
    pub fn clause(&self, program: &Program) -> Option<ClauseId> {
        match self {
            Self::WrongClause(wrong) => Some(wrong.clause),
            Self::MissingAnswer(missing) => missing.place(program),
            Self::Endless(repetition, astray) => astray.or(repetition.clauses.first().copied()),
            Self::Marking(goals) => goals.iter().find_map(|goal| goal.clause),
            Self::Query | Self::NoFault(_) | Self::Undecided(..) => None,
        }
    }

    /// The step that shows an endless run best.
    pub fn step(&self) -> Option<Time> {
        let Self::Endless(repetition, _) = self else { return None };
        repetition.rounds.last().map(|round| round.step)
    }

    /// The predicate that is accused.
    pub fn predicate(&self, program: &Program) -> Option<Functor> {
        match self {
            Self::MissingAnswer(missing) => Some(missing.predicate),
            _ => self.clause(program).map(|id| program.predicate(program.clause(id).pred).functor),
        }
    }
}
