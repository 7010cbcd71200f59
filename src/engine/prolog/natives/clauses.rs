//! Adding, reading and removing clauses.

use super::control::unqualified;
use crate::engine::prolog::database::End;
use crate::engine::prolog::native::{Call, ClauseUse, Natives, Outcome};
use crate::engine::prolog::signal::{Signal, indicator};
use crate::program::{Callee, Origin};
use crate::term::{Functor, Term, sym};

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
];

/// A clause's head and body.
fn parts(call: &Call, clause: Term) -> [Term; 2] {
    let clause = unqualified(call.heap, clause);
    let [head, body] =
        call.heap.unpack(clause, sym::NECK).unwrap_or([clause, Term::atom(sym::TRUE)]);
    [unqualified(call.heap, head), body]
}

/// Gets the database ready for the predicate of a head, if the program may use it so.
pub fn open(call: &mut Call, head: Term, usage: ClauseUse) -> Result<Functor, Signal> {
    let (program, heap, database) = (call.program, &mut *call.heap, &mut call.world.database);
    let functor = heap.functor(head).ok_or_else(|| Signal::wrong_type(heap, "callable", head))?;
    let predicate = match program.lookup(functor) {
        Callee::Undefined if functor != Functor::new(sym::COMMA, 2) => return Ok(functor),
        Callee::Defined(pred) => Some(program.predicate(pred)),
        _ => None,
    };
    let Some(predicate) = predicate
        .filter(|it| it.dynamic || usage == ClauseUse::Read && it.origin != Origin::System)
    else {
        let name = indicator(heap, functor);
        return Err(match usage {
            ClauseUse::Read => Signal::permission(heap, "access", "private_procedure", name),
            _ => Signal::permission(heap, "modify", "static_procedure", name),
        });
    };
    if !database.has(functor) {
        database.declare(functor);
        predicate.clauses.iter().for_each(|&id| database.add_written(program, heap, id));
    }
    Ok(functor)
}

fn assert(call: &mut Call, end: End) -> Result<Outcome, Signal> {
    let [clause] = call.args();
    let [head, mut body] = parts(call, clause);
    open(call, head, ClauseUse::Remove)?;
    if body.is_var() {
        body = call.heap.compound(sym::CALL, &[body]);
    } else if call.heap.functor(body).is_none() {
        return Err(Signal::wrong_type(call.heap, "callable", body));
    }
    call.world.database.add(call.heap, [head, body], end, None);
    Ok(Outcome::Succeed)
}

fn matching(call: &mut Call, parts: [Term; 2], usage: ClauseUse) -> Result<Outcome, Signal> {
    open(call, parts[0], usage)?;
    Ok(match call.world.database.matching(call.heap, parts[0]) {
        Some(clauses) => {
            Outcome::Clauses(call.heap.compound(sym::NECK, &parts), Box::new(clauses), usage)
        }
        None => Outcome::Fail,
    })
}

fn retract_all(call: &mut Call) -> Result<Outcome, Signal> {
    let head = unqualified(call.heap, call.heap.arg(call.goal, 0));
    let functor = open(call, head, ClauseUse::Remove)?;
    let (database, occurs) = (&mut call.world.database, call.world.occurs);
    database.declare(functor);
    let clauses: Vec<_> = database.matching(call.heap, head).into_iter().flatten().collect();
    for clause in clauses {
        if call.heap.trial(|heap| {
            let whole = heap.restore(&clause.term);
            heap.unify(head, heap.arg(whole, 0), occurs)
        }) {
            database.remove(functor, clause.position);
        }
    }
    Ok(Outcome::Succeed)
}
