//! One evaluation: depth first, with a table for every goal that is not a fact or built in.
//!
//! A caller waits until the table of its goal is complete, and then runs through the answers. If
//! the table is part of a cycle of calls, the caller becomes a consumer instead. Whatever cannot be
//! settled is passed over as *unknown*, so "true" and "false" always hold.
//!
//! The steps for goals that have tables are in `calls`.

use std::sync::Arc;

use super::basis::{Basis, Scope, Treatment};
use super::branch::{Alternative, Branch, Frame, Stacks, Support, Values};
use super::completion::Completion;
use super::consumers::Consumers;
use super::derivations::{Choice, Derivations};
use super::ids::TableId;
use super::notes::Notes;
use super::store::Store;
use crate::evidence::Purpose;
use crate::logic::builtin::{self, Fault, Outcome, examine};
use crate::logic::prospect::is_refused;
use crate::logic::selection::{Selector, Task};
use crate::program::{Builtin, Callee, Candidates, ClauseId, Marked, PredId, Program, Registers};
use crate::term::{Heap, Occurs, Term, Unwieldy, Variants};

/// This many nodes of a walk over terms cost as much as a step.
const NODES_IN_A_STEP: u64 = 4;

pub(super) struct Machine {
    pub basis: Arc<Basis>,
    pub scope: Scope,
    pub heap: Heap,
    pub variants: Variants,
    pub store: Store,
    pub derivations: Derivations,
    pub consumers: Consumers,
    pub completion: Completion,
    pub stacks: Stacks,
    pub notes: Notes,
    registers: Registers,
    /// `None` after a failure.
    in_hand: Option<Branch>,
    steps: u64,
    work_at_start: u64,
}

pub(super) fn with_callee(program: &Program, heap: &Heap, goal: Term) -> (Term, Callee) {
    (heap.deref(goal), program.callee(heap, goal).unwrap_or(Callee::Undefined))
}

impl Machine {
    /// The table for the goals that the evaluation is for.
    pub fn root() -> TableId {
        TableId::at(0)
    }

    /// It works on a copy of the goals, so their variables stay free.
    pub fn new(
        basis: Arc<Basis>,
        scope: Scope,
        mut heap: Heap,
        (purpose, goals): (Purpose, &[Term]),
    ) -> Result<Self, Unwieldy> {
        heap.trail_up_to(None);
        let mut variants = Variants::new(&heap);
        variants.write_goals(&mut heap, goals)?;
        let words = variants.words().to_vec();
        let mut copies = variants.build_reversed(&mut heap, &words).to_vec();
        copies.reverse();
        variants.write_goals(&mut heap, &copies)?;
        let mut machine = Self {
            registers: Registers::new(&basis.program),
            work_at_start: heap.work(),
            basis,
            scope,
            heap,
            variants,
            store: Store::default(),
            derivations: Derivations::default(),
            consumers: Consumers::default(),
            completion: Completion::default(),
            stacks: Stacks::default(),
            notes: Notes::default(),
            in_hand: None,
            steps: 0,
        };
        let vars = machine.variables(purpose);
        let branch = machine.open_table((purpose, Marked::Inductive), vars, 0);
        machine.push_frame(branch, Alternative::Finish);
        machine.in_hand = Some(machine.with_goals(branch, &copies));
        Ok(machine)
    }

    pub fn ticks(&self) -> u64 {
        self.steps + (self.heap.work() - self.work_at_start) / NODES_IN_A_STEP
    }

    pub fn bytes(&self) -> usize {
        self.heap.bytes()
            + self.variants.interner.bytes()
            + self.store.bytes()
            + self.derivations.bytes()
            + self.consumers.bytes()
            + self.completion.bytes()
            + self.stacks.bytes()
            + self.notes.bytes()
    }

    pub fn is_finished(&self) -> bool {
        !self.store[Self::root()].is_open
    }

    /// Runs for about a number of steps, unless it finishes first.
    pub fn run(&mut self, steps: u64) {
        let (until, basis) = (self.ticks().saturating_add(steps), self.basis.clone());
        let mut in_hand = self.in_hand;
        while self.ticks() < until {
            self.steps += 1;
            in_hand = match in_hand {
                Some(branch) => self.advance(&basis, branch),
                None if let Some(frame) = self.stacks.pop_frame() => self.retry(&basis, frame),
                None => break,
            };
        }
        self.in_hand = in_hand;
    }

    #[inline]
    pub fn push_frame(&mut self, branch: Branch, alternative: Alternative) {
        self.stacks.push_frame(branch, alternative, self.heap.mark(), self.derivations.steps());
    }

    /// The branch after a choice that has dealt with its first goal.
    #[inline]
    pub fn after(&mut self, branch: Branch, choice: Choice) -> Branch {
        Branch { goals: self.stacks.rest(branch.goals), ..self.choosing(branch, choice) }
    }

    #[inline]
    pub fn choosing(&mut self, branch: Branch, choice: Choice) -> Branch {
        let last = Some(self.derivations.step(branch.last, choice));
        Branch { last, length: branch.length.saturating_add(1), ..branch }
    }

    pub fn with_goals(&mut self, branch: Branch, goals: &[Term]) -> Branch {
        let goals = goals.iter().map(|&goal| with_callee(&self.basis.program, &self.heap, goal));
        Branch { goals: self.stacks.prepend(goals, branch.goals), ..branch }
    }

    /// The variables of the goals that were written last, as far as their values are wanted.
    pub fn variables(&mut self, purpose: Purpose) -> Values {
        let vars = if purpose == Purpose::Any { &[] } else { self.variants.vars() };
        self.stacks.push_values(vars.iter().copied())
    }

    /// Passes over the first goal, of which nothing is known.
    pub fn skip(&mut self, branch: Branch) -> Option<Branch> {
        self.notes.has_doubts = true;
        Some(Branch { support: Support::Conditional, ..self.after(branch, Choice::Unknown) })
    }

    /// Ends a branch at its first goal, which is a fact or built in.
    #[inline]
    pub fn fail(&mut self, branch: Branch) -> Option<Branch> {
        if self.notes.is_furthest(branch.table, branch.length) {
            let after = self.derivations.keep(branch.last);
            self.notes.set_furthest(branch.table, after, branch.length);
        }
        None
    }

    #[inline]
    fn advance(&mut self, basis: &Basis, mut branch: Branch) -> Option<Branch> {
        if branch.goals.is_none() {
            self.conclude(branch);
            return None;
        }
        let selector = Selector { ranges: basis.ranges, widest_range: self.scope.width() };
        let goals = self.stacks.goals(branch.goals);
        let Some((position, goal, task)) = selector.select(&basis.program, &mut self.heap, goals)
        else {
            self.notes.has_cut_off |= self
                .stacks
                .goals(branch.goals)
                .any(|(_, callee)| callee == Callee::Builtin(Builtin::Between));
            return self.skip(branch);
        };
        if position > 0 {
            self.store[branch.table].is_in_order = false;
            branch = self.choosing(branch, Choice::Select(position as u32));
            branch.goals = self.stacks.bring_forward(branch.goals, position);
        }
        match task {
            Task::Call(pred) => match basis.treatment(pred) {
                Treatment::Facts => self.resolve(branch, pred, None),
                Treatment::Length if self.heap.has_cycles() => self.skip(branch),
                Treatment::Length => self.call(branch, goal, pred, Marked::Inductive),
                Treatment::Tabled(marked) => self.call(branch, goal, pred, marked),
            },
            Task::Act(Outcome::Fail) => self.fail(branch),
            Task::Act(Outcome::Ways(first, second)) => {
                if second.is_some() {
                    self.push_frame(branch, Alternative::SecondWay);
                }
                self.take(branch, &first)
            }
            Task::Act(Outcome::Ask(question)) if question.commits() => {
                self.ask(branch, Purpose::First, &question.goals)
            }
            Task::Act(Outcome::Ask(question)) | Task::Refute(question) => {
                self.ask(branch, Purpose::Any, &question.goals)
            }
            Task::Act(Outcome::Wait(_)) => self.skip(branch),
            Task::Act(Outcome::Fault(fault)) => self.fault(branch, goal, fault),
            Task::Ordered => self.fault(branch, goal, Fault::Unsupported),
        }
    }

    #[inline]
    fn retry(&mut self, basis: &Basis, frame: Frame) -> Option<Branch> {
        let Frame { branch, alternative, .. } = frame;
        self.variants.interner.undo(&mut self.heap, frame.mark);
        self.derivations.truncate(frame.steps);
        match alternative {
            Alternative::Return(vars, table) => self.come_back(branch, vars, table),
            Alternative::Finish => {
                self.complete(branch.table);
                None
            }
            _ if self.store[branch.table].is_cut_short => None,
            Alternative::Clauses(pred, rest) => self.resolve(branch, pred, Some(rest)),
            Alternative::Answers(vars, next) => self.next_answer(branch, vars, Some(next)),
            Alternative::Consume(vars, consumer) => self.consume(branch, vars, consumer),
            Alternative::SecondWay => {
                let Some((goal, Callee::Builtin(builtin))) = self.first_goal(branch) else {
                    return None;
                };
                match examine(builtin, &mut self.heap, goal, basis.program.flags) {
                    Outcome::Ways(_, Some(second)) => self.take(branch, &second),
                    _ => None,
                }
            }
        }
    }

    #[inline]
    pub fn first_goal(&self, branch: Branch) -> Option<(Term, Callee)> {
        self.stacks.goals(branch.goals).next()
    }

    /// Resolves the first goal with the next clause that fits.
    pub fn resolve(
        &mut self,
        branch: Branch,
        pred: PredId,
        rest: Option<Candidates>,
    ) -> Option<Branch> {
        let (goal, _) = self.first_goal(branch)?;
        let Self { basis, heap, registers, .. } = self;
        let (program, predicate) = (&*basis.program, basis.program.predicate(pred));
        registers.load(heap, goal);
        let mut candidates = rest.unwrap_or_else(|| {
            program.candidates(predicate, heap, registers.args(predicate.functor.arity()))
        });
        let (mark, mut refused) = (heap.mark(), None);
        let mut found = None;
        while let Some(id) = candidates.next(predicate) {
            let refusals = heap.refusals();
            if program.clause(id).unify_head(heap, registers, Occurs::Check) {
                found = Some(id);
                break;
            }
            heap.undo(mark);
            heap.add_work(1);
            if heap.refusals() > refusals && is_refused(program, heap, registers, id) {
                refused = Some(id);
                break;
            }
        }
        if !candidates.is_empty() {
            let alternative = Alternative::Clauses(pred, candidates);
            self.stacks.push_frame(branch, alternative, mark, self.derivations.steps());
        }
        let Some(id) = found else {
            return match refused {
                Some(id) => self.refuse(branch, goal, id),
                None if rest.is_none() => self.fail(branch),
                None => None,
            };
        };
        let body = program.body(program.clause(id)).iter();
        let body = body.map(|goal| (goal.build(heap, registers), goal.callee));
        let goals = self.stacks.prepend(body, self.stacks.rest(branch.goals));
        Some(Branch { goals, ..self.choosing(branch, Choice::Clause(id)) })
    }

    #[cold]
    fn refuse(&mut self, branch: Branch, goal: Term, clause: ClauseId) -> Option<Branch> {
        if self.basis.doubts_occurs_check {
            return self.skip(branch);
        }
        if self.notes.refusal.is_none()
            && self.variants.write_goals(&mut self.heap, &[goal]).is_ok()
        {
            self.notes.refusal = Some((self.variants.words().to_vec(), clause));
        }
        self.fail(branch)
    }

    #[cold]
    fn fault(&mut self, branch: Branch, goal: Term, fault: Fault) -> Option<Branch> {
        if self.notes.fault.is_none()
            && !self.notes.has_doubts
            && self.completion.is_free_of_assumptions()
            && self.variants.write_goals(&mut self.heap, &[goal]).is_ok()
        {
            let derivation = self.derivations.keep(branch.last);
            let site = match self.derivations.backwards(derivation).last() {
                Some(Choice::Clause(id)) if self.store[branch.table].purpose == Purpose::Call => {
                    Some(id)
                }
                _ => None,
            };
            self.notes.fault = Some((self.variants.words().to_vec(), site, fault));
        }
        self.skip(branch)
    }

    fn take(&mut self, branch: Branch, way: &builtin::Branch) -> Option<Branch> {
        let mark = self.heap.mark();
        if !way.enter(&mut self.heap) {
            self.heap.undo(mark);
            return self.fail(branch);
        }
        let branch = self.after(branch, Choice::Way(way.way));
        Some(self.with_goals(branch, &way.body))
    }
}
