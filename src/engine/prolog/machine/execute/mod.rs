//! Running compiled clauses: the inner loop of a run.

mod calls;
mod choices;
mod database;
mod ports;

use self::database::LaterClauses;
use super::call::Invoked;
use super::{Allowance, Machine};
use crate::engine::core::Barrier;
use crate::engine::prolog::calls::Numbering;
use crate::engine::prolog::code::{
    Address, Code, Instruction, PointId, Register, Registers, get_onto, get_pair,
};
use crate::engine::prolog::frames::Continuation;
use crate::engine::prolog::port::{ClauseRef, Port};
use crate::engine::prolog::signal::count;
use crate::engine::prolog::task::{Context, Goal};
use crate::engine::prolog::world::Purity;
use crate::program::{Callee, Candidates, ClauseId, PredId, Program};
use crate::term::{Functor, Mark, Occurs, Term};

/// Steps between two returns to the interpreter, which collects the garbage.
const STRETCH: u64 = 1 << 12;

#[derive(Clone, Copy)]
pub(super) enum Start {
    /// The goal's arguments are in the registers.
    Call(PredId, Term, Option<ClauseId>),
    /// The same for a predicate that the database has.
    Database(Functor, Term, Option<ClauseId>),
    Resume,
    Retry(PredId, Candidates),
}

/// What the interpreter is to do next. Frames hold what comes after it.
pub(super) enum Exit {
    Proceed,
    /// Go on with the frames, after a look at the limits and the garbage.
    Pause,
    Fail,
    Prove(Goal),
    /// The same for a goal that has had its call port, which is given if it is watched.
    Enter(Goal, Option<Port>),
    /// Come back to the machine's owner.
    Show(Port),
    /// Act on the reply of a built-in predicate.
    Conclude(Goal, Invoked),
    /// Build the rest of a clause from the registers.
    Interpret(Continuation),
}

/// An alternative that has no choice point yet. Most clauses and tests fail, or are committed to,
/// before they call anything, and then none is ever made.
#[derive(Clone, Copy)]
enum Pending {
    None,
    Clauses(PredId, Candidates),
    Branch(PointId),
    /// Those in [`Executor::later`].
    Database,
}

/// `PORTS` says whether its code has ports, so that a run for answers pays nothing for them.
pub(super) struct Executor<'a, const PORTS: bool> {
    machine: &'a mut Machine,
    allowance: &'a Allowance<'a>,
    program: &'a Program,
    code: &'a Code,
    registers: &'a mut Registers,
    /// What a cut in the clause in hand goes back to.
    barrier: Barrier,
    site: Option<ClauseId>,
    pending: Pending,
    later: Option<LaterClauses>,
    /// The state that the pending alternative comes back to.
    mark: Mark,
    numbering: Numbering,
    /// With ports, whether a head is being unified. It began at the mark.
    is_in_head: bool,
    /// The step at which to return to the interpreter.
    stop: u64,
    exit: Exit,
}

impl<'a, const PORTS: bool> Executor<'a, PORTS> {
    #[inline(always)]
    pub fn new(
        machine: &'a mut Machine,
        allowance: &'a Allowance<'a>,
        (code, registers): (&'a Code, &'a mut Registers),
        site: Option<ClauseId>,
    ) -> Self {
        Self {
            barrier: machine.stacks.core.barrier(),
            mark: machine.stacks.heap.mark(),
            stop: allowance.steps.min(machine.steps + STRETCH),
            program: &allowance.setup.program,
            pending: Pending::None,
            later: None,
            numbering: machine.stacks.calls.numbering,
            is_in_head: false,
            exit: Exit::Proceed,
            machine,
            allowance,
            code,
            registers,
            site,
        }
    }

    #[inline(always)]
    pub fn start(&mut self, start: Start) -> Exit {
        let address = match start {
            Start::Call(pred, ..) => self.look_up(pred),
            Start::Database(functor, goal, _) => self.start_database(functor, goal),
            Start::Retry(pred, rest) => self.retry(pred, rest),
            Start::Resume => {
                let (point, address) = (self.machine.stacks.frames.next_point(), self.resume());
                if !self.machine.runs_compiled() {
                    return Exit::Interpret(self.continuation(point));
                }
                address
            }
        };
        self.run(address)
    }

    fn run(&mut self, mut address: Address) -> Exit {
        let instructions = self.code.instructions();
        loop {
            let (heap, registers) = (&mut self.machine.stacks.heap, &mut *self.registers);
            let next = address.next();
            let next_if = |holds| if holds { next } else { Address::FAIL };
            address = match instructions[address.index()] {
                Instruction::Unify(a, b) => {
                    next_if(heap.unify(registers[a], registers[b], Occurs::Allow))
                }
                Instruction::GetGround(source, term) => {
                    next_if(heap.unify(registers[source], term, Occurs::Allow))
                }
                Instruction::Get(source, ref shape) => {
                    next_if(shape.unify(registers[source], heap, registers))
                }
                Instruction::GetPair(source, functor, args) => {
                    next_if(get_pair(registers[source], functor, args, heap, registers))
                }
                Instruction::GetOnto(source, functor, first, second) => {
                    next_if(get_onto(registers[source], functor, (first, second), heap, registers))
                }
                Instruction::PutVariable(fresh) => {
                    registers[fresh.0] = heap.var(fresh.1);
                    next
                }
                Instruction::PutGround(target, term) => {
                    registers[target] = term;
                    next
                }
                Instruction::Put(target, ref shape) => {
                    registers[target] = shape.build(heap, registers);
                    next
                }
                Instruction::Move(target, source) => {
                    registers[target] = registers[source];
                    next
                }
                Instruction::Evaluate { target, point, ref value } => {
                    match value.term(heap, registers) {
                        Some(value) => {
                            registers[target] = value;
                            self.branch(Some(true), next, next, point)
                        }
                        None => self.give_up(point),
                    }
                }
                Instruction::Compare { comparison, otherwise, point, ref sides } => {
                    let holds = sides[0].compare(comparison, &sides[1], heap, registers);
                    self.branch(holds, next, otherwise, point)
                }
                Instruction::Test { test, args: [a, b], otherwise, point } => {
                    let args = [registers[a], registers[b]];
                    let holds = test.holds(heap, args, self.machine.world.purity);
                    self.branch(holds, next, otherwise, point)
                }
                Instruction::Shortcut { shortcut, args: [a, b, c], done } => {
                    let holds = shortcut.holds(heap, [registers[a], registers[b], registers[c]]);
                    self.machine.steps += u64::from(holds.is_some());
                    holds.map_or(next, |holds| if holds { done } else { Address::FAIL })
                }
                Instruction::Try(point, target) => {
                    self.keep_pending();
                    let height = self.machine.stacks.core.barrier().height();
                    self.registers[target] = count(height as usize);
                    self.put_off(Pending::Branch(point));
                    next
                }
                Instruction::Commit(barrier) => {
                    let barrier = barrier_in(registers[barrier]);
                    self.commit(barrier);
                    next
                }
                Instruction::Cut => {
                    self.cut(self.barrier);
                    next
                }
                Instruction::Jump(target) => target,
                Instruction::Fail => self.fail(),
                Instruction::Proceed => self.proceed(),
                Instruction::Yield => return std::mem::replace(&mut self.exit, Exit::Proceed),
                Instruction::Call(pred, ref transfer) => {
                    self.transfer(transfer);
                    match self.entry(pred) {
                        Some(entry) => self.enter(pred, entry),
                        None => self.call_uncompiled(pred, transfer),
                    }
                }
                Instruction::CallAsserted(functor, ref transfer) => {
                    self.transfer(transfer);
                    self.call_database(functor, transfer)
                }
                Instruction::CallClosure(functor, ref transfer) => {
                    self.transfer(transfer);
                    self.call_closure(functor)
                        .unwrap_or_else(|| self.interpret_call(functor, transfer))
                }
                Instruction::Native { goal, callee, resume, native } => {
                    let goal = registers[goal];
                    self.call_native(native, (goal, callee), resume)
                }
                Instruction::Interpret(goal, callee, ref transfer) => {
                    let term = registers[goal];
                    self.transfer(transfer);
                    self.leave(Exit::Prove(self.goal((term, callee), transfer.clause)))
                }
                Instruction::Site(clause) => {
                    self.site = Some(clause);
                    next
                }
                Instruction::Ordered => {
                    self.machine.world.purity = Purity::Ordered;
                    next
                }
                _ if !PORTS => unreachable!("this code has no ports"),
                Instruction::Take(clause) => {
                    self.is_in_head = false;
                    self.machine.stacks.calls.take_clause(ClauseRef::Written(clause));
                    next
                }
                Instruction::Open(ref opening) => self.open(opening),
                Instruction::Close(after) => self.close(after, next),
                Instruction::Settle { done, functor, ref goal } => {
                    let holds = self.settle(functor, goal);
                    holds.map_or(next, |holds| if holds { done } else { Address::FAIL })
                }
                Instruction::NoteTop => {
                    registers[Register::TOP] = count(heap.top() as usize);
                    next
                }
                Instruction::Release(result) => {
                    self.release(result);
                    next
                }
            };
        }
    }

    #[inline(always)]
    fn may_run_on(&self) -> bool {
        self.machine.steps < self.stop && self.machine.stacks.heap.work() < self.allowance.work
    }

    #[inline(always)]
    fn continuation(&self, point: PointId) -> Continuation {
        Continuation { point, barrier: self.barrier, site: self.site }
    }

    fn leave(&mut self, exit: Exit) -> Address {
        self.exit = exit;
        Address::YIELD
    }

    fn goal(&self, (term, callee): (Term, Callee), clause: Option<ClauseId>) -> Goal {
        let context = Context::within(self.program, clause, self.barrier, self.site);
        Goal { term, callee, context }
    }

    #[inline(always)]
    fn branch(
        &mut self,
        holds: Option<bool>,
        yes: Address,
        no: Address,
        point: PointId,
    ) -> Address {
        let Some(holds) = holds else { return self.give_up(point) };
        self.machine.steps += 1;
        if holds { yes } else { no }
    }

    #[cold]
    fn give_up(&mut self, point: PointId) -> Address {
        self.keep_pending();
        self.leave(Exit::Interpret(self.continuation(point)))
    }
}

/// The barrier that [`Instruction::Try`] has put in a register.
#[inline(always)]
pub(super) fn barrier_in(value: Term) -> Barrier {
    Barrier::at(value.as_small().unwrap_or_default() as u32)
}
