//! What a program can find out about its own predicates, and their listing.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::arguments::{NIL, fresh_variables, give_each, list};
use super::clauses::{load, named_by, written};
use super::control::unqualified;
use super::output::{laid_out, quoted};
use crate::engine::prolog::database::DynamicClause;
use crate::engine::prolog::native::{Call, Natives, Outcome, Reply};
use crate::engine::prolog::signal::{Signal, atom, count, indicator};
use crate::program::{Callee, Origin, PredefinedId, is_system, library_exports};
use crate::term::{Functor, Symbol, Term, sym};

pub const NATIVES: Natives = &[
    ("current_predicate", 1, current_indicator),
    ("current_predicate", 2, current_head),
    ("predicate_property", 2, property),
    ("listing", 1, listing),
    ("use_module", 1, use_library),
    ("use_module", 2, use_library),
    ("ensure_loaded", 1, use_library),
];

/// What is known of a predicate of the program's own.
#[derive(Clone, Copy)]
struct Own {
    functor: Functor,
    is_dynamic: bool,
    clauses: usize,
}

fn own(call: &Call, functor: Functor) -> Option<Own> {
    let (predicate, database) = (written(call.program, functor), &call.world.database);
    let clauses = database.len(functor).or(predicate.map(|it| it.clauses.len()))?;
    let is_dynamic = predicate.is_none_or(|predicate| predicate.dynamic);
    let is_own = predicate.is_none_or(|predicate| predicate.origin == Origin::Own);
    (is_own && !database.is_abolished(functor)).then_some(Own { functor, is_dynamic, clauses })
}

/// The program's predicates of a name, by arity.
fn own_named(call: &mut Call, name: Symbol) -> Vec<Own> {
    let written = call.program.predicates().map(|(_, predicate)| predicate.functor);
    let all = written.chain(call.world.database.predicates());
    let mut functors: Vec<_> = all.filter(|functor| functor.name() == name).collect();
    functors.sort_by_key(|functor| functor.arity());
    functors.dedup();
    functors.into_iter().filter_map(|functor| own(call, functor)).collect()
}

/// SWI-Prolog has predicates of its own among them, and goes by the order of a hash table.
fn lists_predicates() -> Signal {
    Signal::unsupported("goes through all the predicates")
}

fn is_library(call: &Call, functor: Functor) -> bool {
    matches!(call.program.lookup(functor), Callee::Defined(_))
        && written(call.program, functor).is_none()
}

fn is_predefined(call: &Call, functor: Functor) -> bool {
    is_system(functor)
        || call.program.lookup(functor) != Callee::Undefined
            && written(call.program, functor).is_none()
}

fn current_indicator(call: &mut Call) -> Reply {
    let pattern = unqualified(call.heap, call.heap.arg(call.goal, 0));
    match call.heap.unpack(pattern, sym::SLASH).map(|[it, n]| [unqualified(call.heap, it), n]) {
        _ if pattern.is_var() => Err(lists_predicates()),
        Some([name, _]) if name.is_var() => Err(lists_predicates()),
        Some([name, arity]) if let (Some(name), true) = (name.as_atom(), arity.is_var()) => {
            let found = own_named(call, name).into_iter().map(|own| count(own.functor.arity()));
            give_each(call, arity, &found.collect::<Vec<_>>())
        }
        _ => {
            let functor = named_by(call.heap, pattern)?;
            let is_known = own(call, functor).is_some() || is_system(functor);
            if !is_known && is_library(call, functor) {
                return Err(Signal::unsupported("asks whether a library has been loaded yet"));
            }
            Ok(is_known.into())
        }
    }
}

fn general_head(call: &mut Call, functor: Functor) -> Result<Term, Signal> {
    let args = fresh_variables(call, functor.arity())?;
    Ok(call.heap.compound(functor.name(), &args))
}

fn current_head(call: &mut Call) -> Reply {
    let [name, head] = call.args();
    let head = unqualified(call.heap, head);
    if let Some(functor) = call.heap.functor(head) {
        let is_known = own(call, functor).is_some() || is_predefined(call, functor);
        return Ok((is_known && call.unify(name, Term::atom(functor.name()))).into());
    }
    let found = own_named(call, name.as_atom().ok_or_else(lists_predicates)?);
    let heads = found.into_iter().map(|own| general_head(call, own.functor));
    let heads: Vec<_> = heads.collect::<Result<_, _>>()?;
    give_each(call, head, &heads)
}

fn property(call: &mut Call) -> Reply {
    let [head, property] = call.args();
    let head = unqualified(call.heap, head);
    let Some(functor) = call.heap.functor(head) else {
        return if head.is_var() { Err(lists_predicates()) } else { Ok(Outcome::Fail) };
    };
    let own = own(call, functor);
    let is_built_in = own.is_none() && is_system(functor);
    let is_defined = own.is_some() || is_predefined(call, functor);
    let is_library = is_defined && own.is_none() && !is_built_in;
    let is_dynamic = own.is_some_and(|own| own.is_dynamic);
    let asked = call.heap.functor(property).map(|it| (it.name().as_str(), it.arity()));
    let holds = match asked {
        Some(("defined" | "visible", 0)) => is_defined,
        Some(("undefined", 0)) if is_defined => false,
        Some(("built_in", 0)) => is_built_in,
        Some(("system", 0)) if !is_built_in => false,
        Some(("dynamic", 0)) => is_dynamic,
        Some(("static", 0)) => is_defined && !is_dynamic,
        Some(("interpreted", 0)) if !is_built_in => is_defined,
        Some(("foreign", 0)) if !is_built_in => false,
        Some(("number_of_clauses", 1)) if !is_library && !is_built_in => {
            own.is_some_and(|own| call.unify(call.heap.arg(property, 0), count(own.clauses)))
        }
        Some(("imported_from", 1)) if !is_library => {
            is_built_in && call.unify(call.heap.arg(property, 0), atom("system"))
        }
        _ if !is_defined && asked != Some(("undefined", 0)) => false,
        _ => return Err(Signal::unsupported("asks for that property of that predicate")),
    };
    Ok(holds.into())
}

fn listing(call: &mut Call) -> Reply {
    let wanted = unqualified(call.heap, call.heap.arg(call.goal, 0));
    let is_list = call.heap.skip_list(wanted).1 == NIL;
    let mut text = String::new();
    for wanted in if is_list { list(call.heap, wanted)? } else { vec![wanted] } {
        let functor = call.heap.functor(wanted).ok_or_else(lists_predicates)?;
        let (found, pattern) = match (functor.name().as_str(), functor.arity()) {
            (_, 0) => (own_named(call, functor.name()), None),
            ("/" | "//", 2) => {
                let functor = named_by(call.heap, wanted)?;
                (own(call, functor).into_iter().collect(), None)
            }
            _ => (own(call, functor).into_iter().collect(), Some(wanted)),
        };
        if found.is_empty() {
            return Err(Signal::unsupported("lists a predicate that the program does not define"));
        }
        for own in found {
            list_predicate(call, own, pattern, &mut text)?;
        }
    }
    call.world.write(call.world.streams.output, &text);
    Ok(Outcome::Succeed)
}

fn list_predicate(
    call: &mut Call,
    own: Own,
    pattern: Option<Term>,
    text: &mut String,
) -> Result<(), Signal> {
    written(call.program, own.functor).into_iter().for_each(|predicate| load(call, predicate));
    if own.is_dynamic {
        let name = indicator(call.heap, own.functor);
        let declaration = call.heap.compound(Symbol::new("dynamic"), &[name]);
        *text += &format!(":- {}.\n\n", quoted(call, declaration)?);
    }
    let clauses: Vec<_> = call.world.database.clauses(own.functor).map(Arc::clone).collect();
    for clause in clauses {
        let mark = call.heap.mark();
        let term = call.heap.restore(&clause.term);
        let head = call.heap.arg(term, 0);
        if pattern.is_none_or(|pattern| call.heap.unifiable(pattern, head, call.world.occurs)) {
            restore_names(call, &clause, term)?;
            let start = call.world.streams.column(call.world.streams.output);
            let column = if text.is_empty() { start } else { 0 };
            *text += &laid_out(call, term, column)?;
            call.reserve(2 * text.len())?;
        }
        call.heap.undo(mark);
    }
    *text += "\n";
    Ok(())
}

/// Binds the variables of a clause from the source to their names there.
fn restore_names(call: &mut Call, clause: &DynamicClause, term: Term) -> Result<(), Signal> {
    let Some(place) = clause.written.map(|id| call.program.clause(id).place) else { return Ok(()) };
    let source = &call.program.files[place.file.index()].text;
    let source = &source[place.start as usize..place.end as usize];
    if source.contains("-->") || source.contains("=>") && !source.contains(":-") {
        return Err(Signal::unsupported("lists a rule as SWI-Prolog translates it"));
    }
    let mut taken = FxHashSet::default();
    for var in call.heap.variables(term).to_vec() {
        if var.var_name() != sym::ANONYMOUS && taken.insert(var.var_name()) {
            let name = call.heap.compound(Symbol::new("$VAR"), &[Term::atom(var.var_name())]);
            call.heap.bind(var, name);
        }
    }
    Ok(())
}

/// The libraries that need no loading are there already.
fn use_library(call: &mut Call) -> Reply {
    let name = call.heap.unpack(call.heap.arg(call.goal, 0), Symbol::new("library"));
    let exports = name.and_then(|[name]| library_exports(name.as_atom()?.as_str()));
    let is_visible =
        |&(functor, _): &(_, PredefinedId)| call.program.lookup(functor) != Callee::Undefined;
    match exports {
        Some(exports) if exports.iter().all(is_visible) => Ok(Outcome::Succeed),
        _ => Err(Signal::unsupported("loads a file while the program runs")),
    }
}
