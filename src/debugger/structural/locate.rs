//! Finding the node that an address names.

use super::Structural;
use super::rows::stored;
use crate::debugger::location::Start;
use crate::debugger::{Error, Location};
use crate::tree::{GoalId, Hop, Node, Refusal, Unreachable};

impl Structural {
    /// The goal that a location names or belongs to, and the number of the or-node if it is one.
    pub(super) fn locate(&mut self, location: &Location) -> Result<(GoalId, Option<u32>), Error> {
        let start = match location.start {
            Start::Node(node) => match stored(&self.tree, node) {
                Node::Or(or) => return Ok((self.tree.goal_of(or), Some(self.tree.number(or)))),
                Node::Goal(goal) => goal,
            },
            Start::Selection => self.selected_goal(),
            Start::Query(position) => {
                *self.tree.roots().get(position as usize).ok_or_else(|| {
                    Error::refused(format!(
                        "the query has no goal {position}; its goals are numbered from 0 to {}",
                        self.tree.roots().len() - 1
                    ))
                })?
            }
            Start::Step(step) => Some(step)
                .filter(|&step| step <= self.step_in_view() && self.history.is_on_line(step))
                .and_then(|step| self.tree.goal_of_step(self.history.time(step)))
                .ok_or_else(|| {
                    Error::refused(format!(
                        "step {step} is not a transition or a loop on the way to this step"
                    ))
                })?,
        };
        let depth = self.tree.depth(start).checked_sub(location.up);
        let mut goal = self.tree.ancestor_at(start, depth.ok_or_else(Error::too_few_ancestors)?);
        let (hops, last) = location.down.as_chunks();
        for &[or, position] in hops {
            goal = self
                .tree
                .hop(goal, Hop { or, goal: position })
                .map_err(|why| self.unreachable(goal, why))?;
        }
        Ok((goal, last.first().copied()))
    }

    pub(super) fn locate_goal(&mut self, location: &Location) -> Result<GoalId, Error> {
        match self.locate(location)? {
            (goal, None) => Ok(goal),
            (goal, Some(number)) => {
                let at = self.short_address(Node::Goal(goal));
                Err(Error::refused(format!(
                    "{at}.{number} is an or-node, and a goal is needed here, such as {at}"
                )))
            }
        }
    }

    pub(super) fn locate_node(&mut self, location: &Location) -> Result<Node, Error> {
        match (location.start, self.locate(location)?) {
            (Start::Node(node), _) => Ok(stored(&self.tree, node)),
            _ if *location == Location::SELECTION => Ok(self.selected),
            (_, (goal, None)) => Ok(Node::Goal(goal)),
            (_, (goal, Some(number))) => {
                let stored = self.tree.or_nodes(goal).find(|&or| self.tree.number(or) == number);
                stored
                    .map_or_else(|| self.tree.find_or(goal, number), Ok)
                    .map(Node::Or)
                    .map_err(|why| self.unreachable(goal, why))
            }
        }
    }

    pub(super) fn unreachable(&mut self, goal: GoalId, why: Unreachable) -> Error {
        let at = self.short_address(Node::Goal(goal));
        Error::refused(format!("under {at}, {}", self.refusal(Refusal::Unreachable(why))))
    }

    /// An address for a message. Only the end of a long one is given.
    pub fn short_address(&self, node: Node) -> String {
        self.tree.address(node, 13, if self.basis.settings.ascii() { "..." } else { "…" })
    }
}
