//! The state of a run that backtracking restores.

use crate::engine::ancestors::Ancestors;
use crate::engine::core::{Barrier, Core};
use crate::engine::prolog::calls::{Calls, Numbering};
use crate::engine::prolog::code::{Code, PointId};
use crate::engine::prolog::frames::{self, Continuation, Frames};
use crate::engine::prolog::port::{Active, CallId};
use crate::engine::prolog::task::{Alternative, Choice, Context, Goal, Saved, Task};
use crate::program::{BodyGoal, Callee, Program};
use crate::support::pages::Paged;
use crate::term::{Heap, Mark, Term, sym};

/// Where to start looking for the running calls.
#[derive(Clone, Copy)]
pub(super) enum Innermost {
    Task,
    /// A compiled clause is running, or is about to.
    Frame,
    /// The same, and the newest frame holds only the arguments for it.
    UnderArguments,
}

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
        Saved {
            calls: self.calls.numbering,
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
        self.push_earlier_choice(mark, self.calls.numbering, alternative);
    }

    /// The same for an alternative that was put off before the latest calls.
    #[inline(always)]
    pub fn push_earlier_choice(&mut self, mark: Mark, calls: Numbering, alternative: Alternative) {
        let choice = Choice { alternative, saved: Saved { calls, ..self.saved() } };
        self.core.push_choice(&mut self.heap, mark, choice);
    }

    /// The calls from this one on began after the newest choice point, so a failure ends them.
    #[inline]
    pub fn first_call_without_choice(&self) -> CallId {
        self.core.newest().map(|choice| choice.saved.calls.next).unwrap_or_default()
    }

    #[inline(always)]
    pub fn backtrack(&mut self) -> Option<Alternative> {
        let Choice { alternative, saved } = self.core.backtrack(&mut self.heap)?;
        self.backtrackable = saved.backtrackable;
        self.frames.restore(saved.frames);
        self.ancestors.restore(saved.ancestors);
        self.calls.undo_from(saved.calls.next);
        Some(alternative)
    }

    /// Like [`Stacks::backtrack`] in a run without ports, but the choice point stays.
    #[inline(always)]
    pub fn rewind(&mut self) {
        if let Some(Choice { saved, .. }) = self.core.rewind(&mut self.heap) {
            self.backtrackable = saved.backtrackable;
            self.frames.restore(saved.frames);
            self.ancestors.restore(saved.ancestors);
        }
    }

    #[inline]
    pub fn alternative_above(&mut self, barrier: Barrier) -> Option<&mut Alternative> {
        self.core.choice_above(barrier).map(|(_, choice)| &mut choice.alternative)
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
    #[inline(always)]
    pub fn active(
        &self,
        code: Option<&Code>,
        innermost: Innermost,
    ) -> impl Iterator<Item = Active> {
        let (mut tasks, mut frames) = (self.core.goals.iter(), self.frames.iter());
        if matches!(innermost, Innermost::UnderArguments) {
            frames.next();
        }
        let mut running = code.filter(|_| !matches!(innermost, Innermost::Task));
        std::iter::from_fn(move || {
            loop {
                match running {
                    Some(code) => match frames.next()? {
                        (to, _) if to.point == PointId::INTERPRETER => running = None,
                        frame if let Some(call) = code.call_in(frame) => return Some(call),
                        _ => {}
                    },
                    None => match tasks.next()? {
                        Task::Exit(call) => return Some(call),
                        Task::Resume => running = code,
                        _ => {}
                    },
                }
            }
        })
    }

    /// Makes the frames the interpreter's next task.
    #[inline]
    pub fn hand_over(&mut self) {
        if self.frames.next_point() == PointId::INTERPRETER {
            self.frames.pop();
        } else {
            self.core.goals.push(Task::Resume);
        }
    }

    /// The reverse: makes the newest frame stand for the interpreter's tasks.
    #[inline]
    pub fn take_back(&mut self) {
        if matches!(self.core.goals.peek(), Some(Task::Resume)) {
            self.core.goals.pop();
        } else {
            self.push_frame(Continuation::INTERPRETER, [].into_iter());
        }
    }

    /// Drops the next task and returns it. A call that a compiled clause made comes as its exit.
    pub fn abandon(&mut self, code: Option<&Code>) -> Option<Task> {
        let task = self.core.goals.pop()?;
        let (Task::Resume, Some(code)) = (task, code) else { return Some(task) };
        let call = code.call_in(self.frames.pop());
        self.hand_over();
        Some(call.map_or(task, Task::Exit))
    }

    pub fn collect_garbage(&mut self) {
        // The ancestors are filed by their goals, which must then stay where they are.
        let older = self.core.newest().map(|choice| choice.saved.ancestors).unwrap_or_default();
        if self.ancestors.save() != older {
            return;
        }
        let frames = self.frames.unprotected(self.kept_frames());
        let others = &mut [frames, std::slice::from_mut(&mut self.backtrackable)];
        self.core.collect_garbage_beside(&mut self.heap, Task::term, others);
    }
}

impl Paged for Stacks {
    fn unsaved_bytes(&mut self) -> usize {
        self.frames.trim(self.kept_frames());
        let paged =
            self.heap.unsaved_bytes() + self.core.unsaved_bytes() + self.frames.unsaved_bytes();
        paged + self.ancestors.bytes()
    }

    fn snapshot(&mut self) -> Self {
        Self {
            heap: self.heap.snapshot(),
            core: self.core.snapshot(),
            frames: self.frames.snapshot(),
            calls: self.calls.without_index(),
            ancestors: self.ancestors.clone(),
            backtrackable: self.backtrackable,
        }
    }

    fn revive(&self, spent: &mut Self) -> Self {
        Self {
            heap: self.heap.revive(&mut spent.heap),
            core: self.core.revive(&mut spent.core),
            frames: self.frames.revive(&mut spent.frames),
            calls: self.calls.without_index(),
            ancestors: self.ancestors.clone(),
            backtrackable: self.backtrackable,
        }
    }
}
