//! Proofs are written out as their moves in preorder, and built by plain resolution.

mod builtins;
mod order;
mod proofs;
mod searches;

use std::sync::Arc;

use super::{Flaw, Given, Statement, Supplier, check};
use crate::engine::search::{Limits, Options, ScriptWriter, Setup, ask};
use crate::evidence::Evidence::{self, Circular, Inductive, Observed, Productive};
use crate::evidence::{
    Account, Move, NodeId, Obligation, Proof, Rule, Script, Skeleton, Step, Way,
};
use crate::logic::builtin::{Outcome, Question, examine, side};
use crate::logic::order::Reach;
use crate::program::{Builtin, Callee, Marking, Program, Query};
use crate::support::control::Control;
use crate::term::{Copier, Heap, Occurs, Symbol, Term};
use crate::testing::{load, query};

const ROOT: NodeId = NodeId(0);

struct Case {
    program: Arc<Program>,
    marking: Marking,
    statement: Statement,
    query: Query,
    proof: Proof,
}

/// Leaves the checker with what the proof holds.
struct NoEngine;

impl Supplier for NoEngine {
    fn supply(&mut self, _: &mut Heap, _: Obligation, _: &Question) -> Option<Account> {
        None
    }
}

impl Case {
    /// A move is a clause's number, `first` or `second` for a built-in, `^N` for a reference to
    /// node N, or `stop`. `=` and the references are unified, and `then` is `first` with a
    /// condition's solution; other built-ins bind nothing.
    fn new(program: &str, goals: &str, moves: &str) -> Self {
        let loaded = load(program);
        let query = query(&loaded, goals);
        let reach = Arc::new(Reach::new(&loaded.program, &query.heap, &query.goals));
        let statement = Statement::new(reach, &query.heap, &query.goals);
        let skeleton = Skeleton { roots: query.goals.len() as u32, moves: Vec::new() };
        let proof = Proof::new(skeleton, query.goals.clone(), None);
        let mut pending: Vec<_> = (0..proof.skeleton.roots).rev().map(NodeId).collect();
        let mut case = Self {
            program: Arc::new(loaded.program),
            marking: loaded.marking,
            statement,
            query,
            proof,
        };
        for word in moves.split_whitespace() {
            let node = pending.pop().expect("a goal for each move");
            let (step, body) = case.apply(case.proof.goals[node.index()], word);
            let (first, children) = (case.proof.goals.len() as u32, body.len() as u32);
            pending.extend((first..first + children).rev().map(NodeId));
            case.proof.goals.extend(body);
            case.proof.skeleton.moves.push(Move { node, step, children });
        }
        assert_eq!(pending, [], "a move for each goal");
        case
    }

    fn apply(&mut self, goal: Term, word: &str) -> (Step, Vec<Term>) {
        let (program, heap) = (&self.program, &mut self.query.heap);
        if let Some(ancestor) = word.strip_prefix('^') {
            let ancestor = NodeId(ancestor.parse().unwrap());
            heap.unify(goal, self.proof.goals[ancestor.index()], Occurs::Allow);
            return (Step::Refer(ancestor), Vec::new());
        }
        match program.callee(heap, goal) {
            _ if word == "stop" => (Step::Stop, Vec::new()),
            Some(Callee::Defined(pred)) => {
                let id = program.numbered(pred, word.parse().unwrap()).unwrap();
                let (clause, mut copier) = (program.clause(id), Copier::default());
                let head = copier.rename(heap, clause.head);
                assert!(heap.unify(goal, head, Occurs::Allow), "clause {word} applies");
                let body = program.body(clause).iter().map(|goal| copier.rename(heap, goal.term));
                (Step::Apply(Rule::Clause(id)), body.collect())
            }
            Some(Callee::Builtin(builtin)) => {
                let way = if word == "second" { Way::Second } else { Way::First };
                let outcome = match examine(builtin, heap, goal, program.flags) {
                    Outcome::Ask(question) if word == "then" => {
                        let reach = self.statement.reach.clone();
                        let setup =
                            Setup::new(program.clone(), reach, &self.marking, Options::default());
                        ask(&setup, heap, question, Limits::default(), &Control::default()).unwrap()
                    }
                    outcome => outcome,
                };
                let branch = outcome.branch(way);
                if builtin == Builtin::Unify || word == "then" {
                    branch.iter().for_each(|branch| _ = branch.enter(heap));
                }
                let body =
                    branch.map(|branch| branch.body.into_vec()).or_else(|| side(heap, goal, way));
                (Step::Apply(Rule::Builtin(way)), body.unwrap_or_default())
            }
            _ => (Step::Apply(Rule::Builtin(Way::First)), Vec::new()),
        }
    }

    /// Also asserts that the check leaves the heap alone.
    fn check_with(
        &mut self,
        supplier: &mut dyn Supplier,
        control: &Control,
    ) -> Result<Evidence, Flaw> {
        let Self { program, marking, statement, query: Query { heap, .. }, proof } = self;
        let (mark, top) = (heap.mark(), heap.top());
        let result = check(Given { program, marking, statement, control }, heap, proof, supplier);
        assert_eq!((heap.top(), heap.bound_since(mark).count()), (top, 0));
        result
    }

    /// Also asserts that a proof that passes then passes from its own data.
    fn check(&mut self) -> Result<Evidence, Flaw> {
        let (reach, control) = (self.statement.reach.clone(), Control::default());
        let mut writer = ScriptWriter::new(
            self.program.clone(),
            reach,
            &self.marking,
            Limits::default(),
            control.clone(),
        );
        let word = self.check_with(&mut writer, &control)?;
        assert!(
            self.proof.searches.is_empty() || self.check_with(&mut NoEngine, &control) == Ok(word)
        );
        Ok(word)
    }

    /// Binds the first variable that is left in the goal at a node.
    fn bind(&mut self, node: usize, name: &str) {
        let heap = &mut self.query.heap;
        let var = heap.variables(self.proof.goals[node])[0];
        heap.bind(var, Term::atom(Symbol::new(name)));
    }
}

fn checked(program: &str, goals: &str, moves: &str) -> Result<Evidence, Flaw> {
    Case::new(program, goals, moves).check()
}

fn observed(program: &str, goals: &str, moves: &str, depth: u32) -> Result<Evidence, Flaw> {
    let mut case = Case::new(program, goals, moves);
    case.proof.observation = Some(depth);
    case.check()
}
