//! Addresses as the user types them.
//!
//! `0.2.1` starts at the query. So that deep nodes need no long address, `.` starts at the
//! selected goal and `@7` at the goal of step 7, and `^3` after either goes three goals up.
//! A `>` straight after either goes to the target of that goal's loop or citation.

use std::str::FromStr;

use super::node::Node;
use super::text::excerpt;
use super::{Error, StepId};
use crate::evidence::OrLabel;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Start {
    Query(u32),
    Selection,
    Step(StepId),
    /// The screen points straight at a node.
    Node(Node),
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Location {
    pub(super) start: Start,
    /// Whether it goes on to the target of that goal's loop or citation.
    pub(super) follows: bool,
    pub(super) up: u32,
    /// An or-node's number, then a goal's position, and so on.
    pub(super) down: Vec<u32>,
}

impl Location {
    pub const SELECTION: Self =
        Self { start: Start::Selection, follows: false, up: 0, down: Vec::new() };
}

impl From<Node> for Location {
    fn from(node: Node) -> Self {
        Self { start: Start::Node(node), ..Self::SELECTION }
    }
}

impl FromStr for Location {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let bad = || {
            Error::refused(format!(
                "`{}` is not an address such as 0.2.1, . or @7.2",
                excerpt(text)
            ))
        };
        let number = |digits: &str| {
            digits.parse::<u32>().ok().filter(|_| !digits.starts_with('+')).ok_or_else(bad)
        };
        let relative = text
            .strip_prefix('.')
            .filter(|rest| rest.is_empty() || rest.starts_with(['^', '>']))
            .unwrap_or(text);
        let mut parts = relative.split('.');
        let first = parts.next().unwrap_or("");
        let (start, up) = match first.split_once('^') {
            Some((start, up)) => (start, if up.is_empty() { 1 } else { number(up)? }),
            None => (first, 0),
        };
        let (start, follows) = start.strip_suffix('>').map_or((start, false), |it| (it, true));
        let start = match start.strip_prefix('@') {
            Some(step) => Start::Step(StepId(number(step)?)),
            None if start.is_empty() => Start::Selection,
            None => Start::Query(number(start)?),
        };
        let down = parts.map(|part| part.parse().map(|OrLabel(number)| number).map_err(|()| bad()));
        Ok(Self { start, follows, up, down: down.collect::<Result<_, _>>()? })
    }
}
