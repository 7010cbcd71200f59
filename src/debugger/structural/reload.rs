//! Taking a line of steps again on the edited source.

use rustc_hash::FxHashMap;

use super::Structural;
use crate::debugger::derivation::{Basis, Reloaded};
use crate::debugger::{Error, Source};
use crate::explain::counted;
use crate::program::{Callee, Clause, Program};
use crate::term::{Time, canonical};
use crate::tree::{Action, GoalId, GoalRef, Hop};

impl Structural {
    pub(super) fn replay_on(&mut self, basis: Basis) -> Result<Reloaded, Error> {
        let numbers = renumbering(&self.basis.source.program, &basis.source.program);
        let mut new = Self::new(basis);
        let (end, mut halt) = (self.history.end(), String::new());
        for step in (1..=end.0).map(|time| self.history.at(Time(time))) {
            if !new.carry_on(new.tree.now().0.into()) {
                return Err(Error::refused("stopped; nothing was reloaded"));
            }
            let Some(action) = self.history.action(step) else { continue };
            if let Err(why) = new.carry_over(&self.basis.source, action, &numbers) {
                halt = format!("; step {step} no longer applies: {why}");
                break;
            }
        }
        if self.history.last().0 > end.0 {
            halt += "; other branches are not carried over";
        }
        let replayed = new.tree.now();
        new.tree.view(self.tree.now());
        new.arrive();
        let report = format!("replayed {} of {}{halt}", replayed.0, counted(end.0, "step"));
        Ok(Reloaded { derivation: Box::new(new), replayed, report })
    }

    /// Takes a step that was made for an older text of the program.
    fn carry_over(
        &mut self,
        old: &Source,
        action: Action,
        numbers: &FxHashMap<u32, u32>,
    ) -> Result<(), Error> {
        let action = match action {
            Action::Transition { goal, or } => {
                let goal = self.follow(&goal, numbers)?;
                Action::Transition {
                    or: self.renumber(goal, or, numbers)?,
                    goal: self.tree.refer(goal),
                }
            }
            Action::Loop { goal, up } => Action::Loop {
                goal: self.follow(&goal, numbers).map(|goal| self.tree.refer(goal))?,
                up,
            },
            Action::Mark { pred, marked } => {
                match self.basis.source.program.lookup(old.program.predicate(pred).functor) {
                    Callee::Defined(pred) => Action::Mark { pred, marked },
                    _ => return Err(Error::refused("the predicate that it marks is gone")),
                }
            }
        };
        self.take(action)
    }

    fn follow(
        &mut self,
        reference: &GoalRef,
        numbers: &FxHashMap<u32, u32>,
    ) -> Result<GoalId, Error> {
        let anchor = self
            .tree
            .named_goal(reference.anchor)
            .ok_or_else(|| Error::refused("its goal is gone"))?;
        reference.hops.iter().try_fold(anchor, |goal, &hop| {
            let or = self.renumber(goal, hop.or, numbers)?;
            self.tree.hop(goal, Hop { or, ..hop }).map_err(|why| self.unreachable(goal, why))
        })
    }

    fn renumber(
        &self,
        goal: GoalId,
        number: u32,
        numbers: &FxHashMap<u32, u32>,
    ) -> Result<u32, Error> {
        match self.tree.callee(goal) {
            Callee::Defined(pred) if self.basis.source.program.predicate(pred).from_library => {
                Ok(number)
            }
            Callee::Builtin(_) => Ok(number),
            _ => numbers
                .get(&number)
                .copied()
                .ok_or_else(|| Error::refused(format!("clause {number} is gone"))),
        }
    }
}

/// The new number of each old clause: that of the same clause, or else of the edited clause that
/// has taken its place in its predicate.
fn renumbering(old: &Program, new: &Program) -> FxHashMap<u32, u32> {
    let shape = |program: &Program, clause: &Clause| {
        let terms: Vec<_> = [clause.head]
            .into_iter()
            .chain(program.body(clause).iter().map(|goal| goal.term))
            .collect();
        canonical(&program.heap, &terms)
    };
    let mut numbers = FxHashMap::default();
    for (_, before) in old.predicates().filter(|(_, pred)| !pred.from_library) {
        let Callee::Defined(after) = new.lookup(before.functor) else { continue };
        let mut unclaimed: FxHashMap<_, Vec<u32>> = FxHashMap::default();
        for clause in new.predicate(after).clauses.iter().rev().map(|&id| new.clause(id)) {
            unclaimed.entry(shape(new, clause)).or_default().push(clause.number);
        }
        let mut edited = Vec::new();
        for clause in before.clauses.iter().map(|&id| old.clause(id)) {
            match unclaimed.get_mut(&shape(old, clause)).and_then(Vec::pop) {
                Some(number) => _ = numbers.insert(clause.number, number),
                None => edited.push(clause.number),
            }
        }
        let mut left: Vec<_> = unclaimed.into_values().flatten().collect();
        left.sort_unstable();
        if left.len() >= edited.len() {
            numbers.extend(edited.into_iter().zip(left));
        }
    }
    numbers
}
