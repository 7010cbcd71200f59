//! Reading characters, lines and terms.

use std::sync::Arc;

use super::arguments::{Form, NIL, char_term, character, give_text, natural, options, text};
use super::streams::reading;
use crate::engine::prolog::inputs::{Inputs, Request};
use crate::engine::prolog::native::{Call, Natives, Outcome, Reply};
use crate::engine::prolog::signal::{Signal, atom, count};
use crate::engine::prolog::streams::StreamId;
use crate::syntax::{self, ReadError, ReadTerm};
use crate::term::{Term, sym};

pub const NATIVES: Natives = &[
    ("get_char", 1, |call| get(call, Form::Chars)),
    ("get_char", 2, |call| get(call, Form::Chars)),
    ("get_code", 1, |call| get(call, Form::Codes)),
    ("get_code", 2, |call| get(call, Form::Codes)),
    ("get0", 1, |call| get(call, Form::Codes)),
    ("get0", 2, |call| get(call, Form::Codes)),
    ("get", 1, get_visible),
    ("get", 2, get_visible),
    ("peek_char", 1, |call| peek(call, Form::Chars)),
    ("peek_char", 2, |call| peek(call, Form::Chars)),
    ("peek_code", 1, |call| peek(call, Form::Codes)),
    ("peek_code", 2, |call| peek(call, Form::Codes)),
    ("skip", 1, skip),
    ("skip", 2, skip),
    ("at_end_of_stream", 0, at_end),
    ("at_end_of_stream", 1, at_end),
    ("read_string", 3, read_characters),
    ("read_string", 5, read_until),
    ("read", 1, read),
    ("read", 2, read),
    ("read_term", 2, read_term),
    ("read_term", 3, read_term),
    ("$text_term", 3, |call| {
        let [given, result, asked] = call.args();
        let text = text(call.heap, given)?;
        let is_blank = matches!(parse(call, &text), Ok(None));
        let read = parse(call, &if is_blank { String::new() } else { format!("{text}\n.") });
        give_term(call, read, result, asked)
    }),
];

/// What is known of the text that a stream has still to give.
struct Unread<'a> {
    own: Option<Arc<str>>,
    inputs: &'a Inputs,
    position: usize,
}

impl<'a> Unread<'a> {
    fn of(call: &Call<'a>, stream: StreamId) -> Self {
        let reader = call.world.streams.reader(stream).cloned().unwrap_or_default();
        Self { own: reader.text, inputs: call.inputs, position: reader.position }
    }

    fn text(&self) -> &str {
        &self.own.as_deref().unwrap_or(self.inputs.text().0)[self.position..]
    }

    /// Asks for more of standard input, unless it has ended.
    fn must_be_all(&self) -> Result<(), Request> {
        if self.own.is_some() || self.inputs.text().1 { Ok(()) } else { Err(Request::Text) }
    }

    /// The text before the first character that `ends` it, and that one unless the stream ends.
    fn until(&self, mut ends: impl FnMut(char) -> bool) -> Result<(&str, Option<char>), Request> {
        match self.text().char_indices().find(|&(_, c)| ends(c)) {
            Some((at, c)) => Ok((&self.text()[..at], Some(c))),
            None => self.must_be_all().map(|()| (self.text(), None)),
        }
    }
}

fn consume(call: &mut Call, stream: StreamId, (before, end): (&str, Option<char>)) {
    call.heap.add_work(before.len() as u64);
    call.world.streams.advance(stream, before.len() + end.map_or(0, char::len_utf8));
}

fn char_or_end(c: Option<char>, form: Form) -> Term {
    match c {
        Some(c) => char_term(c, form),
        None if form == Form::Chars => atom("end_of_file"),
        None => Term::small(-1).expect("it fits in a word"),
    }
}

fn get_first(call: &mut Call, form: Form, is_wanted: fn(char) -> bool) -> Reply {
    let (stream, [result]) = reading(call)?;
    let unread = Unread::of(call, stream);
    let found = unread.until(is_wanted)?;
    consume(call, stream, found);
    call.equate(result, char_or_end(found.1, form))
}

fn get(call: &mut Call, form: Form) -> Reply {
    get_first(call, form, |_| true)
}

fn get_visible(call: &mut Call) -> Reply {
    get_first(call, Form::Codes, |c| !c.is_whitespace())
}

fn peek(call: &mut Call, form: Form) -> Reply {
    let (stream, [result]) = reading(call)?;
    let next = Unread::of(call, stream).until(|_| true)?.1;
    call.equate(result, char_or_end(next, form))
}

fn skip(call: &mut Call) -> Reply {
    let (stream, [last]) = reading(call)?;
    let (last, unread) = (character(call.heap, last)?, Unread::of(call, stream));
    consume(call, stream, unread.until(|c| c == last)?);
    Ok(Outcome::Succeed)
}

fn at_end(call: &mut Call) -> Reply {
    let (stream, []) = reading(call)?;
    Ok(Unread::of(call, stream).until(|_| true)?.1.is_none().into())
}

fn read_characters(call: &mut Call) -> Reply {
    let (stream, [length, result]) = reading(call)?;
    let most = if length.is_var() { usize::MAX } else { natural(call.heap, length)? };
    let (unread, mut taken) = (Unread::of(call, stream), 0);
    let is_last = |_| {
        taken += 1;
        taken == most
    };
    let found = if most == 0 { ("", None) } else { unread.until(is_last)? };
    consume(call, stream, found);
    if length.is_var() {
        call.unify(length, count(taken));
    }
    let text: String = found.0.chars().chain(found.1).collect();
    give_text(call, result, &text, Form::String)
}

fn read_until(call: &mut Call) -> Reply {
    let (stream, [separators, pad, separator, result]) = reading(call)?;
    let (separators, pad) = (text(call.heap, separators)?, text(call.heap, pad)?);
    let (unread, mut has_begun) = (Unread::of(call, stream), false);
    let found = unread.until(|c| {
        has_begun |= !pad.contains(c);
        has_begun && separators.contains(c)
    })?;
    consume(call, stream, found);
    if !call.unify(separator, char_or_end(found.1, Form::Codes)) {
        return Ok(Outcome::Fail);
    }
    give_text(call, result, found.0.trim_matches(|c| pad.contains(c)), Form::String)
}

type Read = Result<Option<ReadTerm>, ReadError>;

fn parse(call: &mut Call, text: &str) -> Read {
    syntax::read_term(text, &call.world.operators, call.world.double_quotes, call.heap)
}

fn read(call: &mut Call) -> Reply {
    let (stream, [result]) = reading(call)?;
    read_from(call, stream, result, NIL)
}

fn read_term(call: &mut Call) -> Reply {
    let (stream, [result, asked]) = reading(call)?;
    read_from(call, stream, result, asked)
}

fn read_from(call: &mut Call, stream: StreamId, result: Term, asked: Term) -> Reply {
    let unread = Unread::of(call, stream);
    let read = parse(call, unread.text());
    let consumed = match &read {
        Ok(Some(read)) => read.consumed_bytes,
        Err(error) if !error.incomplete => error.consumed_bytes,
        _ => unread.text().len(),
    };
    // A dot is a full stop only if the right character follows it.
    if consumed == unread.text().len() {
        unread.must_be_all()?;
    }
    consume(call, stream, (&unread.text()[..consumed], None));
    give_term(call, read, result, asked)
}

fn give_term(call: &mut Call, read: Read, result: Term, asked: Term) -> Reply {
    let (term, names) = match read {
        Ok(Some(read)) => (read.term, read.variable_names),
        Ok(None) => (atom("end_of_file"), Vec::new()),
        Err(error) => {
            return Err(Signal::formal(call.heap, "syntax_error", &[&error.message], &[]));
        }
    };
    for (option, value) in options(call.heap, asked)? {
        let items: Vec<_> = match option {
            "variable_names" => (names.iter())
                .map(|&(name, var)| call.heap.compound(sym::EQUALS, &[Term::atom(name), var]))
                .collect(),
            "variables" => call.heap.variables(term).to_vec(),
            _ => return Err(Signal::unsupported(&format!("reads with the option {option}"))),
        };
        let list = call.heap.list(&items, NIL);
        if !call.unify(value, list) {
            return Ok(Outcome::Fail);
        }
    }
    call.equate(result, term)
}
