//! Taking lemmas and their steps over: to an edited program, a new query, or a stronger lemma.

use super::desk::{Desk, Shelf};
use crate::debugger::structural::reload::{Renumbering, carry_line, carry_over, follow};
use crate::debugger::structural::workspace::Workspace;
use crate::debugger::{Basis, BranchId, Error};
use crate::evidence::Hypothesis;
use crate::program::LemmaId;
use crate::term::Time;
use crate::tree::{GoalId, GoalRef};

/// The derivations that are to be taken over.
pub type Old<'a> = (&'a Workspace, &'a Shelf, &'a Basis);

/// States each lemma that the new program lacks, unless it was removed from the file, and takes
/// the line of each derivation again. Also returns what could not be taken over.
pub fn carry_lemmas(
    (work, shelf, old): Old,
    desk: &mut Desk,
) -> Result<(Renumbering, Vec<String>), Error> {
    let mut numbers = Renumbering::new(&old.source.program, &desk.basis.source.program);
    let (lemmas, mut notes) = (old.theory.lemmas(), Vec::new());
    for id in lemmas.ids() {
        let lemma = desk.read(&lemmas[id].text(&old.source.program.operators, false));
        let found = lemma.and_then(|lemma| match id.index() < old.source.program.lemmas.len() {
            true => Ok(desk.basis.theory.lemmas().find(&lemma)),
            false => desk.find_or_add(&lemma).map(Some),
        });
        match found {
            Ok(Some(new)) => numbers.set_lemma(id, new),
            Ok(None) => {}
            Err(_) => notes.push(format!("{} can no longer be stated", Hypothesis::Lemma(id))),
        }
    }
    for old_work in shelf.all(work) {
        let Some(id) = old_work.branch().lemma() else { continue };
        let Some(new) = numbers.lemma(id).filter(|&new| !desk.has_opened(BranchId::of_lemma(new)))
        else {
            continue;
        };
        desk.swap_in(BranchId::of_lemma(new));
        let carried = carry_line(&old_work.timeline, old, desk.work, desk.basis, &numbers)?;
        notes.extend(
            (!carried.is_whole).then(|| format!("{}: {}", Hypothesis::Lemma(new), carried.report)),
        );
    }
    if desk.work.branch() != BranchId::MAIN {
        desk.open(BranchId::MAIN)?;
    }
    Ok((numbers, notes))
}

/// The same for the query's derivation too, after which the one that was in view is opened.
/// Returns how far that one's steps are the old ones, and a report.
pub fn carry_all(
    old @ (work, shelf, basis): Old,
    desk: &mut Desk,
) -> Result<(Time, String), Error> {
    let (numbers, notes) = carry_lemmas(old, desk)?;
    let query = shelf.get(BranchId::MAIN).unwrap_or(work);
    let mut carried = carry_line(&query.timeline, basis, desk.work, desk.basis, &numbers)?;
    if let Some(id) = work.branch().lemma() {
        carried.replayed = Time::START;
        if let Some(new) = numbers.lemma(id) {
            desk.open(BranchId::of_lemma(new))?;
            carried.replayed = desk.work.timeline.history.end();
        }
    }
    Ok((carried.replayed, [vec![carried.report], notes].concat().join("\n")))
}

/// Opens a lemma's successor, takes the steps that lead to the one in view, and finds a goal there.
pub fn carry_to_successor(
    desk: &mut Desk,
    (old, new): (LemmaId, LemmaId),
    goal: &GoalRef,
) -> Result<GoalId, Error> {
    let program = desk.basis.source.program.clone();
    let mut numbers = Renumbering::new(&program, &program);
    desk.basis.theory.lemmas().ids().for_each(|id| numbers.set_lemma(id, id));
    numbers.set_lemma(old, new);
    let timeline = &desk.work.timeline;
    let steps = (1..=timeline.tree.now().0).map(|time| timeline.history.at(Time(time)));
    let actions: Vec<_> = steps.filter_map(|step| timeline.history.action(step)).collect();
    desk.swap_in(BranchId::of_lemma(new));
    for action in actions {
        carry_over(&mut desk.work.timeline, desk.basis, &program, action, &numbers)?;
    }
    follow(&mut desk.work.timeline, desk.basis, goal, &numbers)
}
