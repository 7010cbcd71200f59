//! The clauses that a proof applies, each looked at once however often it is applied.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::flaw::{Flaw, require};
use super::given::Given;
use super::layout::Layout;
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
    known: FxHashMap<ClauseId, Known>,
}

impl Clauses {
    /// Confirms that a node and its children are an instance of a clause of the node's predicate.
    /// Gives the texts that its children need, with their positions.
    #[inline]
    pub fn check(
        &mut self,
        given: Given,
        heap: &Heap,
        layout: &Layout,
        (node, id): (NodeId, ClauseId),
    ) -> Result<&[(usize, Term)], Flaw> {
        let (program, goal, children) = (given.program, layout.goal(node), layout.subgoals(node));
        let is_its_own = || {
            matches!(given.callee(heap, goal), Callee::Defined(pred)
                if program.predicate(pred).clauses.binary_search(&id).is_ok())
        };
        let known = match self.known.entry(id) {
            // A goal that its head matches has the predicate of the first such goal.
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                require(is_its_own(), Flaw::WrongRule(node))?;
                let clause = program.clause(id);
                let body = || program.body(clause).iter().map(|goal| goal.term);
                let pattern = self.patterns.add(heap, [clause.head].into_iter().chain(body()));
                let texts = body().enumerate().filter(|&(_, text)| may_have_locals(heap, text));
                new.insert(Known { pattern, texts: texts.collect() })
            }
        };
        match self.patterns.matches(heap, &known.pattern, goal, children) {
            true => Ok(&known.texts),
            false if is_its_own() => Err(Flaw::NotAnInstance(node)),
            false => Err(Flaw::WrongRule(node)),
        }
    }
}
