//! Addresses as the user types them.
//!
//! `0.2.1` starts at the query. So that deep nodes need no long address, `.` starts at the
//! selected goal and `@7` at the goal of step 7, and `^3` after either goes three goals up.

use std::str::FromStr;

use super::{Debugger, Error, StepId};
use crate::tree::{GoalId, Hop, Node, Refusal, Unreachable};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum Origin {
    Query(u32),
    Selection,
    Step(StepId),
    /// The screen points straight at a node.
    Node(Node),
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Location {
    origin: Origin,
    up: u32,
    /// An or-node's number, then a goal's position, and so on.
    down: Vec<u32>,
}

impl Location {
    pub const SELECTION: Self = Self { origin: Origin::Selection, up: 0, down: Vec::new() };
}

impl From<Node> for Location {
    fn from(node: Node) -> Self {
        Self { origin: Origin::Node(node), ..Self::SELECTION }
    }
}

impl FromStr for Location {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let bad = || {
            Error::refused(format!(
                "`{}` is not an address such as 0.2.1, . or @7.2",
                super::words::excerpt(text)
            ))
        };
        let number = |digits: &str| {
            digits.parse::<u32>().ok().filter(|_| !digits.starts_with('+')).ok_or_else(bad)
        };
        let relative = text
            .strip_prefix('.')
            .filter(|rest| rest.is_empty() || rest.starts_with('^'))
            .unwrap_or(text);
        let mut parts = relative.split('.');
        let first = parts.next().unwrap_or("");
        let (start, up) = match first.split_once('^') {
            Some((start, up)) => (start, if up.is_empty() { 1 } else { number(up)? }),
            None => (first, 0),
        };
        let origin = match start.strip_prefix('@') {
            Some(step) => Origin::Step(StepId(number(step)?)),
            None if start.is_empty() => Origin::Selection,
            None => Origin::Query(number(start)?),
        };
        Ok(Self { origin, up, down: parts.map(number).collect::<Result<_, _>>()? })
    }
}

impl Debugger {
    /// The goal that a location names or belongs to, and the number of the or-node if it is one.
    pub(super) fn locate(&mut self, location: &Location) -> Result<(GoalId, Option<u32>), Error> {
        let start = match location.origin {
            Origin::Node(Node::Or(or)) => {
                return Ok((self.tree.goal_of(or), Some(self.tree.number(or))));
            }
            Origin::Node(Node::Goal(goal)) => goal,
            Origin::Selection => self.selected_goal(),
            Origin::Query(position) => {
                *self.tree.roots().get(position as usize).ok_or_else(|| {
                    Error::refused(format!(
                        "the query has no goal {position}; its goals are numbered from 0 to {}",
                        self.tree.roots().len() - 1
                    ))
                })?
            }
            Origin::Step(step) => Some(step)
                .filter(|&step| step <= self.position() && self.history.is_on_line(step))
                .and_then(|step| self.tree.goal_of_step(self.history.time(step)))
                .ok_or_else(|| {
                    Error::refused(format!(
                        "step {step} is not a transition or a loop on the way to this step"
                    ))
                })?,
        };
        let depth = self.tree.depth(start).checked_sub(location.up);
        let mut goal = self.tree.ancestor_at(
            start,
            depth.ok_or_else(|| Error::refused("the goal does not have that many ancestors"))?,
        );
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
        match (location.origin, self.locate(location)?) {
            (Origin::Node(node), _) => Ok(node),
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
        self.tree.address(node, 13, if self.ascii { "..." } else { "…" })
    }
}
