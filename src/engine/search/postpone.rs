//! Clauses that only the occurs check rules out, and that a later goal may bring back.
//!
//! `same(X,f(X)), X = f(X)` has a proof in the tree, which takes its goals in any order. So before
//! a search that the occurs check has hindered says "no", it goes over its space a second time.
//! Each such clause may then wait for a cycle to be tied, if a goal that could tie one is left.

use super::choice::Alternative;
use super::goal::Goal;
use super::machine::Machine;
use super::setup::Setup;
use crate::program::{Callee, ClauseId};
use crate::term::{Heap, Occurs};

/// With more goals to do than this, one is assumed to be able to tie a cycle.
const GOALS_LOOKED_AT: usize = 64;

impl Machine {
    /// Whether the occurs check has refused something that a cycle might yet allow.
    pub fn was_hindered(&self, setup: &Setup, heap: &Heap) -> bool {
        let mut roots = self.seed.goals.iter().take(self.seed.roots as usize);
        heap.refusals() > self.refusals && roots.any(|root| setup.may_tie_a_cycle(heap, root.term))
    }

    fn fits(
        &mut self,
        setup: &Setup,
        heap: &mut Heap,
        goal: Goal,
        clause: ClauseId,
        occurs: Occurs,
    ) -> bool {
        self.registers.load(heap, goal.term);
        heap.trial(|heap| {
            setup.program.clause(clause).unify_head(heap, &mut self.registers, occurs)
        })
    }

    fn is_blocked(&mut self, setup: &Setup, heap: &mut Heap, goal: Goal, clause: ClauseId) -> bool {
        !self.fits(setup, heap, goal, clause, Occurs::Check)
            && self.fits(setup, heap, goal, clause, Occurs::Allow)
    }

    /// Prepares a goal in the second round. Returns false if it must wait on.
    pub fn offer_postponing(&mut self, setup: &Setup, heap: &mut Heap, goal: Goal) -> bool {
        let Callee::Defined(pred) = goal.callee else { return true };
        if let Some(clause) = self.waiting.postponed_clause(goal.context.node) {
            let blocked = self.is_blocked(setup, heap, goal, clause);
            if blocked {
                self.postpone(heap, goal, clause);
            }
            return !blocked;
        }
        let mut others = self.pending().chain(self.waiting.goals()).enumerate();
        if !others
            .any(|(seen, other)| seen == GOALS_LOOKED_AT || setup.may_tie_a_cycle(heap, other.term))
        {
            return true;
        }
        drop(others);
        for clause in setup.program.clauses_for(pred, heap, goal.term, &mut self.registers) {
            if self.is_blocked(setup, heap, goal, clause) {
                self.push_choice(heap, heap.mark(), Alternative::Postpone(goal, clause));
            }
        }
        true
    }

    pub fn postpone(&mut self, heap: &mut Heap, goal: Goal, clause: ClauseId) {
        self.ticks += 1;
        let vars = heap.variables(goal.term).to_vec();
        self.waiting.add(heap, goal, Some(clause), &vars);
        self.set_trail(heap);
    }
}
