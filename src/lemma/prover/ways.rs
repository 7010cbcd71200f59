//! The ways to go on from a goal, in the order in which they are tried.

use super::branch::Branch;
use super::{Abduction, Effort, Findings, Obstacle, Problem};
use crate::evidence::{Hypothesis, NodeId, Rule};
use crate::lemma::routes::Offer;
use crate::lemma::shapes::{Form, Shape};
use crate::lemma::workbench::Workbench;
use crate::logic::builtin::{self, Outcome};
use crate::program::{Builtin, Callee, ClauseId, Lemmas, PredId};
use crate::term::Printer;

/// How many ancestors a goal is compared with, for repeats and for growth.
const NEARBY: usize = 96;
/// How many parts of goals are compared in looking for a repeat.
const COMPARED: u64 = 1_024;
const GOAL_WIDTH: usize = 70;

pub enum Way {
    Hypothesis(Hypothesis),
    Loop(NodeId),
    Clause(ClauseId),
    Builtin(builtin::Branch),
    /// The or-node that the fixed prefix goes through.
    Fixed(Rule),
    /// The fixed prefix leaves the goal alone.
    Skip,
    Wait,
    Abduce,
}

pub struct Ways<'a> {
    pub bench: &'a mut Workbench,
    pub lemmas: &'a Lemmas,
    pub offers: &'a [Offer],
    pub problem: &'a Problem,
    pub effort: Effort,
    pub branch: &'a mut Branch,
    pub findings: &'a mut Findings,
}

impl Ways<'_> {
    pub fn of(&mut self, node: NodeId) -> Vec<Way> {
        let (goal, heap) = (*self.branch.goal(node), &self.bench.heap);
        let premises = self.problem.claim.iter().flat_map(|claim| claim.premises());
        let premises = premises.filter(|&(_, term)| heap.functor(term) == heap.functor(goal.term));
        let mut ways: Vec<_> =
            premises.map(|(id, _)| Way::Hypothesis(Hypothesis::Premise(id))).collect();
        if goal.path.depth > self.effort.depth {
            self.findings.cut_off += 1;
            return ways;
        }
        match goal.callee {
            Callee::Defined(pred) => self.of_defined(node, pred, &mut ways),
            Callee::Builtin(builtin) => self.of_builtin(node, builtin, &mut ways),
            Callee::Undefined => ways.extend(self.uses(node)),
            Callee::Ordered(_) => {}
        }
        ways.extend(self.may_abduce(node).then_some(Way::Abduce));
        ways
    }

    fn uses(&self, node: NodeId) -> Vec<Way> {
        let goal = self.branch.goal(node);
        let predicate = self.bench.heap.functor(goal.term);
        let fits = |offer: &&Offer| {
            Some(self.lemmas[offer.lemma].predicate()) == predicate && offer.is_allowed(goal.path)
        };
        let offers = self.offers.iter().filter(fits);
        offers.map(|offer| Way::Hypothesis(Hypothesis::Lemma(offer.lemma))).collect()
    }

    fn of_defined(&mut self, node: NodeId, pred: PredId, ways: &mut Vec<Way>) {
        let (goal, branch) = (*self.branch.goal(node), &*self.branch);
        let is_coinductive = self.bench.marking.is_coinductive(pred);
        let may_close = |&above: &NodeId| {
            is_coinductive && goal.path.from(branch.goal(above).path.depth).may_be_a_cycle()
        };
        let looked_at = if is_coinductive { goal.path.depth as usize } else { NEARBY };
        let alike = branch.above(node).take(looked_at);
        let alike: Vec<_> =
            alike.filter(|&above| branch.goal(above).callee == goal.callee).collect();
        let (heap, mut budget) = (&self.bench.heap, COMPARED);
        let is_same = |&above: &NodeId| {
            heap.identical_within(goal.term, branch.goal(above).term, &mut budget)
        };
        let same = alike.iter().copied().take(NEARBY).find(is_same);
        self.bench.spend(alike.len() as u64 / 4 + (COMPARED - budget) / 8);
        // A goal that repeats an ancestor is closed by it, or is of no use.
        if let Some(same) = same {
            return ways.extend(Some(same).filter(may_close).map(Way::Loop));
        }
        let loops: Vec<_> = alike.iter().copied().filter(may_close).map(Way::Loop).collect();
        let (uses, is_a_lemmas_root) =
            (self.uses(node), self.problem.claim.is_some() && node.0 == 0);
        if is_coinductive && self.has_grown_too_often(node, &alike) {
            return;
        }
        let Workbench { program, heap, registers, .. } = &mut *self.bench;
        let clauses: Vec<_> =
            program.clauses_for(pred, heap, goal.term, registers).map(Way::Clause).collect();
        self.bench.spend(clauses.len() as u64 / 16);
        // A lemma should not lean on another for what its own clauses can do.
        let order = if is_a_lemmas_root { [clauses, uses, loops] } else { [uses, loops, clauses] };
        ways.extend(order.into_iter().flatten());
    }

    fn has_grown_too_often(&mut self, node: NodeId, alike: &[NodeId]) -> bool {
        let Some(most) = self.effort.growth else { return false };
        let Workbench { heap, shapes, .. } = &mut *self.bench;
        let shape = shapes.record(heap, self.branch.goal(node).term, self.problem.rigid());
        let grown = alike.iter().take(NEARBY).filter_map(|&above| {
            let above = self.branch.goal(above);
            shapes.has_grown(above.shape?, shape?).then_some(above.growth + 1)
        });
        let growth = grown.max().unwrap_or(0);
        let goal = self.branch.goal_mut(node);
        (goal.shape, goal.growth) = (shape, growth);
        if growth > most {
            self.findings.cut_off += 1;
            self.note(node, Obstacle::Grows);
            self.keep_path(node);
        } else if growth > self.findings.furthest.0 {
            self.findings.furthest = (growth, self.path(node));
        }
        growth > most
    }

    fn path(&self, node: NodeId) -> Vec<Shape> {
        let upwards = std::iter::once(node).chain(self.branch.above(node));
        let mut path: Vec<_> = upwards.filter_map(|node| self.branch.goal(node).shape).collect();
        path.reverse();
        path
    }

    fn keep_path(&mut self, node: NodeId) {
        if !self.findings.wants_paths() {
            return;
        }
        let (path, shapes) = (self.path(node), &self.bench.shapes);
        let mut kind = Vec::new();
        for &shape in &path {
            let Form::Compound(predicate, args) = shapes.form(shape) else { continue };
            let outline = (*predicate, args.iter().map(|&arg| shapes.functor(arg)).collect());
            kind.extend(Some(outline).filter(|outline| !kind.contains(outline)));
        }
        if !self.findings.kinds.contains(&kind) {
            self.findings.kinds.push(kind);
            self.findings.paths.push(path);
        }
    }

    fn of_builtin(&mut self, node: NodeId, builtin: Builtin, ways: &mut Vec<Way>) {
        match self.bench.settle(builtin, self.branch.goal(node).term) {
            Outcome::Ways(first, second) => {
                ways.extend([first].into_iter().chain(second).map(Way::Builtin));
            }
            Outcome::Wait(_) if self.has_flexible_variables(node) => ways.push(Way::Wait),
            Outcome::Wait(_) => self.findings.stuck += 1,
            Outcome::Fail | Outcome::Fault(_) | Outcome::Ask(_) => {}
        }
    }

    /// Whether a goal that was set aside still cannot be settled.
    pub fn waits(&mut self, node: NodeId) -> bool {
        let (goal, mark) = (self.branch.goal(node), self.bench.heap.mark());
        let Callee::Builtin(builtin) = goal.callee else { return false };
        let waits = matches!(self.bench.settle(builtin, goal.term), Outcome::Wait(_));
        self.bench.heap.undo(mark);
        waits && self.has_flexible_variables(node)
    }

    fn has_flexible_variables(&mut self, node: NodeId) -> bool {
        let variables = self.bench.heap.variables(self.branch.goal(node).term);
        variables.iter().any(|var| !self.problem.rigid().contains(var))
    }

    /// Whether a goal would make a sensible premise. A grown form of an ancestor would not.
    pub fn may_abduce(&mut self, node: NodeId) -> bool {
        let goal = *self.branch.goal(node);
        let is_atom =
            match goal.callee {
                Callee::Builtin(builtin) => {
                    matches!(builtin, Builtin::Differ | Builtin::Compare(_) | Builtin::Type(_))
                        && self.bench.heap.functor(goal.term).is_some_and(|functor| {
                            self.bench.program.lookup(functor) == goal.callee
                        })
                }
                Callee::Defined(_) => goal.parent.is_some() && goal.growth == 0,
                Callee::Undefined | Callee::Ordered(_) => false,
            };
        let is_allowed = match self.effort.abduction {
            Abduction::None => false,
            Abduction::Closed => !self.has_flexible_variables(node),
            Abduction::Any => true,
        };
        let is_rigid = |var| self.problem.rigid().contains(var);
        is_atom && is_allowed && self.bench.heap.variables(goal.term).iter().any(is_rigid)
    }

    /// Notes the first goal that a branch ended at.
    pub fn note(&mut self, node: NodeId, obstacle: fn(String) -> Obstacle) {
        // A goal that merely fails is often just one of several that were tried.
        let is_telling = |obstacle: &Obstacle| !matches!(obstacle, Obstacle::Fails(_));
        let known = self.findings.obstacle.as_ref();
        if known.is_none_or(|known| !is_telling(known) && is_telling(&obstacle(String::new()))) {
            let mut printer = Printer::new(&self.bench.heap, &self.bench.program.operators);
            let text = printer.brief(self.branch.goal(node).term, GOAL_WIDTH);
            self.findings.obstacle = Some(obstacle(text));
        }
    }
}
