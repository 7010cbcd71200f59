//! Prolog flags and operators.

use std::sync::Arc;

use super::arguments::{atomic_text, give_each, integer, list, name};
use super::control::unqualified;
use super::variables::{fetch, store};
use crate::engine::prolog::globals::Key;
use crate::engine::prolog::native::{Call, Natives, Outcome, Reply};
use crate::engine::prolog::signal::{Signal, atom, count};
use crate::program::DoubleQuotes;
use crate::term::{Occurs, Operator, Priority, Specifier, Symbol, Term, sym};

pub const NATIVES: Natives = &[
    ("current_prolog_flag", 2, current_prolog_flag),
    ("set_prolog_flag", 2, set_prolog_flag),
    ("op", 3, op),
    ("current_op", 3, current_op),
];

/// Flags that bear only on SWI-Prolog's top level, its messages or its speed.
const HARMLESS_FLAGS: &str = "answer_write_options autoload color_term debug debug_on_error \
    debugger_write_options encoding gc generate_debug_info last_call_optimisation optimise \
    stack_limit table_space toplevel_print_anon toplevel_print_options verbose verbose_load";

fn current_prolog_flag(call: &mut Call) -> Reply {
    let [flag, result] = call.args();
    let value = match flag.as_atom().map_or("", Symbol::as_str) {
        "bounded" => atom("false"),
        "max_integer" | "min_integer" => return Ok(Outcome::Fail),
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
