//! Proofs are written out as their moves in preorder, and built by plain resolution.

mod builtins;
mod proofs;

use super::builtins::Goal;
use super::{Flaw, check};
use crate::evidence::{Evidence, Move, NodeId, Proof, Rule, Skeleton, Step, Way};
use crate::program::{Callee, Query, conjuncts};
use crate::support::control::Control;
use crate::syntax::Loaded;
use crate::term::{Copier, Occurs, Term};
use crate::testing::{load, query};

struct Case {
    loaded: Loaded,
    query: Query,
    proof: Proof,
}

impl Case {
    /// A move is a clause's number, `first` or `second` for a built-in, `^N` for a loop to node
    /// N, or `stop`. `=` and the loops are unified; other built-ins bind nothing.
    fn new(program: &str, goals: &str, moves: &str, claim: Evidence) -> Self {
        let loaded = load(program);
        let query = query(&loaded, goals);
        let skeleton = Skeleton { roots: query.goals.len() as u32, moves: Vec::new() };
        let proof = Proof::new(skeleton, query.goals.clone(), claim);
        let mut pending: Vec<_> = (0..proof.skeleton.roots).rev().map(NodeId).collect();
        let mut case = Self { loaded, query, proof };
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
        let (program, heap) = (&self.loaded.program, &mut self.query.heap);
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
                let way = if word == "first" { Way::First } else { Way::Second };
                if let Some([a, b]) = heap.unpack(goal, crate::term::sym::EQUALS) {
                    heap.unify(a, b, Occurs::Allow);
                }
                let body = Goal::new(heap, builtin, goal).body(heap, way);
                (
                    Step::Apply(Rule::Builtin(way)),
                    body.and_then(|body| conjuncts(heap, body)).unwrap_or_default(),
                )
            }
            _ => (Step::Apply(Rule::Builtin(Way::First)), Vec::new()),
        }
    }

    /// Also asserts that the check leaves the heap alone.
    fn check_under(&mut self, control: &Control) -> Result<(), Flaw> {
        let (Loaded { program, marking, .. }, heap) = (&self.loaded, &mut self.query.heap);
        let mark = heap.mark();
        let top = heap.top();
        let result = check(program, marking, heap, &self.query.goals, &self.proof, control);
        assert_eq!((heap.top(), heap.bound_since(mark).count()), (top, 0));
        result
    }

    fn check(&mut self) -> Result<(), Flaw> {
        self.check_under(&Control::default())
    }
}

fn checked(program: &str, goals: &str, moves: &str, claim: Evidence) -> Result<(), Flaw> {
    Case::new(program, goals, moves, claim).check()
}
