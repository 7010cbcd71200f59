//! Calling and returning.

use super::{Executor, Exit, Pending};
use crate::engine::prolog::code::{Address, Entry, PointId, Procedure, Selection, Transfer};
use crate::engine::prolog::frames::Continuation;
use crate::engine::prolog::native::{Native, Outcome};
use crate::engine::prolog::port::ClauseRef;
use crate::engine::prolog::world::Purity;
use crate::program::{Callee, Candidates, ClauseId, PredId};
use crate::term::{Functor, Term, sym};

impl<'a, const PORTS: bool> Executor<'a, PORTS> {
    #[inline(always)]
    pub(super) fn push_frame(&mut self, point: PointId) {
        let (continuation, registers) = (self.continuation(point), &*self.registers);
        let values = self.code.point(point).registers.iter().map(|&it| registers[it]);
        self.machine.stacks.push_frame(continuation, values);
    }

    #[inline(always)]
    pub(super) fn transfer(&mut self, transfer: &Transfer) {
        self.keep_pending();
        if let Some(point) = transfer.resume {
            self.push_frame(point);
        }
        let registers = &mut *self.registers;
        transfer.moves.iter().for_each(|&(to, from)| registers[to] = registers[from]);
    }

    #[inline(always)]
    pub(super) fn proceed(&mut self) -> Address {
        self.keep_pending();
        if PORTS {
            self.pass_last_exits();
        }
        if self.may_run_on() { self.resume() } else { self.leave(Exit::Pause) }
    }

    /// Takes the newest frame, and returns where it goes on.
    #[inline(always)]
    pub(super) fn resume(&mut self) -> Address {
        let (Continuation { point, barrier, site }, values) = self.machine.stacks.frames.pop();
        let (point, registers) = (self.code.point(point), &mut *self.registers);
        point.registers.iter().zip(values).for_each(|(&it, &value)| registers[it] = value);
        (self.barrier, self.site) = (barrier, site);
        point.address
    }

    /// `None` if the call is one for the interpreter.
    #[inline(always)]
    pub(super) fn entry(&self, pred: PredId) -> Option<&'a Entry> {
        let is_changed = || self.machine.world.database.has(self.program.predicate(pred).functor);
        match self.code.procedure(pred) {
            _ if !self.may_run_on() => None,
            Procedure::Static(entry) => Some(entry),
            Procedure::Dynamic(entry) if !is_changed() => Some(entry),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, pred: PredId, entry: &Entry) -> Address {
        let address = match *entry.select(&self.machine.stacks.heap, self.registers) {
            Selection::Only(address) => address,
            Selection::First(address, rest) => {
                self.put_off(Pending::Clauses(pred, rest));
                address
            }
            Selection::Open => return self.look_up(pred),
        };
        self.begin_clause();
        address
    }

    #[inline(always)]
    fn begin_clause(&mut self) {
        self.machine.steps += 1;
        self.barrier = self.machine.stacks.core.barrier();
        if PORTS {
            (self.mark, self.is_in_head) = (self.machine.stacks.heap.mark(), true);
        }
    }

    /// Starts on the first clause that may fit the arguments in the registers.
    #[inline(never)]
    pub(super) fn look_up(&mut self, pred: PredId) -> Address {
        let (predicate, heap) = (self.program.predicate(pred), &self.machine.stacks.heap);
        let args = self.registers.args(predicate.functor.arity());
        self.try_clauses(pred, self.program.candidates(predicate, heap, args))
    }

    #[inline(always)]
    pub(super) fn try_clauses(&mut self, pred: PredId, mut rest: Candidates) -> Address {
        self.begin_clause();
        let Some(id) = rest.next(self.program.predicate(pred)) else { return Address::FAIL };
        if !rest.is_empty() {
            self.put_off(Pending::Clauses(pred, rest));
        }
        self.start_clause(id)
    }

    #[inline(always)]
    pub(super) fn start_clause(&mut self, id: ClauseId) -> Address {
        match self.code.clause(id) {
            Some(address) => address,
            None => self.unify_fact(id),
        }
    }

    #[inline(never)]
    fn unify_fact(&mut self, id: ClauseId) -> Address {
        let (heap, fact) = (&mut self.machine.stacks.heap, self.program.clause(id).head);
        let args = self.registers.args(heap.args(fact).len());
        if !heap.unify_args_with(args, fact) {
            return Address::FAIL;
        } else if PORTS {
            self.is_in_head = false;
            self.machine.stacks.calls.take_clause(ClauseRef::Written(id));
        }
        Address::PROCEED
    }

    #[inline(never)]
    pub(super) fn call_uncompiled(&mut self, pred: PredId, transfer: &Transfer) -> Address {
        let predicate = self.program.predicate(pred);
        let is_plain = predicate.tabling.is_none() && !self.allowance.setup.is_coinductive(pred);
        if predicate.dynamic && is_plain {
            self.call_database(predicate.functor, transfer)
        } else {
            self.interpret_call(predicate.functor, transfer)
        }
    }

    #[inline(never)]
    pub(super) fn interpret_call(&mut self, functor: Functor, transfer: &Transfer) -> Address {
        let args = self.registers.args(functor.arity());
        let goal =
            (self.machine.stacks.heap.compound(functor.name(), args), self.program.lookup(functor));
        self.leave(Exit::Prove(self.goal(goal, transfer.clause)))
    }

    /// `call/N` of a compiled predicate, with its arguments in the registers.
    #[inline(never)]
    pub(super) fn call_closure(&mut self, call: Functor) -> Option<Address> {
        let heap = &self.machine.stacks.heap;
        let closure = heap.deref(self.registers.args(1)[0]);
        let given = heap.functor(closure).filter(|it| it.name() != sym::COLON)?;
        let functor = Functor::new(given.name(), given.arity() + call.arity() - 1);
        let Callee::Defined(pred) = self.program.lookup(functor) else { return None };
        let entry = self.entry(pred)?;
        self.registers.args_mut(functor.arity() + 1)?.copy_within(1..call.arity(), given.arity());
        self.registers.load(heap.args(closure));
        if !self.program.predicate(pred).is_pure {
            self.machine.world.purity = Purity::Ordered;
        }
        self.machine.steps += 1;
        Some(self.enter(pred, entry))
    }

    #[inline(never)]
    pub(super) fn call_native(
        &mut self,
        native: Native,
        goal: (Term, Callee),
        resume: PointId,
    ) -> Address {
        self.keep_pending();
        let (invoked, point) =
            (self.machine.invoke(self.allowance, native, goal.0, 0), self.code.point(resume));
        let may_stay = self.machine.runs_compiled() && self.may_run_on();
        match invoked.reply {
            Ok(Outcome::Succeed) if may_stay => point.address,
            Ok(Outcome::Fail) if may_stay => Address::FAIL,
            _ => {
                if !point.is_at_end() {
                    self.push_frame(resume);
                }
                self.leave(Exit::Conclude(self.goal(goal, point.clause), invoked))
            }
        }
    }
}
