//! Taking or retracing many steps in one go.

use super::Structural;
use crate::debugger::{Direction, Error, Reply};
use crate::explain::counted;
use crate::tree::{Choice, OrId};

/// A tree of this many nodes takes some 12 GB.
pub(super) const MOST_NODES: usize = 64_000_000;
pub(super) const TOO_LARGE: &str = "the tree has reached its limit of 64 million nodes";
/// How far `continue` advances in search of a breakpoint.
const CONTINUE_STEPS: u64 = 1_000_000;

impl Structural {
    pub(super) fn advance(&mut self, count: u64) -> Result<Reply, Error> {
        let mut taken = 0;
        let halt = loop {
            if taken == count {
                break None;
            }
            let or = match self.next_default(taken) {
                Ok(or) => or,
                Err(why) => break Some(why.to_owned()),
            };
            if let Err(error) = self.choose(Choice::Transition(or)) {
                break Some(error.to_string());
            }
            taken += 1;
            if let Some(hit) = self.breakpoint_hit() {
                return Ok(self.halt_at(hit));
            }
        };
        self.arrive();
        Ok(halt.map_or(Reply::Arrived, |why| {
            Reply::Message(format!("took {}: {why}", counted(taken, "transition")))
        }))
    }

    /// The default move, or why there is no going on.
    fn next_default(&mut self, taken: u64) -> Result<OrId, &'static str> {
        if !self.carry_on(taken) {
            return Err("stopped");
        } else if self.tree.size() >= MOST_NODES {
            return Err(TOO_LARGE);
        } else if self.tree.default_move().is_none()
            && !self.tree.is_proved()
            && self.tree.is_lazy()
        {
            // Only the tip knows which goals are still to be explored.
            self.tree.rewind(self.tree.now());
            self.tree.explore_for_a_move();
        }
        if self.tree.is_proved() {
            Err("the tree holds a proof")
        } else if self.standing().doubt.is_some() && self.tree.failed_root().is_some() {
            Err("no step can help, but an ordered goal is in the way; try `order prolog`")
        } else if self.tree.failed_root().is_some() {
            Err("the derivation has failed")
        } else {
            self.tree.default_move().ok_or("no goal that a proof needs has an open or-node")
        }
    }

    pub(super) fn run_to_breakpoint(&mut self, direction: Direction) -> Result<Reply, Error> {
        if self.basis.breakpoints.is_empty() {
            return Err(Error::no_breakpoint());
        }
        for passed in 0.. {
            let now = self.tree.now();
            let next = match direction {
                Direction::Forward if now == self.history.end() => {
                    return self.advance(CONTINUE_STEPS);
                }
                Direction::Forward => now.next(),
                Direction::Backward => now.previous(),
            };
            if next == now || !self.carry_on(passed) {
                break;
            }
            self.go_to_time(next)?;
            if let Some(hit) = self.breakpoint_hit() {
                return Ok(self.halt_at(hit));
            }
        }
        self.arrive();
        Ok(Reply::Message(
            if self.basis.settings.control.is_stopped() {
                "stopped"
            } else {
                "reached the start without meeting a breakpoint"
            }
            .into(),
        ))
    }
}
