//! Reading what a user types: queries, patterns and lists of predicates.

use super::diagnostic::{Diagnostic, Diagnostics, Severity};
use super::directive::{self, Indicator};
use super::files::MAX_FILE_BYTES;
use super::lexer::Dialect;
use super::problem::Problem;
use super::reader::{Input, Reader, Sentence};
use super::token::Span;
use crate::program::{Program, Query, SourceFile};
use crate::term::{Heap, Operators, Term};

/// Reads a query. A leading `?-` and the final stop are optional.
pub fn parse_query(program: &Program, text: &str) -> Result<Query, Diagnostics> {
    let mut heap = program.heap.clone();
    let dialect = program.files.first().map_or(Dialect::Prolog, |file| Dialect::of(&file.name));
    let report = |problem| report("query", text, problem);
    let Sentence { term, content, .. } =
        read_either(&program.operators, &mut heap, text, dialect, Input::Query).map_err(report)?;
    Query::new(text[content.range()].to_owned(), heap, term)
        .map_err(|error| report(Problem::new(content, error.to_string())))
}

/// Reads one term, with variables of its own.
pub fn parse_term(operators: &Operators, heap: &mut Heap, text: &str) -> Result<Term, Diagnostics> {
    let sentence = read_either(operators, heap, text, Dialect::Coalp, Input::Term);
    sentence.map(|sentence| sentence.term).map_err(|problem| report("term", text, problem))
}

/// Reads predicates such as `p/1,q/2`. A name may come without its arity.
pub fn parse_indicators(text: &str) -> Result<Vec<Indicator>, Diagnostics> {
    let mut heap = Heap::default();
    let report = |problem| report("predicates", text, problem);
    let Sentence { term, content, .. } =
        read_either(&Operators::default(), &mut heap, text, Dialect::Coalp, Input::Term)
            .map_err(report)?;
    let items = directive::items(&heap, term).into_iter();
    let indicators: Result<_, _> = items.map(|item| directive::indicator(&heap, item)).collect();
    indicators.map_err(|error| report(Problem::new(content, error.to_string())))
}

fn report(name: &str, text: &str, problem: Problem) -> Diagnostics {
    Diagnostic::new(Severity::Error, &SourceFile::new(name.into(), text.into()), problem).into()
}

/// Tries Prolog first, since that is what strew prints, and then the other dialect.
fn read_either(
    operators: &Operators,
    heap: &mut Heap,
    text: &str,
    fallback: Dialect,
    input: Input,
) -> Result<Sentence, Problem> {
    read(operators, heap, text, Dialect::Prolog, input).or_else(|problem| match fallback {
        Dialect::Prolog => Err(problem),
        Dialect::Coalp => read(operators, heap, text, fallback, input),
    })
}

fn read(
    operators: &Operators,
    heap: &mut Heap,
    text: &str,
    dialect: Dialect,
    input: Input,
) -> Result<Sentence, Problem> {
    if text.len() > MAX_FILE_BYTES {
        let message = format!("this is too long: the limit is {} MiB", MAX_FILE_BYTES >> 20);
        return Err(Problem::new(Span::default(), message));
    }
    let mut reader = Reader::new(text, dialect, input);
    reader.advance()?;
    let sentence = reader.sentence(heap, operators, Default::default())?;
    match reader.advance()? {
        None => Ok(sentence),
        Some(at) => {
            Err(Problem::new(Span::new(at, text.len()), "expected nothing after the full stop")
                .advise("join goals with a comma"))
        }
    }
}
