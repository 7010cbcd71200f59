//! Lemma directives, which are kept until all the predicates that they may name are known.

use super::diagnostic::{Diagnostic, Diagnostics, Severity};
use super::problem::Problem;
use super::token::Span;
use crate::program::{Callee, Lemma, Place, Program};
use crate::term::{Functor, Symbol, Term, indicator};

pub struct Stated {
    pub statement: Term,
    pub place: Place,
    /// Whether it is written as `lemma(…)`, like a call of a predicate with that name.
    pub is_bracketed: bool,
}

pub fn directive() -> Functor {
    Functor::new(Symbol::new("lemma"), 1)
}

/// Gives the program its lemmas, or reports those that are malformed.
pub fn resolve(
    program: &mut Program,
    stated: &[Stated],
    warnings: &mut Diagnostics,
) -> Result<(), Diagnostics> {
    let (mut heap, mut errors) = (std::mem::take(&mut program.heap), Diagnostics::default());
    for &Stated { statement, place, is_bracketed } in stated {
        let at = |severity, message: String| {
            let problem = Problem::new(Span { start: place.start, end: place.end }, message);
            Diagnostic::new(severity, &program.files[place.file.index()], problem)
        };
        if is_bracketed && program.owns(directive()) {
            warnings
                .push(|| at(Severity::Warning, "the directive lemma/1 is skipped, not run".into()));
            continue;
        }
        match heap.trial(|heap| Lemma::read(program, heap, statement)) {
            Ok(lemma) => {
                if program.lookup(lemma.predicate()) == Callee::Undefined {
                    let name = indicator(lemma.predicate());
                    let message = format!("this lemma is about {name}, which is not defined");
                    warnings.push(|| at(Severity::Warning, message));
                }
                program.lemmas.push((lemma, place));
            }
            Err(error) => errors.push(|| at(Severity::Error, error.to_string())),
        }
    }
    program.heap = heap;
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}
