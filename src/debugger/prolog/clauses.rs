//! How the clauses of a call stand: tried, in use, next, cut away or not matching.

use crate::engine::prolog::{CallId, ClauseRef, Machine, PortKind, World};
use crate::program::{Callee, ClauseId, Origin, Program, without_locals};
use crate::term::{Functor, Heap, Mismatch, Occurs, Stored, Term, Time};
use crate::trace::{Index, Sketch};

/// Of a predicate with more clauses than this, only those that match are listed.
const FEW: usize = 40;
const MOST_LISTED: usize = 1_000;
/// How many heads are unified to find those.
const MOST_TRIED: usize = 20_000;
const MISMATCH_PAIRS: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Standing {
    Tried,
    InUse,
    Next,
    /// It matches, and backtracking can still come to it.
    Later,
    CutAway,
    /// It matches. A departure passed over it, or nothing more is known.
    Matches,
    Clashes,
}

#[derive(Clone)]
pub enum Text {
    Written(ClauseId),
    Asserted(Stored),
}

#[derive(Clone)]
pub struct Listed {
    /// Its place among its predicate's clauses.
    pub position: usize,
    pub text: Text,
    pub standing: Standing,
}

/// A call's goal as it was called.
#[derive(Clone, Copy)]
pub enum Called<'a> {
    /// In the machine's heap.
    Now(Term),
    Earlier(&'a Sketch),
}

impl Called<'_> {
    pub fn in_heap(self, heap: &mut Heap) -> Term {
        match self {
            Self::Now(goal) => without_locals(heap, goal).0,
            Self::Earlier(sketch) => sketch.loosely_into(heap),
        }
    }
}

impl Text {
    /// `Head :- Body`, with new variables.
    pub fn instance(&self, program: &Program, heap: &mut Heap) -> Term {
        match self {
            Self::Written(id) => program.source_form(heap, *id),
            Self::Asserted(term) => heap.restore(term),
        }
    }

    /// Where its head fails to unify with a goal. The bindings stay, to print the place by.
    pub fn clash(&self, program: &Program, heap: &mut Heap, goal: Term) -> Option<Mismatch> {
        let clause = self.instance(program, heap);
        heap.mismatch(goal, heap.arg(clause, 0), Occurs::Allow, MISMATCH_PAIRS)
    }

    fn written(&self) -> Option<ClauseRef> {
        if let Self::Written(id) = self { Some(ClauseRef::Written(*id)) } else { None }
    }
}

/// How many clauses a predicate has at the machine's step, and those clauses.
fn all<'a>(
    program: &'a Program,
    world: &'a World,
    functor: Functor,
) -> (usize, Box<dyn Iterator<Item = Text> + 'a>) {
    match program.lookup(functor) {
        Callee::Defined(pred) if program.predicate(pred).origin == Origin::System => {
            (0, Box::new(std::iter::empty()))
        }
        Callee::Defined(pred) if !world.database.has(functor) => {
            let clauses = &program.predicate(pred).clauses;
            (clauses.len(), Box::new(clauses.iter().copied().map(Text::Written)))
        }
        _ => {
            let count = world.database.len(functor).unwrap_or(0);
            let clauses = world.database.clauses(functor).map(|clause| {
                clause.written.map_or_else(|| Text::Asserted(clause.term.clone()), Text::Written)
            });
            (count, Box::new(clauses))
        }
    }
}

/// The clauses of a call at the machine's step, and how many others there are.
pub fn list(
    program: &Program,
    machine: &mut Machine,
    (index, now): (&Index, Time),
    call: CallId,
    goal: Called,
) -> (Vec<Listed>, usize) {
    let (count, mut listed) = machine.trial(|heap, world| {
        let (goal, (count, clauses)) =
            (goal.in_heap(heap), all(program, world, index.functor(call)));
        let judged = clauses.take(MOST_TRIED).enumerate().filter_map(|(position, text)| {
            let matches = heap.trial(|heap| {
                let clause = text.instance(program, heap);
                heap.unify(goal, heap.arg(clause, 0), world.occurs)
            });
            let standing = if matches { Standing::Matches } else { Standing::Clashes };
            (matches || count <= FEW).then_some(Listed { position, text, standing })
        });
        (count, judged.take(MOST_LISTED).collect::<Vec<_>>())
    });
    let attempts: Vec<_> =
        index.attempts(call, now).rev().take(MOST_LISTED).map(|it| it.1).collect();
    let outcome = index.outcome(call, now).map(|outcome| outcome.port);
    let is_choosing = index.port(now).is_some_and(|it| it.1 == call) && machine.is_choosing();
    let asserted_next = machine.next_asserted(index.functor(call)).filter(|_| is_choosing);
    if attempts.contains(&ClauseRef::Asserted) && asserted_next.is_none() {
        let unlisted = count - listed.len();
        return (listed, unlisted);
    }
    let last =
        listed.iter().rposition(|it| it.text.written().is_some_and(|it| attempts.contains(&it)));
    let first_untried = match asserted_next {
        Some(position) => listed.partition_point(|it| it.position < position),
        None => last.map_or(0, |last| last + 1),
    };
    let mut untried = match outcome {
        _ if is_choosing => Standing::Next,
        _ if machine.has_clauses_left(call) => Standing::Later,
        Some(PortKind::Exception) => Standing::Matches,
        _ => Standing::CutAway,
    };
    for (at, clause) in
        listed.iter_mut().enumerate().filter(|it| it.1.standing == Standing::Matches)
    {
        let was_taken = clause.text.written().is_none_or(|it| attempts.contains(&it));
        clause.standing = if at >= first_untried {
            let after = if is_choosing { Standing::Later } else { untried };
            std::mem::replace(&mut untried, after)
        } else if Some(at) == last && !is_choosing && outcome != Some(PortKind::Fail) {
            Standing::InUse
        } else if was_taken {
            Standing::Tried
        } else {
            Standing::Matches
        };
    }
    let unlisted = count - listed.len();
    (listed, unlisted)
}
