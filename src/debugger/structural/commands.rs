//! Carrying out a command on the tree.

use super::locate::{locate, locate_goal};
use super::words::{short_address, why_refused};
use super::workspace::Workspace;
use crate::debugger::{Basis, Destination, Direction, Error, Location, Position, Reply, StepId};
use crate::program::Marked;
use crate::tree::{Action, Choice, Node, Refusal};

pub fn step(work: &mut Workspace, basis: &mut Basis, location: &Location) -> Result<Reply, Error> {
    let (goal, number) = locate(work, basis, location)?;
    let Some(or) = number else {
        work.timeline.tree.explore(goal);
        let open: Vec<_> = work
            .timeline
            .tree
            .open_ors(goal)
            .take(4)
            .map(|or| short_address(&work.timeline.tree, basis, Node::Or(or)))
            .collect();
        let hint = if open.is_empty() {
            "it has no open one".into()
        } else {
            format!("try {}", open.join(" or "))
        };
        return Err(Error::refused(format!(
            "{} is a goal, not an or-node; {hint}",
            short_address(&work.timeline.tree, basis, Node::Goal(goal))
        )));
    };
    work.arriving(basis, |work, basis| {
        work.timeline.take(basis, Action::Transition { goal: work.timeline.tree.refer(goal), or })
    })
}

pub fn close(
    work: &mut Workspace,
    basis: &mut Basis,
    goal: &Location,
    ancestor: &Location,
) -> Result<Reply, Error> {
    let (goal, ancestor) = (locate_goal(work, basis, goal)?, locate_goal(work, basis, ancestor)?);
    if !work.timeline.tree.is_ancestor(ancestor, goal) {
        return Err(Error::refused(why_refused(
            &mut work.timeline.tree,
            &work.timeline.history,
            basis,
            Refusal::NotAncestor,
        )));
    }
    work.arriving(basis, |work, basis| work.timeline.choose(basis, Choice::Loop { goal, ancestor }))
}

pub fn cite(
    work: &mut Workspace,
    basis: &mut Basis,
    goal: &Location,
    target: &Location,
) -> Result<Reply, Error> {
    let (goal, target) = (locate_goal(work, basis, goal)?, locate_goal(work, basis, target)?);
    work.arriving(basis, |work, basis| work.timeline.close(basis, goal, target))
}

pub fn change_marking(
    work: &mut Workspace,
    basis: &mut Basis,
    predicates: &str,
    marked: Marked,
) -> Result<Reply, Error> {
    let [pred] = basis.source.predicates(predicates)?[..] else {
        return Err(Error::refused(
            "mark one predicate at a time, by its name and arity, such as p/1",
        ));
    };
    if work.timeline.tree.marking().of(pred) == marked {
        return Ok(Reply::Message(why_refused(
            &mut work.timeline.tree,
            &work.timeline.history,
            basis,
            Refusal::SameMarking,
        )));
    }
    // Ids do not outlive a rewind, but a reference does.
    let kept = work.timeline.tree.refer(work.selected_goal());
    work.timeline.take(basis, Action::Mark { pred, marked })?;
    work.arrive(basis);
    work.selected = work.timeline.tree.reach(&kept).map_or(work.selected, Node::Goal);
    Ok(Reply::Arrived)
}

pub fn shift(
    work: &mut Workspace,
    basis: &mut Basis,
    direction: Direction,
    count: u32,
) -> Result<Reply, Error> {
    let target = direction.shift(work.timeline.tree.now(), work.timeline.history.end(), count)?;
    work.arriving(basis, |work, basis| work.timeline.go_to_time(basis, target))
}

pub fn goto(
    work: &mut Workspace,
    basis: &mut Basis,
    destination: Destination,
) -> Result<Reply, Error> {
    let step = match destination {
        Destination::Start => StepId::START,
        Destination::End => work.timeline.history.at(work.timeline.history.end()),
        Destination::Step(step) | Destination::Position(Position { step, .. }) => step,
        Destination::Bookmark(_) | Destination::Branch(_) => {
            return Err(Error::refused(
                "a tree numbers its steps on all branches; use `goto STEP`",
            ));
        }
    };
    if step > work.timeline.history.last() {
        let last = work.timeline.history.last();
        return Err(Error::refused(format!("there is no step {step}; the last is {last}")));
    }
    work.arriving(basis, |work, basis| work.timeline.go(basis, step))
}
