//! What a move would do, worked out without making it. This works at any time in view.

use rustc_hash::{FxHashMap, FxHashSet};

use super::classify::{Attempt, Zeal};
use super::extract::Pick;
use super::{Effort, GoalId, OrId, Phase, Tree};
use crate::evidence::Rule;
use crate::logic::clash::{MISMATCH_PAIRS, clash};
use crate::term::{Binding, Mark, Mismatch, Occurs, Term};

/// Or-nodes and goals to look at when judging whether a move fails.
const LOOKAHEAD: usize = 400;
/// How many levels of rewriting that may take in. It also bounds the recursion here.
const LOOKAHEAD_DEPTH: usize = 12;
/// Goals to take in when judging whether a loop would be guarded.
const GUARD_GOALS: usize = 4_000;

/// A move that the user can make.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Choice {
    Transition(OrId),
    Loop { goal: GoalId, ancestor: GoalId },
}

/// The harm that a move is sure to do.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Risk {
    NoneSeen,
    /// This goal would fail, and perhaps more.
    Goal(GoalId),
    Derivation,
}

impl Tree {
    pub fn goal_of_choice(&self, choice: Choice) -> GoalId {
        match choice {
            Choice::Transition(or) => self.goal_of(or),
            Choice::Loop { goal, .. } => goal,
        }
    }

    /// The step that makes a move at the time in view.
    pub fn action(&self, choice: Choice) -> super::Action {
        let goal = self.refer(self.goal_of_choice(choice));
        match choice {
            Choice::Transition(or) => super::Action::Transition { goal, or: self.number(or) },
            Choice::Loop { goal: below, ancestor } => {
                super::Action::Loop { goal, up: self.depth(below) - self.depth(ancestor) }
            }
        }
    }

    /// Binds what a move would, with a mark from just before.
    fn bind_for(&mut self, choice: Choice) -> Option<Mark> {
        match choice {
            Choice::Transition(or) => match self.attempt(
                self.term(self.goal_of(or)),
                self.rule(or),
                Occurs::Check,
                Zeal::Casual,
            ) {
                Attempt::Unified { mark, .. } => Some(mark),
                _ => None,
            },
            Choice::Loop { goal, ancestor } => {
                let mark = self.heap.mark();
                self.heap.unify(self.term(goal), self.term(ancestor), Occurs::Allow).then_some(mark)
            }
        }
    }

    /// Does something, and then undoes what it built and bound.
    fn scratch<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        let (mark, nested) = (self.heap.mark(), std::mem::replace(&mut self.previewing, true));
        let result = action(self);
        self.heap.undo(mark);
        self.previewing = nested;
        if !nested {
            self.names.previewed.clear();
        }
        result
    }

    /// Shows the tree's terms as they would be after a move, with its resolvent and its risk.
    pub fn preview<T>(
        &mut self,
        choice: Choice,
        show: impl FnOnce(&Self, &[Binding], Risk) -> T,
    ) -> Option<T> {
        // A stream's arguments grow large, and only a walk made before any binding is remembered.
        if let Choice::Transition(or) = choice
            && self.is_coinductive(self.goal_of(or))
        {
            let args: Vec<_> = self.heap.args(self.term(self.goal_of(or))).collect();
            args.into_iter().for_each(|arg| _ = self.heap.variables(arg));
        }
        self.scratch(|tree| {
            let top = tree.heap.top();
            let mark = tree.bind_for(choice)?;
            tree.names.preview(&tree.heap, top, tree.checkpoint_after(tree.now()).top);
            let resolvent: Vec<_> = tree
                .heap
                .bound_since(mark)
                .map(|var| Binding { var, value: tree.heap.deref(var) })
                .collect();
            let risk = tree.risk(choice, &resolvent);
            Some(show(tree, &resolvent, risk))
        })
    }

    fn risk(&mut self, choice: Choice, resolvent: &[Binding]) -> Risk {
        let closed = if let Choice::Loop { goal, .. } = choice { Some(goal) } else { None };
        let woken = resolvent.iter().flat_map(|binding| self.watching(binding.var).take(LOOKAHEAD));
        let woken: Vec<_> = woken
            .filter(|&or| self.born(self.goal_of(or)) <= self.now() && !self.phase(or).is_final())
            .collect();
        let (mut budget, mut dying, mut suspects) = (LOOKAHEAD, FxHashSet::default(), Vec::new());
        for or in woken {
            if self.rule_is_doomed(
                self.term(self.goal_of(or)),
                self.rule(or),
                LOOKAHEAD_DEPTH,
                &mut budget,
            ) && dying.insert(or)
            {
                suspects.push(self.goal_of(or));
            }
        }
        let mut risk = Risk::NoneSeen;
        for _ in 0..LOOKAHEAD {
            let Some(goal) = suspects.pop() else { break };
            let fails = closed != Some(goal)
                && self.proved_at(goal).is_none()
                && self.failed_at(goal).is_none()
                && self.or_nodes(goal).all(|or| dying.contains(&or) || self.or_is_dead(or))
                && self.cannot_loop(goal, Effort::Glance);
            if fails {
                let Some(or) = self.parent_or(goal) else { return Risk::Derivation };
                risk = Risk::Goal(goal);
                suspects.extend(dying.insert(or).then(|| self.goal_of(or)));
            }
        }
        risk
    }

    /// Whether an or-node is closed, or is a clause with a goal that is sure to fail.
    fn rule_is_doomed(&mut self, goal: Term, rule: Rule, depth: usize, budget: &mut usize) -> bool {
        if *budget == 0 || depth == 0 {
            return false;
        }
        let work = self.heap.work();
        let (phase, _) = self.classify(goal, rule, Zeal::Casual);
        *budget = budget.saturating_sub(1 + (self.heap.work() - work) as usize / 128);
        self.scratch(|tree| match phase {
            Phase::Closed => true,
            Phase::Clause => {
                let Attempt::Unified { body, .. } =
                    tree.attempt(goal, rule, Occurs::Allow, Zeal::Casual)
                else {
                    return false;
                };
                tree.build(body)
                    .into_iter()
                    .any(|child| tree.goal_is_doomed(child, depth - 1, budget))
            }
            Phase::Blocked => !tree
                .program
                .callee(&tree.heap, goal)
                .is_some_and(|callee| tree.marking().covers(callee)),
            Phase::Open | Phase::Waiting => false,
        })
    }

    fn goal_is_doomed(&mut self, goal: Term, depth: usize, budget: &mut usize) -> bool {
        // A loop may close a coinductive goal whose clauses fail further down.
        let coinductive = self
            .program
            .callee(&self.heap, goal)
            .is_some_and(|callee| self.marking().covers(callee));
        self.rules(goal).into_iter().all(|rule| match coinductive {
            true => self.classify(goal, rule, Zeal::Casual).0 == Phase::Closed,
            false => self.rule_is_doomed(goal, rule, depth, budget),
        })
    }

    /// Whether a loop is guarded by the proof as far as it goes, or `None` if that is too large.
    pub fn loop_is_guarded(&mut self, goal: GoalId, ancestor: GoalId) -> Option<bool> {
        let distance = (self.depth(goal) - self.depth(ancestor)) as usize;
        if distance > GUARD_GOALS {
            return None;
        }
        let upwards = self.lineage(goal).take(distance);
        let way: FxHashMap<_, _> = upwards
            .filter_map(|goal| self.parent_or(goal))
            .map(|or| (self.goal_of(or), or))
            .collect();
        let walk = self.walk(&[ancestor], GUARD_GOALS, |at| match way.get(&at) {
            Some(&or) => Pick::Or(or),
            None if at == goal => Pick::Loop(ancestor),
            None => self.first_pick(at),
        })?;
        let unguarded = self.unguarded_loops(&walk);
        Some(unguarded.iter().all(|node| walk.goals[node.index()] != goal))
    }

    /// Shows where a goal and an ancestor fail to unify.
    pub fn show_loop_clash<T>(
        &mut self,
        goal: GoalId,
        ancestor: GoalId,
        show: impl FnOnce(&Self, &Mismatch) -> T,
    ) -> Option<T> {
        self.scratch(|tree| {
            let mismatch = tree.heap.mismatch(
                tree.term(goal),
                tree.term(ancestor),
                Occurs::Allow,
                MISMATCH_PAIRS,
            )?;
            Some(show(tree, &mismatch))
        })
    }

    /// Shows where a goal fails to unify with the head of a clause, or an `=` with itself.
    pub fn show_clash<T>(
        &mut self,
        goal: GoalId,
        rule: Rule,
        show: impl FnOnce(&Self, &Mismatch) -> T,
    ) -> Option<T> {
        self.scratch(|tree| {
            let term = tree.term(goal);
            let mismatch = clash(&tree.program, &mut tree.heap, term, rule)?;
            Some(show(tree, &mismatch))
        })
    }
}
