//! Joining texts, splitting them, and finding their parts.

use super::arguments::{
    ELEMENT_BYTES, Form, NIL, Text, atomic, give_list, give_text, is_compound, list, match_text,
    optional_natural, text, text_term,
};
use crate::engine::prolog::native::{Call, Natives, Outcome, Reply};
use crate::engine::prolog::signal::{Signal, count};
use crate::term::{Heap, Term};

pub const NATIVES: Natives = &[
    ("atom_concat", 3, |call| concat(call, Form::Atom)),
    ("string_concat", 3, |call| concat(call, Form::String)),
    ("sub_atom", 5, |call| sub_text(call, Form::Atom)),
    ("sub_string", 5, |call| sub_text(call, Form::String)),
    ("atomic_list_concat", 2, |call| {
        let [items, result] = call.args();
        let joined = join(call, items, "")?;
        give_text(call, result, &joined, Form::Atom)
    }),
    ("atomic_list_concat", 3, join_or_split),
    ("split_string", 4, split_string),
    ("$normalize_space", 2, |call| {
        let [given, result] = call.args();
        let text = text(call.heap, given)?;
        give_text(call, result, &text.split_whitespace().collect::<Vec<_>>().join(" "), Form::Atom)
    }),
];

fn optional(heap: &mut Heap, term: Term, expected: &str) -> Result<Option<Text>, Signal> {
    (!term.is_var()).then(|| atomic(heap, term, expected)).transpose()
}

fn concat(call: &mut Call, form: Form) -> Reply {
    let terms @ [left, right, whole] = call.args();
    let [front, back, all] = terms.map(|term| {
        let expected = if is_compound(call.heap, term) { "atomic" } else { "atom" };
        optional(call.heap, term, expected)
    });
    let (result, rest) = match (front?, back?, all?) {
        (Some(front), Some(back), _) => {
            call.reserve(2 * (front.len() + back.len()))?;
            return match_text(call, whole, &[front, back].concat(), form);
        }
        (.., None) => return Err(Signal::instantiation()),
        (Some(front), _, Some(all)) => (right, all.strip_prefix(&*front).map(str::to_owned)),
        (_, Some(back), Some(all)) => (left, all.strip_suffix(&*back).map(str::to_owned)),
        (None, None, Some(all)) => {
            call.reserve(all.len())?;
            return call.each(all.len() as u64 + 1, |call, at| {
                all.split_at_checked(at as usize).is_some_and(|(front, back)| {
                    give_part(call, left, front, form) && give_part(call, right, back, form)
                })
            });
        }
    };
    rest.map_or(Ok(Outcome::Fail), |rest| give_text(call, result, &rest, form))
}

/// Unifies with a part of a text for which there is known to be room.
fn give_part(call: &mut Call, result: Term, part: &str, form: Form) -> bool {
    let room = call.room;
    let term = text_term(call, part, form);
    call.room = room;
    term.is_ok_and(|term| call.unify(result, term))
}

/// A text whose characters can be reached by their number.
struct Letters<'a> {
    text: &'a str,
    /// Where each starts, and then the end. ASCII needs none.
    offsets: Option<Vec<usize>>,
}

impl<'a> Letters<'a> {
    fn new(text: &'a str) -> Self {
        let offsets = || text.char_indices().map(|it| it.0).chain([text.len()]).collect();
        Self { text, offsets: (!text.is_ascii()).then(offsets) }
    }

    fn len(&self) -> usize {
        self.offsets.as_ref().map_or(self.text.len(), |offsets| offsets.len() - 1)
    }

    fn part(&self, start: usize, length: usize) -> &'a str {
        let offset = |at: usize| self.offsets.as_ref().map_or(at, |offsets| offsets[at]);
        &self.text[offset(start)..offset(start + length)]
    }
}

fn sub_text(call: &mut Call, form: Form) -> Reply {
    let [whole, before, length, after, part] = call.args();
    let expected = if form == Form::Atom { "atom" } else { "string" };
    let text = atomic(call.heap, whole, expected)?;
    let [start, size, rest] = [before, length, after].map(|it| optional_natural(call.heap, it));
    let (start, size, rest) = (start?, size?, rest?);
    let wanted = optional(call.heap, part, expected)?;
    let size = wanted.as_ref().map(|wanted| wanted.chars().count()).or(size);
    call.reserve(text.len())?;
    call.heap.add_work(text.len() as u64 / 16);
    let letters = Letters::new(&text);
    let total = letters.len();
    let Some(spare) = [start, size, rest].into_iter().flatten().try_fold(total, usize::checked_sub)
    else {
        return Ok(Outcome::Fail);
    };
    // The parts are numbered by their start and then their size, as far as those are open.
    let starts = if start.is_some() || size.is_some() && rest.is_some() { 1 } else { spare + 1 };
    let sizes = if size.is_some() || rest.is_some() { 1 } else { spare + 1 };
    let first = start.unwrap_or(if starts == 1 { spare } else { 0 });
    let last = (starts - 1) * sizes + if starts == 1 { sizes - 1 } else { 0 };
    call.each(last as u64 + 1, |call, number| {
        let from = first + number as usize / sizes;
        let size = size.or(rest.map(|rest| total - from - rest)).unwrap_or(number as usize % sizes);
        let Some(rest) = total.checked_sub(from + size) else { return false };
        let found = letters.part(from, size);
        wanted.as_ref().is_none_or(|wanted| wanted == found)
            && call.unify(before, count(from))
            && call.unify(length, count(size))
            && call.unify(after, count(rest))
            && (wanted.is_some() || give_part(call, part, found, form))
    })
}

fn join(call: &mut Call, items: Term, separator: &str) -> Result<String, Signal> {
    let mut joined = String::new();
    for (at, item) in list(call.heap, items)?.into_iter().enumerate() {
        joined += if at == 0 { "" } else { separator };
        joined += &atomic(call.heap, item, "text")?;
        call.reserve(2 * joined.len())?;
    }
    Ok(joined)
}

fn give_parts(call: &mut Call, result: Term, parts: Vec<&str>, form: Form) -> Reply {
    call.reserve(parts.len() * 2 * ELEMENT_BYTES)?;
    let terms = parts.into_iter().map(|part| text_term(call, part, form));
    let terms: Vec<_> = terms.collect::<Result<_, _>>()?;
    give_list(call, result, &terms)
}

fn join_or_split(call: &mut Call) -> Reply {
    let [items, between, whole] = call.args();
    let separator = atomic(call.heap, between, "text")?;
    let (length, end) = call.heap.skip_list(items);
    let is_open = end.is_var() || call.heap.elements(items).take(length).any(Term::is_var);
    if !is_open || whole.is_var() || end != NIL && !end.is_var() {
        let joined = join(call, items, &separator)?;
        return give_text(call, whole, &joined, Form::Atom);
    } else if separator.is_empty() {
        return Err(Signal::domain(call.heap, "non_empty_atom", between));
    }
    let text = atomic(call.heap, whole, "text")?;
    give_parts(call, items, text.split(&*separator).collect(), Form::Atom)
}

/// Padding before a field is skipped first, even where it could have ended the field.
fn split_string(call: &mut Call) -> Reply {
    let [whole, separators, pad, result] = call.args();
    let [whole, separators, pad] = [whole, separators, pad].map(|term| text(call.heap, term));
    let (whole, separators, pad) = (whole?, separators?, pad?);
    let is_pad = |c| pad.contains(c);
    let (mut rest, mut parts) = (whole.trim_matches(is_pad), Vec::new());
    while let Some((field, after)) = rest.split_once(|c| separators.contains(c)) {
        parts.push(field.trim_end_matches(is_pad));
        rest = after.trim_start_matches(is_pad);
    }
    parts.push(rest);
    give_parts(call, result, parts, Form::String)
}
