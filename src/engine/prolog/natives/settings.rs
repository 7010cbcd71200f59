//! Global variables, flags and operators.

use std::sync::Arc;

use super::arguments::{NIL, atomic_text, give_each, integer, list, name};
use super::control::unqualified;
use super::output::canonical;
use crate::engine::prolog::globals::Key;
use crate::engine::prolog::native::{Call, Natives, Outcome, Reply};
use crate::engine::prolog::signal::{Signal, atom, count};
use crate::program::DoubleQuotes;
use crate::term::{Number, Occurs, Operator, Priority, Specifier, Symbol, Term, sym};

pub const NATIVES: Natives = &[
    ("nb_setval", 2, |call| {
        let [key, value] = call.args();
        let key = name(call.heap, key)?;
        rebind(call, key, None);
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
    ("current_prolog_flag", 2, current_prolog_flag),
    ("set_prolog_flag", 2, set_prolog_flag),
    ("op", 3, op),
    ("current_op", 3, current_op),
];

fn cell(call: &Call) -> u64 {
    call.heap.arg(call.goal, 0).as_small().unwrap_or(0) as u64
}

fn store(call: &mut Call, key: Key, value: Term) -> Reply {
    call.check_copyable(value)?;
    let value = call.heap.store(value, call.world.lasting);
    call.world.globals.set(key, value);
    Ok(Outcome::Succeed)
}

fn fetch(call: &mut Call, key: Key) -> Option<Term> {
    let stored = call.world.globals.get(key)?;
    call.heap.add_work(stored.bytes() as u64 / 8);
    Some(call.heap.restore(stored))
}

/// Replaces or removes a variable's backtrackable value, which hides its lasting one.
fn rebind(call: &mut Call, key: Symbol, value: Option<Term>) {
    let (heap, key) = (&mut *call.heap, Term::atom(key));
    let mut entries: Vec<_> = heap.elements(*call.backtrackable).collect();
    let before = entries.len();
    entries.retain(|&entry| heap.arg(entry, 0) != key);
    if value.is_some() || entries.len() < before {
        entries.extend(value.map(|value| heap.compound(sym::MINUS, &[key, value])));
        *call.backtrackable = heap.list(&entries, NIL);
    }
}

fn variable(call: &mut Call, key: Symbol) -> Option<Term> {
    let heap = &*call.heap;
    let entry = heap.elements(*call.backtrackable).find(|&it| heap.arg(it, 0) == Term::atom(key));
    entry.map(|entry| heap.arg(entry, 1)).or_else(|| fetch(call, Key::Variable(key)))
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

/// Flags that bear only on SWI-Prolog's top level, its messages or its speed.
const HARMLESS_FLAGS: &str = "answer_write_options autoload color_term debug debug_on_error \
    debugger_write_options encoding gc generate_debug_info last_call_optimisation optimise \
    stack_limit table_space toplevel_print_anon toplevel_print_options verbose verbose_load";

fn current_prolog_flag(call: &mut Call) -> Reply {
    let [flag, result] = call.args();
    let value = match flag.as_atom().map_or("", Symbol::as_str) {
        "bounded" => atom("false"),
        "max_integer" => call.heap.number(&Number::Int(i64::MAX)),
        "min_integer" => call.heap.number(&Number::Int(i64::MIN)),
        "max_tagged_integer" => count((1 << 56) - 1),
        "integer_rounding_function" => atom("toward_zero"),
        "double_quotes" => atom(call.world.double_quotes.name()),
        "occurs_check" => atom(if call.world.occurs == Occurs::Check { "true" } else { "false" }),
        "unknown" => atom("error"),
        "dialect" => atom("swi"),
        "version" => count(90004),
        other => fetch(call, Key::PrologFlag(Symbol::new(other)))
            .ok_or_else(|| Signal::unsupported("reads that flag"))?,
    };
    call.equate(result, value)
}

fn set_prolog_flag(call: &mut Call) -> Reply {
    let [flag, value] = call.args();
    let (flag, word) = (name(call.heap, flag)?, atomic_text(call.heap, value).unwrap_or_default());
    match (flag.as_str(), &*word) {
        _ if value.is_var() => return Err(Signal::instantiation()),
        ("occurs_check", "true") => call.world.occurs = Occurs::Check,
        ("occurs_check", "false") => call.world.occurs = Occurs::Allow,
        ("double_quotes", _) => {
            call.world.double_quotes = DoubleQuotes::named(&word)
                .ok_or_else(|| Signal::domain(call.heap, "double_quotes", value))?;
        }
        ("unknown", "error") => {}
        (name, _) if HARMLESS_FLAGS.split(' ').any(|known| known == name) => {
            return store(call, Key::PrologFlag(flag), value);
        }
        _ => return Err(Signal::unsupported("sets that flag")),
    }
    Ok(Outcome::Succeed)
}

fn op(call: &mut Call) -> Reply {
    let ([level, kind, names], heap) = (call.args(), &mut *call.heap);
    let specifier = Specifier::named(name(heap, kind)?.as_str())
        .ok_or_else(|| Signal::domain(heap, "operator_specifier", kind))?;
    let priority = Priority::new(integer(heap, level)?)
        .ok_or_else(|| Signal::domain(heap, "operator_priority", level))?;
    let names = unqualified(heap, names);
    for term in if heap.skip_list(names).0 > 0 { list(heap, names)? } else { vec![names] } {
        let name = name(heap, term)?;
        if name == sym::COMMA {
            return Err(Signal::permission(heap, "modify", "operator", term));
        } else if name == sym::BAR && (1..1001).contains(&priority.value()) {
            return Err(Signal::permission(heap, "create", "operator", term));
        }
        Arc::make_mut(&mut call.world.operators).define(Operator { name, priority, specifier });
    }
    Ok(Outcome::Succeed)
}

fn current_op(call: &mut Call) -> Reply {
    let [.., wanted] = call.args::<3>();
    let goal = call.heap.header(call.goal).name();
    let operators = match wanted.as_atom().map(|name| call.world.operators.roles(name)) {
        Some(roles) => [roles.prefix, roles.infix, roles.postfix].into_iter().flatten().collect(),
        None => call.world.operators.all(),
    };
    let fact = |operator: Operator| {
        let (priority, kind) = (operator.priority.value().into(), operator.specifier.name());
        call.heap.compound(goal, &[count(priority), atom(kind), Term::atom(operator.name)])
    };
    let facts: Vec<_> = operators.into_iter().map(fact).collect();
    give_each(call, call.goal, &facts)
}
