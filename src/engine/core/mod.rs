//! Backtracking, for every engine: goals to do, choice points, cut barriers and suspended goals.
//!
//! The core does not know what a goal is or which comes next. A policy supplies the types: `G` for
//! a goal, `A` for what to try on coming back to a choice point, and `S` for a suspended goal.

mod goals;
mod suspended;

pub use goals::Goals;
pub use suspended::Suspended;

use crate::program::{Candidates, ClauseId, Predicate, Program, Registers};
use crate::support::pages::{Paged, Stack};
use crate::term::{Heap, Mark, Occurs, Term};

/// In cells. Fewer are not worth a collection.
const LEAST_COLLECTION: usize = 1 << 18;

/// A number of choice points. A cut removes those above it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Barrier(u32);

impl Barrier {
    pub const fn at(height: u32) -> Self {
        Self(height)
    }

    /// The barrier that spares one more choice point.
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }

    pub fn previous(self) -> Self {
        Self(self.0 - 1)
    }

    pub fn height(self) -> u32 {
        self.0
    }
}

#[derive(Clone)]
struct Choice<A> {
    alternative: A,
    mark: Mark,
    goals: goals::Saved,
    suspended: suspended::Saved,
    /// Where the arguments that it keeps start in [`Core::arguments`].
    arguments: u32,
}

#[derive(Clone)]
pub struct Core<G, A, S = G> {
    pub goals: Goals<G>,
    pub suspended: Suspended<S>,
    /// The arguments of the goal in hand, and the variables of its clause.
    pub registers: Registers,
    choices: Stack<Choice<A>>,
    /// The arguments of goals that have clauses left, since those goals may never have been built.
    arguments: Stack<Term>,
    /// The state of the heap before the first step.
    base: Mark,
    /// How many cells may be made since the last choice point before the garbage is collected.
    collect_above: usize,
    /// Whether the policy undoes to marks of its own, and so needs every binding trailed.
    trails_all: bool,
}

impl<G: Copy, A, S: Copy> Core<G, A, S> {
    pub fn new(program: &Program, heap: &Heap) -> Self {
        Self {
            goals: Goals::default(),
            suspended: Suspended::new(heap.mark()),
            registers: Registers::new(program),
            choices: Stack::default(),
            arguments: Stack::default(),
            base: heap.mark(),
            collect_above: LEAST_COLLECTION,
            trails_all: false,
        }
    }

    pub fn base(&self) -> Mark {
        self.base
    }

    /// Drops all goals and choice points, and takes the heap as it is for the new base.
    pub fn start(&mut self, heap: &mut Heap) {
        self.base = heap.mark();
        self.restart(heap);
    }

    /// Drops all goals and choice points, and undoes the heap to the base.
    pub fn restart(&mut self, heap: &mut Heap) {
        heap.undo(self.base);
        self.goals.restore(goals::Saved::EMPTY);
        self.suspended.restore(suspended::Saved::EMPTY, self.base);
        self.choices.truncate(0);
        self.arguments.truncate(0);
        self.settle(heap);
    }

    pub fn bytes(&self) -> usize {
        self.goals.bytes()
            + self.suspended.bytes()
            + self.registers.bytes()
            + size_of_val(&self.choices[..])
            + size_of_val(&self.arguments[..])
    }

    /// Trails just what backtracking, or waking a suspended goal, will need.
    #[inline]
    pub fn set_trail(&self, heap: &mut Heap) {
        let selective = self.suspended.is_empty() && !self.trails_all;
        heap.trail_up_to(selective.then_some(self.newest_mark()));
    }

    pub fn trail_all(&mut self, heap: &mut Heap) {
        self.trails_all = true;
        self.set_trail(heap);
    }

    #[inline]
    fn newest_mark(&self) -> Mark {
        self.choices.last().map_or(self.base, |choice| choice.mark)
    }

    /// Protects what the newest choice point needs, after that has changed.
    #[inline(always)]
    fn settle(&mut self, heap: &mut Heap) {
        self.goals.protect(self.choices.last().map_or(goals::Saved::EMPTY, |choice| choice.goals));
        self.set_trail(heap);
    }

    /// Puts a goal off until one of some variables is bound.
    pub fn suspend(&mut self, heap: &mut Heap, goal: S, vars: &[Term]) {
        self.suspended.add(heap.mark(), goal, vars);
        self.set_trail(heap);
    }

    #[inline]
    pub fn has_choices(&self) -> bool {
        !self.choices.is_empty()
    }

    /// Adds a choice point that comes back to the present goals and to `mark`.
    /// Every binding since `mark` must have been trailed.
    #[inline(always)]
    pub fn push_choice(&mut self, heap: &mut Heap, mark: Mark, alternative: A) {
        let (goals, suspended) = (self.goals.save(), self.suspended.save());
        let arguments = self.arguments.len() as u32;
        self.choices.push(Choice { alternative, mark, goals, suspended, arguments });
        self.settle(heap);
    }

    /// Goes back to the newest choice point and removes it. Kept arguments return to the registers.
    #[inline(always)]
    pub fn backtrack(&mut self, heap: &mut Heap) -> Option<A> {
        let choice = self.choices.pop()?;
        heap.undo(choice.mark);
        self.goals.restore(choice.goals);
        self.suspended.restore(choice.suspended, choice.mark);
        if self.arguments.len() > choice.arguments as usize {
            self.registers.restore(&self.arguments[choice.arguments as usize..]);
            self.arguments.truncate(choice.arguments as usize);
        }
        self.settle(heap);
        Some(choice.alternative)
    }

    /// Goes back to the newest choice point, which keeps no arguments, and leaves it there.
    #[inline(always)]
    pub fn rewind(&mut self, heap: &mut Heap) -> Option<&A> {
        let choice = self.choices.last()?;
        heap.undo(choice.mark);
        self.goals.restore(choice.goals);
        self.suspended.restore(choice.suspended, choice.mark);
        Some(&choice.alternative)
    }

    #[inline]
    pub fn barrier(&self) -> Barrier {
        Barrier(self.choices.len() as u32)
    }

    /// Removes the choice points above a barrier.
    #[inline]
    pub fn cut(&mut self, heap: &mut Heap, barrier: Barrier) {
        if let Some(oldest) = self.choices.get(barrier.0 as usize) {
            self.arguments.truncate(oldest.arguments as usize);
            self.choices.truncate(barrier.0 as usize);
            self.settle(heap);
            self.goals.drop_unused();
        }
    }

    /// The first choice point above a barrier: the state that it comes back to, and what it tries.
    pub fn choice_above(&mut self, barrier: Barrier) -> Option<(Mark, &mut A)> {
        let above = self.choices.len().min(barrier.0 as usize);
        let choice = self.choices.top_mut(above).first_mut()?;
        Some((choice.mark, &mut choice.alternative))
    }

    /// What the newest choice point would try.
    pub fn newest(&self) -> Option<&A> {
        self.choices.last().map(|choice| &choice.alternative)
    }

    /// What the choice points would try, oldest first, after those at the start that are `older`.
    pub fn alternatives_after(&self, older: impl Fn(&A) -> bool) -> impl Iterator<Item = &A> {
        let first = self.choices.partition_point(|choice| older(&choice.alternative));
        self.choices[first..].iter().map(|choice| &choice.alternative)
    }

    /// Unifies the goal in the registers with the first of some clauses whose head fits. If more
    /// might, it leaves a choice point for them, which `later` describes.
    #[inline(always)]
    pub fn resolve(
        &mut self,
        heap: &mut Heap,
        (program, predicate): (&Program, &Predicate),
        candidates: Candidates,
        occurs: Occurs,
        later: impl FnOnce(Candidates) -> A,
    ) -> Option<ClauseId> {
        match candidates.only(predicate) {
            Some(id) => {
                program.clause(id).unify_head(heap, &mut self.registers, occurs).then_some(id)
            }
            None => self.choose(heap, (program, predicate), candidates, occurs, later),
        }
    }

    /// [`Core::resolve`], for a caller that has dealt with a single candidate itself.
    #[inline(always)]
    pub fn choose(
        &mut self,
        heap: &mut Heap,
        (program, predicate): (&Program, &Predicate),
        mut rest: Candidates,
        occurs: Occurs,
        later: impl FnOnce(Candidates) -> A,
    ) -> Option<ClauseId> {
        let mark = heap.mark();
        heap.trail_up_to(Some(mark));
        loop {
            let id = rest.next(predicate);
            if rest.is_empty() {
                self.set_trail(heap);
            }
            let fits = program.clause(id?).unify_head(heap, &mut self.registers, occurs);
            if rest.is_empty() {
                return id.filter(|_| fits);
            } else if fits {
                self.push_choice(heap, mark, later(rest));
                self.arguments
                    .extend(self.registers.args(predicate.functor.arity()).iter().copied());
                return id;
            }
            heap.undo(mark);
        }
    }

    /// Backtracking frees terms, so only a long run since the last choice point leaves much garbage.
    #[inline]
    pub fn has_garbage(&self, heap: &Heap) -> bool {
        heap.size_since(self.newest_mark()) >= self.collect_above && self.suspended.is_empty()
    }

    /// Frees the terms since the newest choice point that no goal to do refers to.
    /// `term` finds the term in a goal. The policy must hold no other term that young.
    pub fn collect_garbage(&mut self, heap: &mut Heap, term: fn(&mut G) -> Option<&mut Term>) {
        self.collect_garbage_beside(heap, term, &mut []);
    }

    /// The same for a policy that holds some `others` too.
    pub fn collect_garbage_beside(
        &mut self,
        heap: &mut Heap,
        term: fn(&mut G) -> Option<&mut Term>,
        others: &mut [&mut [Term]],
    ) {
        let (mark, mut count) = (self.newest_mark(), 0);
        heap.compact(mark, &mut |visit| {
            let others = others.iter_mut().flat_map(|terms| terms.iter_mut());
            count = self.goals.unprotected().filter_map(term).chain(others).map(visit).count();
        });
        self.collect_above = LEAST_COLLECTION.max(3 * (heap.size_since(mark) + count));
    }
}

impl<G: Copy, A: Clone, S: Copy> Paged for Core<G, A, S> {
    fn unsaved_bytes(&mut self) -> usize {
        let stacks = self.goals.unsaved_bytes()
            + self.choices.unsaved_bytes()
            + self.arguments.unsaved_bytes();
        stacks + self.suspended.bytes() + self.registers.bytes()
    }

    fn snapshot(&mut self) -> Self {
        Self {
            goals: self.goals.snapshot(),
            choices: self.choices.snapshot(),
            arguments: self.arguments.snapshot(),
            suspended: self.suspended.clone(),
            registers: self.registers.clone(),
            ..*self
        }
    }

    fn revive(&self, spent: &mut Self) -> Self {
        Self {
            goals: self.goals.revive(&mut spent.goals),
            choices: self.choices.revive(&mut spent.choices),
            arguments: self.arguments.revive(&mut spent.arguments),
            suspended: self.suspended.clone(),
            registers: self.registers.clone(),
            ..*self
        }
    }
}
