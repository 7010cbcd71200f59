//! Resolving a goal with its clauses: the inner loop of every search.

use std::ops::Range;

use super::choice::Alternative;
use super::goal::{Context, Goal};
use super::machine::Machine;
use super::setup::{Plan, SeedGoal, SeedId, Setup};
use crate::evidence::{NodeId, Rule, Step, Way};
use crate::program::{BodyGoal, Callee, Candidates, Chosen, ClauseId, PredId, Predicate, Quick};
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
        pred: PredId,
        mut context: Context,
        retry: Option<Candidates>,
    ) {
        let program = &*setup.program;
        let mut predicate = program.predicate(pred);
        let mut candidates = match (retry, self.plan(context.node)) {
            (Some(rest), _) => rest,
            (_, Some(Plan::Through(Rule::Clause(id)))) => Candidates::just(predicate, id),
            _ => {
                program.candidates(predicate, heap, self.registers.args(predicate.functor.arity()))
            }
        };
        let mut fresh = retry.is_none();
        loop {
            self.ticks += 1;
            let chosen = match candidates.only(predicate) {
                Some(id) => program
                    .clause(id)
                    .unify_head(heap, &mut self.registers, Occurs::Check)
                    .then_some(id),
                None => self.choose(setup, heap, predicate, candidates, context),
            };
            let Some(id) = chosen else {
                return if fresh { self.fail_step() } else { self.failed = true };
            };
            let (mut body, parent) = (program.body(program.clause(id)), context.node);
            context.node = self.record(parent, Step::Apply(Rule::Clause(id)), body.len());
            if !predicate.from_library {
                context.site = Some(id);
            }
            let next = loop {
                let Some((first, rest)) = body.split_first() else { return };
                match first.callee {
                    _ if !self.may_run_on(heap) => {}
                    Callee::Defined(next) if !setup.is_watched(next, heap) => {
                        first.stage(heap, &mut self.registers);
                        body = rest;
                        break next;
                    }
                    // The goals that follow it get new numbers, which would not do in a skeleton.
                    _ if !self.mode.record
                        && let Some(Chosen { is_then, goals, own }) =
                            first.choose_side(heap, &self.registers) =>
                    {
                        self.ticks += 1;
                        let way = if is_then { Way::First } else { Way::Second };
                        (body, context.node) = (
                            goals,
                            self.record(context.node, Step::Apply(Rule::Builtin(way)), own),
                        );
                        continue;
                    }
                    _ => match first.try_quickly(heap, &mut self.registers, Occurs::Note) {
                        Quick::Unable => {}
                        outcome => {
                            self.ticks += 1;
                            if matches!(outcome, Quick::Fails) {
                                return self.fail_step();
                            }
                            self.record(context.node, Step::Apply(Rule::Builtin(Way::First)), 0);
                            (body, context.node.0) = (rest, context.node.0.wrapping_add(1));
                            continue;
                        }
                    },
                }
                if !self.follow_seed(parent, Rule::Clause(id), context) {
                    self.push_body(heap, body, context);
                }
                return;
            };
            if !body.is_empty() {
                self.push_body(
                    heap,
                    body,
                    Context { node: NodeId(context.node.0.wrapping_add(1)), ..context },
                );
            }
            self.registers.enter();
            predicate = program.predicate(next);
            candidates =
                program.candidates(predicate, heap, self.registers.args(predicate.functor.arity()));
            (fresh, context.connected) = (true, false);
        }
    }

    /// Builds goals and puts them first among those to do. `context` is the first one's.
    fn push_body(&mut self, heap: &mut Heap, goals: &[BodyGoal], mut context: Context) {
        let start = self.arena.len();
        for goal in goals {
            let term = goal.build(heap, &mut self.registers);
            self.append(Goal { term, callee: goal.callee, context });
            context.node.0 = context.node.0.wrapping_add(1);
        }
        self.link_from(start);
    }

    #[inline]
    fn may_run_on(&self, heap: &Heap) -> bool {
        self.ticks < self.horizon
            && self.progress.nodes <= self.deepening.ceiling
            && heap.work() < self.work_horizon
    }

    /// Unifies the goal with the first clause that fits, leaving a choice point if more might.
    #[inline(never)]
    fn choose(
        &mut self,
        setup: &Setup,
        heap: &mut Heap,
        predicate: &Predicate,
        mut rest: Candidates,
        context: Context,
    ) -> Option<ClauseId> {
        let mark = heap.mark();
        heap.trail_up_to(Some(mark));
        loop {
            let id = rest.next(predicate);
            if rest.is_empty() {
                self.set_trail(heap);
            }
            let clause = setup.program.clause(id?);
            let fits = clause.unify_head(heap, &mut self.registers, Occurs::Check);
            if rest.is_empty() {
                return id.filter(|_| fits);
            } else if fits {
                self.push_choice(
                    heap,
                    mark,
                    Alternative::Clauses { pred: clause.pred, context, rest },
                );
                self.saved.extend_from_slice(self.registers.args(predicate.functor.arity()));
                return id;
            }
            heap.undo(mark);
        }
    }

    pub fn seed_goal(&self, node: NodeId) -> Option<&SeedGoal> {
        self.seed_of.get(node.index()).copied().flatten().map(|id| self.seed.goal(id))
    }

    pub fn plan(&self, node: NodeId) -> Option<Plan> {
        let postponed = if self.postponing { self.waiting.postponed_clause(node) } else { None };
        postponed
            .map(|clause| Plan::Through(Rule::Clause(clause)))
            .or(self.seed_goal(node).map(|goal| goal.plan))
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
