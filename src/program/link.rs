//! Compiling a program's clauses once all its names have their meanings.

use super::body::{conjuncts, without_modules};
use super::index::Index;
use super::locals::with_locals;
use super::meta::rename_calls;
use super::{BodyError, Callee, Edition, Order, Origin, Program, calls, code};
use crate::term::{Heap, Term, sym};

impl Program {
    /// The goals of a query, or of one of the program's own clauses. `outside` holds the
    /// variables that are seen from elsewhere.
    pub(super) fn own_goals(
        &self,
        heap: &mut Heap,
        outside: Term,
        written: Term,
    ) -> Result<Vec<Term>, BodyError> {
        let body = match self.edition {
            Edition::First => written,
            Edition::Current => without_modules(heap, written, &|heap, module, goal| {
                self.aliases.resolve(heap, module, goal)
            }),
        };
        let body = with_locals(heap, outside, body, self.edition, &|functor| self.owns(functor));
        conjuncts(heap, body).ok_or(BodyError::GoalNotCallable)
    }

    /// The library's calls keep their meaning whatever names the program has taken.
    fn library_goals(&self, heap: &mut Heap, head: Term, written: Term) -> Vec<Term> {
        let body = without_modules(heap, written, &|_, _, goal| goal);
        let body = with_locals(heap, head, body, self.edition, &|_| false);
        let goals = conjuncts(heap, body).unwrap_or_default().into_iter();
        let aliased = |goal| match self.edition {
            _ if self.aliases.is_empty() => goal,
            Edition::First => self.aliases.applied(heap, goal),
            Edition::Current => rename_calls(heap, goal, &|functor| self.aliases.get(functor)),
        };
        goals.map(aliased).collect()
    }
}

pub(super) fn link(program: &mut Program) {
    let mut heap = std::mem::take(&mut program.heap);
    let mut deferred = Vec::new();
    for at in 0..program.clauses.len() {
        let clause = &program.clauses[at];
        let (head, written) = (clause.head, clause.written);
        let goals = match program.predicate(clause.pred).origin {
            _ if written == Term::atom(sym::TRUE) => Vec::new(),
            Origin::Own => {
                program.own_goals(&mut heap, head, written).unwrap_or_else(|_| vec![written])
            }
            _ => program.library_goals(&mut heap, head, written),
        };
        let for_search = (program.order == Order::Structural).then_some(&mut deferred);
        let (head_code, mut goals, registers) = code::compile(&heap, head, &goals, for_search);
        let callee = |goal| program.callee(&heap, goal).unwrap_or(Callee::Undefined);
        goals.iter_mut().for_each(|goal| goal.link(&callee));
        program.registers = program.registers.max(registers);
        let start = program.goals.len() as u32;
        program.goals.extend(goals);
        program.clauses[at].body = start..program.goals.len() as u32;
        program.clauses[at].code = head_code;
    }
    let callee = |goal| program.callee(&heap, goal).unwrap_or(Callee::Undefined);
    deferred.iter_mut().for_each(|goal| goal.link(&callee));
    (program.heap, program.deferred) = (heap, deferred);
    for at in 0..program.predicates.len() {
        let index = Index::new(program, &program.predicates[at]);
        let predicate = &mut program.predicates[at];
        predicate.index = index;
        // A predicate with no clauses still has its arguments put in registers.
        program.registers = program.registers.max(predicate.functor.arity());
    }
    calls::analyse(program);
}
