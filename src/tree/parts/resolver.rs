//! The heap, and how a goal stands to the head of a rule under the bindings in view.

use std::sync::Arc;

use smallvec::SmallVec;

use super::hypotheses::Hypotheses;
use super::ids::Phase;
use super::searches::{Asking, Searches};
use crate::evidence::Rule;
use crate::logic::builtin::{Fault, Outcome, Terms, examine};
use crate::logic::hypothesis::{settle_blurred, unify_with_hypothesis};
use crate::logic::matching::{Unifier, Variables, unify_with_branch, unify_with_clause};
use crate::logic::transition::{self, Goals};
use crate::program::{Builtin, Callee, Program, Query, Registers};
use crate::support::control::Control;
use crate::term::{Heap, Mark, Occurs, Term};

/// A goal with more candidate clauses than this is wide.
pub const WIDE: usize = 64;

/// Why a built-in goal is not settled.
pub enum Stall {
    /// It waits for one of these variables.
    Variables(Terms),
    /// The search that it needs did not end, or came to waiting goals of its own.
    Undecided,
    Fault(Fault),
}

impl Stall {
    fn of(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Wait(vars) if !vars.is_empty() => Self::Variables(vars),
            Outcome::Fault(fault) => Self::Fault(fault),
            _ => Self::Undecided,
        }
    }
}

/// A goal's term, and what it calls.
#[derive(Clone, Copy)]
pub struct Call {
    pub term: Term,
    pub callee: Callee,
}

/// A unifier that is still on the heap. It must go back to the resolver before any other work.
pub struct Pending {
    unifier: Unifier,
    /// The heap before the goal was examined or the clause renamed.
    start: Mark,
}

/// A body that has been built, and the address from which its new variables lie.
pub struct Built {
    pub goals: Goals,
    pub top: u32,
}

pub enum Fit {
    Matches(Pending),
    /// Any other phase, with the variables whose binding could change it.
    Other(Phase, Variables),
}

#[derive(Clone)]
pub struct Resolver {
    pub hypotheses: Hypotheses,
    program: Arc<Program>,
    heap: Heap,
    registers: Registers,
    pub searches: Searches,
}

impl Resolver {
    pub fn new(
        program: Arc<Program>,
        query: &Query,
        hypotheses: Hypotheses,
        control: Control,
    ) -> Self {
        Self {
            hypotheses,
            heap: query.heap.clone(),
            registers: Registers::new(&program),
            program,
            searches: Searches::new(control),
        }
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    pub fn heap(&self) -> &Heap {
        &self.heap
    }

    pub fn heap_mut(&mut self) -> &mut Heap {
        &mut self.heap
    }

    pub fn program_and_heap(&mut self) -> (&Program, &mut Heap) {
        (&self.program, &mut self.heap)
    }

    pub fn call(&self, term: Term) -> Call {
        Call { term, callee: self.program.callee(&self.heap, term).unwrap_or(Callee::Undefined) }
    }

    #[inline]
    fn has_opaque_terms(&self, goal: Term) -> bool {
        self.hypotheses.may_be_opaque() && !self.heap.opaque_parts(&[goal]).is_empty()
    }

    /// Whether a goal unifies with a premise.
    pub fn may_assume(&mut self, goal: Term) -> bool {
        let mut premises = self.hypotheses.claim.iter().flat_map(|claim| claim.premises());
        premises.any(|(_, premise)| self.heap.unifiable(goal, premise, Occurs::Allow))
    }

    /// The rules that are not plainly closed for a goal.
    #[inline(always)]
    pub fn rules(&mut self, Call { term, callee }: Call) -> SmallVec<[Rule; 4]> {
        let mut rules = SmallVec::new();
        match callee {
            Callee::Defined(pred) if self.has_opaque_terms(term) => {
                rules.extend(self.program.predicate(pred).clauses.iter().copied().map(Rule::Clause))
            }
            Callee::Defined(pred) => {
                let clauses = self.program.clauses_for(pred, &self.heap, term, &mut self.registers);
                clauses.for_each(|id| rules.push(Rule::Clause(id)));
            }
            _ => Rule::ways_of(callee).for_each(|way| rules.push(way)),
        }
        rules
    }

    /// Whether a goal would try more than `most` clauses, which is at least [`WIDE`].
    #[inline]
    pub fn is_wider_than(&mut self, Call { term, callee }: Call, most: usize) -> bool {
        let Callee::Defined(pred) = callee else { return false };
        self.program.predicate(pred).clauses.len() > most
            && self
                .program
                .clauses_for(pred, &self.heap, term, &mut self.registers)
                .nth(most)
                .is_some()
    }

    /// What a built-in goal comes to, with any search that it needs done.
    #[inline]
    fn outcome(&mut self, call: Call, asking: Asking) -> Outcome {
        let Callee::Builtin(builtin) = call.callee else {
            return Outcome::Fault(Fault::Unsupported);
        };
        let is_blurred = builtin != Builtin::Unify && self.has_opaque_terms(call.term);
        let Self { program, heap, searches, .. } = self;
        let mut settle = |heap: &mut Heap, goal| match examine(builtin, heap, goal, program.flags) {
            Outcome::Ask(question) => searches.ask(heap, question, asking),
            outcome => outcome,
        };
        if is_blurred { settle_blurred(heap, call.term, settle) } else { settle(heap, call.term) }
    }

    /// Why a waiting goal waits.
    pub fn stall(&mut self, call: Call, asking: Asking) -> Stall {
        let mark = self.heap.mark();
        let outcome = self.outcome(call, asking);
        self.heap.undo(mark);
        Stall::of(outcome)
    }

    /// Unifies a goal with the head of one of its rules. Unless that succeeds, it leaves no trace.
    #[inline]
    pub fn unify(
        &mut self,
        call: Call,
        rule: Rule,
        occurs: Occurs,
        asking: Asking,
    ) -> Result<Option<Pending>, Stall> {
        let start = self.heap.mark();
        let unifier = match rule {
            Rule::Clause(id) => {
                let Self { program, heap, registers, .. } = self;
                unify_with_clause(program, heap, registers, call.term, id, occurs)
            }
            Rule::Hypothesis(used) => {
                let Hypotheses { lemmas, claim, .. } = &self.hypotheses;
                unify_with_hypothesis(lemmas, claim.as_ref(), &mut self.heap, call.term, used)
            }
            Rule::Builtin(way) => match self.outcome(call, asking) {
                Outcome::Ways(branch, _) if branch.way == way => {
                    unify_with_branch(&mut self.heap, branch)
                }
                Outcome::Ways(_, Some(branch)) if branch.way == way => {
                    unify_with_branch(&mut self.heap, branch)
                }
                Outcome::Ways(..) | Outcome::Fail => None,
                unsettled => {
                    self.heap.undo(start);
                    return Err(Stall::of(unsettled));
                }
            },
        };
        if unifier.is_none() {
            self.heap.undo(start);
        }
        Ok(unifier.map(|unifier| Pending { unifier, start }))
    }

    /// The phase of an or-node: whether its head matches, only unifies, or does neither.
    #[inline]
    pub fn fit(&mut self, call: Call, rule: Rule, asking: Asking) -> Fit {
        if let Rule::Clause(id) = rule {
            let Self { program, heap, registers, .. } = self;
            let (start, refusals) = (heap.mark(), heap.refusals());
            match unify_with_clause(program, heap, registers, call.term, id, Occurs::Check) {
                Some(unifier) => return self.fit_of(Pending { unifier, start }, Phase::Open),
                None => heap.undo(start),
            }
            if heap.refusals() == refusals && !self.hypotheses.may_be_opaque() {
                return Fit::Other(Phase::Closed, Variables::new());
            }
        }
        self.fit_in_general(call, rule, asking)
    }

    /// What a unifier comes to. It has the phase given unless it is a matcher.
    #[inline]
    fn fit_of(&mut self, pending: Pending, phase: Phase) -> Fit {
        if pending.unifier.is_matcher(&self.heap) {
            return Fit::Matches(pending);
        }
        let mut vars = pending.unifier.involved_variables(&mut self.heap);
        self.heap.undo(pending.start);
        if vars.last().is_some_and(|&youngest| !pending.start.covers(youngest)) {
            vars.retain(|&mut var| pending.start.covers(var));
        }
        Fit::Other(phase, vars)
    }

    fn fit_in_general(&mut self, call: Call, rule: Rule, asking: Asking) -> Fit {
        let refusals = self.heap.refusals();
        let (mut unified, mut phase) = (self.unify(call, rule, Occurs::Check, asking), Phase::Open);
        if matches!(unified, Ok(None)) && self.may_apply_after_all(call, rule, asking) {
            return Fit::Other(Phase::Open, Variables::from_slice(self.heap.variables(call.term)));
        }
        // A head that clashed before the occurs check had a say would clash without it too.
        if matches!((&unified, rule), (Ok(None), Rule::Clause(_)))
            && self.heap.refusals() > refusals
        {
            (unified, phase) = (self.unify(call, rule, Occurs::Allow, asking), Phase::Blocked);
        }
        match unified {
            Ok(Some(pending)) => self.fit_of(pending, phase),
            Ok(None) => Fit::Other(Phase::Closed, Variables::new()),
            Err(Stall::Variables(vars)) => {
                let mut older = Variables::new();
                vars.iter()
                    .filter(|var| var.address() < self.heap.top())
                    .for_each(|&var| older.push(var));
                Fit::Other(Phase::Waiting, older)
            }
            Err(_) => Fit::Other(Phase::Waiting, Variables::new()),
        }
    }

    /// Whether a head that does not unify would for some value of the goal's opaque terms.
    fn may_apply_after_all(&mut self, call: Call, rule: Rule, asking: Asking) -> bool {
        let mark = self.heap.mark();
        let applies = self.has_opaque_terms(call.term) && {
            let term = self.heap.blur(&[call.term]).terms[0];
            !matches!(self.unify(Call { term, ..call }, rule, Occurs::Allow, asking), Ok(None))
        };
        self.heap.undo(mark);
        applies
    }

    /// Like [`Resolver::fit`], but leaves no trace.
    pub fn classify(&mut self, call: Call, rule: Rule, asking: Asking) -> (Phase, Variables) {
        match self.fit(call, rule, asking) {
            Fit::Matches(pending) => {
                self.heap.undo(pending.start);
                (Phase::Clause, Variables::new())
            }
            Fit::Other(phase, vars) => (phase, vars),
        }
    }

    pub fn bound_by(&self, pending: &Pending) -> impl Iterator<Item = Term> {
        pending.unifier.bound_variables(&self.heap)
    }

    /// Builds the body of a rule whose head matches.
    #[inline]
    pub fn rewrite(&mut self, Pending { unifier, start }: Pending) -> Built {
        self.heap.keep(start);
        let goals =
            transition::rewrite(&self.program, &mut self.heap, &mut self.registers, unifier);
        Built { goals, top: start.top() }
    }

    /// Stamps a unifier's bindings with the time in view, and builds its body.
    #[inline]
    pub fn transition(&mut self, Pending { unifier, start }: Pending) -> Built {
        let Self { program, heap, registers, .. } = self;
        let goals = transition::transition(program, heap, registers, unifier);
        heap.keep(start);
        Built { goals, top: start.top() }
    }
}
