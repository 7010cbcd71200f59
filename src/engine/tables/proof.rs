//! Rebuilding a proof from the choices that the tables kept.
//!
//! Goals are proved from left to right, as they were found, so each built-in goal has its
//! arguments when its turn comes. A goal that has been proved before is cited.

use rustc_hash::{FxHashMap, FxHashSet};

use super::derivations::Choice;
use super::ids::{AnswerId, LinkId};
use super::machine::Machine;
use super::store::Status;
use crate::evidence::{Move, NodeId, Rule, Skeleton, Step, Way};
use crate::logic::builtin::{Outcome, Reply, decide, examine};
use crate::logic::selection::{Ranges, reply_at_once};
use crate::program::{Callee, ClauseId, Registers};
use crate::term::{Occurs, Term, is_ground};

/// How many earlier goals are compared with one whose answer has variables.
const INSTANCES_COMPARED: usize = 8;

/// A proof, or the start of one.
#[derive(Clone, Default)]
pub struct Partial {
    pub skeleton: Skeleton,
    /// The goal at each node.
    pub goals: Vec<Term>,
    /// The goals that are still to be proved, in order.
    pub leaves: Vec<NodeId>,
    /// When only finite proofs are cited, the goals that refer to an ancestor instead.
    pub(super) loops: FxHashSet<NodeId>,
}

impl Partial {
    pub fn new(goals: &[Term]) -> Self {
        let roots = goals.len() as u32;
        Self {
            skeleton: Skeleton { roots, moves: Vec::new() },
            goals: goals.to_vec(),
            leaves: (0..roots).map(NodeId).collect(),
            loops: FxHashSet::default(),
        }
    }

    pub(super) fn leaf_goals(&self) -> Vec<Term> {
        self.leaves.iter().map(|node| self.goals[node.index()]).collect()
    }
}

/// Which repeated goals are cited.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Citing {
    All,
    /// A goal whose proof has a cycle is only closed against an ancestor, which may be guarded.
    Finite,
    /// Ground goals are left unproved, since they bind nothing.
    NoGround,
}

enum Job {
    Make(Choice),
    /// The proof of this answer at this node is finished.
    Leave(AnswerId, NodeId),
}

pub(super) struct Builder<'a> {
    pub machine: &'a mut Machine,
    /// Its leaves are in reverse order here.
    proof: Partial,
    citing: Citing,
    jobs: Vec<Job>,
    registers: Registers,
    /// The node to cite for each ground answer.
    nodes: Vec<Option<NodeId>>,
    instances: FxHashMap<AnswerId, Vec<NodeId>>,
    most_nodes: usize,
}

impl<'a> Builder<'a> {
    pub fn new(
        machine: &'a mut Machine,
        mut proof: Partial,
        citing: Citing,
        most_nodes: usize,
    ) -> Self {
        proof.leaves.reverse();
        Self {
            registers: Registers::new(&machine.basis.program),
            nodes: vec![None; machine.store.answer_count()],
            instances: FxHashMap::default(),
            jobs: Vec::new(),
            machine,
            proof,
            citing,
            most_nodes,
        }
    }

    pub fn proof(&self) -> &Partial {
        &self.proof
    }

    pub fn finish(mut self) -> Partial {
        self.proof.leaves.reverse();
        self.proof
    }

    /// The goal that the next choice is for.
    pub fn first(&self) -> Option<(NodeId, Term)> {
        self.proof.leaves.last().map(|&node| (node, self.proof.goals[node.index()]))
    }

    /// Makes the choices of a derivation. `None` if the proof gets too large.
    pub fn follow(&mut self, derivation: Option<LinkId>) -> Option<()> {
        self.jobs.extend(self.machine.derivations.backwards(derivation).map(Job::Make));
        while let Some(job) = self.jobs.pop() {
            match job {
                _ if self.proof.goals.len() > self.most_nodes => return None,
                Job::Make(choice) => self.make(choice)?,
                Job::Leave(answer, node) => self.leave(answer, node),
            }
        }
        Some(())
    }

    fn make(&mut self, choice: Choice) -> Option<()> {
        let (node, goal) = self.first()?;
        match choice {
            Choice::Clause(id) => self.apply_clause(node, goal, id)?,
            Choice::Way(_) | Choice::Solved(_) | Choice::Refuted => {
                self.apply_builtin(node, goal, choice)?;
            }
            Choice::Answer(answer) => self.use_answer(node, goal, answer)?,
            Choice::Unknown => _ = self.proof.leaves.pop(),
            Choice::Select(position) => {
                let start = self.proof.leaves.len().checked_sub(position as usize + 1)?;
                self.proof.leaves[start..].rotate_left(1);
            }
        }
        Some(())
    }

    /// Records the move of the first goal, whose children are the goals from `first_child` on.
    fn record(&mut self, node: NodeId, step: Step, first_child: usize) {
        let children = first_child as u32..self.proof.goals.len() as u32;
        self.proof.skeleton.moves.push(Move { node, step, children: children.len() as u32 });
        self.proof.leaves.pop();
        self.proof.leaves.extend(children.rev().map(NodeId));
    }

    fn apply_clause(&mut self, node: NodeId, goal: Term, id: ClauseId) -> Option<()> {
        let Machine { basis, heap, .. } = self.machine;
        let (clause, first_child) = (basis.program.clause(id), self.proof.goals.len());
        self.registers.load(heap, heap.deref(goal));
        clause.unify_head(heap, &mut self.registers, Occurs::Allow).then_some(())?;
        let body = basis.program.body(clause).iter();
        self.proof.goals.extend(body.map(|goal| goal.build(heap, &mut self.registers)));
        self.record(node, Step::Apply(Rule::Clause(id)), first_child);
        Some(())
    }

    fn apply_builtin(&mut self, node: NodeId, goal: Term, choice: Choice) -> Option<()> {
        let Machine { basis, heap, variants, store, .. } = self.machine;
        let Callee::Builtin(builtin) = basis.program.callee(heap, goal)? else { return None };
        let walks = basis.ranges == Ranges::Walk || choice == Choice::Way(Way::Second);
        let settle = if walks { examine } else { decide };
        let outcome = match settle(builtin, heap, heap.deref(goal), basis.program.flags) {
            Outcome::Ask(question) => {
                let reply = match choice {
                    Choice::Refuted => Reply::No,
                    Choice::Solved(answer) => {
                        variants.write_goals(heap, &question.goals).ok()?;
                        let vars = variants.vars().to_vec();
                        variants.bind(heap, &vars, store.values(answer));
                        Reply::Yes(None)
                    }
                    _ => reply_at_once(&basis.program, heap, &question)?,
                };
                question.answered(heap, reply)
            }
            outcome => outcome,
        };
        let branch = match (choice, outcome) {
            (Choice::Way(way), outcome) => outcome.branch(way)?,
            (_, Outcome::Ways(only, _)) => only,
            _ => return None,
        };
        branch.enter(heap).then_some(())?;
        let first_child = self.proof.goals.len();
        self.proof.goals.extend(branch.body);
        self.record(node, Step::Apply(Rule::Builtin(branch.way)), first_child);
        Some(())
    }

    fn use_answer(&mut self, node: NodeId, goal: Term, id: AnswerId) -> Option<()> {
        let store = &self.machine.store;
        let is_ground_call = store.values(id).is_empty();
        if is_ground_call && self.citing == Citing::NoGround {
            self.proof.leaves.pop();
            return Some(());
        }
        let derivation = (store[id].status == Status::True).then_some(store[id].proof)?;
        if let Some(target) = self.nodes[id.index()].or_else(|| self.same_instance(goal, id)) {
            let cited = self.proof.goals[target.index()];
            self.machine.heap.unify(goal, cited, Occurs::Allow).then_some(())?;
            if self.citing == Citing::Finite && self.machine.store[id].may_loop {
                self.proof.loops.insert(node);
            }
            self.record(node, Step::Refer(target), self.proof.goals.len());
            return Some(());
        }
        // Any other goal has its values only once its proof is finished.
        if is_ground_call {
            self.nodes[id.index()] = Some(node);
        }
        if !is_ground_call || self.citing == Citing::Finite {
            self.jobs.push(Job::Leave(id, node));
        }
        self.jobs.extend(self.machine.derivations.backwards(derivation).map(Job::Make));
        Some(())
    }

    /// An earlier goal that is what this one would be after an answer that has variables.
    fn same_instance(&mut self, goal: Term, id: AnswerId) -> Option<NodeId> {
        let earlier = self.instances.get(&id)?.iter().rev().take(INSTANCES_COMPARED);
        let Machine { heap, variants, store, .. } = self.machine;
        variants.write_goals(heap, &[goal]).ok()?;
        let vars = variants.vars().to_vec();
        heap.trial(|heap| {
            variants.bind(heap, &vars, store.values(id));
            earlier.copied().find(|node| heap.identical(goal, self.proof.goals[node.index()]))
        })
    }

    fn leave(&mut self, id: AnswerId, node: NodeId) {
        let store = &self.machine.store;
        if self.citing == Citing::Finite && store[id].may_loop {
            self.nodes[id.index()] = None;
        } else if is_ground(store.values(id)) {
            self.nodes[id.index()] = Some(node);
        } else {
            self.instances.entry(id).or_default().push(node);
        }
    }
}
