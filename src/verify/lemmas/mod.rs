//! Proofs that use lemmas, and the proofs of lemmas.
//!
//! A claim holds if its own proof and that of every lemma it leans on pass these rules, and the
//! [cycle rule](joined) holds across them all.
//!
//! 1. A lemma's proof starts from its conclusion, with its universal variables unbound and distinct.
//! 2. A use is an instance of its lemma, with opaque terms for the outputs. A premise is used as it is.
//! 3. Every other step holds with a variable in place of each opaque term, and so whatever its value.
//! 4. A variable may stand for an infinite term, so no test rests on the occurs check.
//! 5. No cut, throw or change of the database is in reach, since a lemma skips the clauses that
//!    Prolog would try on the way.

mod joined;
mod objection;
mod word;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::joined::Joined;
pub use self::objection::Objection;
use super::flaw::{Flaw, require};
use super::given::{Given, Statement};
use super::layout::Layout;
use super::searches::{Searches, Supplier};
use super::{cycles, nodes};
use crate::evidence::{Evidence, Hypothesis, NodeId, Proof, Rule, Step, Theory};
use crate::logic::builtin::{Outcome, examine};
use crate::logic::order::Reach;
use crate::program::{Builtin, Callee, Instance, LemmaId, Marking, Program, Query};
use crate::support::control::Control;
use crate::term::{Heap, Term};

/// What claims with lemmas are judged against.
#[derive(Clone, Copy)]
pub struct Grounds<'a> {
    pub program: &'a Program,
    pub marking: &'a Marking,
    pub theory: &'a Theory,
    pub control: &'a Control,
}

/// Confirms a lemma. The heap is any copy of the program's, and is left as it was.
pub fn check_lemma(
    grounds: Grounds,
    heap: &mut Heap,
    id: LemmaId,
    supplier: &mut dyn Supplier,
) -> Result<Evidence, Objection> {
    heap.trial(|heap| Checker::new(grounds, supplier).finish(heap, [id]))
}

/// Confirms a proof of a query, whose bindings are in the heap, and the lemmas that it uses.
pub fn check_with_lemmas(
    grounds: Grounds,
    heap: &mut Heap,
    query: &Query,
    proof: &Proof,
    supplier: &mut dyn Supplier,
) -> Result<Evidence, Objection> {
    let (mut checker, statement) =
        (Checker::new(grounds, supplier), statement(grounds.program, &query.heap, &query.goals));
    heap.trial(|heap| {
        let own = checker.proof(heap, None, &statement, &[], proof);
        own.map_err(|flaw| Objection { lemma: None, flaw })?;
        checker.finish(heap, proof.skeleton.lemmas())
    })
}

/// Rule 4.
fn statement(program: &Program, heap: &Heap, goals: &[Term]) -> Statement {
    Statement::new(Arc::new(Reach::new(program, heap, goals).over_infinite_terms()), heap, goals)
}

struct Checker<'a> {
    grounds: Grounds<'a>,
    supplier: &'a mut dyn Supplier,
    joined: Joined,
    /// The weakest word that any one proof has earned by its own loops and tests.
    word: Evidence,
}

impl<'a> Checker<'a> {
    fn new(grounds: Grounds<'a>, supplier: &'a mut dyn Supplier) -> Self {
        Self { grounds, supplier, joined: Joined::default(), word: Evidence::Inductive }
    }

    fn finish(
        mut self,
        heap: &mut Heap,
        used: impl IntoIterator<Item = LemmaId>,
    ) -> Result<Evidence, Objection> {
        let used = self.grounds.theory.closure(used);
        for &id in &used {
            let own = heap.trial(|heap| self.lemma(heap, id));
            own.map_err(|flaw| Objection { lemma: Some(id), flaw })?;
        }
        self.joined.check()?;
        Ok(self.word.max(word::of_uses(self.grounds.theory, &used)))
    }

    /// Rule 1.
    fn lemma(&mut self, heap: &mut Heap, id: LemmaId) -> Result<(), Flaw> {
        let Grounds { program, theory, .. } = self.grounds;
        let (found, proof) = theory.certificate(id).ok_or(Flaw::NoCertificate)?.open(heap);
        let stated = theory.lemmas()[id].claim(heap);
        let mut seen = FxHashSet::default();
        let is_general = |&var: &Term| heap.deref(var).is_var() && seen.insert(heap.deref(var));
        require(found.universals.iter().all(is_general), Flaw::BoundRigid)?;
        let sizes = |parts: &Instance| (parts.universals.len(), parts.outputs.len());
        require(sizes(&stated) == sizes(&found), Flaw::OtherQuery)?;
        let variables = stated.universals.iter().chain(&stated.outputs);
        let values = found.universals.iter().chain(&found.outputs);
        variables.zip(values).for_each(|(&var, &value)| heap.bind(var, value));
        let statement = statement(program, heap, &[stated.conclusion]);
        self.proof(heap, Some(id), &statement, &stated.premises, &proof)
    }

    fn proof(
        &mut self,
        heap: &mut Heap,
        owner: Option<LemmaId>,
        statement: &Statement,
        premises: &[Term],
        proof: &Proof,
    ) -> Result<(), Flaw> {
        let Grounds { program, marking, control, .. } = self.grounds;
        let given = Given { program, marking, statement, control };
        // Rule 5.
        if let Some(ordered) = given.reach().of_query().filter(|_| given.reach().is_disruptive()) {
            return Err(Flaw::Ordered(ordered));
        }
        let layout = Layout::new(&proof.skeleton, &proof.goals)?;
        require(statement.starts(heap, &layout), Flaw::OtherQuery)?;
        for node in layout.nodes() {
            if let Step::Apply(Rule::Hypothesis(hypothesis)) = layout.step(node) {
                let holds =
                    heap.trial(|heap| self.is_use(heap, &layout, node, hypothesis, premises));
                require(holds, Flaw::WrongUse(node))?;
            }
        }

        // Rule 3.
        let blurred = heap.blur(&proof.goals).terms;
        let (general, mut scripts) =
            (Layout::new(&proof.skeleton, &blurred)?, FxHashMap::default());
        if program.flags.occurs_check
            && let Some(node) =
                general.nodes().find(|&node| is_open_test(given, heap, &general, node))
        {
            return Err(Flaw::OccursCheck(node));
        }
        let mut searches = Searches::new(given, &mut scripts, self.supplier);
        let of_tests = nodes::check(given, heap, &general, None, &mut searches)?;
        self.word = self.word.max(of_tests).max(cycles::check(given, heap, &layout)?);
        self.joined.add(given, heap, owner, &layout);
        Ok(())
    }

    /// Rule 2.
    fn is_use(
        &self,
        heap: &mut Heap,
        layout: &Layout,
        node: NodeId,
        hypothesis: Hypothesis,
        premises: &[Term],
    ) -> bool {
        let (goal, children) = (layout.goal(node), layout.subgoals(node));
        match hypothesis {
            Hypothesis::Premise(id) => {
                children.is_empty()
                    && premises
                        .get(id.index())
                        .is_some_and(|&premise| heap.identical(goal, premise))
            }
            Hypothesis::Lemma(id) => {
                let Some(lemma) = self.grounds.theory.lemmas().get(id) else { return false };
                let (clause, mut by) = (lemma.clause(heap), FxHashMap::default());
                let mut pairs = clause.premises.iter().zip(children);
                clause.premises.len() == children.len()
                    && heap.matches(clause.conclusion, goal, &mut by)
                    && pairs.all(|(&premise, &child)| heap.matches(premise, child, &mut by))
            }
        }
    }
}

/// Rule 4 again. Under the flag `occurs_check`, `X \= f(X)` holds, but not for an infinite `X`.
fn is_open_test(given: Given, heap: &mut Heap, layout: &Layout, node: NodeId) -> bool {
    let goal = heap.deref(layout.goal(node));
    let (Callee::Builtin(builtin), Step::Apply(Rule::Builtin(_))) =
        (given.callee(heap, goal), layout.step(node))
    else {
        return false;
    };
    let asks = |heap: &mut Heap| {
        matches!(examine(builtin, heap, goal, given.program.flags), Outcome::Ask(_))
    };
    (builtin == Builtin::Differ || heap.trial(asks)) && !heap.variables(goal).is_empty()
}
