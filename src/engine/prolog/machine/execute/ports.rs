//! The ports of compiled clauses.
//!
//! Most are only counted and recorded. At one that is watched, the clause's state goes into a frame
//! and the interpreter takes over. A run must be the same wherever it is watched, so both ways leave
//! the same terms, choice points and count of steps.

use super::{Executor, Exit, Pending};
use crate::engine::prolog::code::{Address, Inline, Opening, PointId, Register, Role, call_id};
use crate::engine::prolog::machine::stacks::Innermost;
use crate::engine::prolog::native::{Native, Outcome};
use crate::engine::prolog::port::{Active, Port, PortKind};
use crate::engine::prolog::signal::count;
use crate::engine::prolog::task::Goal;
use crate::program::Callee;
use crate::term::{Functor, Occurs, Term};

impl<const PORTS: bool> Executor<'_, PORTS> {
    fn opened_goal(&self, opening: &Opening) -> Goal {
        let clause = self.code.point(opening.inside).clause;
        self.goal((self.registers[Register::GOAL], opening.callee), clause)
    }

    /// The port of the goal in the registers, in the clause of a point.
    fn port(&self, kind: PortKind, point: PointId) -> Port {
        let (id, goal) = (call_id(self.registers[Register::CALL]), self.registers[Register::GOAL]);
        Port { kind, call: Active { id, goal, site: self.code.point(point).site.or(self.site) } }
    }

    #[inline(always)]
    pub(super) fn open(&mut self, opening: &Opening) -> Address {
        self.keep_pending();
        let stacks = &mut self.machine.stacks;
        let goal = opening.goal.build_goal(&mut stacks.heap, self.registers);
        self.registers[Register::GOAL] = goal;
        if matches!(opening.callee, Callee::Defined(_)) && stacks.core.has_garbage(&stacks.heap) {
            self.push_frame(opening.after);
            return self.leave(Exit::Prove(self.opened_goal(opening)));
        }
        self.registers[Register::CALL] = count(stacks.calls.open(opening.goal.functor).index());
        let is_watched = stacks.calls.watches_call_of(opening.goal.functor);
        self.push_frame(opening.inside);
        match (opening.callee, opening.native) {
            _ if is_watched => {}
            (Callee::Defined(pred), _) if let Some(entry) = self.entry(pred) => {
                self.registers.load(self.machine.stacks.heap.raw_args(goal).iter().copied());
                return self.enter(pred, entry);
            }
            (_, Some(native)) => return self.open_native(native, opening),
            _ => {}
        }
        let port = is_watched.then(|| self.port(PortKind::Call, opening.inside));
        self.leave(Exit::Enter(self.opened_goal(opening), port))
    }

    #[inline(never)]
    fn open_native(&mut self, native: Native, opening: &Opening) -> Address {
        let invoked =
            self.machine.invoke(self.allowance, native, self.registers[Register::GOAL], 0);
        match invoked.reply {
            Ok(Outcome::Succeed) if self.machine.runs_compiled() && self.may_run_on() => {
                self.resume()
            }
            _ => self.leave(Exit::Conclude(self.opened_goal(opening), invoked)),
        }
    }

    #[inline(always)]
    pub(super) fn close(&mut self, after: PointId, next: Address) -> Address {
        let (calls, id) = (&mut self.machine.stacks.calls, call_id(self.registers[Register::CALL]));
        let is_watched = calls.watches_end_of(id);
        calls.pass(PortKind::Exit, id);
        if !is_watched {
            return next;
        }
        self.push_frame(after);
        self.leave(Exit::Show(self.port(PortKind::Exit, after)))
    }

    /// Takes the exit ports of calls that end their clauses, without going back into those.
    #[inline(always)]
    pub(super) fn pass_last_exits(&mut self) {
        let stacks = &mut self.machine.stacks;
        while let (to, &[id, _]) = stacks.frames.peek()
            && self.code.point(to.point).role == Role::InLastCall
            && !stacks.calls.watches_end_of(call_id(id))
        {
            stacks.calls.pass(PortKind::Exit, call_id(id));
            stacks.frames.pop();
        }
    }

    /// Whether a built-in goal holds, if it can be settled without being built.
    #[inline(always)]
    pub(super) fn settle(&mut self, functor: Functor, goal: &Inline) -> Option<bool> {
        let (heap, registers) = (&mut self.machine.stacks.heap, &mut *self.registers);
        let calls = &self.machine.stacks.calls;
        (calls.may_pass(2) && !calls.watch.has_calls_of(functor.name())).then_some(())?;
        let holds = match *goal {
            Inline::Constant(holds) => holds,
            Inline::Define(result, ref value) => {
                registers[result] = value.small(heap, registers)?;
                true
            }
            Inline::Is(result, ref value) => {
                let value = value.small(heap, registers)?;
                heap.unify(registers[result], value, Occurs::Allow)
            }
            Inline::Compare(comparison, ref sides) => {
                sides[0].compare(comparison, &sides[1], heap, registers)?
            }
            Inline::Test(test, [a, b]) => {
                test.holds(heap, [registers[a], registers[b]], self.machine.world.purity)?
            }
            Inline::Unify([a, b]) => {
                let mark = heap.mark();
                let unifies = heap.unify(registers[a], registers[b], Occurs::Allow);
                if !unifies {
                    heap.undo(mark);
                }
                unifies
            }
            Inline::Cut => {
                self.cut(self.barrier);
                true
            }
        };
        self.machine.steps += u64::from(!matches!(goal, Inline::Cut));
        let calls = &mut self.machine.stacks.calls;
        let id = calls.open(functor);
        calls.pass(if holds { PortKind::Exit } else { PortKind::Fail }, id);
        Some(holds)
    }

    /// Drops a built-in goal that was built only because it was watched or was hard to settle.
    pub(super) fn release(&mut self, result: Option<Register>) {
        let (heap, registers) = (&mut self.machine.stacks.heap, &mut *self.registers);
        let value = result.map(|it| {
            registers[it] = heap.arg(registers[Register::GOAL], 0);
            registers[it]
        });
        if !value.is_some_and(Term::is_compound) {
            heap.discard(registers[Register::TOP].as_small().unwrap_or_default() as u32);
        }
    }

    /// Takes the steps between a failure and the next alternative, unless one of them is watched or
    /// is the interpreter's. The redo port of a choice point is still to come.
    #[inline(always)]
    pub(super) fn pass_failure(&mut self) -> bool {
        let (stacks, is_in_head) = (&mut self.machine.stacks, std::mem::take(&mut self.is_in_head));
        let is_redo = match self.pending {
            Pending::Clauses(..) if is_in_head => return true,
            Pending::Clauses(..) | Pending::Database => true,
            Pending::Branch(point) => self.code.point(point).role == Role::Disjunct,
            Pending::None => {
                if is_in_head {
                    // So that the fail port shows no binding of a head that did not fit.
                    stacks.heap.undo(self.mark);
                }
                return self.pass_fail_ports();
            }
        };
        if !stacks.calls.may_pass(1) {
            return false;
        }
        stacks.calls.undo_from(self.numbering.next);
        if is_redo {
            self.pass_redo(Innermost::Frame);
        }
        true
    }

    fn pass_fail_ports(&mut self) -> bool {
        let stacks = &mut self.machine.stacks;
        let first_without = stacks.first_call_without_choice();
        while let Some(call) = self.code.call_in(stacks.frames.peek()) {
            if call.id < first_without {
                return stacks.calls.may_pass(1);
            } else if stacks.calls.watches_end_of(call.id) {
                break;
            }
            stacks.calls.pass(PortKind::Fail, call.id);
            stacks.frames.pop();
        }
        false
    }

    #[inline(always)]
    pub(super) fn pass_redo(&mut self, innermost: Innermost) {
        let stacks = &mut self.machine.stacks;
        if let Some(call) = { stacks.active(Some(self.code), innermost).next() } {
            stacks.calls.pass(PortKind::Redo, call.id);
        }
    }
}
