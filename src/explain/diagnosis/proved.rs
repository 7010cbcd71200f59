//! A structural proof as a computation.
//!
//! A proof does not say why a negation or a condition came out as it did. So those goals are run
//! once more in Prolog's order, and that run takes their place if it comes out alike.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::claim::{Answer, Aspect, Claim, End};
use super::computation::{Attempt, Computation, Instance};
use super::record::Episode;
use super::traced::Traced;
use crate::engine::prolog::{CallId, ClauseRef, PortKind};
use crate::evidence::{NodeId, Proof, Rule, Step, Way};
use crate::explain::calls::{children, same_clause, written};
use crate::explain::state::is_own;
use crate::explain::{Excerpt, Interrupted, Rerun, Variant};
use crate::program::{Builtin, Callee, ClauseId, Marking, Program, without_locals};
use crate::term::{Copier, Functor, Heap, Term, sym};
use crate::trace::Trace;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Part {
    Query,
    Goal(NodeId),
    /// The test of this goal, where the second run did not bear it out.
    Test(NodeId),
    Run(Episode),
}

struct Node {
    goal: Term,
    step: Step,
    parent: Option<NodeId>,
    children: std::ops::Range<u32>,
}

/// The goal of a negation or a condition, and whether the proof has it succeed.
struct Test {
    goal: Term,
    holds: bool,
    run: Option<Episode>,
}

pub struct Proved {
    program: Arc<Program>,
    marking: Marking,
    heap: Heap,
    roots: u32,
    nodes: Vec<Node>,
    tests: FxHashMap<NodeId, Test>,
    run: Option<Traced<Box<Trace>>>,
}

/// The test of a goal, if it has one that can call the program.
fn test_of(program: &Program, heap: &Heap, node: &Node) -> Option<Test> {
    let goal = without_locals(heap, node.goal).0;
    let (goal, holds) = match program.callee(heap, goal)? {
        Callee::Builtin(Builtin::Not) => (heap.arg(goal, 0), false),
        Callee::Builtin(Builtin::IfThen) => (heap.arg(goal, 0), true),
        Callee::Builtin(Builtin::Or) => (
            heap.unpack::<2>(heap.arg(goal, 0), sym::ARROW)?[0],
            node.step == Step::Apply(Rule::Builtin(Way::First)),
        ),
        _ => return None,
    };
    let is_plain = matches!(program.callee(heap, goal)?,
        Callee::Builtin(builtin) if !builtin.is_control() && builtin != Builtin::Not);
    (!is_plain).then_some(Test { goal, holds, run: None })
}

impl Proved {
    /// The proof's goals are in `from`.
    pub fn new(program: Arc<Program>, marking: Marking, from: &Heap, proof: &Proof) -> Self {
        let (mut heap, mut copier) = (Heap::default(), Copier::default());
        let node = |&goal: &Term| {
            let goal = copier.import(&mut heap, from, goal);
            Node { goal, step: Step::Stop, parent: None, children: 0..0 }
        };
        let (mut nodes, roots): (Vec<_>, _) =
            (proof.goals.iter().map(node).collect(), proof.skeleton.roots);
        let mut next = roots;
        for made in &proof.skeleton.moves {
            let children = next..next + made.children;
            next = children.end;
            children.clone().for_each(|child| nodes[child as usize].parent = Some(made.node));
            (nodes[made.node.index()].step, nodes[made.node.index()].children) =
                (made.step, children);
        }
        let tests = (0..).map(NodeId).zip(&nodes);
        let tests =
            tests.filter_map(|(id, node)| Some((id, test_of(&program, &heap, node)?))).collect();
        Self { program, marking, heap, roots, nodes, tests, run: None }
    }

    pub fn has_tests(&self) -> bool {
        !self.tests.is_empty()
    }

    /// Runs the tests, each as `(\+ Test ; true)`, one after another in one query.
    pub fn run_tests(&mut self, rerun: &Rerun) {
        let (mut heap, mut goals) = (rerun.program.heap.clone(), Vec::new());
        let mut numbers = FxHashMap::default();
        let mut ids: Vec<_> = self.tests.keys().copied().collect();
        ids.sort_unstable();
        let mut number = |test: Term| {
            *numbers.entry(Variant::of(&self.heap, &[test])).or_insert_with(|| {
                let test = Copier::default().import(&mut heap, &self.heap, test);
                let negation = heap.compound(sym::NOT, &[test]);
                goals.push(heap.compound(sym::SEMICOLON, &[negation, Term::atom(sym::TRUE)]));
                goals.len() - 1
            })
        };
        let numbered: Vec<_> =
            ids.into_iter().map(|id| (id, number(self.tests[&id].goal))).collect();
        let (trace, _) = rerun.first_answer(&rerun.instead(heap, goals), Rerun::MOST_STEPS);
        let (index, end) = (trace.index(), trace.index().end());
        let mut calls = if end.0 > 0 { children(index, CallId::QUERY, end) } else { Vec::new() };
        calls.retain(|&call| index.functor(call).name() == sym::NOT);
        for (id, number) in numbered {
            let ended = calls.get(number).and_then(|&call| Some((call, index.outcome(call, end)?)));
            self.tests.entry(id).and_modify(|test| {
                let expected = if test.holds { PortKind::Fail } else { PortKind::Exit };
                let alike = ended.filter(|(_, last)| last.port == expected);
                test.run = alike.map(|(call, last)| Episode::history(call, last.time));
            });
        }
        self.run = Some(Traced::new(Box::new(trace), rerun.program.clone(), rerun.marking.clone()));
    }

    /// The goal of the proof that a part is, or that it was run for.
    pub fn goal_of(&self, part: Part) -> Option<NodeId> {
        match part {
            Part::Query => None,
            Part::Goal(id) | Part::Test(id) => Some(id),
            Part::Run(episode) => {
                let calls: Vec<_> = self.run().trace.index().lineage(episode.call).collect();
                let is_above = |test: &Test| test.run.is_some_and(|run| calls.contains(&run.call));
                self.tests.iter().filter(|(_, test)| is_above(test)).map(|(&id, _)| id).min()
            }
        }
    }

    /// The claim of the whole proof.
    pub fn top(&self) -> Part {
        if self.roots == 1 { Part::Goal(NodeId(0)) } else { Part::Query }
    }

    fn run(&self) -> &Traced<Box<Trace>> {
        self.run.as_ref().expect("a part of the run comes from the run")
    }

    fn run_mut(&mut self) -> &mut Traced<Box<Trace>> {
        self.run.as_mut().expect("a part of the run comes from the run")
    }

    /// One of the second run's clauses, as the proof's program has it.
    fn own_clause(&self, id: ClauseId) -> Option<ClauseId> {
        same_clause(&self.run().program, &self.program, id)
    }

    /// A citation stands for the goal that it cites.
    fn resolved(&self, id: NodeId) -> NodeId {
        let mut above = std::iter::successors(Some(id), |id| self.nodes[id.index()].parent);
        match self.nodes[id.index()].step {
            Step::Refer(cited) if above.all(|up| up != cited) => cited,
            _ => id,
        }
    }

    fn goal(&mut self, part: Part) -> Excerpt {
        let term = match part {
            Part::Goal(id) => self.nodes[id.index()].goal,
            Part::Test(id) => self.tests[&id].goal,
            _ => {
                let goals = self.nodes[..self.roots as usize].iter().rev().map(|node| node.goal);
                let all = goals.reduce(|rest, goal| self.heap.compound(sym::COMMA, &[goal, rest]));
                all.unwrap_or(Term::atom(sym::TRUE))
            }
        };
        Excerpt::new(&self.heap, term)
    }

    fn own_claim(&mut self, part: Part) -> Claim {
        let goal = self.goal(part);
        let claim = match part {
            Part::Test(id) if !self.tests[&id].holds => Claim::new(goal, Vec::new(), End::Complete),
            _ => Claim::new(goal.clone(), vec![Answer::plain(goal)], End::Open),
        };
        Claim { cost: self.nodes.len() as u64, ..claim }
    }
}

impl Computation for Proved {
    type Node = Part;

    fn program(&self) -> &Arc<Program> {
        &self.program
    }

    fn predicate(&self, part: Part) -> Option<Functor> {
        match part {
            Part::Query => None,
            Part::Goal(id) => self
                .heap
                .functor(without_locals(&self.heap, self.nodes[id.index()].goal).0)
                .filter(|&functor| is_own(&self.program, functor)),
            Part::Test(id) => self.heap.functor(self.tests[&id].goal),
            Part::Run(episode) => self.run().predicate(episode),
        }
    }

    fn is_coinductive(&self, part: Part) -> bool {
        self.predicate(part)
            .is_some_and(|functor| self.marking.covers(self.program.lookup(functor)))
    }

    fn clause(&self, part: Part) -> Option<ClauseRef> {
        match part {
            Part::Goal(id) => match self.nodes[id.index()].step {
                Step::Apply(Rule::Clause(id)) => Some(ClauseRef::Written(id)),
                Step::Refer(_) => Some(ClauseRef::Loop),
                _ => None,
            },
            Part::Run(episode) => match self.run().clause(episode)? {
                ClauseRef::Written(id) => self.own_clause(id).map(ClauseRef::Written),
                other => Some(other),
            },
            Part::Query | Part::Test(_) => None,
        }
    }

    fn site(&self, part: Part) -> Option<ClauseId> {
        if let Part::Run(episode) = part
            && let Some(site) = self.run().site(episode)
        {
            return self.own_clause(site);
        }
        let parent = |id: &NodeId| self.nodes[id.index()].parent;
        let above = std::iter::successors(parent(&self.goal_of(part)?), parent).map(Part::Goal);
        above.filter(|&up| self.predicate(up).is_some()).find_map(|up| written(self.clause(up)))
    }

    fn premises(&self, part: Part) -> Vec<Part> {
        let goals = |ids: std::ops::Range<u32>| ids.map(NodeId).map(Part::Goal);
        match part {
            Part::Query => goals(0..self.roots).collect(),
            Part::Goal(id) => {
                let test =
                    self.tests.get(&id).map(|test| test.run.map_or(Part::Test(id), Part::Run));
                test.into_iter().chain(goals(self.nodes[id.index()].children.clone())).collect()
            }
            Part::Test(_) => Vec::new(),
            Part::Run(episode) => self.run().premises(episode).into_iter().map(Part::Run).collect(),
        }
    }

    fn claims(
        &mut self,
        parts: &[Part],
        aspect: Aspect,
    ) -> Result<Vec<(Part, Claim)>, Interrupted> {
        let Some(Part::Run(_)) = parts.first() else {
            return Ok(parts.iter().take(1).map(|&part| (part, self.own_claim(part))).collect());
        };
        let episode =
            |part: &Part| if let Part::Run(episode) = part { Some(*episode) } else { None };
        let recorded =
            self.run_mut().claims(&Vec::from_iter(parts.iter().filter_map(episode)), aspect)?;
        Ok(recorded.into_iter().map(|(episode, claim)| (Part::Run(episode), claim)).collect())
    }

    fn is_costly(&self, part: Part) -> bool {
        matches!(part, Part::Run(_))
    }

    fn answer(&self, part: Part, number: usize) -> Part {
        match part {
            Part::Run(episode) => Part::Run(self.run().answer(episode, number)),
            // A citation is a leaf. If it is wrong, the search goes on at the goal that it cites.
            Part::Goal(id) => Part::Goal(self.resolved(id)),
            _ => part,
        }
    }

    fn history(&self, _: Part, _: Option<usize>) -> Option<Part> {
        None
    }

    fn is_order_sensitive(&self, _: Part) -> bool {
        false
    }

    fn is_opaque(&self, part: Part) -> bool {
        matches!(part, Part::Test(_))
    }

    fn instance(&mut self, part: Part) -> Result<Instance, Interrupted> {
        let children = match part {
            Part::Run(episode) => return self.run_mut().instance(episode),
            Part::Goal(id) => self.nodes[id.index()].children.clone(),
            Part::Query | Part::Test(_) => 0..0,
        };
        let body = children.map(|id| self.goal(Part::Goal(NodeId(id)))).collect();
        Ok(Instance { head: self.goal(part), body })
    }

    fn attempts(&mut self, part: Part) -> Result<Vec<Attempt>, Interrupted> {
        let Part::Run(episode) = part else { return Ok(Vec::new()) };
        let attempts = self.run_mut().attempts(episode)?.into_iter();
        Ok(attempts
            .filter_map(|it| Some(Attempt { clause: self.own_clause(it.clause)?, ..it }))
            .collect())
    }
}
