//! What one goal calls directly, as far as its text shows.

use rustc_hash::FxHashSet;

use crate::program::{
    Builtin, Callee, ClauseId, PredId, Program, closure_arguments, without_locals,
};
use crate::term::{Functor, Heap, Term, sym};

/// No predicate is called with more arguments added than this.
pub(super) const MOST_EXTRA: usize = 9;

#[derive(Clone, Copy)]
pub(super) enum Call {
    Defined(PredId),
    Undefined(Functor),
    Ordered(Functor),
    /// A goal that is not written out, with this many arguments added.
    Unknown(usize),
    /// An `=` that has no ground side, and so may tie a cycle.
    Equation,
}

/// The calls in a goal that is given `extra` more arguments, from left to right.
pub(super) fn calls_in(program: &Program, heap: &Heap, goal: Term, extra: usize) -> Vec<Call> {
    let (mut calls, mut pending) = (Vec::new(), vec![(goal, extra)]);
    // A goal that was built at run time may be cyclic.
    let mut seen = FxHashSet::default();
    while let Some((goal, extra)) = pending.pop() {
        let (goal, _) = without_locals(heap, goal);
        if goal.is_var() {
            calls.push(Call::Unknown(extra.min(MOST_EXTRA)));
        }
        let Some(written) = heap.functor(goal).filter(|_| extra <= MOST_EXTRA) else { continue };
        let functor = Functor::new(written.name(), written.arity() + extra);
        let is_conjunction = functor == Functor::new(sym::COMMA, 2);
        let called = match program.lookup(functor) {
            _ if is_conjunction => vec![(0, 0), (1, 0)],
            Callee::Builtin(Builtin::Or | Builtin::IfThen) => vec![(0, 0), (1, 0)],
            Callee::Builtin(Builtin::Not) => vec![(0, 0)],
            Callee::Builtin(Builtin::Call) => vec![(0, functor.arity() - 1)],
            // A grammar body passes its two arguments on to its parts, and has equations.
            Callee::Builtin(Builtin::Phrase) => {
                calls.push(Call::Equation);
                vec![(0, 2)]
            }
            _ if extra == 2
                && let Some(parts) = grammar_parts(written) =>
            {
                parts
            }
            Callee::Builtin(Builtin::Unify) => {
                calls.extend(
                    (!heap.args(goal).any(Term::is_known_ground)).then_some(Call::Equation),
                );
                continue;
            }
            Callee::Builtin(_) => continue,
            Callee::Defined(pred) => {
                calls.push(Call::Defined(pred));
                continue;
            }
            Callee::Undefined => {
                calls.push(Call::Undefined(functor));
                continue;
            }
            Callee::Ordered(_) => {
                calls.push(Call::Ordered(functor));
                closure_arguments(functor)
            }
        };
        if seen.insert((goal, extra)) {
            for (position, extra) in called.into_iter().rev() {
                match heap.args(goal).nth(position) {
                    Some(argument) => pending.push((argument, extra)),
                    None => calls.push(Call::Unknown(extra.min(MOST_EXTRA))),
                }
            }
        }
        if extra == 2 && written.name() == sym::CUT {
            calls.push(Call::Ordered(written));
        }
    }
    calls
}

fn grammar_parts(construct: Functor) -> Option<Vec<(usize, usize)>> {
    match (construct.name(), construct.arity()) {
        (sym::COMMA | sym::SEMICOLON | sym::BAR | sym::ARROW, 2) => Some(vec![(0, 2), (1, 2)]),
        (sym::NOT, 1) => Some(vec![(0, 2)]),
        (sym::CURLY, 1) => Some(vec![(0, 0)]),
        (sym::CUT, 0) => Some(Vec::new()),
        _ => None,
    }
}

/// Every atom and compound among the arguments of a head's or a body's plain goals.
fn data_in(
    program: &Program,
    heap: &Heap,
    goal: Term,
    seen: &mut FxHashSet<Term>,
    mut found: impl FnMut(Term),
) {
    let goals = program.plain_goals(heap, goal);
    let mut pending: Vec<_> = goals.into_iter().flat_map(|(goal, _)| heap.args(goal)).collect();
    while let Some(term) = pending.pop() {
        if heap.functor(term).is_some() && seen.insert(term) {
            // As a goal, a list would load files, which no program means by its lists.
            if heap.unpack::<2>(term, sym::CONS).is_none() {
                found(term);
            }
            pending.extend(heap.args(term));
        }
    }
}

/// Whether a goal has a cut that acts on the clause around it: one outside tests and calls.
pub(super) fn has_own_cut(program: &Program, heap: &Heap, goal: Term) -> bool {
    let (mut pending, mut seen) = (vec![goal], FxHashSet::default());
    while let Some(goal) = pending.pop() {
        let (goal, _) = without_locals(heap, goal);
        let Some(functor) = heap.functor(goal) else { continue };
        let first = match (functor.name(), functor.arity()) {
            (sym::CUT, 0) if program.lookup(functor).is_ordered() => return true,
            (sym::COMMA | sym::SEMICOLON, 2) => 0,
            (name, 2) if name == sym::ARROW || name.as_str() == "*->" => 1,
            _ => continue,
        };
        if seen.insert(goal) {
            pending.extend(heap.args(goal).skip(first));
        }
    }
    false
}

/// The terms that the query and the program's own clauses name, each with where it first does.
pub(super) fn data(
    program: &Program,
    heap: &Heap,
    query: &[Term],
) -> Vec<(Term, Option<ClauseId>)> {
    let own = program.clauses().filter(|(_, clause)| !program.predicate(clause.pred).from_library);
    let in_clauses = own.flat_map(|(id, clause)| {
        let body = program.body(clause).iter().map(|goal| goal.term);
        body.chain([clause.head]).map(move |goal| (goal, Some(id)))
    });
    let (mut seen, mut named) = (FxHashSet::default(), Vec::new());
    for (goal, site) in query.iter().map(|&goal| (goal, None)).chain(in_clauses) {
        data_in(program, heap, goal, &mut seen, |term| named.push((term, site)));
    }
    named
}

/// Whether a goal calls a variable. Prolog stops there with an error, before any ordered goal.
pub fn calls_a_variable(program: &Program, heap: &Heap, goal: Term) -> bool {
    matches!(program.callee(heap, goal), Some(Callee::Builtin(Builtin::Call | Builtin::Phrase)))
        && heap.arg(heap.deref(goal), 0).is_var()
}
