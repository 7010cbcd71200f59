//! Taking a line of steps again on the edited source.

use rustc_hash::FxHashMap;

use super::timeline::Timeline;
use super::words::unreachable;
use super::workspace::Workspace;
use crate::debugger::{Basis, Error};
use crate::evidence::Hypothesis;
use crate::explain::counted;
use crate::program::{Callee, Clause, LemmaId, Program};
use crate::term::{Time, canonical};
use crate::tree::{Action, Choice, GoalId, GoalRef, Hop, Tree};

/// How far a line of steps has been taken again.
pub struct Carried {
    pub replayed: Time,
    pub is_whole: bool,
    pub report: String,
}

/// Takes the line of an old derivation in a new one that is at its start.
pub fn carry_line(
    timeline: &Timeline,
    basis: &Basis,
    new: &mut Workspace,
    new_basis: &mut Basis,
    numbers: &Renumbering,
) -> Result<Carried, Error> {
    let (end, mut halt) = (timeline.history.end(), String::new());
    let mut in_view = Time::START;
    for step in (1..=end.0).map(|time| timeline.history.at(Time(time))) {
        if !new_basis.carry_on(new.timeline.tree.now().0.into()) {
            return Err(Error::refused("stopped; nothing was reloaded"));
        }
        let Some(action) = timeline.history.action(step) else { continue };
        if let Err(why) =
            carry_over(&mut new.timeline, new_basis, &basis.source.program, action, numbers)
        {
            halt = format!("; step {step} no longer applies: {why}");
            break;
        } else if timeline.history.time(step) <= timeline.tree.now() {
            in_view = new.timeline.tree.now();
        }
    }
    let is_whole = halt.is_empty();
    if timeline.history.last().0 > end.0 {
        halt += "; other branches are not carried over";
    }
    let replayed = new.timeline.tree.now();
    new.timeline.tree.view(in_view);
    new.arrive(new_basis);
    let report = format!("replayed {} of {}{halt}", replayed.0, counted(end.0, "step"));
    Ok(Carried { replayed, is_whole, report })
}

/// The new numbers of clauses and lemmas.
pub struct Renumbering {
    clauses: FxHashMap<u32, u32>,
    lemmas: FxHashMap<LemmaId, LemmaId>,
}

impl Renumbering {
    /// It knows no lemma yet.
    pub fn new(old: &Program, new: &Program) -> Self {
        Self { clauses: renumbering(old, new), lemmas: FxHashMap::default() }
    }

    pub fn set_lemma(&mut self, old: LemmaId, new: LemmaId) {
        self.lemmas.insert(old, new);
    }

    pub fn lemma(&self, old: LemmaId) -> Option<LemmaId> {
        self.lemmas.get(&old).copied()
    }
}

/// Takes a step that was made for an older text of the program, or for another lemma.
pub fn carry_over(
    timeline: &mut Timeline,
    basis: &mut Basis,
    old: &Program,
    action: Action,
    numbers: &Renumbering,
) -> Result<(), Error> {
    let action = match action {
        Action::Transition { goal, or } => {
            let goal = follow(timeline, basis, &goal, numbers)?;
            Action::Transition {
                or: renumber(&timeline.tree, basis, goal, or, numbers)?,
                goal: timeline.tree.refer(goal),
            }
        }
        Action::Cite { goal, target } => {
            let goal = follow(timeline, basis, &goal, numbers)?;
            let target = follow(timeline, basis, &target, numbers)?;
            timeline.tree.action(Choice::Cite { goal, target })
        }
        Action::Loop { goal, up } => Action::Loop {
            goal: follow(timeline, basis, &goal, numbers).map(|goal| timeline.tree.refer(goal))?,
            up,
        },
        Action::Mark { pred, marked } => {
            match basis.source.program.lookup(old.predicate(pred).functor) {
                // A new query starts with the marking that was in view.
                Callee::Defined(pred)
                    if timeline.tree.hypotheses().claim.is_some()
                        && timeline.tree.marking().of(pred) == marked =>
                {
                    return Ok(());
                }
                Callee::Defined(pred) => Action::Mark { pred, marked },
                _ => return Err(Error::refused("the predicate that it marks is gone")),
            }
        }
    };
    timeline.take(basis, action)
}

pub fn follow(
    timeline: &mut Timeline,
    basis: &Basis,
    reference: &GoalRef,
    numbers: &Renumbering,
) -> Result<GoalId, Error> {
    let anchor = timeline
        .tree
        .named_goal(reference.anchor)
        .ok_or_else(|| Error::refused("its goal is gone"))?;
    reference.hops.iter().try_fold(anchor, |goal, &hop| {
        let or = renumber(&timeline.tree, basis, goal, hop.or, numbers)?;
        timeline
            .tree
            .hop(goal, Hop { or, ..hop })
            .map_err(|why| unreachable(&mut timeline.tree, &timeline.history, basis, goal, why))
    })
}

fn renumber(
    tree: &Tree,
    basis: &Basis,
    goal: GoalId,
    number: u32,
    numbers: &Renumbering,
) -> Result<u32, Error> {
    match tree.callee(goal) {
        _ if let Some(used @ Hypothesis::Lemma(id)) = Hypothesis::numbered(number) => {
            let new = numbers.lemma(id).ok_or_else(|| Error::refused(format!("{used} is gone")))?;
            Ok(Hypothesis::Lemma(new).number())
        }
        _ if Hypothesis::numbered(number).is_some() => Ok(number),
        Callee::Defined(pred) if basis.source.program.predicate(pred).from_library => Ok(number),
        Callee::Builtin(_) => Ok(number),
        _ => numbers
            .clauses
            .get(&number)
            .copied()
            .ok_or_else(|| Error::refused(format!("clause {number} is gone"))),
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
