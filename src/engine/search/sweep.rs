//! Dropping a branch once any of its goals, not just the next, has no way forward.

use super::goal::{Goal, Link};
use super::machine::{Cause, Machine};
use super::setup::Setup;
use crate::logic::builtin::{Outcome, examine};
use crate::program::Callee;
use crate::term::{Heap, Occurs};

/// The first steps are each followed by a sweep, so that small programs fail where they should.
const EAGER_TICKS: u64 = 256;
/// Later, this many steps pass for each goal that a sweep looked at.
const STEPS_PER_GOAL: u64 = 16;

enum Prospect {
    Possible,
    Dead,
    /// Reaching it is an error, which the failure of a later goal must not hide.
    Faulty,
}

impl Machine {
    /// Fails the branch if one of its goals is dead, and says whether it did.
    pub fn sweep(&mut self, setup: &Setup, heap: &mut Heap) -> bool {
        let (dead, seen) = self.first_dead(setup, heap);
        if dead.is_some() {
            self.ticks += 1;
            self.failed = true;
            self.note_failure(Cause::Sweep, seen as u32 - 1);
        }
        // A dead goal is likely to be in the next branch too.
        let eager = dead.is_some() && seen < STEPS_PER_GOAL || self.ticks < EAGER_TICKS;
        self.next_sweep = self.ticks
            + if eager {
                1
            } else if dead.is_some() {
                seen
            } else {
                seen * STEPS_PER_GOAL
            };
        dead.is_some()
    }

    /// Deals with a branch that is over the bound, and says whether it ends here.
    pub fn stop_at_bound(&mut self, setup: &Setup, heap: &mut Heap) -> bool {
        if !self.deepening.cut_off {
            if self.choices.is_empty() {
                self.deepening.ceiling = u32::MAX;
                return false;
            }
            self.deepening.cut_off = !self.sweep(setup, heap);
        }
        self.failed = true;
        true
    }

    /// The first goal to do that cannot succeed, and how many were looked at.
    pub fn first_dead(&mut self, setup: &Setup, heap: &mut Heap) -> (Option<Goal>, u64) {
        let (mut link, mut seen) = (self.todo, 0);
        while link != Link::END {
            let pending = self.arena[link.0 as usize];
            seen += 1;
            match self.prospect(setup, heap, pending.goal) {
                Prospect::Possible => link = pending.next,
                Prospect::Dead => return (Some(pending.goal), seen),
                Prospect::Faulty => break,
            }
        }
        (None, seen)
    }

    fn prospect(&mut self, setup: &Setup, heap: &mut Heap, goal: Goal) -> Prospect {
        let possible = match goal.callee {
            // Without the occurs check this covers loops too: an ancestor fits some head.
            Callee::Defined(_) => self.any_head(setup, heap, goal, Occurs::Allow, |_| true),
            Callee::Undefined => false,
            Callee::Ordered(_) => return Prospect::Faulty,
            Callee::Builtin(builtin) => {
                let impure = |heap: &Heap| setup.program.mentions_unsupported(heap, goal.term);
                return heap.trial(|heap| match examine(builtin, heap, goal.term) {
                    Outcome::Fail => Prospect::Dead,
                    Outcome::Fault(_) => Prospect::Faulty,
                    _ if builtin.is_control() && impure(heap) => Prospect::Faulty,
                    Outcome::Ways(only, None)
                        if only.equation.is_some_and(|(a, b)| !heap.unify(a, b, Occurs::Allow)) =>
                    {
                        Prospect::Dead
                    }
                    _ => Prospect::Possible,
                });
            }
        };
        if possible { Prospect::Possible } else { Prospect::Dead }
    }

    /// Whether some head unifies with a goal in a way that `wanted` accepts. It is told whether
    /// a variable of the goal was bound.
    pub fn any_head(
        &mut self,
        setup: &Setup,
        heap: &mut Heap,
        goal: Goal,
        occurs: Occurs,
        wanted: fn(bool) -> bool,
    ) -> bool {
        let Callee::Defined(pred) = goal.callee else { return false };
        let (program, registers) = (&*setup.program, &mut self.registers);
        program.clauses_for(pred, heap, goal.term, registers).any(|id| {
            heap.add_work(1);
            heap.trial(|heap| {
                let mark = heap.mark();
                program.clause(id).unify_head(heap, registers, occurs)
                    && wanted(heap.bound_since(mark).next().is_some())
            })
        })
    }
}
