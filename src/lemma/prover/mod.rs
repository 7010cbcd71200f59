//! A depth-first search for one derivation, with lemmas, premises and rigid variables.
//!
//! It is bounded in depth, growth and steps, and never concludes that there is no proof. So it may
//! simply drop a branch that would bind a rigid variable or look inside an opaque term.

mod branch;
mod findings;
mod problem;
mod ways;

use self::branch::{Aside, Branch, Goal, Saved, Task};
pub use self::findings::{Abduction, Effort, Findings, Obstacle};
pub use self::problem::Problem;
use self::ways::{Way, Ways};
use super::routes::{Offer, Path};
use super::workbench::Workbench;
use crate::engine::search::{Plan, PrefixId};
use crate::evidence::{Hypothesis, NodeId, Proof, Rule, Skeleton, Step};
use crate::logic::hypothesis::unify_with_hypothesis;
use crate::logic::matching::unify_with_clause;
use crate::logic::{loops, transition};
use crate::program::{Callee, Lemmas, PremiseId};
use crate::term::{Occurs, Term};

struct Choice {
    node: NodeId,
    saved: Saved,
    /// The next is last.
    rest: Vec<Way>,
    /// The counts of [`Findings::stuck`] and [`Findings::cut_off`] when the goal was called.
    before: (u64, u64),
    /// Whether any of its ways has applied.
    has_applied: bool,
}

pub struct Prover<'a> {
    pub bench: &'a mut Workbench,
    lemmas: &'a Lemmas,
    offers: &'a [Offer],
    problem: &'a Problem,
    effort: Effort,
    branch: Branch,
    choices: Vec<Choice>,
    start: Saved,
    last_step: u64,
    is_at_a_solution: bool,
    pub findings: Findings,
}

impl<'a> Prover<'a> {
    pub fn new(
        bench: &'a mut Workbench,
        (lemmas, offers): (&'a Lemmas, &'a [Offer]),
        problem: &'a Problem,
        effort: Effort,
    ) -> Self {
        let root = |id| {
            let term = problem.prefix.goals[id as usize].term;
            new_goal(bench, term, (None, Path::default()), Some(PrefixId(id)))
        };
        let branch = Branch::new((0..problem.prefix.roots).map(root).collect());
        Self {
            start: branch.save(&bench.heap),
            last_step: bench.steps().saturating_add(effort.steps),
            bench,
            lemmas,
            offers,
            problem,
            effort,
            branch,
            choices: Vec::new(),
            is_at_a_solution: false,
            findings: Findings::default(),
        }
    }

    /// Goes to the next solution, whose bindings stay in the heap. False if it finds no more.
    pub fn advance(&mut self) -> bool {
        let mut is_alive = !std::mem::take(&mut self.is_at_a_solution);
        loop {
            self.bench.spend(1);
            if self.bench.steps() > self.last_step || self.bench.is_spent() {
                self.findings.run_out();
                return false;
            } else if !is_alive && self.choices.is_empty() {
                return false;
            }
            is_alive = match is_alive.then(|| self.branch.pop()) {
                None => self.retry(),
                Some(Some(Task::Solve(node))) => self.call(node),
                Some(Some(Task::Leave(choice))) => self.leave(choice),
                Some(None) if self.branch.aside(Aside::Waits).is_empty() => break,
                Some(None) => self.resume(),
            };
        }
        self.is_at_a_solution = true;
        true
    }

    /// Keeps later solutions from unfolding a goal that a lemma has closed in this one, which would
    /// only give the same stream again.
    pub fn keep_uses(&mut self) {
        for choice in &mut self.choices {
            if self.branch.step_after(&choice.saved).and_then(Step::lemma).is_some() {
                choice.rest.retain(|way| matches!(way, Way::Hypothesis(_)));
            }
        }
    }

    pub fn skeleton(&self) -> &Skeleton {
        self.branch.skeleton()
    }

    pub fn proof(&self) -> Proof {
        self.branch.proof()
    }

    /// The goals that the solution has passed over.
    pub fn abduced(&self) -> Vec<Term> {
        let nodes = self.branch.aside(Aside::Abduced).into_iter();
        nodes.map(|node| self.branch.goal(node).term).collect()
    }

    /// Undoes all bindings.
    pub fn finish(self) -> Findings {
        self.bench.heap.undo(self.start.mark);
        self.findings
    }

    fn ways(&mut self) -> Ways<'_> {
        let Self { bench, lemmas, offers, problem, effort, branch, findings, .. } = self;
        Ways { bench, lemmas, offers, problem, effort: *effort, branch, findings }
    }

    fn call(&mut self, node: NodeId) -> bool {
        let fixed = self.branch.goal(node).fixed;
        let before = (self.findings.stuck, self.findings.cut_off);
        let mut rest = match fixed.map(|id| self.problem.prefix.goals[id.0 as usize].plan) {
            Some(Plan::Skip) => vec![Way::Skip],
            Some(Plan::Through(rule)) => vec![Way::Fixed(rule)],
            // A goal that cites another is given as a loop on itself, and taken on trust.
            Some(Plan::Looped(target)) => {
                self.branch.node_of(target).map(Way::Loop).into_iter().collect()
            }
            _ => self.ways().of(node),
        };
        rest.reverse();
        let saved = self.branch.save(&self.bench.heap);
        self.choices.push(Choice { node, saved, rest, before, has_applied: false });
        self.retry()
    }

    /// A goal that was solved without binding anything has no better solution.
    fn leave(&mut self, choice: usize) -> bool {
        if self.branch.is_as_general_as(&self.bench.heap, &self.choices[choice].saved) {
            self.choices.truncate(choice);
        }
        true
    }

    /// Takes up the first waiting goal that is ready. If none is, the first is stuck.
    fn resume(&mut self) -> bool {
        let waiting = self.branch.aside(Aside::Waits);
        self.bench.spend(waiting.len() as u64);
        if let Some(&node) = waiting.iter().find(|&&node| !self.ways().waits(node)) {
            self.branch.set_aside(node, Aside::Resumed);
            return self.call(node);
        }
        self.findings.stuck += 1;
        self.ways().note(waiting[0], Obstacle::Stuck);
        self.ways().may_abduce(waiting[0]) && {
            self.branch.set_aside(waiting[0], Aside::Abduced);
            true
        }
    }

    /// Tries the next way of the latest choice point, or drops that.
    fn retry(&mut self) -> bool {
        let position = self.choices.len() - 1;
        let Choice { node, saved, before, has_applied, .. } = self.choices[position];
        self.branch.restore(&mut self.bench.heap, &saved);
        let is_stuck = self.findings.stuck > before.0;
        let Some(way) = self.choices[position].rest.pop() else {
            self.choices.pop();
            if !has_applied {
                self.ways().note(node, if is_stuck { Obstacle::Stuck } else { Obstacle::Fails });
            }
            return false;
        };
        self.branch.push(Task::Leave(position));
        let applies = match way {
            // A goal that runs on for ever needs a lemma, not a premise.
            Way::Abduce if !is_stuck || self.findings.cut_off > before.1 => false,
            way => self.take(node, way),
        };
        self.choices[position].has_applied |= applies;
        applies
    }

    fn take(&mut self, node: NodeId, way: Way) -> bool {
        let (goal, claim) = (*self.branch.goal(node), self.problem.claim.as_ref());
        let fixed = |rule| {
            let bodies = &self.problem.prefix.goals[goal.fixed?.0 as usize].bodies;
            bodies.iter().find(|body| body.0 == rule).map(|body| body.1.clone())
        };
        if let Some(rule) = way.rule()
            && let Some(ids) = fixed(rule)
        {
            let body =
                ids.map(|id| (self.problem.prefix.goals[id as usize].term, Some(PrefixId(id))));
            self.bring(node, Step::Apply(rule), body.collect());
            return true;
        }
        let Workbench { program, heap, registers, .. } = &mut *self.bench;
        let (step, body) = match way {
            Way::Clause(id) => {
                let unifier =
                    unify_with_clause(program, heap, registers, goal.term, id, Occurs::Check);
                let body = unifier.map(|it| transition::resolve(program, heap, registers, it));
                (Step::Apply(Rule::Clause(id)), body.map(Vec::from_iter))
            }
            Way::Hypothesis(hypothesis) => {
                let unifier =
                    unify_with_hypothesis(self.lemmas, claim, heap, goal.term, hypothesis);
                let body = unifier.map(|it| transition::resolve(program, heap, registers, it));
                (Step::Apply(Rule::Hypothesis(hypothesis)), body.map(Vec::from_iter))
            }
            Way::Builtin(branch) => (
                Step::Apply(Rule::Builtin(branch.way)),
                branch.enter(heap).then(|| branch.body.into_vec()),
            ),
            Way::Loop(target) => {
                let closes = loops::close(heap, goal.term, self.branch.goal(target).term);
                (Step::Refer(target), closes.then(Vec::new))
            }
            Way::Skip => (Step::Stop, Some(Vec::new())),
            Way::Fixed(_) => return false,
            Way::Wait | Way::Abduce => {
                let why = if matches!(way, Way::Wait) { Aside::Waits } else { Aside::Abduced };
                self.branch.set_aside(node, why);
                return true;
            }
        };
        let Some(body) = body else { return false };
        if claim.and_then(|claim| claim.bound_rigid(heap)).is_some() {
            let is_own = matches!(step, Step::Apply(Rule::Clause(_) | Rule::Builtin(_)));
            self.findings.stuck += u64::from(is_own);
            return false;
        }
        self.bring(node, step, body.into_iter().map(|term| (term, None)).collect());
        true
    }

    fn bring(&mut self, node: NodeId, step: Step, body: Vec<(Term, Option<PrefixId>)>) {
        let offer = step.lemma().and_then(|id| self.offers.iter().find(|offer| offer.lemma == id));
        let goals = (0..).map(PremiseId).zip(body).map(|(premise, (term, fixed))| {
            let is_hidden = offer.is_some_and(|offer| offer.hides(premise));
            let path = self.branch.goal(node).path.through(step, is_hidden);
            new_goal(self.bench, term, (Some(node), path), fixed)
        });
        self.branch.take(node, step, goals.collect());
    }
}

impl Way {
    fn rule(&self) -> Option<Rule> {
        match *self {
            Self::Fixed(rule) => Some(rule),
            Self::Clause(id) => Some(Rule::Clause(id)),
            Self::Builtin(ref branch) => Some(Rule::Builtin(branch.way)),
            Self::Hypothesis(used @ Hypothesis::Lemma(_)) => Some(Rule::Hypothesis(used)),
            _ => None,
        }
    }
}

fn new_goal(
    bench: &Workbench,
    term: Term,
    (parent, path): (Option<NodeId>, Path),
    fixed: Option<PrefixId>,
) -> Goal {
    let callee = bench.program.callee(&bench.heap, term).unwrap_or(Callee::Undefined);
    let (term, path) = (bench.heap.deref(term), path.at(&bench.marking, callee));
    Goal { term, callee, parent, path, fixed, shape: None, growth: 0 }
}
