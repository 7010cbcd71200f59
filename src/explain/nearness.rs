//! How near the heads of a predicate's clauses come to a goal.

use std::cmp::Reverse;

use super::{Excerpt, Page, Writer, counted};
use crate::program::{Callee, ClauseId, Program};
use crate::term::{Copier, Heap, Occurs, Term};

/// Bounds on the work for one goal.
const MOST_CLAUSES: usize = 2_000;
const MOST_PAIRS: usize = 500;
const PART_WIDTH: usize = 28;

/// A place where a goal and a head differ.
#[derive(Clone)]
pub struct Difference {
    /// Counted from 1.
    argument: usize,
    depth: usize,
    found: Excerpt,
    wanted: Excerpt,
}

#[derive(Clone)]
pub struct Miss {
    pub clause: ClauseId,
    /// From left to right. There are none if the head unifies.
    pub differences: Vec<Difference>,
}

impl Miss {
    /// Less is nearer. Of two single clashes, the outer one leaves more that agrees.
    pub fn distance(&self) -> (usize, usize) {
        (self.differences.len(), self.differences.iter().map(|it| it.depth).sum())
    }

    /// The clause, and what would have matched it.
    pub fn write(&self, writer: Writer, page: &mut Page) {
        writer.one_line(page, self.clause);
        let Some(Difference { argument, found, wanted, .. }) = self.differences.first() else {
            return;
        };
        let [found, wanted] = [found, wanted].map(|part| writer.brief(part, PART_WIDTH));
        let more = match self.differences.len() - 1 {
            0 => String::new(),
            more => format!(", and differs in {} more", counted(more, "place")),
        };
        page.say(format!(
            "         has {wanted} where the goal has {found} (argument {argument}){more}"
        ));
    }
}

/// Unifies as much as it can, and returns the places where it cannot.
fn differences(heap: &mut Heap, goal: Term, head: Term) -> Vec<Difference> {
    let pairs = heap.args(goal).zip(heap.args(head)).enumerate().rev();
    let mut pending: Vec<_> = pairs.map(|(index, (a, b))| (a, b, index + 1, 0)).collect();
    let mut differences = Vec::new();
    for _ in 0..MOST_PAIRS {
        let Some((found, wanted, argument, depth)) = pending.pop() else { break };
        let (found, wanted) = (heap.deref(found), heap.deref(wanted));
        let functor = heap.functor(found).filter(|_| found != wanted);
        if functor.is_some() && functor == heap.functor(wanted) {
            let pairs = heap.args(found).zip(heap.args(wanted)).rev();
            pending.extend(pairs.map(|(a, b)| (a, b, argument, depth + 1)));
        } else if !heap.unify(found, wanted, Occurs::Note) {
            let [found, wanted] = [found, wanted].map(|part| Excerpt::new(heap, part));
            differences.push(Difference { argument, depth, found, wanted });
        }
    }
    differences
}

/// The written clauses of a goal's predicate, the nearest first. `heap` is a copy of the
/// program's, and is left as it is.
pub fn misses(program: &Program, heap: &mut Heap, goal: &Excerpt) -> Vec<Miss> {
    let Some(Callee::Defined(pred)) = goal.functor().map(|functor| program.lookup(functor)) else {
        return Vec::new();
    };
    let mut misses: Vec<_> = heap.trial(|heap| {
        let goal = goal.put(heap);
        let miss = |&clause: &ClauseId| {
            heap.trial(|heap| {
                let head = Copier::default().rename(heap, program.clause(clause).head);
                Miss { clause, differences: differences(heap, goal, head) }
            })
        };
        program.predicate(pred).clauses.iter().take(MOST_CLAUSES).map(miss).collect()
    });
    // The first arguments tend to pick the clause, and the last to hold its result.
    misses.sort_by_key(|miss| {
        (miss.distance(), Reverse(miss.differences.first().map(|first| first.argument)))
    });
    misses
}
