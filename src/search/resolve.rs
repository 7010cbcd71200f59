//! Resolving a goal with its clauses: the inner loop of every search.

use std::ops::Range;

use super::machine::{Alternative, Context, Goal, Machine};
use super::setup::{Plan, SeedGoal, SeedId, Setup};
use crate::program::{Callee, Candidates, ClauseId, PredId, Predicate};
use crate::proof::{NodeId, Rule};
use crate::term::{Heap, Occurs};

impl Machine {
    /// Resolves the goal in the registers. `context` is the one that its children inherit.
    #[inline]
    pub fn call(&mut self, setup: &Setup, heap: &mut Heap, pred: PredId, context: Context) {
        self.resolve(setup, heap, pred, context, None);
    }

    /// Goes on down each body's first goal, which is never built, for as long as it can.
    /// `retry` holds the clauses left when the goal has been resolved before.
    pub fn resolve(
        &mut self,
        setup: &Setup,
        heap: &mut Heap,
        mut pred: PredId,
        mut context: Context,
        mut retry: Option<Candidates>,
    ) {
        let program = &*setup.program;
        loop {
            self.ticks += 1;
            let predicate = program.predicate(pred);
            let args = self.registers.args(predicate.functor.arity());
            let candidates = retry.unwrap_or_else(|| program.candidates(predicate, heap, args));
            let Some(id) = self.choose(setup, heap, predicate, candidates, context) else {
                return if retry.is_some() { self.failed = true } else { self.fail_step() };
            };
            retry = None;

            let body = program.body(program.clause(id));
            let parent = context.node;
            context.node = self.record(parent, Rule::Clause(id), body.len());
            context.site = Some(id);
            let Some((first, rest)) = body.split_first() else { return };
            let direct = match first.callee {
                Callee::Defined(next) if self.may_run_on(heap) && !setup.is_watched(next, heap) => {
                    Some(next)
                }
                _ if self.follow_seed(parent, Rule::Clause(id), context) => return,
                _ => None,
            };
            let start = self.arena.len();
            match direct {
                Some(_) => program.stage_goal(first, heap, &mut self.registers),
                None => {
                    let term = program.build_goal(first, heap, &mut self.registers);
                    self.append(Goal { term, callee: first.callee, context });
                }
            }
            for (offset, goal) in (1..).zip(rest) {
                let term = program.build_goal(goal, heap, &mut self.registers);
                let node = NodeId(context.node.0.wrapping_add(offset));
                self.append(Goal {
                    term,
                    callee: goal.callee,
                    context: Context { node, ..context },
                });
            }
            if self.arena.len() > start {
                self.link_from(start);
            }
            let Some(next) = direct else { return };
            self.registers.enter();
            (pred, context.connected) = (next, false);
        }
    }

    #[inline]
    fn may_run_on(&self, heap: &Heap) -> bool {
        self.ticks < self.horizon
            && self.progress.nodes <= self.deepening.ceiling
            && heap.work() < self.work_horizon
    }

    /// Unifies the goal with the first clause that fits, leaving a choice point if more might.
    #[inline(always)]
    fn choose(
        &mut self,
        setup: &Setup,
        heap: &mut Heap,
        predicate: &Predicate,
        mut rest: Candidates,
        context: Context,
    ) -> Option<ClauseId> {
        let program = &*setup.program;
        if self.horizon == 0
            && let Some(Plan::Through(Rule::Clause(id))) = self.plan(context.node)
        {
            return program
                .unify_head(program.clause(id), heap, &mut self.registers, Occurs::Check)
                .then_some(id);
        }
        loop {
            let id = rest.next(predicate)?;
            let clause = program.clause(id);
            let mark = (!rest.is_empty()).then(|| heap.mark());
            if mark.is_some() {
                heap.trail_up_to(mark);
            }
            let fits = program.unify_head(clause, heap, &mut self.registers, Occurs::Check);
            let Some(mark) = mark else { return fits.then_some(id) };
            if fits {
                self.push_choice(
                    heap,
                    mark,
                    Alternative::Clauses { pred: clause.pred, context, rest },
                );
                self.saved.extend_from_slice(self.registers.args(predicate.functor.arity()));
                return Some(id);
            }
            heap.undo(mark);
            self.set_trail(heap);
        }
    }

    pub fn seed_goal(&self, node: NodeId) -> Option<&SeedGoal> {
        self.seed_of.get(node.index()).copied().flatten().map(|id| self.seed.goal(id))
    }

    pub fn plan(&self, node: NodeId) -> Option<Plan> {
        self.seed_goal(node).map(|goal| goal.plan)
    }

    /// Takes a rule's goals from the seed, if it has them. `context` is the first one's.
    #[inline]
    pub fn follow_seed(&mut self, parent: NodeId, rule: Rule, context: Context) -> bool {
        let body =
            self.seed_goal(parent).and_then(|goal| goal.bodies.iter().find(|body| body.0 == rule));
        let Some((_, goals)) = body else { return false };
        self.push_seeded(goals.clone(), context);
        true
    }

    pub fn push_seeded(&mut self, goals: Range<u32>, context: Context) {
        let start = self.arena.len();
        self.seed_of.resize(context.node.index(), None);
        for (id, node) in goals.map(SeedId).zip((context.node.0..).map(NodeId)) {
            self.seed_of.push(Some(id));
            self.node_of[id.0 as usize] = node;
            let SeedGoal { term, callee, plan, .. } = *self.seed.goal(id);
            if plan != Plan::Skip {
                self.append(Goal { term, callee, context: Context { node, ..context } });
            }
        }
        self.link_from(start);
    }
}
