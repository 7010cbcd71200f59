//! Global variables, counters, and the library's cells.

use super::arguments::{NIL, name};
use super::output::canonical;
use crate::engine::prolog::globals::Key;
use crate::engine::prolog::native::{Call, Natives, Outcome, Reply};
use crate::engine::prolog::signal::{Signal, count};
use crate::term::{Symbol, Term, sym};

pub const NATIVES: Natives = &[
    ("nb_setval", 2, |call| {
        let [key, value] = call.args();
        let key = name(call.heap, key)?;
        store(call, Key::Variable(key), value)
    }),
    ("b_setval", 2, |call| {
        let [key, value] = call.args();
        let key = name(call.heap, key)?;
        rebind(call, key, Some(value));
        Ok(Outcome::Succeed)
    }),
    ("nb_getval", 2, get_variable),
    ("b_getval", 2, get_variable),
    ("nb_current", 2, |call| {
        let [key, result] = call.args();
        if key.is_var() {
            return Err(Signal::unsupported("lists the global variables"));
        }
        let value = key.as_atom().and_then(|key| variable(call, key));
        value.map_or(Ok(Outcome::Fail), |value| call.equate(result, value))
    }),
    ("nb_delete", 1, |call| {
        let key = name(call.heap, call.heap.arg(call.goal, 0))?;
        rebind(call, key, None);
        call.world.globals.remove(Key::Variable(key));
        Ok(Outcome::Succeed)
    }),
    ("get_flag", 2, |call| {
        let key = counter(call)?;
        let value = fetch(call, key).unwrap_or(count(0));
        call.equate(call.heap.arg(call.goal, 1), value)
    }),
    ("set_flag", 2, |call| {
        let key = counter(call)?;
        store(call, key, call.heap.arg(call.goal, 1))
    }),
    ("$new_cell", 2, |call| {
        // No two goals of a run have the same count of steps before them.
        let [cell, value] = call.args();
        call.unify(cell, count(call.inferences as usize));
        store(call, Key::Cell(call.inferences), value)
    }),
    ("$set_cell", 2, |call| store(call, Key::Cell(cell(call)), call.heap.arg(call.goal, 1))),
    ("$cell", 2, |call| match fetch(call, Key::Cell(cell(call))) {
        Some(value) => call.equate(call.heap.arg(call.goal, 1), value),
        None => Ok(Outcome::Fail),
    }),
    ("$drop_cell", 1, |call| {
        call.world.globals.remove(Key::Cell(cell(call)));
        Ok(Outcome::Succeed)
    }),
    ("$is_news", 2, |call| {
        let text = canonical(call, call.heap.arg(call.goal, 1))?;
        let key = Key::Seen(cell(call), Symbol::new(&text));
        if call.world.globals.get(key).is_some() {
            Ok(Outcome::Fail)
        } else {
            store(call, key, NIL)
        }
    }),
];

fn cell(call: &Call) -> u64 {
    call.heap.arg(call.goal, 0).as_small().unwrap_or(0) as u64
}

pub fn store(call: &mut Call, key: Key, value: Term) -> Reply {
    call.check_copyable(value)?;
    let value = call.heap.store(value, call.world.lasting);
    call.world.globals.set(key, value, call.inferences);
    Ok(Outcome::Succeed)
}

pub fn fetch(call: &mut Call, key: Key) -> Option<Term> {
    let stored = call.world.globals.get(key)?;
    call.heap.add_work(stored.bytes() as u64 / 8);
    Some(call.heap.restore(stored))
}

/// Replaces or removes a variable's backtrackable value. An entry is `-(Name, Step, Value)`.
fn rebind(call: &mut Call, key: Symbol, value: Option<Term>) {
    let (heap, key, step) = (&mut *call.heap, Term::atom(key), count(call.inferences as usize));
    let mut entries: Vec<_> = heap.elements(*call.backtrackable).collect();
    entries.retain(|&entry| heap.arg(entry, 0) != key);
    entries.extend(value.map(|value| heap.compound(sym::MINUS, &[key, step, value])));
    *call.backtrackable = heap.list(&entries, NIL);
}

/// The backtrackable value or the lasting one, whichever was set later.
fn variable(call: &mut Call, key: Symbol) -> Option<Term> {
    let (heap, lasting) = (&*call.heap, call.world.globals.step(Key::Variable(key)));
    let entry = heap.elements(*call.backtrackable).find(|&it| heap.arg(it, 0) == Term::atom(key));
    let is_later = |&entry: &Term| heap.arg(entry, 1).as_small().map(|it| it as u64) > lasting;
    if let Some(entry) = entry.filter(is_later) {
        return Some(heap.arg(entry, 2));
    }
    let value = fetch(call, Key::Variable(key))?;
    // Later reads get the same term, as in SWI-Prolog, and need not copy it again.
    if value.is_compound() || value.is_var() {
        rebind(call, key, Some(value));
    }
    Some(value)
}

fn get_variable(call: &mut Call) -> Reply {
    let [key, result] = call.args();
    let known = name(call.heap, key)?;
    let value =
        variable(call, known).ok_or_else(|| Signal::existence(call.heap, "variable", key))?;
    call.equate(result, value)
}

/// A compound names the counter of its name and arity.
fn counter(call: &mut Call) -> Result<Key, Signal> {
    let [key] = call.args();
    let text = match (call.heap.functor(key), key.as_small()) {
        (Some(functor), _) => format!("{functor:?}"),
        (_, Some(number)) => number.to_string(),
        _ => return Err(Signal::wrong_type(call.heap, "key", key)),
    };
    Ok(Key::Counter(Symbol::new(&text)))
}
