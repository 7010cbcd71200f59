//! Matching against unifying: the distinction that structural resolution rests on.
//!
//! In the terms of the paper's section 2, a head `A` *unifies* with a goal `t` (`A ∼ t`) if some
//! substitution makes the two equal, and *matches* it (`A ≺ t`) if one does so that leaves `t` as it
//! is. So `nat(s(X))` matches `nat(s(0))`, but only unifies with `nat(Y)`.

use super::builtin::{Branch, Terms};
use crate::program::{ClauseId, Program, Registers};
use crate::term::{Heap, Mark, Occurs, Term};

/// The goals that come with a head.
pub(super) enum Body {
    /// Still to be built, from the registers that unifying the head has filled.
    Clause(ClauseId),
    Goals(Terms),
}

/// A most general unifier of a goal and a renamed head. Its bindings are on the heap, until the
/// caller undoes them or passes it to a function of [`transition`](super::transition).
pub struct Unifier {
    /// The heap before it. Every variable of the goal is older than this, and none of the clause.
    pub(super) mark: Mark,
    pub(super) body: Body,
}

/// Unifies a goal with the head of a clause. On failure the caller must undo what it has bound.
#[inline]
pub fn unify_with_clause(
    program: &Program,
    heap: &mut Heap,
    registers: &mut Registers,
    goal: Term,
    clause: ClauseId,
    occurs: Occurs,
) -> Option<Unifier> {
    registers.load(heap, goal);
    unify_loaded_goal(program, heap, registers, clause, occurs)
}

/// The same for the goal whose arguments are in the registers.
#[inline]
pub fn unify_loaded_goal(
    program: &Program,
    heap: &mut Heap,
    registers: &mut Registers,
    clause: ClauseId,
    occurs: Occurs,
) -> Option<Unifier> {
    let mark = heap.mark();
    let unifies = program.clause(clause).unify_head(heap, registers, occurs);
    unifies.then_some(Unifier { mark, body: Body::Clause(clause) })
}

/// The same for a way of a built-in goal, whose equation stands for a head.
pub fn unify_with_branch(heap: &mut Heap, branch: Branch) -> Option<Unifier> {
    let mark = heap.mark();
    branch.enter(heap).then_some(Unifier { mark, body: Body::Goals(branch.body) })
}

impl Unifier {
    /// Whether it is a most general *matcher*: it binds no variable of the goal.
    #[inline]
    pub fn is_matcher(&self, heap: &Heap) -> bool {
        self.bound_variables(heap).next().is_none()
    }

    /// The goal's variables that it binds: the domain of the paper's *external resolvent*.
    pub fn bound_variables(&self, heap: &Heap) -> impl Iterator<Item = Term> {
        heap.bound_since(self.mark)
    }

    pub fn involved_variables(&self, heap: &mut Heap, vars: &mut Vec<Term>) {
        involved_variables(heap, self.mark, vars)
    }
}

/// Gives the older variables that were bound since a mark, and those in their values. Only binding one
/// of these can turn that unifier into a matcher or into a clash.
pub fn involved_variables(heap: &mut Heap, mark: Mark, vars: &mut Vec<Term>) {
    vars.clear();
    heap.bound_since(mark).for_each(|var| vars.push(var));
    for at in 0..vars.len() {
        let value = heap.deref(vars[at]);
        if !value.is_known_ground() {
            heap.for_each_variable(value, &mut |var| {
                if mark.covers(var) {
                    vars.push(var);
                }
            });
        }
    }
    if !vars.is_sorted_by(|a, b| a.address() < b.address()) {
        vars.sort_unstable_by_key(|var| var.address());
        vars.dedup();
    }
}
