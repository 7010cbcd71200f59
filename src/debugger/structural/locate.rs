//! Finding the node that an address names.

use super::rows::stored;
use super::words::{short_address, unreachable};
use super::workspace::Workspace;
use crate::debugger::location::Start;
use crate::debugger::{Basis, Error, Location};
use crate::tree::{GoalId, Hop, Node};

/// The goal that a location names or belongs to, and the number of the or-node if it is one.
pub fn locate(
    work: &mut Workspace,
    basis: &Basis,
    location: &Location,
) -> Result<(GoalId, Option<u32>), Error> {
    let start = match location.start {
        Start::Node(node) => match stored(&work.timeline.tree, node) {
            Node::Or(or) => {
                return Ok((work.timeline.tree.goal_of(or), Some(work.timeline.tree.number(or))));
            }
            Node::Goal(goal) => goal,
        },
        Start::Selection => work.selected_goal(),
        Start::Query(position) => {
            *work.timeline.tree.roots().get(position as usize).ok_or_else(|| {
                Error::refused(format!(
                    "the query has no goal {position}; its goals are numbered from 0 to {}",
                    work.timeline.tree.roots().len() - 1
                ))
            })?
        }
        Start::Step(step) => Some(step)
            .filter(|&step| {
                step <= work.timeline.step_in_view() && work.timeline.history.is_on_line(step)
            })
            .and_then(|step| work.timeline.tree.goal_of_step(work.timeline.history.time(step)))
            .ok_or_else(|| {
                Error::refused(format!(
                    "step {step} is not a transition or a loop on the way to this step"
                ))
            })?,
    };
    let start = match work.timeline.tree.closed(start) {
        _ if !location.follows => start,
        Some(closed) => closed.target,
        None => {
            return Err(Error::refused(
                "`>` follows a loop or a citation, and none closes that goal",
            ));
        }
    };
    let depth = work.timeline.tree.depth(start).checked_sub(location.up);
    let mut goal =
        work.timeline.tree.ancestor_at(start, depth.ok_or_else(Error::too_few_ancestors)?);
    let (hops, last) = location.down.as_chunks();
    for &[or, position] in hops {
        goal = work.timeline.tree.hop(goal, Hop { or, goal: position }).map_err(|why| {
            unreachable(&mut work.timeline.tree, &work.timeline.history, basis, goal, why)
        })?;
    }
    Ok((goal, last.first().copied()))
}

pub fn locate_goal(
    work: &mut Workspace,
    basis: &Basis,
    location: &Location,
) -> Result<GoalId, Error> {
    match locate(work, basis, location)? {
        (goal, None) => Ok(goal),
        (goal, Some(number)) => {
            let at = short_address(&work.timeline.tree, basis, Node::Goal(goal));
            Err(Error::refused(format!(
                "{at}.{number} is an or-node, and a goal is needed here, such as {at}"
            )))
        }
    }
}

pub fn locate_node(
    work: &mut Workspace,
    basis: &Basis,
    location: &Location,
) -> Result<Node, Error> {
    match (location.start, locate(work, basis, location)?) {
        (Start::Node(node), _) => Ok(stored(&work.timeline.tree, node)),
        _ if *location == Location::SELECTION => Ok(work.selected),
        (_, (goal, None)) => Ok(Node::Goal(goal)),
        (_, (goal, Some(number))) => {
            let stored = work
                .timeline
                .tree
                .or_nodes(goal)
                .find(|&or| work.timeline.tree.number(or) == number);
            stored
                .map_or_else(|| work.timeline.tree.find_or(goal, number), Ok)
                .map(Node::Or)
                .map_err(|why| {
                    unreachable(&mut work.timeline.tree, &work.timeline.history, basis, goal, why)
                })
        }
    }
}
