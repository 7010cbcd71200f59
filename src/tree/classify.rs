//! Working out the phase of an or-node from the bindings in view.

use super::{GoalId, OrId, Phase, Tree};
use crate::engine::search::{self, Limits};
use crate::evidence::Rule;
use crate::logic::builtin::{Fault, Outcome, examine};
use crate::program::{Callee, ClauseId};
use crate::term::{Mark, Occurs, Term};

/// Steps for a negation or a condition that the tree comes upon by itself.
const CASUAL_STEPS: u64 = 50_000;

/// How hard to try to settle a negation or a condition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Zeal {
    Casual,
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

/// The goals that an or-node brings, once its head is unified.
pub(super) enum Body {
    /// To be built from the registers.
    Clause(ClauseId),
    Goals(Vec<Term>),
}

pub(super) enum Attempt {
    /// The bindings are in the heap. `mark` is the state before them.
    Unified {
        body: Body,
        mark: Mark,
    },
    Failed,
    Stalled(Stall),
}

impl Tree {
    /// Unifies a goal with the head of one of its rules. The caller undoes or commits.
    pub(super) fn attempt(
        &mut self,
        goal: Term,
        rule: Rule,
        occurs: Occurs,
        zeal: Zeal,
    ) -> Attempt {
        let (unified, body, mark);
        match rule {
            Rule::Clause(id) => {
                mark = self.heap.mark();
                self.registers.load(&self.heap, goal);
                unified =
                    self.program.clause(id).unify_head(&mut self.heap, &mut self.registers, occurs);
                body = Body::Clause(id);
            }
            Rule::Builtin(way) => {
                let branch = match self.outcome(goal, zeal) {
                    Ok(Outcome::Ways(first, second)) => {
                        [Some(first), second].into_iter().flatten().find(|branch| branch.way == way)
                    }
                    Ok(_) => None,
                    Err(stall) => return Attempt::Stalled(stall),
                };
                let Some(branch) = branch else { return Attempt::Failed };
                mark = self.heap.mark();
                unified = branch
                    .equation
                    .is_none_or(|(left, right)| self.heap.unify(left, right, Occurs::Note));
                body = Body::Goals(branch.body);
            }
        }
        if unified { Attempt::Unified { body, mark } } else { Attempt::Failed }
    }

    /// `Fail` or `Ways`, if a built-in goal is settled.
    fn outcome(&mut self, goal: Term, zeal: Zeal) -> Result<Outcome, Stall> {
        let Some(Callee::Builtin(builtin)) = self.program.callee(&self.heap, goal) else {
            return Err(Stall::Fault(Fault::Unsupported));
        };
        let mut outcome = examine(builtin, &mut self.heap, goal, self.program.flags);
        if let Outcome::Ask(question) = outcome {
            self.growth.has_questions = true;
            let limits = match zeal {
                Zeal::Casual => Limits::steps(CASUAL_STEPS),
                Zeal::Full => Limits::default(),
            };
            let (setup, work) = (&self.epochs[self.epochs.len() - 1].setup, self.heap.work());
            let reply = search::ask(setup, &mut self.heap, question.clone(), limits, &self.control);
            self.growth.charge((self.heap.work() - work) / 16);
            self.growth.lazy |= reply.is_none();
            outcome = reply.unwrap_or_else(|| Outcome::Wait(question.unknowns(&mut self.heap)));
        }
        match outcome {
            Outcome::Wait(vars) if vars.is_empty() => Err(Stall::Undecided),
            Outcome::Wait(vars) => Err(Stall::Variables(vars)),
            Outcome::Fault(fault) => Err(Stall::Fault(fault)),
            settled => Ok(settled),
        }
    }

    /// Why a waiting goal waits.
    pub fn stall(&mut self, goal: GoalId) -> Stall {
        let mark = self.heap.mark();
        let stall = self.outcome(self.term(goal), Zeal::Casual).err();
        self.heap.undo(mark);
        stall.unwrap_or(Stall::Undecided)
    }

    /// The phase of an or-node, and the variables whose binding could change it.
    pub(super) fn classify(&mut self, goal: Term, rule: Rule, zeal: Zeal) -> (Phase, Vec<Term>) {
        let start = self.heap.mark();
        let refusals = self.heap.refusals();
        let mut attempt = self.attempt(goal, rule, Occurs::Check, zeal);
        // A head that clashed before the occurs check had a say would clash without it too.
        let blocked = matches!((&attempt, rule), (Attempt::Failed, Rule::Clause(_)))
            && self.heap.refusals() > refusals;
        if blocked {
            self.heap.undo(start);
            attempt = self.attempt(goal, rule, Occurs::Allow, zeal);
        }
        let (phase, mut vars) = match attempt {
            Attempt::Failed => (Phase::Closed, Vec::new()),
            Attempt::Stalled(Stall::Variables(vars)) => (Phase::Waiting, vars),
            Attempt::Stalled(_) => (Phase::Waiting, Vec::new()),
            Attempt::Unified { mark, .. } => match self.involved(mark) {
                vars if vars.is_empty() => (Phase::Clause, vars),
                vars => (if blocked { Phase::Blocked } else { Phase::Open }, vars),
            },
        };
        self.heap.undo(start);
        vars.retain(|&var| start.covers(var));
        (phase, vars)
    }

    /// The variables bound since a mark, and those in their values.
    pub(super) fn involved(&mut self, mark: Mark) -> Vec<Term> {
        let mut vars: Vec<_> = self.heap.bound_since(mark).collect();
        for at in 0..vars.len() {
            let inside = self.heap.variables(vars[at]);
            vars.extend(inside.iter().filter(|&&var| mark.covers(var)));
        }
        vars.sort_unstable_by_key(|var| var.address());
        vars.dedup();
        vars
    }

    pub(super) fn classify_or(&mut self, or: OrId, zeal: Zeal) -> (Phase, Vec<Term>) {
        self.classify(self.term(self.goal_of(or)), self.rule(or), zeal)
    }

    /// Builds the goals of a body whose head was just unified.
    pub(super) fn build(&mut self, body: Body) -> Vec<Term> {
        match body {
            Body::Goals(goals) => goals,
            Body::Clause(id) => {
                let goals = self.program.body(self.program.clause(id)).iter();
                goals.map(|goal| goal.build(&mut self.heap, &mut self.registers)).collect()
            }
        }
    }

    /// The rules that are not plainly closed for a goal.
    pub(super) fn rules(&mut self, goal: Term) -> Vec<Rule> {
        match self.program.callee(&self.heap, goal).unwrap_or(Callee::Undefined) {
            Callee::Defined(pred) => self
                .program
                .clauses_for(pred, &self.heap, goal, &mut self.registers)
                .map(Rule::Clause)
                .collect(),
            other => Rule::ways_of(other).collect(),
        }
    }
}
