//! What each action of a script must meet.

use super::branch::{Branch, Saved};
use crate::evidence::{Action, Evidence, NodeId, Rule, Step};
use crate::logic::builtin::{self, Outcome, Question, decide};
use crate::logic::guard::unguarded_loops;
use crate::logic::loops::{self, is_inductive};
use crate::logic::order::{Disruption, calls_a_variable};
use crate::logic::prospect::{Prospect, is_refused, prospect};
use crate::program::{Callee, Candidates, Marked, PredId, Registers};
use crate::term::{Heap, Mark, Occurs, Term};
use crate::verify::given::Given;

/// What a search shows, with the word of the solutions that it rests on.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Finding {
    /// The question has a solution that binds only its local variables.
    Solved(Evidence),
    Refuted(Evidence),
    /// It found no solution, but abandoned a branch.
    Open,
}

/// Why a search shows nothing.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Defect {
    /// An action does not apply, or the script is too short or too long.
    Wrong,
    /// There is no script, or it takes a goal for settled that is not.
    Incomplete,
    /// It leaves out a head that only the occurs check refuses, where that is not enough.
    OccursCheck,
    /// Its solution is not shown to be the first.
    NotFirst,
    Stopped,
}

pub(super) enum Next {
    Act,
    Backtrack,
    /// The first goal needs the result of another search.
    Ask(Question),
    End(Finding),
}

/// The loops that have been tried for the first goal.
#[derive(Clone, Copy, Default)]
struct Tried {
    highest: Option<NodeId>,
    /// Whether one bound nothing, and so has covered every solution of the goal.
    covered: bool,
}

/// What is left to try for the first goal.
enum Rest {
    AfterLoop(Tried),
    Clauses(PredId, Candidates),
    Way(builtin::Branch),
}

pub(super) struct Search<'a> {
    given: Given<'a>,
    question: Question,
    start: Mark,
    branch: Branch,
    choices: Vec<(Saved, Rest)>,
    tried: Tried,
    /// Whether only the first solution in Prolog's order counts.
    needs_first: bool,
    /// Why the branches so far may have missed a solution.
    gap: Option<Defect>,
}

fn require(holds: bool, defect: Defect) -> Result<(), Defect> {
    if holds { Ok(()) } else { Err(defect) }
}

impl<'a> Search<'a> {
    pub(super) fn new(given: Given<'a>, heap: &Heap, question: Question) -> Self {
        Self {
            given,
            start: heap.mark(),
            branch: Branch::new(heap, &question.goals),
            choices: Vec::new(),
            tried: Tried::default(),
            needs_first: question.commits()
                || given.reach().needs_order(given.program, heap, &question.goals),
            gap: None,
            question,
        }
    }

    /// Undoes all but the bindings of a solution that the asker commits to.
    pub(super) fn finish(self, heap: &mut Heap, finding: Finding) -> Question {
        if !(matches!(finding, Finding::Solved(_)) && self.question.commits()) {
            heap.undo(self.start);
        }
        self.question
    }

    pub(super) fn act(
        &mut self,
        heap: &mut Heap,
        registers: &mut Registers,
        action: Action,
    ) -> Result<Next, Defect> {
        let (tried, first) = (std::mem::take(&mut self.tried), self.branch.pending().next());
        match (action, first) {
            (Action::Resolve, Some(node)) => {
                self.skips_no_loop(heap, node, tried, None)?;
                self.resolve(heap, registers, self.branch.goal(node))
            }
            (Action::Loop(ancestor), Some(node)) => self.close(heap, node, ancestor, tried),
            (Action::Repeat(ancestor), Some(node)) => self.repeat(heap, node, ancestor, tried),
            (Action::Dead(node), _) => self.dead(heap, registers, node),
            (Action::Suspend, Some(node)) => {
                let errs = calls_a_variable(self.given.program, heap, self.branch.goal(node));
                require(errs || self.may_skip(heap, node), Defect::Incomplete)?;
                self.branch.suspend();
                Ok(Next::Act)
            }
            (Action::Resume(node), _) if self.branch.resume(node) => Ok(Next::Act),
            (Action::Abandon, _) => {
                self.gap.get_or_insert(Defect::Incomplete);
                Ok(Next::Backtrack)
            }
            (Action::Accept, None) => self.accept(heap),
            _ => Err(Defect::Wrong),
        }
    }

    pub(super) fn backtrack(
        &mut self,
        heap: &mut Heap,
        registers: &mut Registers,
    ) -> Result<Next, Defect> {
        let Some((saved, rest)) = self.choices.pop() else {
            return match self.gap {
                None => Ok(Next::End(Finding::Refuted(Evidence::Inductive))),
                Some(Defect::Incomplete) => Ok(Next::End(Finding::Open)),
                Some(defect) => Err(defect),
            };
        };
        self.branch.restore(heap, saved);
        match rest {
            Rest::AfterLoop(tried) => {
                self.tried = tried;
                Ok(Next::Act)
            }
            Rest::Clauses(pred, candidates) => self.clause(heap, registers, pred, candidates),
            Rest::Way(way) => self.go_on(heap, Outcome::Ways(way, None)),
        }
    }

    fn resolve(
        &mut self,
        heap: &mut Heap,
        registers: &mut Registers,
        goal: Term,
    ) -> Result<Next, Defect> {
        let program = self.given.program;
        require(!self.is_changed(heap, goal), Defect::Incomplete)?;
        match self.given.callee(heap, goal) {
            Callee::Defined(pred) => {
                let predicate = program.predicate(pred);
                registers.load(heap, goal);
                let candidates =
                    program.candidates(predicate, heap, registers.args(predicate.functor.arity()));
                self.clause(heap, registers, pred, candidates)
            }
            Callee::Builtin(builtin) => {
                let outcome = decide(builtin, heap, goal, program.flags);
                self.go_on(heap, outcome)
            }
            Callee::Undefined => Ok(Next::Backtrack),
            Callee::Ordered(_) => Err(Defect::Incomplete),
        }
    }

    /// Tries the first of some clauses on the first goal.
    fn clause(
        &mut self,
        heap: &mut Heap,
        registers: &mut Registers,
        pred: PredId,
        mut rest: Candidates,
    ) -> Result<Next, Defect> {
        let Given { program, marking, .. } = self.given;
        let Some(id) = rest.next(program.predicate(pred)) else { return Ok(Next::Backtrack) };
        if !rest.is_empty() {
            self.choose(heap, Rest::Clauses(pred, rest))?;
        }
        let (clause, mark, refusals) = (program.clause(id), heap.mark(), heap.refusals());
        let goal = self.branch.pending().next().ok_or(Defect::Wrong)?;
        registers.load(heap, self.branch.goal(goal));
        if !clause.unify_head(heap, registers, Occurs::Check) {
            heap.undo(mark);
            if heap.refusals() > refusals
                && is_refused(program, heap, registers, id)
                && self.given.reach().doubts_occurs_check(program, marking)
            {
                self.gap = Some(Defect::OccursCheck);
            }
            return Ok(Next::Backtrack);
        }
        let body: Vec<_> =
            program.body(clause).iter().map(|goal| goal.build(heap, registers)).collect();
        self.branch.take(heap, Step::Apply(Rule::Clause(id)), &body);
        Ok(Next::Act)
    }

    /// Goes on from the outcome of the first goal, which is built in.
    pub(super) fn go_on(&mut self, heap: &mut Heap, outcome: Outcome) -> Result<Next, Defect> {
        match outcome {
            Outcome::Wait(_) | Outcome::Fault(_) => Err(Defect::Incomplete),
            Outcome::Fail => Ok(Next::Backtrack),
            Outcome::Ask(question) => Ok(Next::Ask(question)),
            Outcome::Ways(way, other) => {
                other.map_or(Ok(()), |other| self.choose(heap, Rest::Way(other)))?;
                self.branch.take(heap, Step::Apply(Rule::Builtin(way.way)), &way.body);
                Ok(if way.enter(heap) { Next::Act } else { Next::Backtrack })
            }
        }
    }

    /// Makes a choice point. The order of solutions depends on which goal has its choice first.
    fn choose(&mut self, heap: &mut Heap, rest: Rest) -> Result<(), Defect> {
        let in_turn =
            !self.needs_first || self.branch.suspended().all(|goal| self.waits(heap, goal));
        self.choices.push((self.branch.save(heap), rest));
        require(in_turn, Defect::NotFirst)
    }

    fn waits(&self, heap: &mut Heap, goal: Term) -> bool {
        let Callee::Builtin(builtin) = self.given.callee(heap, goal) else { return false };
        heap.trial(|heap| match decide(builtin, heap, goal, self.given.program.flags) {
            Outcome::Ask(question) => !question.unknowns(heap).is_empty(),
            outcome => matches!(outcome, Outcome::Wait(_)),
        })
    }

    /// The ancestors that a search closes a goal on, nearest first: any for a recurrent goal, and
    /// for a coinductive one those up to the first inductive goal.
    fn within_reach(&self, heap: &Heap, node: NodeId) -> impl Iterator<Item = NodeId> {
        let callee = move |node| self.given.callee(heap, self.branch.goal(node));
        let (marking, marked) = (self.given.marking, self.marked(heap, node));
        self.branch.above(node).take_while(move |&above| match marked {
            Marked::Inductive => false,
            Marked::Coinductive => !is_inductive(marking, callee(above)),
            Marked::Recurrent => true,
        })
    }

    fn marked(&self, heap: &Heap, node: NodeId) -> Marked {
        self.given.marking.of_callee(self.given.callee(heap, self.branch.goal(node)))
    }

    fn close(
        &mut self,
        heap: &mut Heap,
        node: NodeId,
        ancestor: NodeId,
        tried: Tried,
    ) -> Result<Next, Defect> {
        require(self.within_reach(heap, node).any(|above| above == ancestor), Defect::Wrong)?;
        self.skips_no_loop(heap, node, tried, Some(ancestor))?;
        let (goal, above) = (self.branch.goal(node), self.branch.goal(ancestor));
        let covered = tried.covered || heap.identical(goal, above);
        self.choose(heap, Rest::AfterLoop(Tried { highest: Some(ancestor), covered }))?;
        require(loops::close(heap, goal, above), Defect::Wrong)?;
        self.branch.take(heap, Step::Refer(ancestor), &[]);
        Ok(Next::Act)
    }

    /// Loops come before clauses, and near ones first. That matters only to the first solution:
    /// whatever a loop proves, the clauses cannot refute.
    fn skips_no_loop(
        &self,
        heap: &mut Heap,
        node: NodeId,
        tried: Tried,
        next: Option<NodeId>,
    ) -> Result<(), Defect> {
        if !self.needs_first {
            return Ok(());
        }
        let passed = self.within_reach(heap, node).take_while(|&above| Some(above) != next);
        let passed: Vec<_> =
            passed.filter(|&above| tried.highest.is_none_or(|highest| above < highest)).collect();
        let closes =
            |above| heap.unifiable(self.branch.goal(node), self.branch.goal(above), Occurs::Allow);
        require(!passed.into_iter().any(closes), Defect::NotFirst)
    }

    /// A proof of a goal by way of itself can be cut down to the inner proof, unless that way is
    /// a cycle that the rule allows. Then the loop must have been tried.
    fn repeat(
        &mut self,
        heap: &mut Heap,
        node: NodeId,
        ancestor: NodeId,
        tried: Tried,
    ) -> Result<Next, Defect> {
        let goal = self.branch.goal(node);
        let Callee::Defined(pred) = self.given.callee(heap, goal) else {
            return Err(Defect::Wrong);
        };
        require(self.branch.above(node).any(|above| above == ancestor), Defect::Wrong)?;
        require(heap.identical(goal, self.branch.goal(ancestor)), Defect::Wrong)?;
        let missed = self.given.reach().missed_by_pruning(self.given.program, pred);
        require(missed == Disruption::None, Defect::Incomplete)?;
        let mut between = self.branch.above(node).take_while(|&above| above != ancestor);
        let is_allowed = self.within_reach(heap, node).any(|above| above == ancestor)
            || between.any(|above| self.marked(heap, above) == Marked::Recurrent);
        drop(between);
        if !tried.covered && is_allowed {
            self.gap.get_or_insert(Defect::Incomplete);
        }
        Ok(Next::Backtrack)
    }

    fn dead(
        &mut self,
        heap: &mut Heap,
        registers: &mut Registers,
        node: NodeId,
    ) -> Result<Next, Defect> {
        let reached =
            self.branch.pending().find(|&other| other == node || !self.may_skip(heap, other));
        require(reached == Some(node), Defect::Wrong)?;
        let goal = self.branch.goal(node);
        let found =
            prospect(self.given.program, heap, registers, (goal, self.given.callee(heap, goal)));
        require(found == Prospect::Dead && !self.is_changed(heap, goal), Defect::Wrong)?;
        Ok(Next::Backtrack)
    }

    fn accept(&self, heap: &mut Heap) -> Result<Next, Defect> {
        let (skeleton, goals) = self.branch.solution().ok_or(Defect::Wrong)?;
        require(self.question.binds_only_locals(heap, self.start), Defect::Wrong)?;
        match self.gap.filter(|_| self.needs_first) {
            Some(Defect::OccursCheck) => return Err(Defect::OccursCheck),
            gap => require(gap.is_none(), Defect::NotFirst)?,
        }
        Ok(Next::End(Finding::Solved(if !skeleton.has_references() {
            Evidence::Inductive
        } else if unguarded_loops(self.given.program, heap, skeleton, goals).is_empty() {
            Evidence::Productive
        } else {
            Evidence::Circular
        })))
    }

    fn may_skip(&self, heap: &Heap, node: NodeId) -> bool {
        self.given.reach().hazard(self.given.program, heap, self.branch.goal(node), None).is_none()
    }

    fn is_changed(&self, heap: &Heap, goal: Term) -> bool {
        heap.functor(goal)
            .is_some_and(|functor| self.given.reach().is_changed(self.given.program, functor))
    }
}
