//! What all attempts at proofs share: one heap, one budget, and the way to the checker.

use std::sync::Arc;
use std::time::Duration;

use super::prover::{Effort, Findings, Problem, Prover};
use super::routes::offers;
use super::shapes::Shapes;
use crate::engine::search::{self, Limits, Options, ScriptWriter, Setup};
use crate::evidence::{Certificate, Evidence, Proof, Theory};
use crate::logic::builtin::{Outcome, examine};
use crate::logic::hypothesis::{Claim, settle_blurred};
use crate::logic::order::Reach;
use crate::program::{Builtin, LemmaId, Marking, Program, Query, Registers};
use crate::support::control::Control;
use crate::term::{Heap, Term};
use crate::verify::{self, Grounds, Objection};

/// What a search without lemmas gets within the user's limits, to show that none is needed.
pub fn first_turn(limits: Limits) -> Limits {
    Limits { steps: limits.steps.min(5_000), time: Some(Duration::from_millis(200)), ..limits }
}

/// Small proofs first. A later round is tried only if the one before was cut short.
const ROUNDS: [Effort; 4] = [
    Effort::new(32, Some(2), 4_000),
    Effort::new(256, Some(6), 30_000),
    Effort::new(2_048, Some(48), 100_000),
    Effort::new(100_000, None, 400_000),
];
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
    pub fn limited(self, steps: u64) -> Self {
        Self { last_step: self.steps().saturating_add(steps), ..self }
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
                    .unwrap_or(Outcome::Wait(Vec::new()))
            }
            outcome => outcome,
        };
        if builtin == Builtin::Unify {
            settle(heap, goal)
        } else {
            settle_blurred(heap, goal, settle)
        }
    }

    /// Lends the problem of proving a lemma.
    pub(super) fn with_claim<T>(
        &mut self,
        theory: &Theory,
        lemma: LemmaId,
        action: impl FnOnce(&mut Self, &Problem) -> T,
    ) -> T {
        let mark = self.heap.mark();
        let claim = Claim { lemma, parts: theory.lemmas()[lemma].claim(&mut self.heap) };
        let result = action(self, &Problem::lemma(&self.program, &self.heap, claim));
        self.heap.undo(mark);
        result
    }

    /// Shows each solution of one search to `take`, until that has what it wants.
    pub(super) fn attempt<T>(
        &mut self,
        (theory, usable): (&Theory, &[LemmaId]),
        problem: &Problem,
        effort: Effort,
        mut take: impl FnMut(&mut Prover) -> Option<T>,
    ) -> Result<T, Box<Findings>> {
        let own = problem.claim.as_ref().map(|claim| claim.lemma);
        let offers = offers((&self.program, &self.marking), theory, usable, own);
        let mut prover = Prover::new(self, (theory.lemmas(), &offers), problem, effort);
        let mut taken = None;
        while taken.is_none() && prover.advance() {
            taken = take(&mut prover);
        }
        let findings = prover.finish();
        taken.ok_or_else(|| Box::new(findings))
    }

    /// The same for searches of growing effort.
    pub(super) fn persist<T>(
        &mut self,
        offered: (&Theory, &[LemmaId]),
        problem: &Problem,
        mut take: impl FnMut(&mut Prover) -> Option<T>,
    ) -> Result<T, Box<Findings>> {
        let mut first = None;
        for effort in ROUNDS {
            match self.attempt(offered, problem, effort, &mut take) {
                Err(findings) if findings.is_partial() => _ = first.get_or_insert(findings),
                outcome => return outcome,
            }
        }
        Err(first.unwrap_or_default())
    }

    /// Shows derivations to `take`, with their bindings in the heap, until it has what it wants.
    /// They are not checked, and one answer may come more than once.
    pub fn solve<T>(
        &mut self,
        offered: (&Theory, &[LemmaId]),
        problem: &Problem,
        mut take: impl FnMut(&mut Self, Proof) -> Option<T>,
    ) -> Option<T> {
        let show = |prover: &mut Prover| {
            prover.keep_uses();
            let proof = prover.proof();
            take(prover.bench, proof)
        };
        self.persist(offered, problem, show).ok()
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

/// The solution that a search for a lemma's proof has come to.
pub(super) fn certificate(prover: &Prover, problem: &Problem) -> Option<Arc<Certificate>> {
    let claim = problem.claim.as_ref()?;
    Some(Arc::new(Certificate::new(&prover.bench.heap, &claim.parts, prover.proof())))
}
