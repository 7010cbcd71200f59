//! Reading what a user types: queries, patterns and lists of predicates.

use super::diagnostic::{Diagnostic, Diagnostics, Severity};
use super::directive::{self, Indicator};
use super::files::MAX_FILE_BYTES;
use super::lexer::Dialect;
use super::problem::Problem;
use super::reader::{Input, Reader, Sentence};
use super::token::Span;
use crate::program::{DoubleQuotes, Edition, Lemma, Program, Query, SourceFile};
use crate::term::{Heap, Operators, Term};

/// Prolog comes first, since that is what strew prints.
const EITHER: &[Dialect] = &[Dialect::Prolog, Dialect::Coalp(Edition::Current)];

/// Reads a query. A leading `?-` and the final stop are optional.
pub fn parse_query(program: &Program, text: &str) -> Result<Query, Diagnostics> {
    let mut heap = program.heap.clone();
    let own = Dialect::of(&program.files[0].name, program.edition);
    // The file's dialect comes first, so that a term means the same in a query as in a clause.
    let dialects = match own {
        Dialect::Prolog => &[own][..],
        Dialect::Coalp(Edition::First) => &[Dialect::Prolog, own],
        Dialect::Coalp(Edition::Current) => &[own, Dialect::Prolog],
    };
    let report = |problem| report("query", text, problem);
    let syntax = (&program.operators, program.flags.double_quotes);
    let Sentence { term, content, .. } =
        read_any(syntax, &mut heap, text, dialects, Input::Query).map_err(report)?;
    Query::new(program, text[content.range()].to_owned(), heap, term)
        .map_err(|error| report(Problem::new(content, error.to_string())))
}

/// Reads the statement of a lemma.
pub fn parse_lemma(program: &Program, text: &str) -> Result<Lemma, Diagnostics> {
    let (mut heap, syntax) = (Heap::default(), (&program.operators, program.flags.double_quotes));
    let report = |problem| report("lemma", text, problem);
    let Sentence { term, content, .. } =
        read_any(syntax, &mut heap, text, EITHER, Input::Term).map_err(report)?;
    Lemma::read(program, &mut heap, term)
        .map_err(|error| report(Problem::new(content, error.to_string())))
}

/// Reads one term, with variables of its own.
pub fn parse_term(operators: &Operators, heap: &mut Heap, text: &str) -> Result<Term, Diagnostics> {
    let sentence = read_any((operators, DoubleQuotes::default()), heap, text, EITHER, Input::Term);
    sentence.map(|sentence| sentence.term).map_err(|problem| report("term", text, problem))
}

/// Reads predicates such as `p/1,q/2`. A name may come without its arity.
pub fn parse_indicators(text: &str) -> Result<Vec<Indicator>, Diagnostics> {
    let mut heap = Heap::default();
    let report = |problem| report("predicates", text, problem);
    let Sentence { term, content, .. } = read_any(
        (&Operators::default(), DoubleQuotes::default()),
        &mut heap,
        text,
        EITHER,
        Input::Term,
    )
    .map_err(report)?;
    let items = directive::items(&heap, term).into_iter();
    let indicators: Result<_, _> = items.map(|item| directive::indicator(&heap, item)).collect();
    indicators.map_err(|error| report(Problem::new(content, error.to_string())))
}

fn report(name: &str, text: &str, problem: Problem) -> Diagnostics {
    Diagnostic::new(Severity::Error, &SourceFile::new(name.into(), text.into()), problem).into()
}

/// Tries each dialect in turn. If none fits, the problem is that of the more lenient, CoALP's.
fn read_any(
    syntax: (&Operators, DoubleQuotes),
    heap: &mut Heap,
    text: &str,
    dialects: &[Dialect],
    input: Input,
) -> Result<Sentence, Problem> {
    let mut result = read(syntax, heap, text, dialects[0], input);
    for &dialect in &dialects[1..] {
        result = result.or_else(|first| {
            read(syntax, heap, text, dialect, input)
                .map_err(|second| if dialect == Dialect::Prolog { first } else { second })
        });
    }
    result
}

fn read(
    (operators, double_quotes): (&Operators, DoubleQuotes),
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
    let sentence = reader.sentence(heap, operators, double_quotes)?;
    match reader.advance()? {
        None => Ok(sentence),
        Some(at) => {
            Err(Problem::new(Span::new(at, text.len()), "expected nothing after the full stop")
                .advise("join goals with a comma"))
        }
    }
}
