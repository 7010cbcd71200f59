//! Resolving goals with their clauses: the inner loop of every search.
//!
//! It runs on through bodies, goals to do and choice points for as long as no policy needs a look.
//! Anything else it leaves on the stacks, for the main loop in `select`.

use std::ops::Range;
use std::slice;

use super::goal::{Alternative, Context, Goal};
use super::machine::Machine;
use super::prefix::Plan;
use super::setup::Setup;
use crate::evidence::{NodeId, Rule, Step, Way};
use crate::program::{BodyGoal, Callee, Candidates, Chosen, ClauseId, PredId, Quick};
use crate::term::{Heap, Occurs};

/// The goal whose arguments are in the registers.
#[derive(Clone, Copy)]
struct Call {
    pred: PredId,
    /// The one that its children inherit.
    context: Context,
    candidates: Candidates,
    /// Whether no clause has fitted it before. Only then is its failure worth reporting.
    is_fresh: bool,
}

/// Goals whose variables are in the registers.
#[derive(Clone, Copy)]
struct Body<'a> {
    goals: &'a [BodyGoal],
    /// The first one's.
    context: Context,
}

enum Work<'a> {
    Call(Call),
    Body(Body<'a>),
}

impl Machine {
    /// Resolves the goal in the registers. `context` is the one that its children inherit.
    #[inline]
    pub fn resolve(&mut self, setup: &Setup, heap: &mut Heap, pred: PredId, context: Context) {
        let mut call = self.call(setup, heap, pred, context);
        if let Some(Plan::Through(Rule::Clause(id))) = self.plan(context.node) {
            call.candidates = Candidates::just(setup.program.predicate(pred), id);
        }
        self.work(setup, heap, Some(&call));
    }

    /// Resolves it again, with the clauses that are left.
    pub fn retry(
        &mut self,
        setup: &Setup,
        heap: &mut Heap,
        pred: PredId,
        context: Context,
        candidates: Candidates,
    ) {
        self.work(setup, heap, Some(&Call { pred, context, candidates, is_fresh: false }));
    }

    /// Takes up the first of the goals to do, if the inner loop can. Says whether it took a step.
    #[inline]
    pub fn run_on(&mut self, setup: &Setup, heap: &mut Heap) -> bool {
        let before = self.clock.ticks;
        self.work(setup, heap, None);
        self.clock.ticks != before
    }

    #[inline(never)]
    fn work(&mut self, setup: &Setup, heap: &mut Heap, first: Option<&Call>) {
        let mut next = first.copied();
        loop {
            while let Some(call) = next {
                let Some(body) = self.apply(setup, heap, call) else { break };
                next = self.run_body(setup, heap, body);
            }
            let work =
                if self.failed { self.next_clauses(heap) } else { self.next_goal(setup, heap) };
            next = match work {
                Some(Work::Call(call)) => Some(call),
                Some(Work::Body(body)) => self.run_body(setup, heap, body),
                None => return,
            };
        }
    }

    #[inline(always)]
    fn call(&self, setup: &Setup, heap: &Heap, pred: PredId, context: Context) -> Call {
        let predicate = setup.program.predicate(pred);
        let args = self.core.registers.args(predicate.functor.arity());
        Call {
            pred,
            context,
            candidates: setup.program.candidates(predicate, heap, args),
            is_fresh: true,
        }
    }

    /// Applies the first clause that fits, and gives its body if that is still to be run.
    #[inline(always)]
    fn apply<'a>(&mut self, setup: &'a Setup, heap: &mut Heap, call: Call) -> Option<Body<'a>> {
        let Call { pred, mut context, candidates, is_fresh } = call;
        let (program, parent) = (&*setup.program, context.node);
        let predicate = program.predicate(pred);
        self.clock.ticks += 1;
        let chosen = match candidates.only(predicate) {
            Some(id) => program
                .clause(id)
                .unify_head(heap, &mut self.core.registers, Occurs::Check)
                .then_some(id),
            None => self.choose(setup, heap, pred, candidates, context),
        };
        let Some(id) = chosen else {
            if is_fresh {
                self.fail_step()
            } else {
                self.failed = true
            }
            return None;
        };
        let (goals, rule) = (program.body(program.clause(id)), Rule::Clause(id));
        context.node = self.branch.record(parent, Step::Apply(rule), goals.len());
        if !predicate.from_library {
            context.site = Some(id);
        }
        (!goals.is_empty() && !self.follow_prefix(parent, rule, context))
            .then_some(Body { goals, context })
    }

    /// Settles built-in goals up to the first call, which is never built, and gives that call.
    #[inline(always)]
    fn run_body(&mut self, setup: &Setup, heap: &mut Heap, body: Body<'_>) -> Option<Call> {
        let Body { mut goals, mut context } = body;
        loop {
            let (first, rest) = goals.split_first()?;
            match first.callee {
                _ if !self.may_run_on(heap) => break,
                Callee::Defined(pred) if setup.is_watched(pred, heap) => break,
                Callee::Defined(pred) => {
                    first.stage(heap, &mut self.core.registers);
                    if !rest.is_empty() {
                        self.push_body(heap, rest, context.after(1));
                    }
                    first.enter(&mut self.core.registers);
                    return Some(self.call(setup, heap, pred, context.disconnected()));
                }
                // Inline built-in goals know nothing of this flag.
                _ if setup.program.flags.occurs_check => break,
                _ => {}
            }
            if let Some(Chosen { is_then, goals: side, own }) =
                first.choose_side(heap, &self.core.registers)
            {
                // The goals that follow it would get new numbers, which would not do in a skeleton.
                if !rest.is_empty() && self.branch.keeps_moves() {
                    self.push_body(heap, goals, context);
                    return None;
                }
                let rule = Rule::Builtin(if is_then { Way::First } else { Way::Second });
                self.clock.ticks += 1;
                (goals, context.node) =
                    (side, self.branch.record(context.node, Step::Apply(rule), own));
                continue;
            }
            match first.try_quickly(heap, &mut self.core.registers, Occurs::Note) {
                Quick::Unable => break,
                Quick::Fails => {
                    self.clock.ticks += 1;
                    self.fail_step();
                    return None;
                }
                Quick::Holds => {
                    self.clock.ticks += 1;
                    self.branch.record(context.node, Step::Apply(Rule::Builtin(Way::First)), 0);
                    (goals, context) = (rest, context.after(1));
                }
            }
        }
        self.hand_over(heap, goals, context);
        None
    }

    /// Leaves goals to the main loop, which needs the first one built.
    #[inline(never)]
    fn hand_over(&mut self, heap: &mut Heap, goals: &[BodyGoal], context: Context) {
        let Some((first, rest)) = goals.split_first() else { return };
        let term = first.build(heap, &mut self.core.registers);
        self.push_body(heap, rest, context.after(1));
        self.core.goals.push(Goal::new(term, first.callee, context));
    }

    /// Puts goals first among those to do. `context` is the first one's.
    #[inline(always)]
    fn push_body(&mut self, heap: &mut Heap, goals: &[BodyGoal], context: Context) {
        let registers = &mut self.core.registers;
        let mut defer = |(at, goal): (u32, &BodyGoal)| {
            Goal::new(goal.defer(heap, registers), goal.callee, context.after(at))
        };
        match goals {
            [] => {}
            [only] => self.core.goals.push(defer((0, only))),
            [first, second] => {
                let (first, second) = (defer((0, first)), defer((1, second)));
                self.core.goals.push(second);
                self.core.goals.push(first);
            }
            _ => self.core.goals.push_all((0..).zip(goals).map(defer)),
        }
    }

    /// Takes the first of the goals to do, if it is a plain call or a closure.
    #[inline(always)]
    fn next_goal<'a>(&mut self, setup: &'a Setup, heap: &Heap) -> Option<Work<'a>> {
        let &Goal { term, callee, context, .. } = self.core.goals.peek()?;
        if !self.may_run_on(heap) || self.prefix.goal_at(context.node).is_some() {
            return None;
        }
        let work = match callee {
            Callee::Defined(pred) if !setup.is_watched(pred, heap) => {
                self.core.registers.load(heap, term);
                Work::Call(self.call(setup, heap, pred, context.disconnected()))
            }
            Callee::Builtin(_) => {
                let goal = setup.program.resume(heap, term, &mut self.core.registers)?;
                Work::Body(Body { goals: slice::from_ref(goal), context })
            }
            _ => return None,
        };
        self.core.goals.pop();
        Some(work)
    }

    /// Goes back to the newest choice point, if it has clauses to try.
    #[inline(always)]
    fn next_clauses<'a>(&mut self, heap: &mut Heap) -> Option<Work<'a>> {
        let &(_, Alternative::Clauses { pred, context, rest }) = self.core.newest()? else {
            return None;
        };
        if !self.clock.may_run_on(heap) {
            return None;
        }
        self.take_choice(heap);
        Some(Work::Call(Call { pred, context, candidates: rest, is_fresh: false }))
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
    #[inline(always)]
    pub fn follow_prefix(&mut self, parent: NodeId, rule: Rule, context: Context) -> bool {
        let Some(goals) = self.prefix.body(parent, rule) else { return false };
        self.enter_prefix(goals, context);
        true
    }

    #[cold]
    fn enter_prefix(&mut self, goals: Range<u32>, context: Context) {
        self.core.goals.push_all(self.prefix.enter(goals, context));
    }
}
