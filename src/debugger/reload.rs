//! Replacing the derivation: by one for a new query, or by one on the edited source.

use rustc_hash::FxHashMap;

use super::{Debugger, Error, Reply, Source, journal};
use crate::explain::counted;
use crate::program::{Callee, Clause, Program};
use crate::term::{Time, canonical};
use crate::tree::{Action, GoalId, GoalRef, Hop};

impl Debugger {
    pub(super) fn restart(&mut self, query: &str) -> Result<Reply, Error> {
        let mut source = self.source.clone();
        source.marking = self.tree.marking().clone();
        let new = Self::new(source, query, self.control.clone())?;
        let warnings = crate::syntax::query_warnings(&new.source.program, &new.query).summaries();
        let kept = self.replace(new);
        Ok(Reply::Restarted(warnings.into_iter().chain(kept).collect::<Vec<_>>().join("\n")))
    }

    /// Takes over the settings, and gives the new derivation a journal if the old had one.
    /// Returns where the old one can be found again.
    pub fn replace(&mut self, mut new: Self) -> Option<String> {
        (new.ascii, new.options) = (self.ascii, self.options);
        if self.follows_proceed {
            new.follow_proceed();
        }
        if new.source.name() == self.source.name() {
            new.breakpoints = self
                .breakpoints
                .iter()
                .filter_map(|point| new.parse_breakpoint(&point.text).ok())
                .collect();
        }
        let mut old = std::mem::replace(self, new);
        if old.journal.is_some() {
            self.start_automatic_journal();
        }
        let kept = old.close_journal().map(|path| journal::short_name(&path));
        // Freeing a very long derivation takes a noticeable time.
        std::thread::spawn(move || drop(old));
        kept.map(|name| format!("the derivation before is kept: strew resume {name}"))
    }

    pub(super) fn reload(&mut self) -> Result<Reply, Error> {
        let (source, _) = self.source.reopen()?;
        let numbers = renumbering(&self.source.program, &source.program);
        let mut new = Self::new(source, &self.query.text, self.control.clone())?;
        let (end, mut halt) = (self.history.end(), String::new());
        for step in (1..=end.0).map(|time| self.history.at(Time(time))) {
            if !new.carry_on(new.tree.now().0.into()) {
                return Err(Error::refused("stopped; nothing was reloaded"));
            }
            let Some(action) = self.history.action(step) else { continue };
            if let Err(why) = new.carry_over(&self.source, action, &numbers) {
                halt = format!("; step {step} no longer applies: {why}");
                break;
            }
        }
        if self.history.last().0 > end.0 {
            halt += "; other branches are not carried over";
        }
        let replayed = new.tree.now();
        let on_line = self.bookmarks.iter().filter(|&(_, &step)| {
            self.history.is_on_line(step) && self.history.time(step) <= replayed
        });
        new.bookmarks = on_line
            .map(|(name, &step)| (name.clone(), new.history.at(self.history.time(step))))
            .collect();
        new.tree.view(self.tree.now());
        new.arrive();
        let message =
            format!("reloaded, and replayed {} of {}{halt}", replayed.0, counted(end.0, "step"));
        Ok(Reply::Restarted(
            [message].into_iter().chain(self.replace(new)).collect::<Vec<_>>().join("\n"),
        ))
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
            Action::Mark { pred, coinductive } => {
                match self.source.program.lookup(old.program.predicate(pred).functor) {
                    Callee::Defined(pred) => Action::Mark { pred, coinductive },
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
            Callee::Defined(pred) if self.source.program.predicate(pred).from_library => Ok(number),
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
