//! Taking or retracing many steps in one go.

use super::breakpoints::{breakpoint_hit, halt_at};
use super::workspace::Workspace;
use crate::debugger::{Basis, Direction, Error, Reply};
use crate::explain::counted;
use crate::tree::{Choice, OrId};

/// A tree of this many nodes takes some 12 GB.
pub(super) const MOST_NODES: usize = 64_000_000;
pub(super) const TOO_LARGE: &str = "the tree has reached its limit of 64 million nodes";
/// How far `continue` advances in search of a breakpoint.
const CONTINUE_STEPS: u64 = 1_000_000;

pub fn advance(work: &mut Workspace, basis: &mut Basis, count: u64) -> Result<Reply, Error> {
    let mut taken = 0;
    let halt = loop {
        if taken == count {
            break None;
        }
        let or = match next_default(work, basis, taken) {
            Ok(or) => or,
            Err(why) => break Some(why.to_owned()),
        };
        if let Err(error) = work.timeline.choose(basis, Choice::Transition(or)) {
            break Some(error.to_string());
        }
        taken += 1;
        if let Some(hit) = breakpoint_hit(&mut work.timeline.tree, basis) {
            return Ok(halt_at(work, basis, hit));
        }
    };
    work.arrive(basis);
    Ok(halt.map_or(Reply::Arrived, |why| {
        Reply::Message(format!("took {}: {why}", counted(taken, "transition")))
    }))
}

/// The default move, or why there is no going on.
fn next_default(work: &mut Workspace, basis: &mut Basis, taken: u64) -> Result<OrId, &'static str> {
    if !basis.carry_on(taken) {
        return Err("stopped");
    } else if work.timeline.tree.size() >= MOST_NODES {
        return Err(TOO_LARGE);
    } else if work.timeline.tree.default_move().is_none()
        && !work.timeline.tree.is_proved()
        && work.timeline.tree.is_lazy()
    {
        // Only the tip knows which goals are still to be explored.
        work.timeline.drop_later_steps();
        work.timeline.tree.explore_for_a_move();
    }
    if work.timeline.tree.is_proved() {
        Err("the tree holds a proof")
    } else if work.standing().doubt.is_some() && work.timeline.tree.failed_root().is_some() {
        Err("no step can help, but an ordered goal is in the way; try `order prolog`")
    } else if work.timeline.tree.failed_root().is_some() {
        Err("the derivation has failed")
    } else {
        work.timeline.tree.default_move().ok_or("no goal that a proof needs has an open or-node")
    }
}

pub fn run_to_breakpoint(
    work: &mut Workspace,
    basis: &mut Basis,
    direction: Direction,
) -> Result<Reply, Error> {
    if basis.breakpoints.is_empty() {
        return Err(Error::no_breakpoint());
    }
    for passed in 0.. {
        let now = work.timeline.tree.now();
        let next = match direction {
            Direction::Forward if now == work.timeline.history.end() => {
                return advance(work, basis, CONTINUE_STEPS);
            }
            Direction::Forward => now.next(),
            Direction::Backward => now.previous(),
        };
        if next == now || !basis.carry_on(passed) {
            break;
        }
        work.timeline.go_to_time(basis, next)?;
        if let Some(hit) = breakpoint_hit(&mut work.timeline.tree, basis) {
            return Ok(halt_at(work, basis, hit));
        }
    }
    work.arrive(basis);
    Ok(Reply::Message(
        if basis.settings.control.is_stopped() {
            "stopped"
        } else {
            "reached the start without meeting a breakpoint"
        }
        .into(),
    ))
}
