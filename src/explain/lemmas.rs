//! Lemmas in words.

use super::in_the_way;
use crate::lemma::{Obstacle, Verdict};
use crate::program::Program;
use crate::verify::Flaw;

/// The line that states a lemma in a file.
pub fn directive(statement: &str) -> String {
    let gap = if statement.ends_with(crate::term::spelling::is_symbolic) { " " } else { "" };
    format!(":- lemma {statement}{gap}.")
}

/// Why the checker refuses a proof with lemmas.
pub fn refusal(program: &Program, flaw: Flaw) -> String {
    match flaw {
        Flaw::Ordered(ordered) => format!(
            "a lemma cannot be used where Prolog's order matters, and {}",
            in_the_way(program, ordered)
        ),
        Flaw::InductiveCycle(_) => "a cycle of its proof passes an inductive goal".into(),
        Flaw::EmptyCycle(_) => "a cycle of its proof passes no clause of the program".into(),
        flaw => format!("the checker refuses the proof: {flaw}"),
    }
}

/// The word of a lemma's proof, or why none was found.
pub fn verdict(program: &Program, verdict: &Verdict) -> String {
    match verdict {
        Verdict::Proved(evidence) => evidence.word().into(),
        Verdict::Refused(flaw) => refusal(program, *flaw),
        Verdict::NotFound(Obstacle::Stuck(goal)) => {
            format!("{goal} depends on what its variables are, so it may need to be a premise")
        }
        Verdict::NotFound(Obstacle::Grows(goal)) => {
            format!("{goal} keeps growing, so it may need a lemma of its own")
        }
        Verdict::NotFound(Obstacle::Fails(goal)) => format!("no way was found to prove {goal}"),
        Verdict::NotFound(Obstacle::Limit) => "the search for a proof came to its limit".into(),
    }
}
