//! The steps that lead to the present one, as a script that takes them again.

use crate::debugger::export::{keep_within, query_line, script_opening};
use crate::debugger::structural::lemmas::Shelf;
use crate::debugger::structural::workspace::Workspace;
use crate::debugger::{Basis, BranchId, Error};
use crate::evidence::{Hypothesis, OrLabel};
use crate::program::{Marked, PredId};
use crate::term::{Time, indicator};
use crate::tree::{Action, GoalId, GoalRef, Node, Tree};

/// Goals up to this deep are given by their full address, and deeper ones from an earlier step.
const SHALLOW: u32 = 8;

/// The script starts from step 0 and takes no other steps, so times are its step numbers.
fn address(tree: &Tree, goal: GoalId, reference: &GoalRef) -> String {
    let anchor = tree.named_goal(reference.anchor).filter(|_| tree.depth(goal) > SHALLOW);
    let time = tree.named_at(reference.anchor);
    let Some((anchor, stepped)) = anchor.zip(tree.goal_of_step(time)) else {
        return tree.address(Node::Goal(goal), usize::MAX, "");
    };
    // A citation also names the goals on the way to its target.
    let (stepped, follow) = match tree.cited(stepped) {
        Some(target) if anchor != stepped && !tree.is_ancestor(anchor, stepped) => (target, ">"),
        _ => (stepped, ""),
    };
    let up = Some(tree.depth(stepped) - tree.depth(anchor))
        .filter(|&up| up > 0)
        .map(|up| format!("^{up}"));
    let down: String =
        reference.hops.iter().map(|hop| format!(".{}.{}", OrLabel(hop.or), hop.goal)).collect();
    format!("@{}{follow}{}{down}", time.0, up.unwrap_or_default())
}

fn mark(basis: &Basis, pred: PredId, marked: Marked) -> String {
    format!("mark {} {marked}\n", indicator(basis.source.program.predicate(pred).functor))
}

fn opening(branch: BranchId) -> String {
    branch.lemma().map_or("lemmas query\n".into(), |id| format!("lemmas {}\n", id.0 + 1))
}

pub fn render(work: &Workspace, shelf: &Shelf, basis: &Basis) -> Result<String, Error> {
    let (source, lemmas) = (&basis.source, basis.theory.lemmas());
    let mut text = script_opening(basis, "")?;
    // Markings from the command line would shift the step numbers, so the query starts afresh.
    let changed: Vec<_> = source.unwritten_marks().collect();
    if !changed.is_empty() {
        text.extend(changed.into_iter().map(|(pred, marked)| mark(basis, pred, marked)));
        text += &format!("query {}\n", query_line(basis)?);
    }
    // Every lemma is stated before any step, so that each is opened under the first marking.
    let mut all = shelf.all(work);
    for id in lemmas.ids() {
        if id.index() >= source.program.lemmas.len() {
            text += &format!("lemma {}\n", lemmas[id].text(&source.program.operators, false));
        } else if all.iter().any(|work| work.branch().lemma() == Some(id)) {
            text += &opening(BranchId::of_lemma(id));
        }
    }
    all.sort_by_key(|other| other.branch() == work.branch());
    for other in &all {
        text.extend(
            (all.len() > 1 || lemmas.len() > source.program.lemmas.len())
                .then(|| opening(other.branch())),
        );
        add_steps(other, basis, &mut text)?;
    }
    Ok(text)
}

fn add_steps(work: &Workspace, basis: &Basis, text: &mut String) -> Result<(), Error> {
    let tree = &work.timeline.tree;
    for time in (1..=tree.now().0).map(Time) {
        match (
            work.timeline.history.action(work.timeline.history.at(time)),
            tree.goal_of_step(time),
        ) {
            (Some(Action::Mark { pred, marked }), _) => *text += &mark(basis, pred, marked),
            (Some(Action::Transition { goal: reference, or }), Some(goal)) => {
                let at = address(tree, goal, &reference);
                *text += &match Hypothesis::numbered(or) {
                    Some(Hypothesis::Lemma(id)) => format!("use {at} {}\n", id.0 + 1),
                    Some(Hypothesis::Premise(id)) => format!("assume {at} {}\n", id.0 + 1),
                    None => format!("step {at}.{or}\n"),
                };
            }
            (Some(Action::Cite { goal: own, target: other }), Some(goal))
                if let Some(closed) = tree.closed(goal) =>
            {
                *text += &format!(
                    "cite {} {}\n",
                    address(tree, goal, &own),
                    address(tree, closed.target, &other)
                );
            }
            (Some(Action::Loop { goal: reference, up }), Some(goal)) => {
                let (at, ancestor) = (
                    address(tree, goal, &reference),
                    tree.ancestor_at(goal, tree.depth(goal) - up),
                );
                *text += &match tree.depth(ancestor) {
                    ..=SHALLOW => format!(
                        "loop {at} {}\n",
                        tree.address(Node::Goal(ancestor), usize::MAX, "")
                    ),
                    _ => format!("select {at}\nloop . ^{up}\n"),
                };
            }
            _ => {}
        }
        keep_within(&basis.settings.control, text.len())?;
    }
    Ok(())
}
