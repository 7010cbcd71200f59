//! No verdict may skip an ordered goal.
//!
//! Before Prolog comes to a proof, it tries every earlier or-node of each goal, and after each
//! solution of one it tries the goals that are still pending. If any of that could reach a cut of
//! its own, a throw or a change of the database, a search must show that it does not. So the proof
//! is walked in Prolog's order, with each goal rebuilt as it would be called.

use super::flaw::{Flaw, require};
use super::given::Given;
use super::layout::Layout;
use super::replay::{Defect, Finding};
use super::searches::Searches;
use crate::evidence::{NodeId, Obligation, Rule, Step, Way};
use crate::logic::builtin::{Outcome, Question, Reply, decide, examine};
use crate::logic::loops;
use crate::logic::order::{Disruption, Ordered, calls_a_variable};
use crate::program::{Builtin, Callee, ClauseId, Edition, Registers};
use crate::term::{Heap, Occurs, Symbol, Term};

#[derive(Clone, Copy)]
struct Pending {
    node: NodeId,
    goal: Term,
    /// The nearest of the program's own clauses above it.
    site: Option<ClauseId>,
    /// The last hazard among it and the goals after it, with that goal's place on the stack.
    hazard: Option<(usize, Ordered)>,
}

struct Walk<'a, 'b> {
    given: Given<'a>,
    layout: &'a Layout<'a>,
    searches: &'a mut Searches<'b>,
    registers: Registers,
    /// The next goal is on top.
    pending: Vec<Pending>,
    /// Each goal that has been called, for loops to close on.
    called: Vec<Option<Term>>,
    /// Built-in goals that could not be worked out when they were called.
    waiting: Vec<(Builtin, Term)>,
}

pub(super) fn check_proof(
    given: Given,
    heap: &mut Heap,
    layout: &Layout,
    searches: &mut Searches,
) -> Result<(), Flaw> {
    let Some(worst) = given.reach().of_query().filter(|_| given.reach().is_disruptive()) else {
        return Ok(());
    };
    let (registers, called) = (Registers::new(given.program), vec![None; layout.len()]);
    let mut walk = Walk {
        given,
        layout,
        searches,
        registers,
        pending: Vec::new(),
        called,
        waiting: Vec::new(),
    };
    let query = given.statement.fresh(heap);
    walk.push(heap, 0, &query, None);
    while let Some(next) = walk.pending.pop() {
        require(!given.control.is_stopped(), Flaw::Stopped)?;
        // If Prolog's way parts from the proof's, nothing is known of where it leads.
        require(walk.call(heap, next)?, Flaw::Ordered(worst))?;
    }
    Ok(())
}

pub(super) fn check_failure(
    given: Given,
    heap: &mut Heap,
    goals: &[Term],
    searches: &mut Searches,
) -> Result<(), Flaw> {
    // A cut only takes solutions away, which cannot undo a failure. But the first edition settles
    // negations without regard to cuts.
    let least = match given.program.edition {
        Edition::First => Disruption::Cut,
        Edition::Current => Disruption::Effect,
    };
    let last = goals.iter().enumerate().rev().find_map(|(at, &goal)| {
        let ordered = given.reach().of_goal(given.program, heap, goal, None)?;
        (ordered.disruption >= least).then_some((at, ordered))
    });
    let Some((at, ordered)) = last else { return Ok(()) };
    avoids(heap, searches, Obligation::Failure, goals[..=at].to_vec(), ordered)
}

/// Confirms that going through all solutions of some goals meets no ordered goal.
fn avoids(
    heap: &mut Heap,
    searches: &mut Searches,
    obligation: Obligation,
    mut goals: Vec<Term>,
    hazard: Ordered,
) -> Result<(), Flaw> {
    goals.push(Term::atom(Symbol::new("fail")));
    let question = Question::any_solution(heap, goals);
    match searches.settle(heap, obligation, &question) {
        Ok(Finding::Refuted(_)) => Ok(()),
        Err(Defect::Stopped) => Err(Flaw::Stopped),
        _ => Err(Flaw::Ordered(hazard)),
    }
}

impl Walk<'_, '_> {
    fn hazard(&self, heap: &Heap, goal: Term, site: Option<ClauseId>) -> Option<Ordered> {
        self.given.reach().hazard(self.given.program, heap, goal, site)
    }

    fn pending_hazard(&self) -> Option<(usize, Ordered)> {
        self.pending.last()?.hazard
    }

    fn push(&mut self, heap: &Heap, first: usize, goals: &[Term], site: Option<ClauseId>) {
        for (offset, &goal) in goals.iter().enumerate().rev() {
            let own = || Some((self.pending.len(), self.hazard(heap, goal, site)?));
            let (node, hazard) =
                (NodeId((first + offset) as u32), self.pending_hazard().or_else(own));
            self.pending.push(Pending { node, goal: heap.deref(goal), site, hazard });
        }
    }

    /// Takes the proof's step at a goal, after ruling out the earlier ones. False if it does not apply.
    fn call(&mut self, heap: &mut Heap, next: Pending) -> Result<bool, Flaw> {
        let Pending { node, goal, site, .. } = next;
        let program = self.given.program;
        self.called[node.index()] = Some(goal);
        if let Some(functor) =
            heap.functor(goal).filter(|&functor| self.given.reach().is_changed(program, functor))
        {
            return Err(Flaw::Ordered(Ordered {
                functor,
                clause: site,
                disruption: Disruption::Effect,
            }));
        }
        let (body, site) = match (self.layout.step(node), self.given.callee(heap, goal)) {
            (Step::Apply(Rule::Clause(own)), Callee::Defined(pred)) => {
                let site_of =
                    |id| if program.predicate(pred).from_library { site } else { Some(id) };
                let candidates = program.clauses_for(pred, heap, goal, &mut self.registers);
                for id in candidates.take_while(|&id| id != own) {
                    let enter = |walk: &mut Self, heap: &mut Heap| walk.enter(heap, goal, id);
                    self.rule_out(
                        heap,
                        Obligation::Earlier(node, Rule::Clause(id)),
                        site_of(id),
                        enter,
                    )?;
                }
                (self.enter(heap, goal, own), site_of(own))
            }
            (Step::Apply(Rule::Builtin(way)), Callee::Builtin(builtin)) => {
                let Some(outcome) = self.settle(heap, next, builtin, way)? else { return Ok(true) };
                if let (Outcome::Ways(first, Some(_)), Way::Second) = (&outcome, way) {
                    let enter = |_: &mut Self, heap: &mut Heap| {
                        first.enter(heap).then(|| first.body.to_vec())
                    };
                    self.rule_out(
                        heap,
                        Obligation::Earlier(node, Rule::Builtin(Way::First)),
                        site,
                        enter,
                    )?;
                }
                (
                    outcome
                        .branch(way)
                        .filter(|branch| branch.enter(heap))
                        .map(|branch| branch.body.into_vec()),
                    site,
                )
            }
            (Step::Refer(target), _) if self.layout.is_above(target, node) => {
                return Ok(self.called[target.index()]
                    .is_some_and(|above| loops::close(heap, goal, above)));
            }
            (Step::Refer(_), _) => return self.skip(heap, next).map(|()| true),
            _ => return Ok(true),
        };
        let children = self.layout.children(node);
        let body = body.filter(|body| body.len() == children.len());
        Ok(body.map(|body| self.push(heap, children.start, &body, site)).is_some())
    }

    /// Unifies a goal with a clause's head as Prolog does, and builds the body.
    fn enter(&mut self, heap: &mut Heap, goal: Term, id: ClauseId) -> Option<Vec<Term>> {
        let (program, registers) = (self.given.program, &mut self.registers);
        registers.load(heap, goal);
        program.clause(id).unify_head(heap, registers, Occurs::Note).then_some(())?;
        Some(
            program
                .body(program.clause(id))
                .iter()
                .map(|goal| goal.build(heap, registers))
                .collect(),
        )
    }

    /// Confirms that an earlier or-node leads to no hazard, in its body or in the pending goals.
    fn rule_out(
        &mut self,
        heap: &mut Heap,
        obligation: Obligation,
        site: Option<ClauseId>,
        enter: impl FnOnce(&mut Self, &mut Heap) -> Option<Vec<Term>>,
    ) -> Result<(), Flaw> {
        self.catch_up(heap);
        heap.trial(|heap| {
            let Some(mut goals) = enter(self, heap) else { return Ok(()) };
            let hazard = |(at, &goal)| Some((at, self.hazard(heap, goal, site)?));
            let hazard =
                match (goals.iter().enumerate().rev().find_map(hazard), self.pending_hazard()) {
                    (own, Some((last, later))) => {
                        goals.extend(self.pending[last..].iter().rev().map(|pending| pending.goal));
                        own.map_or(later, |(_, own)| own)
                    }
                    (Some((last, own)), None) => {
                        goals.truncate(last + 1);
                        own
                    }
                    (None, None) => return Ok(()),
                };
            avoids(heap, self.searches, obligation, goals, hazard)
        })
    }

    /// What a built-in goal comes to as it is called, or `None` if it waits and may be skipped.
    fn settle(
        &mut self,
        heap: &mut Heap,
        next: Pending,
        builtin: Builtin,
        way: Way,
    ) -> Result<Option<Outcome>, Flaw> {
        if builtin.is_control() || matches!(builtin, Builtin::Not | Builtin::Between) {
            self.catch_up(heap);
        }
        let settle = if way == Way::First { decide } else { examine };
        match settle(builtin, heap, next.goal, self.given.program.flags) {
            Outcome::Ask(question) => {
                match self.searches.settle(heap, Obligation::TestAsCalled(next.node), &question) {
                    Ok(Finding::Solved(_)) => {
                        return Ok(Some(question.answered(heap, Reply::Yes(None))));
                    }
                    Ok(Finding::Refuted(_)) => return Ok(Some(question.answered(heap, Reply::No))),
                    Err(Defect::Stopped) => return Err(Flaw::Stopped),
                    Ok(Finding::Open) | Err(_) => self.skip(heap, next)?,
                }
            }
            Outcome::Wait(_) if calls_a_variable(self.given.program, heap, next.goal) => {}
            Outcome::Wait(_)
                if builtin.is_control() || matches!(builtin, Builtin::Not | Builtin::Between) =>
            {
                self.skip(heap, next)?;
            }
            Outcome::Wait(_) => self.waiting.push((builtin, next.goal)),
            outcome => return Ok(Some(outcome)),
        }
        Ok(None)
    }

    /// Confirms that what lies under a goal cannot matter, since the walk cannot follow it there.
    fn skip(&self, heap: &Heap, next: Pending) -> Result<(), Flaw> {
        let inside = self.given.reach().of_goal(self.given.program, heap, next.goal, next.site);
        let has_choices = self.given.callee(heap, next.goal) != Callee::Builtin(Builtin::Not);
        let after = self.pending_hazard().filter(|_| has_choices).map(|(_, ordered)| ordered);
        let hazard = inside.filter(|ordered| ordered.disruption > Disruption::None).or(after);
        hazard.map_or(Ok(()), |ordered| Err(Flaw::Ordered(ordered)))
    }

    /// Works out the waiting goals that have become ready, as `length/2` needs for its result.
    fn catch_up(&mut self, heap: &mut Heap) {
        let flags = self.given.program.flags;
        let mut before = usize::MAX;
        while self.waiting.len() < std::mem::replace(&mut before, self.waiting.len()) {
            // A chain of them may be ready from either end.
            self.waiting.reverse();
            self.waiting.retain(|&(builtin, goal)| {
                let branch = examine(builtin, heap, goal, flags).branch(Way::First);
                !branch.is_some_and(|branch| branch.enter(heap))
            });
        }
    }
}
