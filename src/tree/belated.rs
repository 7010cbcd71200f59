//! Wide goals that are explored after bindings have narrowed them.
//!
//! A lookup in a large table is born with an open or-node for every row, and the step before it
//! usually closes all but one. If it is explored only after that, the closed ones are left out
//! until somebody looks at a time when they were open.

use super::classify::Zeal;
use super::node::OrNode;
use super::{GoalId, Phase, Tree};
use crate::program::Callee;
use crate::term::Time;

/// A goal with more candidate clauses than this is wide.
pub(super) const WIDE: usize = 64;

impl Tree {
    /// How many clauses a goal would try, if that is many. It stops counting at `most`.
    pub(super) fn width(&mut self, goal: GoalId, most: usize) -> usize {
        let Callee::Defined(pred) = self.callee(goal) else { return 0 };
        if self.program.predicate(pred).clauses.len() <= WIDE {
            return 0;
        }
        self.program
            .clauses_for(pred, &self.heap, self.term(goal), &mut self.registers)
            .take(most)
            .count()
    }

    /// Whether or-nodes that were open at the time in view have been left out.
    pub(super) fn is_abridged(&self, goal: GoalId) -> bool {
        !self.belated.is_empty() && self.belated.get(&goal).is_some_and(|&since| self.now() < since)
    }

    /// Adds the or-nodes that were left out. All of them had closed, so no verdict changes.
    pub(super) fn fill_in(&mut self, goal: GoalId) {
        let Some(since) = self.belated.remove(&goal) else { return };
        let (term, born) = (self.term(goal), self.born(goal));
        let (mut previous, mut next) = (None, self.goals[goal].first_or);
        for rule in self.at(born, |tree| tree.rules(term)) {
            if let Some(or) = next.filter(|&or| self.rule(or) == rule) {
                (previous, next) = (next, self.next_or(or));
                continue;
            }
            let mut is_closed =
                |time| self.at(time, |tree| tree.classify(term, rule, Zeal::Casual).0.is_closed());
            if is_closed(born) {
                continue;
            }
            let (mut open, mut settled) = (born, since);
            while open.next() < settled {
                let middle = Time(open.0.midpoint(settled.0));
                *if is_closed(middle) { &mut settled } else { &mut open } = middle;
            }
            let node = OrNode {
                goal,
                next,
                first_child: None,
                rule,
                opened: born,
                settled,
                phase: Phase::Closed,
                dead: true,
            };
            let or = self.ors.insert(node);
            match previous.replace(or) {
                Some(previous) => self.ors[previous].next = Some(or),
                None => self.goals[goal].first_or = Some(or),
            }
        }
    }
}
