//! Alternatives: putting them off, cutting them away and coming back to them.

use super::{Executor, Exit, Machine, Pending};
use crate::engine::core::Barrier;
use crate::engine::prolog::code::{Address, PointId, Role};
use crate::engine::prolog::machine::stacks::Innermost;
use crate::engine::prolog::native::{Native, Outcome};
use crate::engine::prolog::task::{Alternative, Goal, Task};
use crate::engine::prolog::world::Purity;
use crate::program::{Candidates, ClauseId, PredId};
use crate::term::Term;

impl<const PORTS: bool> Executor<'_, PORTS> {
    #[inline(always)]
    pub(super) fn put_off(&mut self, alternative: Pending) {
        let heap = &mut self.machine.stacks.heap;
        (self.pending, self.mark) = (alternative, heap.mark());
        if PORTS {
            self.numbering = self.machine.stacks.calls.numbering;
        } else {
            heap.trail_up_to(Some(self.mark));
        }
    }

    #[inline(always)]
    pub(super) fn keep_pending(&mut self) {
        if !matches!(self.pending, Pending::None) {
            self.push_choice();
        }
    }

    /// The registers that the alternative needs go in a frame that only its choice point has.
    #[inline(never)]
    fn push_choice(&mut self) {
        let alternative = match std::mem::replace(&mut self.pending, Pending::None) {
            Pending::None => return,
            Pending::Database => return self.keep_later_clauses(),
            Pending::Branch(point) => {
                self.push_frame(point);
                Alternative::Resume { is_disjunct: self.code.point(point).role == Role::Disjunct }
            }
            Pending::Clauses(pred, rest) => {
                let continuation = self.continuation(PointId::INTERPRETER);
                let args = self.registers.args(self.program.predicate(pred).functor.arity());
                self.machine.stacks.push_frame(continuation, args.iter().copied());
                Alternative::Compiled(pred, rest)
            }
        };
        self.machine.stacks.push_earlier_choice(self.mark, self.numbering, alternative);
        self.machine.stacks.frames.pop();
    }

    #[inline(always)]
    pub(super) fn cut(&mut self, barrier: Barrier) {
        let stacks = &mut self.machine.stacks;
        self.machine.steps += 1;
        self.pending = Pending::None;
        if stacks.core.barrier() == barrier {
            return stacks.core.set_trail(&mut stacks.heap);
        }
        stacks.cut(barrier);
        if stacks.core.has_garbage(&stacks.heap) {
            self.stop = 0;
        }
    }

    #[inline(always)]
    pub(super) fn commit(&mut self, barrier: Barrier) {
        let Machine { stacks, world, .. } = &mut *self.machine;
        if world.purity == Purity::Pure {
            let mark = stacks.core.choice_above(barrier).map_or(self.mark, |choice| choice.0);
            if stacks.heap.bound_since(mark).next().is_some() {
                world.purity = Purity::SettledEarly;
            }
        }
        self.cut(barrier);
    }

    #[inline(never)]
    pub(super) fn fail(&mut self) -> Address {
        if PORTS && !self.pass_failure() {
            self.keep_pending();
            return self.leave(Exit::Fail);
        }
        match std::mem::replace(&mut self.pending, Pending::None) {
            Pending::None => self.backtrack(),
            Pending::Clauses(pred, rest) => {
                self.undo_to_mark();
                self.try_clauses(pred, rest)
            }
            Pending::Database => {
                self.undo_to_mark();
                self.try_later_clauses()
            }
            Pending::Branch(point) => {
                self.undo_to_mark();
                self.code.point(point).address
            }
        }
    }

    #[inline(always)]
    fn undo_to_mark(&mut self) {
        let stacks = &mut self.machine.stacks;
        stacks.heap.undo(self.mark);
        stacks.core.set_trail(&mut stacks.heap);
    }

    #[inline(always)]
    fn backtrack(&mut self) -> Address {
        match self.machine.stacks.core.newest().map(|choice| &choice.alternative) {
            _ if !self.machine.may_run_on(self.allowance) => self.leave(Exit::Fail),
            Some(&Alternative::Compiled(pred, rest)) => {
                let mut later = rest;
                if !PORTS
                    && let Some(id) = later.next(self.program.predicate(pred))
                    && !later.is_empty()
                {
                    return self.retry_in_place(id, later);
                }
                self.machine.stacks.backtrack();
                if PORTS {
                    self.pass_redo(Innermost::UnderArguments);
                }
                self.retry(pred, rest)
            }
            Some(&Alternative::Resume { is_disjunct }) => {
                self.machine.stacks.backtrack();
                if PORTS && is_disjunct {
                    self.pass_redo(Innermost::Frame);
                }
                self.resume()
            }
            Some(Alternative::Database { .. }) if !PORTS => self.redo_database(),
            Some(&Alternative::Native(native, Goal { term, .. }, attempt)) if !PORTS => {
                self.redo_native(native, term, attempt)
            }
            _ => self.leave(Exit::Fail),
        }
    }

    /// Goes on with the clauses that are left for the arguments in the newest frame.
    #[inline(always)]
    pub(super) fn retry(&mut self, pred: PredId, rest: Candidates) -> Address {
        self.restore_arguments();
        self.try_clauses(pred, rest)
    }

    /// Takes a clause of the newest choice point, which stays for those after it.
    #[inline(always)]
    fn retry_in_place(&mut self, id: ClauseId, later: Candidates) -> Address {
        let stacks = &mut self.machine.stacks;
        stacks.rewind();
        self.barrier = stacks.core.barrier().previous();
        if let Some(Alternative::Compiled(_, rest)) = stacks.alternative_above(self.barrier) {
            *rest = later;
        }
        self.machine.steps += 1;
        self.restore_arguments();
        self.start_clause(id)
    }

    #[inline(always)]
    fn restore_arguments(&mut self) {
        let (continuation, args) = self.machine.stacks.frames.pop();
        self.registers.load(args.iter().copied());
        self.site = continuation.site;
    }

    /// Goes back to the newest choice point, which is a built-in goal's. While that has more
    /// solutions, the choice point stays in place.
    #[inline(never)]
    pub(super) fn redo_native(&mut self, native: Native, goal: Term, attempt: u64) -> Address {
        self.machine.stacks.rewind();
        if !matches!(self.machine.stacks.core.goals.pop(), Some(Task::Resume)) {
            return self.leave(Exit::Fail);
        }
        let invoked = self.machine.invoke(self.allowance, native, goal, attempt);
        let may_stay = self.machine.runs_compiled() && self.may_run_on();
        let stacks = &mut self.machine.stacks;
        let below = stacks.core.barrier().previous();
        let Some(Alternative::Native(_, goal, attempt)) = stacks.alternative_above(below) else {
            unreachable!("a built-in predicate leaves the choice points alone");
        };
        if let Ok(Outcome::More(next)) = invoked.reply {
            *attempt = next;
            return if may_stay { self.resume() } else { self.leave(Exit::Pause) };
        }
        let goal = *goal;
        stacks.cut(below);
        self.leave(Exit::Conclude(goal, invoked))
    }
}
