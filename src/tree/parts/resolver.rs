//! The heap, and how a goal stands to the head of a rule under the bindings in view.

use std::sync::Arc;

use smallvec::SmallVec;

use super::hypotheses::Hypotheses;
use super::ids::Phase;
use crate::engine::search::{self, Limits, Setup};
use crate::evidence::Rule;
use crate::logic::builtin::{Fault, Outcome, examine};
use crate::logic::hypothesis::{settle_blurred, unify_with_hypothesis};
use crate::logic::matching::{Unifier, Variables, unify_with_branch, unify_with_clause};
use crate::logic::transition::{self, Goals};
use crate::program::{Builtin, Callee, Program, Query, Registers};
use crate::support::control::Control;
use crate::term::{Heap, Mark, Occurs, Term};

const BRIEF_STEPS: u64 = 50_000;
/// A goal with more candidate clauses than this is wide.
pub const WIDE: usize = 64;

/// How long the search that settles a negation or a condition may be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    /// The tree has come upon the goal by itself.
    Brief,
    /// A step or a proof goes through it.
    Full,
}

/// Why a built-in goal is not settled.
pub enum Stall {
    /// It waits for one of these variables.
    Variables(Vec<Term>),
    /// The search that it needs did not end, or came to waiting goals of its own.
    Undecided,
    Fault(Fault),
}

/// A goal's term, and what it calls.
#[derive(Clone, Copy)]
pub struct Call {
    pub term: Term,
    pub callee: Callee,
}

/// What settling negations and conditions needs.
#[derive(Clone, Copy)]
pub struct Asking<'a> {
    pub setup: &'a Setup,
    pub patience: Patience,
}

/// A unifier that is still on the heap. It must go back to the resolver before any other work.
pub struct Pending {
    unifier: Unifier,
    start: Mark,
    /// Where the heap ended before the clause was renamed.
    top: u32,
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
    control: Control,
    /// The cost of the searches so far, in the units of the budget for exploring.
    search_cost: u64,
    has_searched: bool,
    has_given_up: bool,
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
            control,
            search_cost: 0,
            has_searched: false,
            has_given_up: false,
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

    pub fn is_stopped(&self) -> bool {
        self.control.is_stopped()
    }

    pub fn search_cost(&self) -> u64 {
        self.search_cost
    }

    pub fn has_searched(&self) -> bool {
        self.has_searched
    }

    pub fn has_given_up(&self) -> bool {
        self.has_given_up
    }

    pub fn call(&self, term: Term) -> Call {
        Call { term, callee: self.program.callee(&self.heap, term).unwrap_or(Callee::Undefined) }
    }

    fn has_opaque_terms(&self, goal: Term) -> bool {
        self.hypotheses.may_be_opaque() && !self.heap.opaque_parts(&[goal]).is_empty()
    }

    /// Whether a goal unifies with a premise.
    pub fn may_assume(&mut self, goal: Term) -> bool {
        let mut premises = self.hypotheses.claim.iter().flat_map(|claim| claim.premises());
        premises.any(|(_, premise)| self.heap.unifiable(goal, premise, Occurs::Allow))
    }

    /// The rules that are not plainly closed for a goal.
    pub fn rules(&mut self, Call { term, callee }: Call) -> SmallVec<[Rule; 4]> {
        let Callee::Defined(pred) = callee else { return Rule::ways_of(callee).collect() };
        if self.has_opaque_terms(term) {
            return self
                .program
                .predicate(pred)
                .clauses
                .iter()
                .copied()
                .map(Rule::Clause)
                .collect();
        }
        let clauses = self.program.clauses_for(pred, &self.heap, term, &mut self.registers);
        clauses.map(Rule::Clause).collect()
    }

    /// Whether a goal would try more than `most` clauses, which is at least [`WIDE`].
    pub fn is_wider_than(&mut self, Call { term, callee }: Call, most: usize) -> bool {
        let Callee::Defined(pred) = callee else { return false };
        self.program.predicate(pred).clauses.len() > most
            && self
                .program
                .clauses_for(pred, &self.heap, term, &mut self.registers)
                .nth(most)
                .is_some()
    }

    /// `Fail` or `Ways`, if a built-in goal is settled.
    fn outcome(&mut self, call: Call, asking: Asking) -> Result<Outcome, Stall> {
        let Callee::Builtin(builtin) = call.callee else {
            return Err(Stall::Fault(Fault::Unsupported));
        };
        let is_blurred = builtin != Builtin::Unify && self.has_opaque_terms(call.term);
        let Self { program, heap, control, search_cost, has_searched, has_given_up, .. } = self;
        let mut settle = |heap: &mut Heap, goal| {
            let outcome = examine(builtin, heap, goal, program.flags);
            let Outcome::Ask(question) = outcome else { return outcome };
            let limits = match asking.patience {
                Patience::Brief => Limits::steps(BRIEF_STEPS),
                Patience::Full => Limits::default(),
            };
            let work = heap.work();
            let reply = search::ask(asking.setup, heap, question.clone(), limits, control);
            *search_cost += (heap.work() - work) / 16;
            *has_searched = true;
            *has_given_up |= reply.is_none();
            reply.unwrap_or_else(|| Outcome::Wait(question.unknowns(heap)))
        };
        let outcome = match is_blurred {
            true => settle_blurred(heap, call.term, settle),
            false => settle(heap, call.term),
        };
        match outcome {
            Outcome::Wait(vars) if vars.is_empty() => Err(Stall::Undecided),
            Outcome::Wait(vars) => Err(Stall::Variables(vars)),
            Outcome::Fault(fault) => Err(Stall::Fault(fault)),
            settled => Ok(settled),
        }
    }

    /// Why a waiting goal waits.
    pub fn stall(&mut self, call: Call, asking: Asking) -> Stall {
        let mark = self.heap.mark();
        let stall = self.outcome(call, asking).err();
        self.heap.undo(mark);
        stall.unwrap_or(Stall::Undecided)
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
        let (start, top) = (self.heap.mark(), self.heap.top());
        let unifier = match rule {
            Rule::Clause(id) => {
                let Self { program, heap, registers, .. } = self;
                Ok(unify_with_clause(program, heap, registers, call.term, id, occurs))
            }
            Rule::Hypothesis(used) => {
                let Hypotheses { lemmas, claim, .. } = &self.hypotheses;
                Ok(unify_with_hypothesis(lemmas, claim.as_ref(), &mut self.heap, call.term, used))
            }
            Rule::Builtin(way) => self.outcome(call, asking).map(|outcome| {
                let Outcome::Ways(first, second) = outcome else { return None };
                let branch = if first.way == way { Some(first) } else { second };
                unify_with_branch(&mut self.heap, branch.filter(|branch| branch.way == way)?)
            }),
        };
        if !matches!(unifier, Ok(Some(_))) {
            self.heap.undo(start);
        }
        Ok(unifier?.map(|unifier| Pending { unifier, start, top }))
    }

    /// The phase of an or-node: whether its head matches, only unifies, or does neither.
    pub fn fit(&mut self, call: Call, rule: Rule, asking: Asking) -> Fit {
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
        let (phase, mut vars) = match unified {
            Ok(Some(pending)) if pending.unifier.is_matcher(&self.heap) => {
                return Fit::Matches(pending);
            }
            Ok(Some(pending)) => {
                let vars = pending.unifier.involved_variables(&mut self.heap);
                self.heap.undo(pending.start);
                (phase, vars)
            }
            Ok(None) => (Phase::Closed, Variables::new()),
            Err(Stall::Variables(vars)) => (Phase::Waiting, Variables::from_slice(&vars)),
            Err(_) => (Phase::Waiting, Variables::new()),
        };
        vars.retain(|var| var.address() < self.heap.top());
        Fit::Other(phase, vars)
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
    pub fn rewrite(&mut self, Pending { unifier, start, top }: Pending) -> Built {
        self.heap.keep(start);
        let goals =
            transition::rewrite(&self.program, &mut self.heap, &mut self.registers, unifier);
        Built { goals, top }
    }

    /// Stamps a unifier's bindings with the time in view, and builds its body.
    pub fn transition(&mut self, Pending { unifier, start, top }: Pending) -> Built {
        let Self { program, heap, registers, .. } = self;
        let goals = transition::transition(program, heap, registers, unifier);
        heap.keep(start);
        Built { goals, top }
    }
}
