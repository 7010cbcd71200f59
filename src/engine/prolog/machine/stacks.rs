//! The state of a run that backtracking restores.

use crate::engine::ancestors::Ancestors;
use crate::engine::core::{Barrier, Core};
use crate::engine::prolog::frames::{self, Continuation, Frames};
use crate::engine::prolog::port::{Active, CallId, ClauseRef, Port, PortKind};
use crate::engine::prolog::task::{Alternative, Choice, Context, Goal, Saved, Task};
use crate::program::{BodyGoal, Callee, Program};
use crate::term::{Heap, Mark, Term, sym};

/// Numbers the calls, and gathers what the next port has to report.
#[derive(Clone, Default)]
pub(super) struct Calls {
    next: CallId,
    /// The call that was last entered or redone.
    running: CallId,
    pub clause: Option<ClauseRef>,
    undone: Option<CallId>,
}

impl Calls {
    pub fn open(&mut self) -> CallId {
        let after = self.next.next();
        std::mem::replace(&mut self.next, after)
    }

    #[inline(always)]
    pub fn port(&mut self, kind: PortKind, call: Active) -> Port {
        if matches!(kind, PortKind::Call | PortKind::Redo) {
            self.running = call.id;
        }
        Port { kind, call, clause: self.clause.take(), undone: self.undone.take() }
    }
}

#[derive(Clone)]
pub(super) struct Stacks {
    pub heap: Heap,
    pub core: Core<Task, Choice, Goal>,
    pub frames: Frames,
    pub calls: Calls,
    pub ancestors: Ancestors<()>,
    /// The list of `Name-Value` that `b_setval/2` keeps.
    pub backtrackable: Term,
}

impl Stacks {
    pub fn new(program: &Program, mut heap: Heap) -> Self {
        let mut core = Core::new(program, &heap);
        core.start(&mut heap);
        let (frames, calls, ancestors) = Default::default();
        Self { heap, core, frames, calls, ancestors, backtrackable: Term::atom(sym::NIL) }
    }

    pub fn bytes(&self) -> usize {
        self.heap.bytes() + self.core.bytes() + self.frames.bytes() + self.ancestors.bytes()
    }

    #[inline]
    pub fn saved(&self) -> Saved {
        let Calls { next, running, .. } = self.calls;
        Saved {
            next_call: next,
            owner: running,
            frames: self.frames.save(self.kept_frames()),
            ancestors: self.ancestors.save(),
            backtrackable: self.backtrackable,
        }
    }

    #[inline(always)]
    fn kept_frames(&self) -> frames::Saved {
        self.core.newest().map(|choice| choice.saved.frames).unwrap_or_default()
    }

    #[inline(always)]
    pub fn push_frame(&mut self, to: Continuation, values: impl ExactSizeIterator<Item = Term>) {
        self.frames.push(self.kept_frames(), to, values);
    }

    /// Adds a choice point that comes back to the present, and returns the barrier below it.
    pub fn push_choice(&mut self, alternative: Alternative) -> Barrier {
        let barrier = self.core.barrier();
        self.push_choice_at(self.heap.mark(), alternative);
        barrier
    }

    #[inline(always)]
    pub fn push_choice_at(&mut self, mark: Mark, alternative: Alternative) {
        let choice = Choice { alternative, saved: self.saved() };
        self.core.push_choice(&mut self.heap, mark, choice);
    }

    #[inline(always)]
    pub fn backtrack(&mut self) -> Option<Alternative> {
        let Choice { alternative, saved } = self.core.backtrack(&mut self.heap)?;
        self.backtrackable = saved.backtrackable;
        self.frames.restore(saved.frames);
        self.ancestors.restore(saved.ancestors);
        let undone = &mut self.calls.undone;
        *undone = Some(undone.map_or(saved.next_call, |call| call.min(saved.next_call)));
        Some(alternative)
    }

    #[inline]
    pub fn cut(&mut self, barrier: Barrier) {
        self.core.cut(&mut self.heap, barrier);
    }

    pub fn goal(&self, program: &Program, term: Term, context: Context) -> Goal {
        let term = self.heap.deref(term);
        let callee = program.callee(&self.heap, term).unwrap_or(Callee::Undefined);
        Goal { term, callee, context }
    }

    pub fn push_goal(&mut self, program: &Program, term: Term, context: Context) {
        self.core.goals.push(Task::Prove(self.goal(program, term, context)));
    }

    /// Like [`Stacks::push_goal`], for a goal whose cuts are its own.
    pub fn push_opaque(&mut self, program: &Program, term: Term, context: Context) {
        self.push_goal(program, term, Context { barrier: self.core.barrier(), ..context });
    }

    /// Builds the goals of a clause whose head was just unified, and puts them first.
    #[inline]
    pub fn push_body(&mut self, body: &[BodyGoal], context: Context) {
        let Core { goals, registers, .. } = &mut self.core;
        let mut task = |goal: &BodyGoal| {
            let term = goal.build(&mut self.heap, registers);
            Task::Prove(Goal { term, callee: goal.callee, context })
        };
        match body {
            [] => {}
            [only] => goals.push(task(only)),
            _ => goals.push_all(body.iter().map(task)),
        }
    }

    /// The calls that are running, innermost first.
    pub fn active(&self) -> impl Iterator<Item = Active> {
        self.core.goals.iter().filter_map(|task| match task {
            Task::Exit(call) => Some(call),
            _ => None,
        })
    }

    pub fn collect_garbage(&mut self) {
        // The ancestors are filed by their goals, which must then stay where they are.
        let older = self.core.newest().map(|choice| choice.saved.ancestors).unwrap_or_default();
        if self.ancestors.save() != older {
            return;
        }
        let others = self.frames.unprotected(self.kept_frames()).iter_mut();
        let others = others.chain([&mut self.backtrackable]);
        self.core.collect_garbage_beside(&mut self.heap, Task::term, others);
    }
}
