//! What all attempts at proofs share: one heap, one budget, and the way to the checker.

use std::sync::Arc;
use std::time::Duration;

use super::shapes::Shapes;
use crate::engine::search::{self, Limits, Options, ScriptWriter, Setup};
use crate::evidence::{Evidence, Proof, Theory};
use crate::logic::builtin::{Outcome, examine};
use crate::logic::hypothesis::settle_blurred;
use crate::logic::order::Reach;
use crate::program::{Builtin, LemmaId, Marking, Program, Query, Registers};
use crate::support::control::Control;
use crate::term::{Heap, Term};
use crate::verify::{self, Grounds, Objection};

/// What a search without lemmas gets within the user's limits, to show that none is needed.
pub fn first_turn(limits: Limits) -> Limits {
    Limits { steps: limits.steps.min(5_000), time: Some(Duration::from_millis(200)), ..limits }
}

/// The steps for one negation or condition.
const TEST_STEPS: u64 = 100_000;
/// This many nodes of a walk over terms cost as much as a step.
const NODES_IN_A_STEP: u64 = 16;

pub struct Workbench {
    pub(super) program: Arc<Program>,
    pub(super) marking: Marking,
    pub(super) heap: Heap,
    pub(super) registers: Registers,
    pub(super) shapes: Shapes,
    setup: Setup,
    control: Control,
    steps: u64,
    /// How many nodes the shapes have visited.
    shape_work: u64,
    last_step: u64,
}

impl Workbench {
    /// The heap is that of a query or a derivation, or else a copy of the program's.
    pub fn new(program: Arc<Program>, marking: &Marking, heap: Heap, control: Control) -> Self {
        // The checker refuses every lemma that can reach a disruptive goal, so none is allowed for.
        let reach = Arc::new(Reach::default().over_infinite_terms());
        Self {
            setup: Setup::new(program.clone(), reach, marking, Options::default()),
            registers: Registers::new(&program),
            marking: marking.clone(),
            shapes: Shapes::default(),
            steps: 0,
            shape_work: 0,
            last_step: u64::MAX,
            program,
            heap,
            control,
        }
    }

    /// Gives all its searches together a number of steps.
    pub fn limited(mut self, steps: u64) -> Self {
        self.allow(steps);
        self
    }

    /// The same for the searches from now on.
    pub fn allow(&mut self, steps: u64) {
        self.last_step = self.steps().saturating_add(steps);
    }

    pub fn heap(&self) -> &Heap {
        &self.heap
    }

    pub(super) fn steps(&self) -> u64 {
        self.steps + (self.heap.work() + self.shape_work) / NODES_IN_A_STEP
    }

    pub(super) fn spend(&mut self, steps: u64) {
        self.steps += steps;
        self.shape_work += 4 * self.shapes.take_work();
    }

    pub(super) fn is_spent(&self) -> bool {
        self.steps() > self.last_step || self.control.is_stopped()
    }

    /// Does something within a number of steps.
    pub(super) fn within<T>(&mut self, steps: u64, action: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.last_step;
        self.last_step = outer.min(self.steps().saturating_add(steps));
        let result = action(self);
        self.last_step = outer;
        self.control.report(self.steps);
        result
    }

    /// What a built-in goal comes to. Its negation or condition is searched without lemmas.
    pub(super) fn settle(&mut self, builtin: Builtin, goal: Term) -> Outcome {
        let Self { heap, setup, program, control, .. } = self;
        let settle = |heap: &mut Heap, goal| match examine(builtin, heap, goal, program.flags) {
            Outcome::Ask(question) => {
                search::ask(setup, heap, question, Limits::steps(TEST_STEPS), control)
                    .unwrap_or(Outcome::Wait(Default::default()))
            }
            outcome => outcome,
        };
        if builtin == Builtin::Unify {
            settle(heap, goal)
        } else {
            settle_blurred(heap, goal, settle)
        }
    }

    fn with_checker<T>(
        &mut self,
        theory: &Theory,
        check: impl FnOnce(Grounds, &mut Heap, &mut ScriptWriter) -> T,
    ) -> T {
        let Self { program, marking, control, heap, setup, .. } = self;
        let (reach, limits) = (setup.reach.clone(), Limits::default());
        let mut writer =
            ScriptWriter::new(program.clone(), reach, marking, limits, control.clone());
        check(Grounds { program, marking, theory, control }, heap, &mut writer)
    }

    pub fn check_lemma(&mut self, theory: &Theory, id: LemmaId) -> Result<Evidence, Objection> {
        self.with_checker(theory, |grounds, heap, writer| {
            verify::check_lemma(grounds, heap, id, writer)
        })
    }

    /// The proof's bindings are in the heap.
    pub fn check_query(
        &mut self,
        theory: &Theory,
        query: &Query,
        proof: &Proof,
    ) -> Result<Evidence, Objection> {
        self.with_checker(theory, |grounds, heap, writer| {
            verify::check_with_lemmas(grounds, heap, query, proof, writer)
        })
    }
}
