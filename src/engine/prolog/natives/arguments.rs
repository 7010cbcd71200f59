//! Checking the arguments of built-in goals, with SWI-Prolog's errors, and building their results.

use std::borrow::Cow;

use crate::engine::prolog::native::{Call, Reply};
use crate::engine::prolog::signal::{Signal, atom, count};
use crate::term::{Heap, Number, Symbol, Term, View, number_text, sym};

pub const NIL: Term = Term::atom(sym::NIL);
/// What an element of a list takes in the heap, and again while the list is put together.
pub const ELEMENT_BYTES: usize = 5 * size_of::<Term>();

pub type Text = Cow<'static, str>;

/// The ways in which a term can hold text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Atom,
    String,
    Codes,
    Chars,
}

pub fn integer(heap: &mut Heap, term: Term) -> Result<i64, Signal> {
    match heap.as_number(term) {
        Some(Number::Int(value)) => Ok(value),
        Some(Number::Big(_)) => {
            Err(Signal::formal(heap, "representation_error", &["int64_t"], &[]))
        }
        _ => Err(Signal::wrong_type(heap, "integer", term)),
    }
}

pub fn natural(heap: &mut Heap, term: Term) -> Result<usize, Signal> {
    usize::try_from(integer(heap, term)?)
        .map_err(|_| Signal::domain(heap, "not_less_than_zero", term))
}

/// `None` for a variable.
pub fn optional_natural(heap: &mut Heap, term: Term) -> Result<Option<usize>, Signal> {
    (!term.is_var()).then(|| natural(heap, term)).transpose()
}

pub fn name(heap: &mut Heap, term: Term) -> Result<Symbol, Signal> {
    term.as_atom().ok_or_else(|| Signal::wrong_type(heap, "atom", term))
}

pub fn boolean(heap: &mut Heap, term: Term) -> Result<bool, Signal> {
    match term.as_atom().map(Symbol::as_str) {
        Some("true" | "on") => Ok(true),
        Some("false" | "off") => Ok(false),
        _ => Err(Signal::wrong_type(heap, "bool", term)),
    }
}

/// The elements of a proper list.
pub fn list(heap: &mut Heap, term: Term) -> Result<Vec<Term>, Signal> {
    match heap.skip_list(term) {
        (length, NIL) => {
            heap.add_work(length as u64);
            Ok(heap.elements(term).collect())
        }
        (_, end) if end.is_var() => Err(Signal::instantiation()),
        _ => Err(Signal::wrong_type(heap, "list", term)),
    }
}

/// Options, written `name(Value)` or `name = Value`.
pub fn options(heap: &mut Heap, term: Term) -> Result<Vec<(&'static str, Term)>, Signal> {
    let items = list(heap, term)?;
    let option = |option: Term| match (heap.functor(option), heap.unpack(option, sym::EQUALS)) {
        (_, Some([key, value])) => Ok((name(heap, key)?.as_str(), value)),
        (Some(it), _) if it.arity() == 1 => Ok((it.name().as_str(), heap.arg(option, 0))),
        (Some(it), _) if it.arity() == 0 => Ok((it.name().as_str(), Term::atom(sym::TRUE))),
        _ if option.is_var() => Err(Signal::instantiation()),
        _ => Err(Signal::domain(heap, "option", option)),
    };
    items.into_iter().map(option).collect()
}

pub fn is_compound(heap: &Heap, term: Term) -> bool {
    heap.functor(term).is_some_and(|functor| functor.arity() > 0)
}

pub fn only_char(text: &str) -> Option<char> {
    let mut chars = text.chars();
    chars.next().filter(|_| chars.next().is_none())
}

pub fn code_char(term: Term) -> Option<char> {
    char::from_u32(u32::try_from(term.as_small()?).ok()?)
}

/// A character, given as a code or as a text of length one.
pub fn character(heap: &mut Heap, term: Term) -> Result<char, Signal> {
    let found = match heap.view(term) {
        View::Atom(text) | View::String(text) => only_char(text.as_str()),
        _ => code_char(term),
    };
    found.ok_or_else(|| Signal::wrong_type(heap, "character", term))
}

pub fn char_term(c: char, form: Form) -> Term {
    if form == Form::Codes { count(c as usize) } else { atom(c.encode_utf8(&mut [0; 4])) }
}

/// The text of an atom, a string or a number.
pub fn atomic_text(heap: &Heap, term: Term) -> Option<Text> {
    match heap.view(term) {
        View::Atom(sym::NIL) | View::Var(_) | View::Compound(..) => None,
        View::Atom(text) | View::String(text) => Some(text.as_str().into()),
        View::Number(number) => Some(number_text(&number).into()),
    }
}

/// The same, or a type error that names what was `expected`.
pub fn atomic(heap: &mut Heap, term: Term, expected: &str) -> Result<Text, Signal> {
    atomic_text(heap, term).ok_or_else(|| Signal::wrong_type(heap, expected, term))
}

/// The text of a string, or of a list that is all codes or all characters.
pub fn listed_text(heap: &mut Heap, term: Term) -> Result<Text, Signal> {
    if let View::String(text) = heap.view(term) {
        return Ok(text.as_str().into());
    }
    let items = list(heap, term)?;
    let has_codes = items.first().is_some_and(|first| first.as_small().is_some());
    let expected = if has_codes { "character_code" } else { "character" };
    let char_of = |item: Term| {
        let c = if has_codes { code_char(item) } else { only_char_of(item) };
        c.ok_or_else(|| Signal::wrong_type(heap, expected, item))
    };
    items.into_iter().map(char_of).collect::<Result<String, _>>().map(Into::into)
}

fn only_char_of(term: Term) -> Option<char> {
    only_char(term.as_atom()?.as_str())
}

/// Text in any form.
pub fn text(heap: &mut Heap, term: Term) -> Result<Text, Signal> {
    match atomic_text(heap, term) {
        Some(text) => Ok(text),
        None if term == NIL || heap.unpack::<2>(term, sym::CONS).is_some() => {
            listed_text(heap, term)
        }
        None => Err(Signal::wrong_type(heap, "text", term)),
    }
}

pub fn text_term(call: &mut Call, text: &str, form: Form) -> Result<Term, Signal> {
    text_before(call, text, form, NIL)
}

/// Like [`text_term`], with an end for the forms that are lists.
pub fn text_before(call: &mut Call, text: &str, form: Form, end: Term) -> Result<Term, Signal> {
    let is_list = matches!(form, Form::Codes | Form::Chars);
    call.reserve(text.len() * if is_list { ELEMENT_BYTES } else { 1 })?;
    call.room -= text.len();
    call.heap.add_work(text.len() as u64);
    Ok(match form {
        Form::Atom => atom(text),
        Form::String => call.heap.string(Symbol::new(text)),
        Form::Codes | Form::Chars => {
            let items: Vec<_> = text.chars().map(|c| char_term(c, form)).collect();
            call.heap.list(&items, end)
        }
    })
}

pub fn give_text(call: &mut Call, result: Term, text: &str, form: Form) -> Reply {
    let term = text_term(call, text, form)?;
    call.equate(result, term)
}

/// Like [`give_text`], but a result that is given may hold the text in any atomic form.
pub fn match_text(call: &mut Call, result: Term, text: &str, form: Form) -> Reply {
    match atomic_text(call.heap, result) {
        Some(given) => Ok((given == text).into()),
        None => give_text(call, result, text, form),
    }
}

pub fn give_list(call: &mut Call, result: Term, items: &[Term]) -> Reply {
    call.reserve(items.len() * ELEMENT_BYTES)?;
    let list = call.heap.list(items, NIL);
    call.equate(result, list)
}

pub fn give_number(call: &mut Call, result: Term, number: &Number) -> Reply {
    let term = call.heap.number(number);
    call.equate(result, term)
}

/// Succeeds once for each of some terms that unifies with a pattern.
pub fn give_each(call: &mut Call, pattern: Term, terms: &[Term]) -> Reply {
    let fits = |&term: &Term| call.heap.unifiable(pattern, term, call.world.occurs);
    let fitting: Vec<_> = terms.iter().copied().filter(fits).collect();
    call.each(fitting.len() as u64, |call, at| call.unify(pattern, fitting[at as usize]))
}

pub fn fresh_variables(call: &mut Call, how_many: usize) -> Result<Vec<Term>, Signal> {
    call.reserve(how_many.saturating_mul(ELEMENT_BYTES))?;
    call.heap.add_work(how_many as u64);
    Ok((0..how_many).map(|_| call.heap.var(sym::ANONYMOUS)).collect())
}
