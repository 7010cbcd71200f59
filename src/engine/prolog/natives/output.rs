//! Writing terms and characters.

use rustc_hash::FxHashMap;

use super::arguments::{Form, boolean, character, give_text, integer, list, name, options};
use super::arithmetic;
use super::streams::writing;
use crate::engine::prolog::native::{Call, Natives, Outcome, Reply};
use crate::engine::prolog::signal::{Signal, atom, count};
use crate::program::{Callee, Origin};
use crate::term::{
    ClauseLayout, Escapes, Functor, Heap, Priority, Style, Symbol, Term, WriteError, numbered_name,
    sym,
};

pub const NATIVES: Natives = &[
    ("write", 1, |call| write(call, plain, "")),
    ("write", 2, |call| write(call, plain, "")),
    ("writeln", 1, |call| write(call, plain, "\n")),
    ("writeln", 2, |call| write(call, plain, "\n")),
    ("writeq", 1, |call| write(call, quoted, "")),
    ("writeq", 2, |call| write(call, quoted, "")),
    ("print", 1, |call| write(call, printed, "")),
    ("print", 2, |call| write(call, printed, "")),
    ("write_canonical", 1, |call| write(call, canonical, "")),
    ("write_canonical", 2, |call| write(call, canonical, "")),
    ("write_term", 2, write_term),
    ("write_term", 3, write_term),
    ("nl", 0, |call| put(call, "\n")),
    ("nl", 1, |call| put(call, "\n")),
    ("flush_output", 0, |call| put(call, "")),
    ("flush_output", 1, |call| put(call, "")),
    ("ttyflush", 0, |call| put(call, "")),
    ("put_char", 1, put_char),
    ("put_char", 2, put_char),
    ("put_code", 1, put_char),
    ("put_code", 2, put_char),
    ("put", 1, put_char),
    ("put", 2, put_char),
    ("tab", 1, tab),
    ("tab", 2, tab),
    ("portray_clause", 1, portray_clause),
    ("portray_clause", 2, portray_clause),
    ("$term_text", 3, |call| {
        let [term, asked, result] = call.args();
        let text = with_options(call, term, asked)?;
        give_text(call, result, &text, Form::String)
    }),
];

/// Gives the text of a term in one style.
pub type Spelling = fn(&mut Call, Term) -> Result<String, Signal>;

/// A term that shares its parts can be vastly longer than it is large, and nothing can interrupt
/// the writing of it.
const LONGEST_TERM: usize = 32 << 20;

/// The text is held once more where it goes.
fn most_bytes(call: &Call) -> usize {
    LONGEST_TERM.min(call.room / 2)
}

fn styled(call: &mut Call, term: Term, style: &Style) -> Result<String, Signal> {
    let text = style.write(call.heap, &call.world.operators, term, most_bytes(call));
    finished(call, text)
}

fn finished(call: &mut Call, text: Result<String, WriteError>) -> Result<String, Signal> {
    call.heap.add_work(text.as_ref().map_or(0, String::len) as u64);
    text.map_err(|error| match error {
        WriteError::TooLong if most_bytes(call) < LONGEST_TERM => Signal::OutOfMemory,
        WriteError::TooLong => Signal::unsupported("writes a term of over 32 MiB"),
        WriteError::TooDeep => Signal::unsupported("lays out a term that is nested so deeply"),
        WriteError::Cyclic => Signal::unsupported("writes a cyclic term of this kind"),
    })
}

pub fn plain(call: &mut Call, term: Term) -> Result<String, Signal> {
    styled(call, term, &Style { numbervars: true, ..Style::default() })
}

pub fn quoted(call: &mut Call, term: Term) -> Result<String, Signal> {
    styled(call, term, &Style { numbervars: true, quoted: true, ..Style::default() })
}

fn refuse_portray(call: &Call) -> Result<(), Signal> {
    let hook = Functor::new(Symbol::new("portray"), 1);
    let is_written = matches!(call.program.lookup(hook),
        Callee::Defined(pred) if call.program.predicate(pred).origin == Origin::Own);
    if is_written || call.world.database.has(hook) {
        return Err(Signal::unsupported("writes through the program's portray/1"));
    }
    Ok(())
}

pub fn printed(call: &mut Call, term: Term) -> Result<String, Signal> {
    refuse_portray(call)?;
    let escapes = Escapes::Unicode;
    styled(call, term, &Style { numbervars: true, quoted: true, escapes, ..Style::default() })
}

/// The variables of a term, with a number for each that occurs more than once.
fn numbered(heap: &mut Heap, term: Term) -> Vec<(Term, Option<usize>)> {
    let (mut visits, mut pending) = (FxHashMap::<_, u8>::default(), vec![heap.deref(term)]);
    while let Some(part) = pending.pop() {
        // Two visits to a shared part are enough to show that its variables repeat.
        let seen = visits.entry(part).or_default();
        if *seen < 2 && !part.is_known_ground() {
            *seen += 1;
            pending.extend(heap.args(part));
        }
    }
    let mut numbers = 0..;
    let number = |&var: &Term| (var, (visits[&var] > 1).then(|| numbers.next()).flatten());
    heap.variables(term).iter().map(number).collect()
}

pub fn canonical(call: &mut Call, term: Term) -> Result<String, Signal> {
    let name = |number: Option<usize>| number.map_or("_".into(), |it| numbered_name(it as u64));
    let names = numbered(call.heap, term).into_iter().map(|it| (it.0, name(it.1))).collect();
    let style =
        Style { quoted: true, ignore_ops: true, plain_braces: true, names, ..Style::default() };
    styled(call, term, &style)
}

pub fn with_options(call: &mut Call, term: Term, asked: Term) -> Result<String, Signal> {
    let (mut style, mut end) = (Style { escapes: Escapes::Unicode, ..Style::default() }, "");
    let mut has_full_stop = false;
    for (option, value) in options(call.heap, asked)? {
        let heap = &mut *call.heap;
        match option {
            "quoted" => style.quoted = boolean(heap, value)?,
            "ignore_ops" => style.ignore_ops = boolean(heap, value)?,
            "numbervars" => style.numbervars = boolean(heap, value)?,
            "no_lists" => style.plain_lists = boolean(heap, value)?,
            "brace_terms" => style.plain_braces = !boolean(heap, value)?,
            "spacing" => style.spacious = name(heap, value)?.as_str() == "next_argument",
            "priority" => style.priority = Priority::new(integer(heap, value)?),
            "fullstop" => has_full_stop = boolean(heap, value)?,
            "nl" if boolean(heap, value)? => end = "\n",
            "portray" | "portrayed" if boolean(heap, value)? => {
                style.numbervars = true;
                refuse_portray(call)?;
            }
            "variable_names" => {
                for equation in list(heap, value)?.into_iter().rev() {
                    let [label, var] = (heap.unpack(equation, sym::EQUALS))
                        .ok_or_else(|| Signal::wrong_type(heap, "variable_assignment", equation))?;
                    style.names.insert(var, name(heap, label)?.as_str().into());
                }
            }
            "max_depth" if integer(heap, value)? == 0 => {}
            "max_depth" | "dotlists" | "portray_goal" | "character_escapes" | "back_quotes" => {
                return Err(Signal::unsupported(&format!("writes with the option {option}")));
            }
            _ => {}
        }
    }
    let mut text = styled(call, term, &style)?;
    if has_full_stop {
        text += if text.ends_with(crate::term::spelling::is_symbolic) { " ." } else { "." };
        end = if end.is_empty() { " " } else { end };
    }
    Ok(text + end)
}

/// A clause on as many lines as it needs, the first of which starts in a column.
pub fn laid_out(call: &mut Call, clause: Term, column: usize) -> Result<String, Signal> {
    let (operators, most_bytes) = (&*call.world.operators, most_bytes(call));
    let text = call.heap.trial(|heap| {
        if heap.is_cyclic(clause) {
            return Err(WriteError::Cyclic);
        }
        for (var, number) in numbered(heap, clause) {
            let name = heap.compound(Symbol::new("$VAR"), &[number.map_or(atom("_"), count)]);
            heap.bind(var, name);
        }
        ClauseLayout { heap, operators, most_bytes, text: " ".repeat(column) }.clause(clause)
    });
    Ok(finished(call, text)?.split_off(column))
}

fn portray_clause(call: &mut Call) -> Reply {
    let (stream, [clause]) = writing(call)?;
    let text = laid_out(call, clause, call.world.streams.column(stream))?;
    call.world.write(stream, &text);
    Ok(Outcome::Succeed)
}

fn write(call: &mut Call, spelling: Spelling, end: &str) -> Reply {
    let (stream, [term]) = writing(call)?;
    let text = spelling(call, term)? + end;
    call.world.write(stream, &text);
    Ok(Outcome::Succeed)
}

fn write_term(call: &mut Call) -> Reply {
    let (stream, [term, asked]) = writing(call)?;
    let text = with_options(call, term, asked)?;
    call.world.write(stream, &text);
    Ok(Outcome::Succeed)
}

fn put(call: &mut Call, text: &str) -> Reply {
    let (stream, []) = writing(call)?;
    call.world.write(stream, text);
    Ok(Outcome::Succeed)
}

fn put_char(call: &mut Call) -> Reply {
    let (stream, [term]) = writing(call)?;
    let c = character(call.heap, term)?;
    call.world.write(stream, c.encode_utf8(&mut [0; 4]));
    Ok(Outcome::Succeed)
}

fn tab(call: &mut Call) -> Reply {
    let (stream, [expression]) = writing(call)?;
    let width = arithmetic::value(call, expression)?;
    let width = call.heap.number(&width);
    let wrong = || Signal::formal(call.heap, "type_error", &["integer_expression"], &[expression]);
    let width = usize::try_from(width.as_small().ok_or_else(wrong)?).unwrap_or(0);
    call.reserve(width.saturating_mul(2))?;
    call.heap.add_work(width as u64);
    call.world.write(stream, &" ".repeat(width));
    Ok(Outcome::Succeed)
}
