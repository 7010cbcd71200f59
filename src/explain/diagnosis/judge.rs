//! Whoever knows what the program should do.

use std::sync::Arc;

use super::claim::{Aspect, Claim};
use crate::explain::{Excerpt, Interrupted};
use crate::term::Functor;

/// What is wrong with a claim. Answers are counted from 0; `None` is the end after them.
#[derive(Clone)]
pub enum Symptom {
    WrongAnswer(usize),
    /// With one of the answers that are missing, if the judge names any.
    Missing(Option<Excerpt>),
    Threw,
    /// The answer holds, but is bound too far or leaves other goals waiting.
    Form(usize),
    Order(Option<usize>),
    Database(Option<usize>),
    Output {
        before: Option<usize>,
        /// How many bytes agree.
        agreed: usize,
        written: String,
        expected: String,
    },
}

#[derive(Clone)]
pub enum Verdict {
    Right,
    Wrong(Symptom),
    /// With the reason.
    Unknown(String),
    /// The user has yet to say.
    Unanswered(Topic),
}

/// The part of a claim that a question is about.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Topic {
    Answer(usize),
    /// That each answer is right.
    EachAnswer,
    /// That the answers are right and there are no others, or that it throws.
    Whole,
}

pub trait Judge {
    fn judge(&mut self, claim: &Arc<Claim>, aspect: Aspect) -> Result<Verdict, Interrupted>;

    /// Whether it runs goals, and so can judge every aspect but pays for each verdict.
    fn is_program(&self) -> bool;

    /// The first answer that a call should have.
    fn expected(&mut self, _claim: &Claim) -> Result<Option<Excerpt>, Interrupted> {
        Ok(None)
    }

    fn trusts(&self, _predicate: Functor) -> bool {
        false
    }

    /// Whether it, too, takes a predicate to be coinductive.
    fn marks(&self, _predicate: Functor) -> bool {
        false
    }

    /// The dynamic predicates whose first clauses it disagrees with.
    fn disputed_tables(&self) -> &[Functor] {
        &[]
    }
}
