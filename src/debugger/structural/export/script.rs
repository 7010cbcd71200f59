//! The steps that lead to the present one, as a script that takes them again.

use crate::debugger::export::{keep_within, query_line, script_opening};
use crate::debugger::structural::workspace::Workspace;
use crate::debugger::{Basis, Error};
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
        reference.hops.iter().map(|hop| format!(".{}.{}", hop.or, hop.goal)).collect();
    format!("@{}{follow}{}{down}", time.0, up.unwrap_or_default())
}

pub fn render(work: &Workspace, basis: &Basis) -> Result<String, Error> {
    let (tree, source) = (&work.timeline.tree, &basis.source);
    let name = |pred| indicator(source.program.predicate(pred).functor);
    let mark = |pred, marked| format!("mark {} {marked}\n", name(pred));
    let mut text = script_opening(basis, "")?;
    // Markings from the command line would shift the step numbers, so the query starts afresh.
    let changed: Vec<_> = source.unwritten_marks().collect();
    if !changed.is_empty() {
        text.extend(changed.into_iter().map(|(pred, marked)| mark(pred, marked)));
        text += &format!("query {}\n", query_line(basis)?);
    }
    for time in (1..=tree.now().0).map(Time) {
        match (
            work.timeline.history.action(work.timeline.history.at(time)),
            tree.goal_of_step(time),
        ) {
            (Some(Action::Mark { pred, marked }), _) => text += &mark(pred, marked),
            (Some(Action::Transition { goal: reference, or }), Some(goal)) => {
                text += &format!("step {}.{or}\n", address(tree, goal, &reference))
            }
            (Some(Action::Cite { goal: own, target: other }), Some(goal))
                if let Some(closed) = tree.closed(goal) =>
            {
                text += &format!(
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
                text += &match tree.depth(ancestor) {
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
    Ok(text)
}
