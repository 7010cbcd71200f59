//! Turning atoms, strings, numbers and lists of characters into each other.

use super::arguments::{
    Form, Text, atomic, char_term, code_char, give_number, give_text, integer, listed_text,
    match_text, natural, only_char, text,
};
use crate::engine::prolog::native::{Call, Natives, Outcome, Reply};
use crate::engine::prolog::signal::{Signal, count};
use crate::syntax::parse_number;
use crate::term::{Heap, Number, Term, View, number_text};

pub const NATIVES: Natives = &[
    ("atom_codes", 2, |call| spell(call, Whole::Atom, Form::Codes)),
    ("atom_chars", 2, |call| spell(call, Whole::Atom, Form::Chars)),
    ("string_codes", 2, |call| spell(call, Whole::String, Form::Codes)),
    ("string_chars", 2, |call| spell(call, Whole::String, Form::Chars)),
    ("number_codes", 2, |call| spell(call, Whole::Number, Form::Codes)),
    ("number_chars", 2, |call| spell(call, Whole::Number, Form::Chars)),
    ("name", 2, |call| spell(call, Whole::Constant, Form::Codes)),
    ("atom_string", 2, atom_string),
    ("atom_number", 2, atom_number),
    ("number_string", 2, number_string),
    ("text_to_string", 2, |call| {
        let [given, result] = call.args();
        if call.heap.as_number(given).is_some() {
            return Err(Signal::wrong_type(call.heap, "text", given));
        }
        let text = text(call.heap, given)?;
        give_text(call, result, &text, Form::String)
    }),
    ("char_code", 2, char_code),
    ("atom_length", 2, length),
    ("string_length", 2, length),
    ("string_code", 3, string_code),
    ("upcase_atom", 2, |call| change_case(call, upper, Form::Atom)),
    ("downcase_atom", 2, |call| change_case(call, lower, Form::Atom)),
    ("string_upper", 2, |call| change_case(call, upper, Form::String)),
    ("string_lower", 2, |call| change_case(call, lower, Form::String)),
];

/// What a list of characters spells.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Whole {
    Atom,
    String,
    Number,
    /// A number if it can be, and otherwise an atom.
    Constant,
}

/// `None` unless the whole text is a number.
fn number_in(text: &str) -> Result<Option<Number>, Signal> {
    if let Ok(word) = text.parse() {
        return Ok(Some(Number::Int(word)));
    }
    let is_integer = |part| matches!(parse_number(part), Some(Number::Int(_) | Number::Big(_)));
    if text.split_once('r').is_some_and(|(above, below)| is_integer(above) && is_integer(below)) {
        return Err(Signal::unsupported("reads a rational number"));
    }
    Ok(parse_number(text))
}

fn text_of_whole(heap: &mut Heap, term: Term, whole: Whole) -> Result<Text, Signal> {
    match whole {
        Whole::String => text(heap, term),
        Whole::Number if heap.as_number(term).is_none() => {
            Err(Signal::wrong_type(heap, "number", term))
        }
        Whole::Constant => atomic(heap, term, "atomic"),
        _ => atomic(heap, term, "atom"),
    }
}

fn spell(call: &mut Call, whole: Whole, form: Form) -> Reply {
    let [term, letters] = call.args();
    let given = (!term.is_var()).then(|| text_of_whole(call.heap, term, whole)).transpose()?;
    if let Some(given) = given.as_ref().filter(|_| letters.is_var()) {
        return give_text(call, letters, given, form);
    }
    let text = match (given, listed_text(call.heap, letters)) {
        (Some(given), Err(_)) => return give_text(call, letters, &given, form),
        (Some(given), Ok(spelt)) if whole != Whole::Number => return Ok((given == spelt).into()),
        (_, spelt) => spelt?,
    };
    match whole {
        Whole::String => give_text(call, term, &text, Form::String),
        Whole::Number => match number_in(text.trim_start())? {
            Some(number) => give_number(call, term, &number),
            None => Err(Signal::formal(call.heap, "syntax_error", &["illegal_number"], &[])),
        },
        Whole::Constant if let Some(number) = number_in(&text)? => give_number(call, term, &number),
        Whole::Atom | Whole::Constant => give_text(call, term, &text, Form::Atom),
    }
}

fn atom_string(call: &mut Call) -> Reply {
    let [atom, string] = call.args();
    if atom.is_var() {
        let text = text(call.heap, string)?;
        return give_text(call, atom, &text, Form::Atom);
    }
    let given = text(call.heap, atom).map_err(|_| Signal::wrong_type(call.heap, "atom", atom))?;
    match text(call.heap, string) {
        Ok(other) => Ok((given == other).into()),
        Err(_) => give_text(call, string, &given, Form::String),
    }
}

fn read_number(call: &mut Call, text: &str, result: Term) -> Reply {
    number_in(text)?.map_or(Ok(Outcome::Fail), |number| give_number(call, result, &number))
}

fn write_number(call: &mut Call, number: Term, result: Term, form: Form) -> Reply {
    match call.heap.as_number(number) {
        Some(number) => give_text(call, result, &number_text(&number), form),
        None => Err(Signal::wrong_type(call.heap, "number", number)),
    }
}

fn atom_number(call: &mut Call) -> Reply {
    let [atom, number] = call.args();
    match call.heap.view(atom) {
        View::Atom(text) | View::String(text) => read_number(call, text.as_str(), number),
        View::Var(_) => write_number(call, number, atom, Form::Atom),
        _ => Err(Signal::wrong_type(call.heap, "atom", atom)),
    }
}

fn number_string(call: &mut Call) -> Reply {
    let [number, string] = call.args();
    if string.is_var() {
        return write_number(call, number, string, Form::String);
    }
    let text = listed_text(call.heap, string)?;
    read_number(call, &text, number)
}

fn char_code(call: &mut Call) -> Reply {
    let [letter, code] = call.args();
    if !letter.is_var() {
        let c = letter.as_atom().and_then(|name| only_char(name.as_str()));
        let c = c.ok_or_else(|| Signal::wrong_type(call.heap, "character", letter))?;
        if !code.is_var() {
            integer(call.heap, code)?;
        }
        return call.equate(code, char_term(c, Form::Codes));
    }
    integer(call.heap, code)?;
    let c = code_char(code).ok_or_else(|| Signal::wrong_type(call.heap, "character_code", code))?;
    call.equate(letter, char_term(c, Form::Chars))
}

fn length(call: &mut Call) -> Reply {
    let [given, length] = call.args();
    let text = text(call.heap, given)?;
    if !length.is_var() {
        integer(call.heap, length)?;
    }
    call.equate(length, count(text.chars().count()))
}

fn string_code(call: &mut Call) -> Reply {
    let [index, string, code] = call.args();
    let text = text(call.heap, string)?;
    match natural(call.heap, index)?.checked_sub(1).and_then(|at| text.chars().nth(at)) {
        Some(c) => call.equate(code, char_term(c, Form::Codes)),
        None => Ok(Outcome::Fail),
    }
}

/// A letter that would become several stays as it is.
fn one_for_one(c: char, mut changed: impl ExactSizeIterator<Item = char>) -> char {
    if changed.len() == 1 { changed.next().unwrap_or(c) } else { c }
}

pub fn upper(c: char) -> char {
    one_for_one(c, c.to_uppercase())
}

pub fn lower(c: char) -> char {
    one_for_one(c, c.to_lowercase())
}

fn change_case(call: &mut Call, change: fn(char) -> char, form: Form) -> Reply {
    let [given, result] = call.args();
    let text = atomic(call.heap, given, "atomic")?;
    match_text(call, result, &text.chars().map(change).collect::<String>(), form)
}
