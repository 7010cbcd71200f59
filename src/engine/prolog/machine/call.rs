//! Calling a goal: finding what it is, and running it if it is written in Rust.

use super::{Allowance, Ending, Halt, Machine, State, Thrown};
use crate::engine::prolog::native::{Call, Native, Outcome, Reply};
use crate::engine::prolog::natives;
use crate::engine::prolog::setup::Primitive;
use crate::engine::prolog::signal::{Signal, context_of, error_term, unknown_procedure};
use crate::engine::prolog::task::{Above, Alternative, Context, Goal};
use crate::engine::prolog::world::Purity;
use crate::logic::builtin;
use crate::program::{Builtin, Callee, Origin, is_system, without_locals};
use crate::term::{Functor, Heap, Mark, Symbol, Term, Time, sym};

/// What a built-in goal counts for in [`Heap::work`](crate::term::Heap::work). Some take long on
/// large terms, and this keeps them from putting off a pause.
const NATIVE_WORK: u64 = 4096;

/// A primitive such as `'$length'/2` goes by the name of the predicate that it serves, if any.
fn public_name(functor: Functor) -> Option<Functor> {
    let Some(name) = functor.name().as_str().strip_prefix('$') else { return Some(functor) };
    Some(Functor::new(Symbol::new(name), functor.arity())).filter(|&it| is_system(it))
}

fn is_connective(heap: &Heap, goal: Term) -> bool {
    heap.functor(goal)
        .is_some_and(|it| matches!((it.name(), it.arity()), (sym::COMMA | sym::BAR, 2)))
}

/// The reply of a built-in predicate, and what it takes to undo the call or to make it again.
pub(super) struct Invoked {
    pub reply: Reply,
    native: Native,
    attempt: u64,
    mark: Mark,
    backtrackable: Term,
}

impl Machine {
    #[inline]
    pub(super) fn enter(&mut self, allowance: &Allowance, goal: Goal) -> Option<Halt> {
        if self.world.database.hides_library && self.is_hidden(allowance, goal) {
            return self.call_unknown(allowance, goal);
        }
        match goal.callee {
            Callee::Defined(pred) => self.call_predicate(allowance, pred, goal),
            Callee::Builtin(builtin) => self.call_builtin(allowance, builtin, goal),
            // These have predefined names, but mean the same in any order.
            Callee::Ordered(_) if is_connective(&self.stacks.heap, goal.term) => {
                self.call_unknown(allowance, goal)
            }
            Callee::Ordered(id) => {
                let primitive = allowance.setup.primitive(id);
                // A conjunction is a predefined name with no primitive, and it is pure.
                if !matches!(primitive, Primitive::Unsupported) {
                    self.note_ordered(goal.context);
                }
                match primitive {
                    Primitive::Native(native) => self.call_native(allowance, native, goal, 0),
                    Primitive::Control(control) => {
                        self.steps += 1;
                        self.control(allowance.setup, control, goal);
                        None
                    }
                    Primitive::Unsupported => self.call_unknown(allowance, goal),
                }
            }
            Callee::Undefined => self.call_unknown(allowance, goal),
        }
    }

    /// Whether a goal of the program's calls what it asserted under a name of the library's.
    #[cold]
    fn is_hidden(&self, allowance: &Allowance, goal: Goal) -> bool {
        goal.context.origin == Origin::Own
            && self.stacks.heap.functor(goal.term).is_some_and(|functor| {
                self.world.database.has(functor)
                    && natives::written(&allowance.setup.program, functor).is_none()
            })
    }

    /// The library may use any goal to do a pure predicate's job.
    #[inline]
    pub(super) fn note_ordered(&mut self, context: Context) {
        if context.origin == Origin::Own {
            self.world.purity = Purity::Ordered;
        }
    }

    fn call_builtin(
        &mut self,
        allowance: &Allowance,
        builtin: Builtin,
        goal: Goal,
    ) -> Option<Halt> {
        let heap = &mut self.stacks.heap;
        if self.world.purity == Purity::Pure
            && natives::may_settle_early(heap, builtin, goal.term)
            && heap.trial(|heap| {
                matches!(
                    builtin::examine(builtin, heap, goal.term, Default::default()),
                    builtin::Outcome::Wait(_)
                )
            })
        {
            self.world.purity = Purity::SettledEarly;
        }
        let term = without_locals(heap, goal.term).0;
        match natives::logical(heap, builtin, term) {
            Some(native) => self.call_native(allowance, native, Goal { term, ..goal }, 0),
            None => {
                self.steps += 1;
                self.branch(allowance.setup, builtin, goal);
                None
            }
        }
    }

    /// A conjunction, or a goal that neither the program's text nor strew defines.
    fn call_unknown(&mut self, allowance: &Allowance, goal: Goal) -> Option<Halt> {
        self.steps += 1;
        let (program, heap) = (&allowance.setup.program, &mut self.stacks.heap);
        if let Some([first, rest]) = heap.unpack(goal.term, sym::COMMA) {
            self.stacks.push_goal(program, rest, goal.context);
            self.stacks.push_goal(program, first, goal.context);
            return None;
        } else if let Some([left, right]) = heap.unpack(goal.term, sym::BAR) {
            let either = heap.compound(sym::SEMICOLON, &[left, right]);
            self.stacks.push_goal(program, either, goal.context);
            return None;
        }
        let term = heap.deref(goal.term);
        let above = Above { is_built_in: false, ..goal.context.above.under_inductive() };
        let signal = match heap.functor(term) {
            // It was a variable when it was put on the list.
            Some(_) if term != goal.term => {
                self.stacks.push_opaque(program, term, goal.context);
                return None;
            }
            Some(functor) if self.world.database.has(functor) => {
                return self.call_database(allowance, (functor, term), above);
            }
            Some(_) if goal.callee.is_ordered() => {
                Signal::Unsupported("is one that SWI-Prolog has, but strew does not run".into())
            }
            Some(functor) => Signal::Throw(unknown_procedure(&mut self.stacks.heap, functor)),
            None => Signal::wrong_type(&mut self.stacks.heap, "callable", term),
        };
        self.raise(signal, goal)
    }

    pub(super) fn call_native(
        &mut self,
        allowance: &Allowance,
        native: Native,
        goal: Goal,
        attempt: u64,
    ) -> Option<Halt> {
        let invoked = self.invoke(allowance, native, goal.term, attempt);
        self.conclude(allowance, goal, invoked)
    }

    #[inline(always)]
    pub(super) fn invoke(
        &mut self,
        allowance: &Allowance,
        native: Native,
        goal: Term,
        attempt: u64,
    ) -> Invoked {
        let (room, stacks) = (allowance.bytes.checked_sub(self.bytes()), &mut self.stacks);
        let (mark, backtrackable) = (stacks.heap.mark(), stacks.backtrackable);
        let Some(room) = room else {
            return Invoked {
                reply: Err(Signal::OutOfMemory),
                native,
                attempt,
                mark,
                backtrackable,
            };
        };
        let readings = self.world.readings;
        stacks.heap.trail_up_to(None);
        stacks.heap.add_work(NATIVE_WORK);
        let suspended = &stacks.core.suspended;
        let is_awaited = |var: Term| suspended.on(var).next().is_some();
        let reply = native(&mut Call {
            program: &allowance.setup.program,
            heap: &mut stacks.heap,
            world: &mut self.world,
            inputs: allowance.inputs,
            goal,
            attempt,
            backtrackable: &mut stacks.backtrackable,
            choices: stacks.core.barrier().height(),
            inferences: self.steps,
            room,
            is_awaited: (!suspended.is_empty()).then_some(&is_awaited),
        });
        stacks.core.set_trail(&mut stacks.heap);
        if self.world.has_output() {
            // The owner takes it at the next port, and so knows which step wrote it.
            stacks.calls.watch.step = Time::START;
        }
        match reply {
            Err(Signal::Needs(_)) => self.world.readings = readings,
            _ => self.steps += 1,
        }
        Invoked { reply, native, attempt, mark, backtrackable }
    }

    #[inline]
    pub(super) fn conclude(
        &mut self,
        allowance: &Allowance,
        goal: Goal,
        invoked: Invoked,
    ) -> Option<Halt> {
        let Invoked { reply, native, attempt, mark, backtrackable: before } = invoked;
        let stacks = &mut self.stacks;
        match reply {
            Ok(Outcome::Succeed) => {}
            Ok(Outcome::Fail) => {
                stacks.heap.undo(mark);
                (stacks.backtrackable, self.state) = (before, State::Fail);
            }
            Ok(Outcome::More(next)) => {
                stacks.push_choice_at(mark, Alternative::Native(native, goal, next));
            }
            Ok(Outcome::Run(term)) => {
                let context = Context { origin: Origin::Own, ..goal.context };
                stacks.push_opaque(&allowance.setup.program, term, context);
            }
            Ok(Outcome::Suspend(vars)) => stacks.core.suspend(&mut stacks.heap, goal, &vars),
            Ok(Outcome::Clauses(term, clauses, usage)) => {
                self.try_database(allowance.setup, term, clauses, usage, goal.context.above);
            }
            Err(Signal::Needs(request)) => {
                stacks.heap.undo(mark);
                self.state = State::Retry(Alternative::Native(native, goal, attempt));
                return Some(Halt::Needs(request));
            }
            Err(signal) => {
                let halt = self.raise(signal, goal);
                self.stacks.heap.undo(mark);
                self.stacks.backtrackable = before;
                return halt;
            }
        }
        None
    }

    /// Acts on a signal from a goal that has what it needs to know.
    pub(super) fn raise(&mut self, signal: Signal, goal: Goal) -> Option<Halt> {
        let (heap, site) = (&mut self.stacks.heap, goal.context.above.site);
        let by = heap.functor(without_locals(heap, goal.term).0).and_then(public_name);
        let ball = match signal {
            Signal::Throw(ball) => ball,
            Signal::Error(formal) => {
                let context = match by {
                    Some(functor) => context_of(heap, functor),
                    None => heap.var(sym::ANONYMOUS),
                };
                error_term(heap, formal, context)
            }
            Signal::Halt(status) => return self.halt(status),
            Signal::Unsupported(why) => {
                return self.end(Ending::Unsupported { goal: goal.term, site, why });
            }
            Signal::OutOfMemory => return self.end(Ending::OutOfMemory),
            Signal::Needs(request) => {
                self.state = State::Enter(goal);
                return Some(Halt::Needs(request));
            }
        };
        let ball = heap.store(ball, self.world.lasting);
        self.state = State::Throw(Box::new(Thrown { ball, by, site }));
        None
    }
}
