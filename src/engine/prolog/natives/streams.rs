//! Opening, choosing and closing streams.

use std::sync::Arc;

use super::arguments::{Form, NIL, atomic, name, options, text, text_before};
use crate::engine::prolog::native::{Call, Natives, Outcome, Reply};
use crate::engine::prolog::signal::{Signal, atom, count};
use crate::engine::prolog::streams::{Reader, StreamId};
use crate::term::{Heap, Symbol, Term};

pub const NATIVES: Natives = &[
    ("open", 3, open),
    ("open", 4, open),
    ("open_string", 2, |call| {
        let [given, result] = call.args();
        let text = text(call.heap, given)?;
        let id = call.world.streams.open(Reader { text: Some(text.into()), ..Reader::default() });
        call.equate(result, Term::atom(id.handle()))
    }),
    ("close", 1, close),
    ("close", 2, close),
    ("see", 1, see),
    ("seen", 0, |call| {
        call.world.streams.close(call.world.streams.input);
        Ok(Outcome::Succeed)
    }),
    ("tell", 1, tell),
    ("append", 1, tell),
    ("told", 0, |call| {
        call.world.streams.output = StreamId::OUTPUT;
        Ok(Outcome::Succeed)
    }),
    ("seeing", 1, |call| give_old_style(call, call.world.streams.input)),
    ("telling", 1, |call| give_old_style(call, call.world.streams.output)),
    ("current_input", 1, |call| give(call, call.world.streams.input)),
    ("current_output", 1, |call| give(call, call.world.streams.output)),
    ("set_input", 1, |call| {
        call.world.streams.input = input(call, call.heap.arg(call.goal, 0))?;
        Ok(Outcome::Succeed)
    }),
    ("set_output", 1, |call| {
        call.world.streams.output = output(call, call.heap.arg(call.goal, 0))?;
        Ok(Outcome::Succeed)
    }),
    ("is_stream", 1, |call| Ok(stream(call, call.heap.arg(call.goal, 0)).is_ok().into())),
    ("line_position", 2, |call| {
        let [stream, column] = call.args();
        let id = output(call, stream)?;
        call.equate(column, count(call.world.streams.column(id)))
    }),
    ("exists_file", 1, |call| Ok(file(call, call.heap.arg(call.goal, 0))?.is_some().into())),
    ("$begin_capture", 1, |call| {
        Sink::of(call.heap, call.heap.arg(call.goal, 0))?;
        call.world.streams.begin_capture();
        Ok(Outcome::Succeed)
    }),
    ("$end_capture", 0, |call| {
        call.world.streams.end_capture();
        Ok(Outcome::Succeed)
    }),
    ("$end_capture", 1, |call| {
        let text = call.world.streams.end_capture();
        Sink::of(call.heap, call.heap.arg(call.goal, 0))?.give(call, &text)
    }),
];

/// Where text is wanted as a term: `atom(A)`, `codes(Codes, Tail)` and the like.
pub struct Sink {
    form: Form,
    result: Term,
    end: Term,
}

impl Sink {
    pub fn of(heap: &mut Heap, term: Term) -> Result<Self, Signal> {
        let form = match heap.functor(term).map(|it| (it.name().as_str(), it.arity())) {
            Some(("atom", 1)) => Form::Atom,
            Some(("string", 1)) => Form::String,
            Some(("codes", 1 | 2)) => Form::Codes,
            Some(("chars", 1 | 2)) => Form::Chars,
            _ => return Err(Signal::wrong_type(heap, "output", term)),
        };
        Ok(Self { form, result: heap.arg(term, 0), end: heap.args(term).nth(1).unwrap_or(NIL) })
    }

    pub fn give(self, call: &mut Call, text: &str) -> Reply {
        let term = text_before(call, text, self.form, self.end)?;
        call.equate(self.result, term)
    }
}

fn stream(call: &mut Call, term: Term) -> Result<StreamId, Signal> {
    match term.as_atom() {
        Some(name) => (call.world.streams.named(name))
            .ok_or_else(|| Signal::existence(call.heap, "stream", term)),
        None if term.is_var() => Err(Signal::instantiation()),
        None => Err(Signal::domain(call.heap, "stream_or_alias", term)),
    }
}

fn is_user(term: Term) -> bool {
    term.as_atom().is_some_and(|name| name.as_str() == "user")
}

pub fn input(call: &mut Call, term: Term) -> Result<StreamId, Signal> {
    let id = if is_user(term) { StreamId::INPUT } else { stream(call, term)? };
    let is_input = call.world.streams.is_input(id);
    is_input.then_some(id).ok_or_else(|| Signal::permission(call.heap, "input", "stream", term))
}

pub fn output(call: &mut Call, term: Term) -> Result<StreamId, Signal> {
    let id = if is_user(term) { StreamId::OUTPUT } else { stream(call, term)? };
    let is_output = call.world.streams.is_output(id);
    is_output.then_some(id).ok_or_else(|| Signal::permission(call.heap, "output", "stream", term))
}

/// The last `N` arguments of a goal, and the one before them if there is one.
fn split_arguments<const N: usize>(call: &Call) -> (Option<Term>, [Term; N]) {
    let skipped = call.heap.args(call.goal).len() - N;
    let rest = std::array::from_fn(|at| call.heap.arg(call.goal, skipped + at));
    (call.heap.args(call.goal).take(skipped).next(), rest)
}

/// The stream that a goal reads, which it may name before its other `N` arguments, and those.
pub fn reading<const N: usize>(call: &mut Call) -> Result<(StreamId, [Term; N]), Signal> {
    let (named, rest) = split_arguments(call);
    Ok((named.map_or(Ok(call.world.streams.input), |term| input(call, term))?, rest))
}

/// The same for a goal that writes.
pub fn writing<const N: usize>(call: &mut Call) -> Result<(StreamId, [Term; N]), Signal> {
    let (named, rest) = split_arguments(call);
    Ok((named.map_or(Ok(call.world.streams.output), |term| output(call, term))?, rest))
}

fn give(call: &mut Call, id: StreamId) -> Reply {
    let [result] = call.args();
    if result.is_var() {
        return call.equate(result, Term::atom(id.handle()));
    }
    Ok((stream(call, result)? == id).into())
}

fn give_old_style(call: &mut Call, id: StreamId) -> Reply {
    let is_standard = matches!(id, StreamId::INPUT | StreamId::OUTPUT);
    let name = if is_standard { atom("user") } else { Term::atom(id.handle()) };
    call.equate(call.heap.arg(call.goal, 0), name)
}

fn file(call: &mut Call, name: Term) -> Result<Option<Arc<str>>, Signal> {
    if call.heap.functor(name).is_some_and(|functor| functor.arity() > 0) {
        return Err(Signal::unsupported("opens something other than a file by its name"));
    }
    Ok(call.inputs.file(&atomic(call.heap, name, "text")?)?.cloned())
}

fn open_file(call: &mut Call, name: Term, reader: Reader) -> Result<StreamId, Signal> {
    let text =
        file(call, name)?.ok_or_else(|| Signal::existence(call.heap, "source_sink", name))?;
    Ok(call.world.streams.open(Reader { text: Some(text), ..reader }))
}

fn writes_a_file() -> Signal {
    Signal::Unsupported("would write a file, and strew lets no program do that".into())
}

fn open(call: &mut Call) -> Reply {
    let ([file, mode, result], asked) = (call.args(), call.heap.args(call.goal).nth(3));
    match name(call.heap, mode)?.as_str() {
        "read" => {}
        "write" | "append" | "update" => return Err(writes_a_file()),
        _ => return Err(Signal::domain(call.heap, "io_mode", mode)),
    }
    let mut alias = result.as_atom();
    for (option, value) in options(call.heap, asked.unwrap_or(NIL))? {
        match (option, value.as_atom().map(Symbol::as_str)) {
            ("alias", _) => alias = Some(name(call.heap, value)?),
            ("type", Some("text")) | ("encoding", Some("utf8" | "text")) => {}
            ("eof_action", Some("eof_code" | "reset")) => {}
            ("type" | "encoding" | "eof_action", _) => {
                return Err(Signal::unsupported("opens a file as other than plain UTF-8 text"));
            }
            _ => {}
        }
    }
    let id = open_file(call, file, Reader { name: alias, ..Reader::default() })?;
    Ok((result.as_atom().is_some() || call.unify(result, Term::atom(id.handle()))).into())
}

fn close(call: &mut Call) -> Reply {
    let id = stream(call, call.heap.arg(call.goal, 0))?;
    call.world.streams.close(id);
    Ok(Outcome::Succeed)
}

fn see(call: &mut Call) -> Reply {
    let ([source], previous) = (call.args(), Some(call.world.streams.input));
    call.world.streams.input = match input(call, source) {
        Ok(id) => id,
        Err(_) => open_file(
            call,
            source,
            Reader { name: source.as_atom(), previous, ..Reader::default() },
        )?,
    };
    Ok(Outcome::Succeed)
}

fn tell(call: &mut Call) -> Reply {
    let [target] = call.args();
    let refusal = |error| if target.is_var() { error } else { writes_a_file() };
    call.world.streams.output = output(call, target).map_err(refusal)?;
    Ok(Outcome::Succeed)
}
