//! Adding, reading and removing clauses.

use rustc_hash::FxHashSet;

use super::arguments::{NIL, name, natural};
use super::control::{checked_body, unqualified};
use crate::engine::prolog::database::End;
use crate::engine::prolog::native::{Call, ClauseUse, Natives, Outcome, Reply};
use crate::engine::prolog::signal::{Signal, indicator};
use crate::program::{Callee, Origin, Predicate, Program, is_iso, is_system};
use crate::term::{Functor, Heap, Symbol, Term, sym};

pub const NATIVES: Natives = &[
    ("assert", 1, |call| assert(call, End::Back)),
    ("assertz", 1, |call| assert(call, End::Back)),
    ("asserta", 1, |call| assert(call, End::Front)),
    ("retract", 1, |call| {
        let parts = parts(call, call.heap.arg(call.goal, 0));
        matching(call, parts, ClauseUse::Remove)
    }),
    ("clause", 2, |call| {
        let [head, body] = call.args();
        matching(call, [unqualified(call.heap, head), body], ClauseUse::Read)
    }),
    ("retractall", 1, retract_all),
    ("dynamic", 1, dynamic),
    ("abolish", 1, |call| {
        let functor = named_by(call.heap, call.heap.arg(call.goal, 0))?;
        abolish(call, functor)
    }),
    ("abolish", 2, |call| {
        let indicator = call.heap.compound(sym::SLASH, &call.args::<2>());
        let functor = named_by(call.heap, indicator)?;
        abolish(call, functor)
    }),
];

/// The predicate of that name that the program's text defines, or that the library may change.
pub fn written(program: &Program, functor: Functor) -> Option<&Predicate> {
    let Callee::Defined(pred) = program.lookup(functor) else { return None };
    Some(program.predicate(pred)).filter(|it| it.origin == Origin::Own || it.dynamic)
}

/// A clause's head and body.
fn parts(call: &Call, clause: Term) -> [Term; 2] {
    let clause = unqualified(call.heap, clause);
    let [head, body] =
        call.heap.unpack(clause, sym::NECK).unwrap_or([clause, Term::atom(sym::TRUE)]);
    [unqualified(call.heap, head), body]
}

fn functor_of(heap: &mut Heap, head: Term) -> Result<Functor, Signal> {
    let functor = heap.functor(head).filter(|_| head != NIL);
    functor.ok_or_else(|| Signal::wrong_type(heap, "callable", head))
}

fn refusal(heap: &mut Heap, action: &str, kind: &str, functor: Functor) -> Signal {
    let name = indicator(heap, functor);
    Signal::permission(heap, action, kind, name)
}

/// Puts a predicate's written clauses in the database, unless they are there.
pub fn load(call: &mut Call, predicate: &Predicate) {
    let database = &mut call.world.database;
    if !database.has(predicate.functor) {
        database.declare(predicate.functor);
        predicate.clauses.iter().for_each(|&id| database.add_written(call.program, call.heap, id));
    }
}

/// Gets a predicate ready to be changed. A new one may take the name of any but ISO's.
fn make_dynamic(call: &mut Call, functor: Functor) -> Result<(), Signal> {
    match written(call.program, functor) {
        Some(predicate) if predicate.dynamic => load(call, predicate),
        _ if call.world.database.is_abolished(functor) => {}
        None if call.world.database.has(functor) => return Ok(()),
        None if !is_iso(functor) => {
            call.world.database.hides_library |= call.program.lookup(functor) != Callee::Undefined;
        }
        _ => return Err(refusal(call.heap, "modify", "static_procedure", functor)),
    }
    call.world.database.declare(functor);
    Ok(())
}

fn assert(call: &mut Call, end: End) -> Reply {
    let [clause] = call.args();
    let [head, body] = parts(call, clause);
    let functor = functor_of(call.heap, head)?;
    if matches!((functor.name().as_str(), functor.arity()), ("=>", 2)) {
        return Err(Signal::unsupported("adds a `=>` rule"));
    } else if call.heap.is_cyclic(clause) {
        return Err(Signal::formal(call.heap, "representation_error", &["acyclic_term"], &[]));
    } else if body.is_var() && !call.heap.occurs(body, head) {
        return Err(Signal::instantiation());
    }
    let body = checked_body(call.heap, body)?;
    make_dynamic(call, functor)?;
    call.world.database.add(call.heap, [head, body], end, None);
    Ok(Outcome::Succeed)
}

/// Whether SWI-Prolog may show clauses for a predicate of its own.
fn is_written_in_prolog(program: &Program, functor: Functor) -> bool {
    let name = functor.name().as_str();
    matches!(program.lookup(functor), Callee::Defined(_))
        || is_system(functor)
            && matches!(
                name,
                "," | ";" | "->" | "*->" | "\\+" | "not" | "call" | "catch" | "findall"
            )
}

fn matching(call: &mut Call, parts: [Term; 2], usage: ClauseUse) -> Reply {
    let functor = functor_of(call.heap, parts[0])?;
    match written(call.program, functor) {
        Some(predicate) if predicate.dynamic || usage == ClauseUse::Read => load(call, predicate),
        Some(_) => return Err(refusal(call.heap, "modify", "static_procedure", functor)),
        None if call.world.database.has(functor) => {}
        None if usage == ClauseUse::Remove && is_iso(functor) => {
            return Err(refusal(call.heap, "modify", "static_procedure", functor));
        }
        None if usage == ClauseUse::Remove => {}
        None if is_written_in_prolog(call.program, functor) => {
            return Err(Signal::unsupported("reads the clauses of one of SWI-Prolog's predicates"));
        }
        None if is_system(functor) => {
            return Err(refusal(call.heap, "access", "private_procedure", functor));
        }
        None => {}
    }
    Ok(match call.world.database.matching(call.heap, parts[0]) {
        Some(clauses) => {
            Outcome::Clauses(call.heap.compound(sym::NECK, &parts), Box::new(clauses), usage)
        }
        None => Outcome::Fail,
    })
}

fn retract_all(call: &mut Call) -> Reply {
    let head = unqualified(call.heap, call.heap.arg(call.goal, 0));
    let functor = functor_of(call.heap, head)?;
    make_dynamic(call, functor)?;
    let (database, occurs) = (&mut call.world.database, call.world.occurs);
    let clauses: Vec<_> = database.matching(call.heap, head).into_iter().flatten().collect();
    for clause in clauses {
        if call.heap.trial(|heap| clause.resolve(heap, head, occurs).is_some()) {
            database.remove(functor, clause.position);
        }
    }
    Ok(Outcome::Succeed)
}

/// The predicate that `Name/Arity` or `Name//Arity` names.
pub fn named_by(heap: &mut Heap, term: Term) -> Result<Functor, Signal> {
    let term = unqualified(heap, term);
    let plain = heap.unpack(term, sym::SLASH).map(|parts| (parts, 0));
    let ([label, count], added) = plain
        .or_else(|| heap.unpack(term, Symbol::new("//")).map(|parts| (parts, 2)))
        .ok_or_else(|| Signal::wrong_type(heap, "predicate_indicator", term))?;
    let arity = natural(heap, count)?.saturating_add(added);
    if u32::try_from(arity).is_err() {
        return Err(Signal::formal(heap, "representation_error", &["max_procedure_arity"], &[]));
    }
    Ok(Functor::new(name(heap, unqualified(heap, label))?, arity))
}

fn dynamic(call: &mut Call) -> Reply {
    let (mut pending, mut seen) = (call.args::<1>().to_vec(), FxHashSet::default());
    while let Some(term) = pending.pop() {
        let (term, heap) = (unqualified(call.heap, term), &mut *call.heap);
        if term == NIL || !seen.insert(term) {
            continue;
        } else if let Some([first, rest]) =
            heap.unpack(term, sym::COMMA).or_else(|| heap.unpack(term, sym::CONS))
        {
            pending.extend([rest, first]);
            continue;
        }
        let functor = named_by(heap, term)?;
        if written(call.program, functor).is_some_and(|predicate| !predicate.dynamic) {
            return Err(Signal::unsupported("makes a static predicate dynamic while it runs"));
        }
        make_dynamic(call, functor)?;
    }
    Ok(Outcome::Succeed)
}

fn abolish(call: &mut Call, functor: Functor) -> Reply {
    match written(call.program, functor) {
        Some(predicate) if !predicate.dynamic => {
            return Err(Signal::unsupported("abolishes a static predicate"));
        }
        None if is_iso(functor) => {
            return Err(refusal(call.heap, "modify", "static_procedure", functor));
        }
        None if !call.world.database.has(functor) => {}
        _ => call.world.database.abolish(functor),
    }
    Ok(Outcome::Succeed)
}
