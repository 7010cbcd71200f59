//! Passing an answer through the checker, when it has a cycle or may have passed an ordered goal.

use super::ask::{ScriptWriter, ask};
use super::mode::{Aim, Event, Mode, Order};
use super::prefix::Prefix;
use super::questions::SECOND_LOOK;
use super::runner::Runner;
use super::setup::{Limits, Setup};
use crate::engine::tables::Tables;
use crate::evidence::{Evidence, Move, Proof, Rule, Skeleton, Step, Way};
use crate::logic::builtin::{Outcome, decide, examine};
use crate::logic::loops;
use crate::program::{Callee, Registers};
use crate::support::control::Control;
use crate::term::{Heap, Occurs, Term};
use crate::verify::{self, Flaw, Given, Statement};

pub(super) struct Judge {
    statement: Statement,
}

impl Judge {
    /// No step may have been taken in `heap`.
    pub fn new(setup: &Setup, heap: &Heap, query: &[Term]) -> Self {
        Self { statement: Statement::new(setup.reach.clone(), heap, query) }
    }

    fn given<'a>(&'a self, setup: &'a Setup, control: &'a Control) -> Given<'a> {
        Given {
            program: &setup.program,
            marking: &setup.marking,
            statement: &self.statement,
            control,
        }
    }

    /// The word for the answer that a runner has reached after some steps.
    pub fn word(
        &self,
        setup: &Setup,
        runner: &mut Runner,
        steps: u64,
        control: &Control,
    ) -> Result<Evidence, Flaw> {
        let Runner { heap, main, .. } = runner;
        let (skeleton, prefix) = (main.branch.skeleton(), main.prefix.get());
        let observation = setup.options.observe.filter(|_| !main.branch.stops.is_empty());
        let proof = |heap: &mut Heap| {
            let goals = rebuild(setup, heap, prefix.roots().collect(), skeleton, control);
            Proof::new(skeleton.clone(), goals, observation)
        };
        self.word_for(setup, heap, (prefix, proof), steps, control)
    }

    /// The word for a proof, of the goals of a prefix, that is made only for the check.
    pub fn word_for(
        &self,
        setup: &Setup,
        heap: &mut Heap,
        (prefix, proof): (&Prefix, impl FnOnce(&mut Heap) -> Proof),
        steps: u64,
        control: &Control,
    ) -> Result<Evidence, Flaw> {
        let mut writer = ScriptWriter::new(
            setup.program.clone(),
            setup.reach.clone(),
            &setup.marking,
            setup.options.limits,
            control.clone(),
        );
        writer.grant(steps);
        let word = heap.trial(|heap| {
            let mut proof = proof(heap);
            verify::check(self.given(setup, control), heap, &mut proof, &mut writer)
        });
        match word {
            Err(_) if control.is_stopped() => Err(Flaw::Stopped),
            Ok(Evidence::Productive | Evidence::Circular)
                if holds_without_loops(setup, heap, prefix.clone()) =>
            {
                Ok(Evidence::Inductive)
            }
            word => word,
        }
    }

    /// Confirms that complete tables have no answer.
    pub fn refutation(setup: &Setup, tables: &mut Tables, control: &Control) -> Result<(), Flaw> {
        let (tabulation, goals) = (tables.tabulation(), tables.goals());
        let judge = Self::new(setup, tables.heap(), &goals);
        verify::check_refutation(judge.given(setup, control), tables.heap(), &goals, &tabulation)
    }
}

/// The goal at each node. A search builds few goals and keeps none, so its moves are made again,
/// in their order, on the query as it is now bound. What goes wrong here, the checker refuses.
fn rebuild(
    setup: &Setup,
    heap: &mut Heap,
    mut goals: Vec<Term>,
    skeleton: &Skeleton,
    control: &Control,
) -> Vec<Term> {
    let (program, mut registers) = (&*setup.program, Registers::new(&setup.program));
    for &Move { node, step, .. } in &skeleton.moves {
        let Some(goal) = goals.get(node.index()).map(|&goal| heap.deref(goal)) else { break };
        match step {
            Step::Apply(Rule::Clause(id)) => {
                let clause = program.clause(id);
                registers.load(heap, goal);
                if clause.unify_head(heap, &mut registers, Occurs::Allow) {
                    goals.extend(
                        program.body(clause).iter().map(|goal| goal.build(heap, &mut registers)),
                    );
                }
            }
            Step::Apply(Rule::Builtin(way)) => {
                let branch = outcome(setup, heap, goal, way, control)
                    .and_then(|outcome| outcome.branch(way));
                goals.extend(
                    branch
                        .filter(|branch| branch.enter(heap))
                        .into_iter()
                        .flat_map(|branch| branch.body),
                );
            }
            Step::Refer(ancestor) => _ = loops::close(heap, goal, goals[ancestor.index()]),
            Step::Apply(Rule::Hypothesis(_)) | Step::Stop => {}
        }
    }
    goals
}

fn outcome(
    setup: &Setup,
    heap: &mut Heap,
    goal: Term,
    way: Way,
    control: &Control,
) -> Option<Outcome> {
    let Callee::Builtin(builtin) = setup.program.callee(heap, goal)? else { return None };
    let settle = if way == Way::First { decide } else { examine };
    match settle(builtin, heap, goal, setup.program.flags) {
        // Only a search tells the values of its local variables, and that search has ended before.
        Outcome::Ask(question) if way == Way::First && question.commits() => {
            ask(setup, heap, question, Limits { steps: u64::MAX, ..setup.options.limits }, control)
        }
        Outcome::Ask(question) => {
            question.reply_for(way).map(|reply| question.answered(heap, reply))
        }
        outcome => Some(outcome),
    }
}

/// Whether a short search proves goals as they stand, with no loop and no further binding.
fn holds_without_loops(setup: &Setup, heap: &mut Heap, prefix: Prefix) -> bool {
    let mode = Mode { aim: Aim::ProofWithoutLoops, order: Order::Deepening, ..Mode::default() };
    let mut runner = Runner::new(setup, std::mem::take(heap), prefix, mode);
    let (base, mut holds) = (runner.main.base(), false);
    while !holds && runner.ticks() < SECOND_LOOK {
        match runner.run(setup, SECOND_LOOK - runner.ticks()) {
            Event::Answer => holds = runner.heap.bound_since(base).next().is_none(),
            Event::Floundered => {}
            _ => break,
        }
    }
    *heap = runner.heap;
    heap.undo(base);
    holds && !runner.questions.has_looped
}
