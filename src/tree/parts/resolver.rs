//! The heap, and how a goal stands to the head of a rule under the bindings in view.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::hypotheses::Hypotheses;
use super::ids::Phase;
use super::searches::{Asking, Searches};
use crate::evidence::{Rule, Way};
use crate::logic::builtin::{Fault, Outcome, Reply, Terms, examine};
use crate::logic::hypothesis::{settle_blurred, unify_with_hypothesis};
use crate::logic::matching::{Unifier, unify_loaded_goal, unify_with_branch, unify_with_clause};
use crate::logic::transition::{build_body, transition};
use crate::program::{Builtin, Callee, Candidates, ClauseId, PredId, Program, Query, Registers};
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

/// The rules that are still to be tried on a goal.
pub enum Rules {
    Clauses(PredId, Candidates),
    Ways(Range<u8>),
}

impl Rules {
    #[inline(always)]
    pub fn next(&mut self, program: &Program) -> Option<Rule> {
        match self {
            Self::Clauses(pred, rest) => rest.next(program.predicate(*pred)).map(Rule::Clause),
            Self::Ways(rest) => {
                rest.next().map(|at| Rule::Builtin(if at == 0 { Way::First } else { Way::Second }))
            }
        }
    }
}

/// A unifier that is still on the heap. It must go back to the resolver before any other work.
pub struct Pending {
    unifier: Unifier,
    /// The heap before the goal was examined or the clause renamed.
    start: Mark,
}

/// What the latest fit or transition has come to, beside a phase.
#[derive(Clone, Default)]
pub struct Found {
    /// For a clause, the goals of its body. Otherwise the variables whose binding could change it.
    pub terms: Vec<Term>,
    /// The address from which a clause's new variables lie.
    pub top: u32,
}

#[derive(Clone)]
pub struct Resolver {
    pub hypotheses: Hypotheses,
    program: Arc<Program>,
    heap: Heap,
    registers: Registers,
    pub searches: Searches,
    pub found: Found,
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
            found: Found::default(),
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

    /// The rules that are not plainly closed for a goal. It loads the goal, if it has clauses.
    #[inline(always)]
    pub fn rules(&mut self, Call { term, callee }: Call) -> Rules {
        let Callee::Defined(pred) = callee else {
            return Rules::Ways(0..Rule::ways_of(callee).len() as u8);
        };
        let predicate = self.program.predicate(pred);
        self.registers.load(&self.heap, term);
        let args = self.registers.args(predicate.functor.arity());
        Rules::Clauses(
            pred,
            match self.has_opaque_terms(term) {
                true => Candidates::from_position(predicate, 0),
                false => self.program.candidates(predicate, &self.heap, args),
            },
        )
    }

    pub fn all_rules(&mut self, call: Call) -> SmallVec<[Rule; 4]> {
        let mut rules = self.rules(call);
        std::iter::from_fn(|| rules.next(&self.program)).collect()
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
            Outcome::Ask(question) => searches.ask(heap, question, asking).unwrap_or_else(|| {
                match examine(builtin, heap, goal, program.flags) {
                    Outcome::Ask(question) => question.answered(heap, Reply::Unsettled),
                    outcome => outcome,
                }
            }),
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
    /// If it matches, its body is built. See [`Found`].
    #[inline]
    pub fn fit(&mut self, call: Call, rule: Rule, asking: Asking) -> Phase {
        let Rule::Clause(id) = rule else { return self.fit_in_general(call, rule, asking) };
        self.registers.load(&self.heap, call.term);
        self.fit_loaded(call, id, asking)
    }

    /// The same for a clause of the goal that is loaded. Only building a body unloads a goal.
    pub fn fit_loaded(&mut self, call: Call, id: ClauseId, asking: Asking) -> Phase {
        let Self { program, heap, registers, .. } = self;
        let (start, refusals) = (heap.mark(), heap.refusals());
        if let Some(unifier) = &unify_loaded_goal(program, heap, registers, id, Occurs::Check) {
            return self.go_on_from(unifier, start, Phase::Open);
        }
        heap.undo(start);
        if heap.refusals() == refusals && !self.hypotheses.may_be_opaque() {
            return Phase::Closed;
        }
        let phase = self.fit_after_a_clash(call, Rule::Clause(id), asking, refusals);
        // That may have tried the goal with its opaque terms blurred.
        if phase != Phase::Clause {
            self.registers.load(&self.heap, call.term);
        }
        phase
    }

    /// Rewrites by a matcher. Any other unifier is undone, and has the phase given.
    #[inline(always)]
    fn go_on_from(&mut self, unifier: &Unifier, start: Mark, phase: Phase) -> Phase {
        let Self { program, heap, registers, found, .. } = self;
        if unifier.is_matcher(heap) {
            heap.keep(start);
            found.terms.clear();
            found.top = start.top();
            build_body(program, heap, registers, unifier, |goal| found.terms.push(goal));
            return Phase::Clause;
        }
        unifier.involved_variables(heap, &mut found.terms);
        heap.undo(start);
        while found.terms.pop_if(|&mut youngest| !start.covers(youngest)).is_some() {}
        phase
    }

    fn fit_in_general(&mut self, call: Call, rule: Rule, asking: Asking) -> Phase {
        let refusals = self.heap.refusals();
        match &self.unify(call, rule, Occurs::Check, asking) {
            Ok(Some(Pending { unifier, start })) => self.go_on_from(unifier, *start, Phase::Open),
            Ok(None) => self.fit_after_a_clash(call, rule, asking, refusals),
            Err(stall) => {
                let Self { heap, found, .. } = self;
                found.terms.clear();
                if let Stall::Variables(vars) = stall {
                    let older = vars.iter().filter(|var| var.address() < heap.top());
                    older.for_each(|&var| found.terms.push(var));
                }
                Phase::Waiting
            }
        }
    }

    /// `refusals` is how often the occurs check had refused a binding before.
    fn fit_after_a_clash(
        &mut self,
        call: Call,
        rule: Rule,
        asking: Asking,
        refusals: u64,
    ) -> Phase {
        if self.may_apply_after_all(call, rule, asking) {
            self.found.terms = self.heap.variables(call.term).to_vec();
            return Phase::Open;
        }
        // A head that clashed before the occurs check had a say would clash without it too.
        if matches!(rule, Rule::Clause(_))
            && self.heap.refusals() > refusals
            && let Ok(Some(Pending { unifier, start })) =
                self.unify(call, rule, Occurs::Allow, asking)
        {
            return self.go_on_from(&unifier, start, Phase::Blocked);
        }
        Phase::Closed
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

    /// Like [`Resolver::fit`], but leaves no trace on the heap, and finds no goals.
    pub fn classify(&mut self, call: Call, rule: Rule, asking: Asking) -> Phase {
        let mark = self.heap.mark();
        let phase = self.fit(call, rule, asking);
        self.heap.undo(mark);
        if phase.is_final() {
            self.found.terms.clear();
        }
        phase
    }

    pub fn bound_by(&self, pending: &Pending) -> impl Iterator<Item = Term> {
        pending.unifier.bound_variables(&self.heap)
    }

    /// Stamps a unifier's bindings with the time in view, and builds its body.
    #[inline]
    pub fn transition(&mut self, Pending { unifier, start }: &Pending) {
        let Self { program, heap, registers, found, .. } = self;
        found.terms.clear();
        found.top = start.top();
        transition(program, heap, registers, unifier, |goal| found.terms.push(goal));
        heap.keep(*start);
    }
}
