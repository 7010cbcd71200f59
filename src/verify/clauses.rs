//! The clauses that a proof applies, each looked at once however often it is applied.

use rustc_hash::FxHashMap;

use super::flaw::Flaw;
use super::given::Given;
use crate::evidence::NodeId;
use crate::program::{Callee, ClauseId};
use crate::term::{Heap, Pattern, Patterns, Term, sym};

/// Whether a goal as it is written has local variables, or has sides that may.
pub(super) fn may_have_locals(heap: &Heap, text: Term) -> bool {
    let names = [sym::LOCAL, sym::SEMICOLON, sym::ARROW];
    heap.functor(text).is_some_and(|functor| names.contains(&functor.name()))
}

struct Known {
    /// Of its head and then the goals of its body.
    pattern: Pattern,
    /// The goals that may have local variables, with their positions.
    texts: Box<[(usize, Term)]>,
}

#[derive(Default)]
pub(super) struct Clauses {
    patterns: Patterns,
    all: Vec<Known>,
    /// Positions in `all`.
    known: FxHashMap<ClauseId, usize>,
}

impl Clauses {
    /// Confirms that a node and its children are an instance of a clause of the node's predicate.
    /// Gives the texts that its children need, with their positions.
    #[inline]
    pub fn check(
        &mut self,
        given: Given,
        heap: &Heap,
        (node, id): (NodeId, ClauseId),
        (goal, children): (Term, &[Term]),
    ) -> Result<&[(usize, Term)], Flaw> {
        let known = match self.known.get(&id) {
            // A goal that its head matches has the predicate of the first such goal.
            Some(&at) => at,
            None if is_of_its_predicate(given, heap, goal, id) => self.learn(given, heap, id),
            None => return Err(Flaw::WrongRule(node)),
        };
        let Known { pattern, texts } = &self.all[known];
        match self.patterns.matches(heap, pattern, goal, children) {
            true => Ok(texts),
            false if is_of_its_predicate(given, heap, goal, id) => Err(Flaw::NotAnInstance(node)),
            false => Err(Flaw::WrongRule(node)),
        }
    }

    #[cold]
    fn learn(&mut self, Given { program, .. }: Given, heap: &Heap, id: ClauseId) -> usize {
        let clause = program.clause(id);
        let body = || program.body(clause).iter().map(|goal| goal.term);
        let pattern = self.patterns.add(heap, [clause.head].into_iter().chain(body()));
        let texts = body().enumerate().filter(|&(_, text)| may_have_locals(heap, text));
        self.known.insert(id, self.all.len());
        self.all.push(Known { pattern, texts: texts.collect() });
        self.all.len() - 1
    }
}

fn is_of_its_predicate(given: Given, heap: &Heap, goal: Term, id: ClauseId) -> bool {
    let Callee::Defined(pred) = given.callee(heap, goal) else { return false };
    given.program.predicate(pred).clauses.binary_search(&id).is_ok()
}
