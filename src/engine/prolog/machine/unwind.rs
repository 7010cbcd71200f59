//! Going back: after a failure, after an exception, and from one directive to the next.

use super::{Allowance, Ending, Halt, Machine, Setup, State, Thrown, code_with_ports};
use crate::engine::core::Barrier;
use crate::engine::prolog::port::{Active, PortKind};
use crate::engine::prolog::task::{Alternative, Context, Task};
use crate::engine::prolog::world::Purity;

impl Machine {
    #[inline]
    pub(super) fn fail(&mut self, allowance: &Allowance) -> Option<Halt> {
        if self.has_ports()
            && let Some(call) = self.failing_call()
        {
            self.state = State::Fail;
            return self.port(PortKind::Fail, call);
        }
        let Some(alternative) = self.stacks.backtrack() else { return self.end(Ending::Exhausted) };
        if self.has_ports() && alternative.is_redo() {
            self.state = State::Retry(alternative);
            let call = self.active().next()?;
            return self.port(PortKind::Redo, call);
        }
        self.retry(allowance, alternative)
    }

    /// Ends the innermost running call, if it has no alternative.
    fn failing_call(&mut self) -> Option<Active> {
        let first_without = self.stacks.first_call_without_choice();
        loop {
            if let Task::Exit(call) = self.abandon()? {
                return (call.id >= first_without).then_some(call);
            }
        }
    }

    fn abandon(&mut self) -> Option<Task> {
        self.stacks.abandon(code_with_ports(&self.compiled))
    }

    #[inline]
    pub(super) fn retry(
        &mut self,
        allowance: &Allowance,
        alternative: Alternative,
    ) -> Option<Halt> {
        match alternative {
            Alternative::Clauses { pred, rest, above } => {
                self.try_clauses(allowance, pred, rest, above);
            }
            Alternative::Compiled(pred, rest) => return self.retry_compiled(allowance, pred, rest),
            Alternative::Resume { .. } => return self.resume(allowance),
            Alternative::Database { term, rest, usage, above } => {
                self.steps += 1;
                self.try_database(allowance.setup, term, rest, usage, above);
            }
            Alternative::Loops(pred, goal, below) => {
                return self.close_or_unfold(allowance, pred, goal, below);
            }
            Alternative::Native(native, goal, attempt) => {
                return self.call_native(allowance, native, goal, attempt);
            }
            Alternative::Right(goal) | Alternative::Else(goal) => {
                self.stacks.core.goals.push(Task::Prove(goal));
            }
            Alternative::Proceed => {}
            Alternative::Gather(findall) => self.gather(findall),
            Alternative::Catch { .. } | Alternative::Spent => self.state = State::Fail,
            Alternative::Directive(number) => return self.directive(allowance.setup, number),
        }
        None
    }

    /// Passes an exception up to the next running call or `catch`.
    pub(super) fn unwind(&mut self, setup: &Setup, thrown: Box<Thrown>) -> Option<Halt> {
        while let Some(task) = self.abandon() {
            match task {
                Task::Exit(call) => {
                    self.state = State::Throw(thrown);
                    return self.port(PortKind::Exception, call);
                }
                Task::LeaveCatch(barrier) if self.recover(setup, barrier, &thrown) => return None,
                Task::EndDirective(barrier) => {
                    self.stacks.cut(barrier.next());
                    self.state = State::Fail;
                    let failed = self.world.failed_directives.last_mut();
                    failed.into_iter().for_each(|failed| failed.1 = Some(thrown.ball.clone()));
                    return None;
                }
                _ => {}
            }
        }
        self.end(Ending::Uncaught(*thrown))
    }

    /// Goes back to a `catch`, and says whether it takes the exception.
    fn recover(&mut self, setup: &Setup, barrier: Barrier, thrown: &Thrown) -> bool {
        self.stacks.cut(barrier.next());
        let Some(Alternative::Catch { goal, bags }) = self.stacks.backtrack() else { return false };
        self.bags.close(bags);
        let heap = &mut self.stacks.heap;
        let (ball, catcher) = (heap.restore(&thrown.ball), heap.arg(goal.term, 1));
        let (occurs, recovery) = (self.world.occurs, heap.arg(goal.term, 2));
        let takes = heap.unifiable(catcher, ball, occurs) && heap.unify(catcher, ball, occurs);
        if takes {
            self.stacks.push_opaque(&setup.program, recovery, goal.context);
        }
        takes
    }

    /// Adds the dynamic clauses that stand before a directive, and runs it. After the last
    /// directive come the rest of them, and the query.
    fn directive(&mut self, setup: &Setup, number: usize) -> Option<Halt> {
        let (program, stacks) = (&*setup.program, &mut self.stacks);
        let startup = &program.startup[..self.directives];
        if startup.is_empty() {
            return self.begin(setup);
        }
        self.world.purity = Purity::Ordered;
        self.bags.close(0);
        let before = |number: usize| startup.get(number).map(|it| it.clauses_before);
        let first = number.checked_sub(1).and_then(before).unwrap_or(0);
        let database = &mut self.world.database;
        if number == 0 {
            let dynamic = program.predicates().filter(|(_, predicate)| predicate.dynamic);
            dynamic.for_each(|(_, predicate)| database.declare(predicate.functor));
        }
        for (id, clause) in program.clauses().take(before(number).unwrap_or(usize::MAX)).skip(first)
        {
            if program.predicate(clause.pred).dynamic {
                database.add_written(program, &mut stacks.heap, id);
            }
        }
        let Some(startup) = startup.get(number) else { return self.begin(setup) };
        // It counts as failed until it succeeds.
        self.world.failed_directives.push((number, None));
        let barrier = stacks.push_choice(Alternative::Directive(number + 1));
        stacks.core.goals.push(Task::EndDirective(barrier));
        stacks.push_opaque(program, startup.goal, Context::top(barrier));
        None
    }

    pub(super) fn end_directive(&mut self, barrier: Barrier) {
        self.world.failed_directives.pop();
        self.stacks.cut(barrier.next());
        self.state = State::Fail;
    }

    /// `halt` ends the query, or only the directive that it is in.
    pub(super) fn halt(&mut self, status: i64) -> Option<Halt> {
        let directive = self.stacks.core.goals.iter().find_map(|task| match task {
            Task::EndDirective(barrier) => Some(barrier),
            _ => None,
        });
        match directive {
            Some(barrier) => self.end_directive(barrier),
            None => return self.end(Ending::Halted(status)),
        }
        None
    }
}
