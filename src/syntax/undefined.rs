//! Warnings about predicates that nothing defines, with the names that may have been meant.

use rustc_hash::FxHashSet;

use super::diagnostic::{Diagnostic, Diagnostics, Severity};
use super::directive::Indicator;
use super::problem::{Hint, Problem, excerpt};
use super::token::Span;
use crate::program::{Call, Callee, Origin, Place, Program, Query};
use crate::term::spelling::continues_word;
use crate::term::{Functor, Symbol, indicator};

const MAX_SUGGESTIONS: usize = 3;
/// How many predicates one batch of warnings may look at, so that a huge program loads promptly.
const MAX_COMPARISONS: usize = 500_000;
/// Edit distance is quadratic, so longer names are only compared for equality.
const LONGEST_COMPARED: usize = 64;

/// Defined predicates with this name and another arity, or a name a slip away; the nearest first.
pub fn near_names(program: &Program, functor: Functor) -> Vec<Functor> {
    let wanted = functor.name().as_str();
    let tolerance = if wanted.len() > LONGEST_COMPARED { 0 } else { (wanted.len() / 3).min(2) };
    let distance = |candidate: Functor| {
        let name = candidate.name().as_str();
        let is_close = tolerance > 0 && name.len().abs_diff(wanted.len()) <= tolerance;
        let edits = match name == wanted {
            true => 0,
            false => is_close.then(|| strsim::osa_distance(name, wanted))?,
        };
        let gap = candidate.arity().abs_diff(functor.arity());
        (edits <= tolerance && candidate != functor).then_some((edits, gap))
    };
    let defined = program.predicates().filter(|(_, it)| it.is_pure).map(|(_, it)| it.functor);
    let mut near: Vec<_> = defined.filter_map(|other| Some((distance(other)?, other))).collect();
    near.sort_by_key(|&(distance, _)| distance);
    near.into_iter().take(MAX_SUGGESTIONS).map(|(_, functor)| functor).collect()
}

/// A warning for each undefined predicate that a query calls.
pub fn query_warnings(program: &Program, query: &Query) -> Diagnostics {
    let (mut warnings, mut seen) = (Diagnostics::default(), FxHashSet::default());
    let mut near = Suggester::new(program);
    let calls: Vec<_> =
        query.goals.iter().flat_map(|&goal| program.calls_within(&query.heap, goal)).collect();
    seen.extend(calls.iter().filter_map(|&call| program.made_dynamic(&query.heap, call)));
    for functor in undefined(program, calls) {
        if seen.insert(functor) {
            warnings.push(|| {
                Diagnostic::unplaced(Severity::Warning, &fails(functor), near.hint(functor))
            });
        }
    }
    warnings
}

/// A warning at the first call of each undefined predicate.
pub(super) fn program_warnings(program: &Program) -> Diagnostics {
    let (mut warnings, mut seen) = (Diagnostics::default(), FxHashSet::default());
    let mut near = Suggester::new(program);
    let own =
        program.clauses().take_while(|(_, it)| program.predicate(it.pred).origin == Origin::Own);
    for (_, clause) in own {
        let goals = program.body(clause).iter();
        let calls = goals.flat_map(|goal| program.calls_within(&program.heap, goal.term));
        for functor in undefined(program, calls) {
            if seen.insert(functor) {
                warnings.push(|| near.warning(functor, clause.place, fails(functor)));
            }
        }
    }
    warnings
}

fn undefined(
    program: &Program,
    calls: impl IntoIterator<Item = Call>,
) -> impl Iterator<Item = Functor> {
    let called = calls.into_iter().filter_map(|call| call.functor);
    called.filter(|&functor| program.lookup(functor) == Callee::Undefined)
}

fn fails(functor: Functor) -> String {
    format!("{} is undefined, so calls to it fail", excerpt(&indicator(functor)))
}

pub(super) struct Suggester<'a> {
    program: &'a Program,
    compared: usize,
}

impl<'a> Suggester<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, compared: 0 }
    }

    pub fn unknown_marking(&mut self, (name, arity): Indicator, place: Place) -> Diagnostic {
        let functor = Functor::new(name, arity.unwrap_or(0));
        let written = if arity.is_some() { indicator(functor) } else { name.as_str().to_owned() };
        let message = format!("the marking of {} names no predicate", excerpt(&written));
        self.warning(functor, place, message)
    }

    fn hint(&mut self, functor: Functor) -> Option<String> {
        if self.compared > MAX_COMPARISONS {
            return None;
        }
        self.compared += self.program.predicates().len();
        let near: Vec<_> = near_names(self.program, functor).into_iter().map(indicator).collect();
        (!near.is_empty()).then(|| format!("did you mean {}?", near.join(" or ")))
    }

    fn warning(&mut self, functor: Functor, place: Place, message: String) -> Diagnostic {
        let file = &self.program.files[place.file.index()];
        let span = mention(&file.text, Span { start: place.start, end: place.end }, functor.name());
        Diagnostic::new(
            Severity::Warning,
            file,
            Problem::new(span, message).hint(self.hint(functor).map(Hint::Text)),
        )
    }
}

/// Where a sentence mentions a name, or else all of it. Goals keep no places of their own.
fn mention(text: &str, sentence: Span, name: Symbol) -> Span {
    let (source, name) = (&text[sentence.range()], name.as_str());
    let neck = source.find(":-").or_else(|| source.find("-->")).unwrap_or(0);
    let is_whole = |&at: &usize| {
        !source[..at].ends_with(continues_word)
            && !source[at + name.len()..].starts_with(continues_word)
    };
    let found = source[neck..].match_indices(name).map(|(at, _)| neck + at).find(is_whole);
    let start = found.map(|at| sentence.start as usize + at);
    start.map_or(sentence, |start| Span::new(start, start + name.len()))
}
