//! The shape of clause bodies and queries: conjunctions, control constructs and module prefixes.

use smallvec::{SmallVec, smallvec};

use crate::term::{Heap, Symbol, Term, sym};

/// The stack of a walk over a body. Few bodies outgrow it.
pub(super) type Stack<T> = SmallVec<[T; 16]>;

/// More goals than this in one conjunction built at run time means that it is cyclic.
const MAX_CONJUNCTS: usize = 1 << 22;

#[derive(Clone, Copy, PartialEq, Eq, Debug, thiserror::Error)]
pub enum BodyError {
    #[error("a clause's head must be an atom or a compound term")]
    HeadNotCallable,
    #[error("a number or a string cannot be a goal")]
    GoalNotCallable,
    #[error("`{0}` is part of the syntax of clauses and cannot be defined")]
    DefinesControl(&'static str),
}

/// A goal without its wrapper, and the term that holds its local variables if it has any.
#[inline(always)]
pub fn without_locals(heap: &Heap, goal: Term) -> (Term, Option<Term>) {
    match heap.unpack(goal, sym::LOCAL) {
        Some([locals, goal]) => (goal, Some(locals)),
        None => (heap.deref(goal), None),
    }
}

/// The resolved goals of a conjunction, in order, or `None` if it has no end.
pub fn conjuncts(heap: &Heap, body: Term) -> Option<Vec<Term>> {
    conjuncts_within(heap, body, MAX_CONJUNCTS)
}

/// Like [`conjuncts`], but `None` for more than `most` goals.
pub fn conjuncts_within(heap: &Heap, body: Term, most: usize) -> Option<Vec<Term>> {
    let (mut goals, mut pending) = (Vec::new(), Stack::new());
    let mut next = Some(heap.deref(body));
    while let Some(term) = next.take().or_else(|| pending.pop()) {
        if let Some([first, rest]) = heap.unpack(term, sym::COMMA) {
            pending.push(rest);
            next = Some(first);
        } else {
            goals.push(term);
        }
        if goals.len() + pending.len() > most {
            return None;
        }
    }
    Some(goals)
}

/// Goals joined by commas. No goals are `true`.
pub fn conjunction(heap: &mut Heap, goals: &[Term]) -> Term {
    let joined =
        goals.iter().copied().rev().reduce(|rest, goal| heap.compound(sym::COMMA, &[goal, rest]));
    joined.unwrap_or(Term::atom(sym::TRUE))
}

/// The head and body of `Head :- Body` or a fact.
pub(super) fn clause_parts(heap: &Heap, clause: Term) -> (Term, Term) {
    heap.unpack(clause, sym::NECK).map_or((heap.deref(clause), Term::atom(sym::TRUE)), Into::into)
}

/// The two sides of `module:Term`.
pub(super) fn qualified(heap: &Heap, term: Term) -> Option<(Symbol, Term)> {
    let [module, inner] = heap.unpack(term, sym::COLON)?;
    Some((module.as_atom()?, inner))
}

/// A finite term without its module prefixes.
pub fn unqualified(heap: &Heap, term: Term) -> Term {
    let inner = |&term: &Term| qualified(heap, term).map(|(_, inner)| inner);
    std::iter::successors(Some(heap.deref(term)), inner).last().unwrap_or(term)
}

/// A body as `clause/2` gives it: a variable `G` is `call(G)`, and `|` is `;`.
pub(super) fn as_written(heap: &mut Heap, body: Term) -> Result<Term, BodyError> {
    if body == Term::atom(sym::TRUE) {
        return Ok(body);
    }
    conjuncts(heap, body).ok_or(BodyError::GoalNotCallable)?;
    map_goals(heap, body, |_, _| None)
}

/// A body with each `module:Goal` replaced by what `resolve` makes of the two.
pub(super) fn without_modules(
    heap: &mut Heap,
    body: Term,
    resolve: &impl Fn(&mut Heap, Symbol, Term) -> Term,
) -> Term {
    let inner = |heap: &mut Heap, goal| {
        qualified(heap, goal).map(|(module, goal)| resolve(heap, module, goal))
    };
    // A prefix before something that is no goal stays, to be an error when it is reached.
    map_goals(heap, body, inner).unwrap_or(body)
}

/// Replaces the plain goals under a body's control constructs for as long as `replace` has another.
fn map_goals(
    heap: &mut Heap,
    body: Term,
    replace: impl Fn(&mut Heap, Term) -> Option<Term>,
) -> Result<Term, BodyError> {
    let (mut pending, mut done): (Stack<_>, _) =
        (smallvec![(heap.deref(body), false)], Stack::new());
    while let Some((goal, parts_done)) = pending.pop() {
        if parts_done {
            rebuilt(heap, goal, &mut done);
            continue;
        } else if goal.is_var() {
            done.push(heap.compound(sym::CALL, &[goal]));
            continue;
        }
        let functor = heap.functor(goal).ok_or(BodyError::GoalNotCallable)?;
        match (functor.name(), functor.arity()) {
            (sym::BAR, 2) => {
                let sides = [heap.arg(goal, 0), heap.arg(goal, 1)];
                pending.push((heap.compound(sym::SEMICOLON, &sides), false));
            }
            (sym::COMMA | sym::SEMICOLON | sym::ARROW | sym::SOFT_ARROW, 2) | (sym::NOT, 1) => {
                pending.push((goal, true));
                pending.extend(heap.args(goal).rev().map(|part| (part, false)));
            }
            _ => match replace(heap, goal) {
                Some(other) => pending.push((other, false)),
                None => done.push(goal),
            },
        }
    }
    Ok(done[0])
}

/// Replaces a compound's new arguments, on top of `done`, by the compound that has them.
pub(super) fn rebuilt(heap: &mut Heap, compound: Term, done: &mut Stack<Term>) {
    let functor = heap.header(compound);
    let start = done.len() - functor.arity();
    let is_same = heap.args(compound).eq(done[start..].iter().copied());
    let term = if is_same { compound } else { heap.compound(functor.name(), &done[start..]) };
    done.truncate(start);
    done.push(term);
}
