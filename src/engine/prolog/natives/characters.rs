//! `char_type/2` and `code_type/2`.

use super::arguments::{Form, char_term, character};
use super::conversions::{lower, upper};
use crate::engine::prolog::native::{Call, Natives, Outcome, Reply};
use crate::engine::prolog::signal::{Signal, atom, count};
use crate::term::spelling;

pub const NATIVES: Natives = &[
    ("char_type", 2, |call| classify(call, Form::Chars)),
    ("code_type", 2, |call| classify(call, Form::Codes)),
];

type Relation = fn(char) -> Option<char>;

enum Class {
    Plain(fn(char) -> bool),
    /// It has the weight of a digit in a radix for its argument.
    Digit(u32),
    /// It has another character for its argument. The second function goes back from that.
    Related(Relation, Relation),
}

fn is_space(c: char) -> bool {
    c.is_whitespace() && !matches!(c, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}')
}

fn is_graph(c: char) -> bool {
    !c.is_control() && !is_space(c)
}

fn capital_of(c: char) -> Option<char> {
    c.is_lowercase().then(|| upper(c))
}

fn small_of(c: char) -> Option<char> {
    c.is_uppercase().then(|| lower(c))
}

fn class(name: &str, arity: usize) -> Option<Class> {
    Some(Class::Plain(match (name, arity) {
        ("alnum", 0) => char::is_alphanumeric,
        ("alpha", 0) => char::is_alphabetic,
        ("csym", 0) => |c| c.is_alphanumeric() || c == '_',
        ("csymf", 0) => |c| c.is_alphabetic() || c == '_',
        ("prolog_var_start", 0) => spelling::starts_variable,
        ("prolog_atom_start", 0) => spelling::starts_atom,
        ("prolog_identifier_continue", 0) => spelling::continues_word,
        ("prolog_symbol", 0) => spelling::is_symbolic,
        ("ascii", 0) => |c| c.is_ascii(),
        ("white", 0) => |c| matches!(c, ' ' | '\t'),
        ("cntrl", 0) => char::is_control,
        ("digit", 0) => |c| c.is_ascii_digit(),
        ("space", 0) => is_space,
        ("lower", 0) => char::is_lowercase,
        ("upper", 0) => char::is_uppercase,
        ("punct", 0) => |c| is_graph(c) && !c.is_alphanumeric(),
        ("graph", 0) => is_graph,
        ("print", 0) => |c| !c.is_control(),
        ("end_of_file", 0) => |_| false,
        ("end_of_line", 0) => |c| matches!(c, '\n'..='\r'),
        ("newline", 0) => |c| c == '\n',
        ("period", 0) => |c| matches!(c, '.' | '!' | '?'),
        ("quote", 0) => |c| matches!(c, '\'' | '"' | '`'),
        ("digit", 1) => return Some(Class::Digit(10)),
        ("xdigit", 1) => return Some(Class::Digit(16)),
        ("lower", 1) => return Some(Class::Related(capital_of, small_of)),
        ("upper", 1) => return Some(Class::Related(small_of, capital_of)),
        ("to_lower", 1) => return Some(Class::Related(|c| Some(upper(c)), |c| Some(lower(c)))),
        ("to_upper", 1) => return Some(Class::Related(|c| Some(lower(c)), |c| Some(upper(c)))),
        ("paren", 1) => {
            let closing = |c| "([{".find(c).and_then(|at| ")]}".chars().nth(at));
            let opening = |c| ")]}".find(c).and_then(|at| "([{".chars().nth(at));
            return Some(Class::Related(closing, opening));
        }
        _ => return None,
    }))
}

fn classify(call: &mut Call, form: Form) -> Reply {
    let [subject, kind] = call.args();
    let Some(functor) = call.heap.functor(kind) else {
        return Err(match kind.is_var() && !subject.is_var() {
            true => Signal::unsupported("lists the types of a character"),
            false => Signal::wrong_type(call.heap, "char_type", kind),
        });
    };
    let class = class(functor.name().as_str(), functor.arity())
        .ok_or_else(|| Signal::wrong_type(call.heap, "char_type", kind))?;
    if subject.as_small() == Some(-1) || subject == atom("end_of_file") {
        return Ok((functor.name().as_str() == "end_of_file").into());
    }
    let argument = call.heap.args(kind).next().unwrap_or(kind);
    let holds = |call: &mut Call, c: char| match class {
        Class::Plain(holds) => holds(c),
        Class::Digit(radix) => {
            c.to_digit(radix).is_some_and(|weight| call.unify(argument, count(weight as usize)))
        }
        Class::Related(other, _) if argument.is_var() => {
            other(c).is_some_and(|other| call.unify(argument, char_term(other, form)))
        }
        Class::Related(other, back) => character(call.heap, argument)
            .is_ok_and(|given| other(c) == Some(given) || back(given) == Some(c)),
    };
    if !subject.is_var() {
        let c = character(call.heap, subject)?;
        return Ok(holds(call, c).into());
    }
    let only = match class {
        Class::Digit(radix) if !argument.is_var() => {
            let weight = argument.as_small().and_then(|weight| u32::try_from(weight).ok());
            weight.and_then(|weight| char::from_digit(weight, radix))
        }
        Class::Related(_, back) if !argument.is_var() => back(character(call.heap, argument)?),
        _ => {
            return call.each(u64::from(char::MAX) + 1, |call, code| {
                char::from_u32(code as u32)
                    .is_some_and(|c| holds(call, c) && call.unify(subject, char_term(c, form)))
            });
        }
    };
    only.map_or(Ok(Outcome::Fail), |c| call.equate(subject, char_term(c, form)))
}
