//! Resolving a goal with its clauses: the inner loop of every search.

use super::goal::{Alternative, Context, Goal};
use super::machine::Machine;
use super::prefix::Plan;
use super::setup::Setup;
use crate::evidence::{NodeId, Rule, Step, Way};
use crate::program::{BodyGoal, Callee, Candidates, Chosen, ClauseId, PredId, Quick};
use crate::term::{Heap, Occurs};

impl Machine {
    /// Resolves the goal in the registers. `context` is the one that its children inherit, and
    /// `retry` holds the clauses left when the goal has been resolved before.
    ///
    /// It goes on down each body's first goal, which is never built, for as long as it can.
    pub fn resolve(
        &mut self,
        setup: &Setup,
        heap: &mut Heap,
        mut pred: PredId,
        mut context: Context,
        retry: Option<Candidates>,
    ) {
        let program = &*setup.program;
        let mut predicate = program.predicate(pred);
        let mut candidates = match retry {
            Some(rest) => rest,
            None if let Some(Plan::Through(Rule::Clause(id))) = self.plan(context.node) => {
                Candidates::just(predicate, id)
            }
            None => program.candidates(
                predicate,
                heap,
                self.core.registers.args(predicate.functor.arity()),
            ),
        };
        let mut fresh = retry.is_none();
        loop {
            self.clock.ticks += 1;
            let chosen = match candidates.only(predicate) {
                Some(id) => program
                    .clause(id)
                    .unify_head(heap, &mut self.core.registers, Occurs::Check)
                    .then_some(id),
                None => self.choose(setup, heap, pred, candidates, context),
            };
            let Some(id) = chosen else {
                return if fresh { self.fail_step() } else { self.failed = true };
            };
            let (mut body, parent) = (program.body(program.clause(id)), context.node);
            context.node = self.branch.record(parent, Step::Apply(Rule::Clause(id)), body.len());
            if !predicate.from_library {
                context.site = Some(id);
            }
            pred = loop {
                let Some((first, rest)) = body.split_first() else { return };
                match first.callee {
                    _ if !self.may_run_on(heap) => {}
                    Callee::Defined(next) if !setup.is_watched(next, heap) => {
                        first.stage(heap, &mut self.core.registers);
                        body = rest;
                        break next;
                    }
                    // Inline built-in goals know nothing of this flag.
                    _ if program.flags.occurs_check => {}
                    // The goals that follow it get new numbers, which would not do in a skeleton.
                    _ if !self.branch.keeps_moves()
                        && let Some(Chosen { is_then, goals, own }) =
                            first.choose_side(heap, &self.core.registers) =>
                    {
                        self.clock.ticks += 1;
                        let rule = Rule::Builtin(if is_then { Way::First } else { Way::Second });
                        (body, context.node) =
                            (goals, self.branch.record(context.node, Step::Apply(rule), own));
                        continue;
                    }
                    _ => match first.try_quickly(heap, &mut self.core.registers, Occurs::Note) {
                        Quick::Unable => {}
                        outcome => {
                            self.clock.ticks += 1;
                            if matches!(outcome, Quick::Fails) {
                                return self.fail_step();
                            }
                            self.branch.record(
                                context.node,
                                Step::Apply(Rule::Builtin(Way::First)),
                                0,
                            );
                            (body, context) = (rest, context.after(1));
                            continue;
                        }
                    },
                }
                if !self.follow_prefix(parent, Rule::Clause(id), context) {
                    self.push_body(heap, body, context);
                }
                return;
            };
            if !body.is_empty() {
                self.push_body(heap, body, context.after(1));
            }
            self.core.registers.enter();
            predicate = program.predicate(pred);
            candidates = program.candidates(
                predicate,
                heap,
                self.core.registers.args(predicate.functor.arity()),
            );
            (fresh, context.lineage.connected) = (true, false);
        }
    }

    /// Builds goals and puts them first among those to do. `context` is the first one's.
    fn push_body(&mut self, heap: &mut Heap, goals: &[BodyGoal], context: Context) {
        let registers = &mut self.core.registers;
        self.core.goals.push_all(goals.iter().enumerate().map(|(at, goal)| {
            Goal::new(goal.build(heap, registers), goal.callee, context.after(at as u32))
        }));
    }

    #[inline]
    fn may_run_on(&self, heap: &Heap) -> bool {
        self.clock.may_run_on(heap) && !self.deepening.is_exceeded_by(self.branch.nodes())
    }

    /// Unifies the goal with the first clause that fits, leaving a choice point if more might.
    #[inline(always)]
    fn choose(
        &mut self,
        setup: &Setup,
        heap: &mut Heap,
        pred: PredId,
        candidates: Candidates,
        context: Context,
    ) -> Option<ClauseId> {
        let (program, is_first) = (&*setup.program, !self.core.has_choices());
        self.core.choose(
            heap,
            (program, program.predicate(pred)),
            candidates,
            Occurs::Check,
            |rest| {
                if is_first {
                    self.deepening.first_choice(self.branch.nodes(), self.clock.ticks);
                }
                (self.branch.save(), Alternative::Clauses { pred, context, rest })
            },
        )
    }

    /// Takes a rule's goals from the fixed prefix, if it has them. `context` is the first one's.
    #[inline]
    pub fn follow_prefix(&mut self, parent: NodeId, rule: Rule, context: Context) -> bool {
        let Some(goals) = self.prefix.body(parent, rule) else { return false };
        self.core.goals.push_all(self.prefix.enter(goals, context));
        true
    }
}
