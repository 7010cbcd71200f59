//! `show`, `status` and `history`, as text and as JSON.

use serde_json::{Map, Value, json};

use super::export::{Scope, outline, text};
use super::words::state_word;
use super::{Debugger, Error, Status};
use crate::term::{Time, TooLarge};
use crate::tree::{GoalState, Node, Phase};

/// `show` refuses to explore more goals than this.
const MOST_GOALS: usize = 1_000_000;
const MOST_JSON_BYTES: usize = 256 << 20;
const HISTORY_LINES: u32 = 200;

impl Debugger {
    pub(super) fn explore_to(&mut self, depth: u32) -> Result<(), Error> {
        let mut queue = self.tree.roots().to_vec();
        let mut done = 0;
        while let Some(&goal) = queue.get(done)
            && self.tree.depth(goal) < depth
            && done < MOST_GOALS
            && self.carry_on(done as u64)
        {
            self.tree.explore(goal);
            queue.extend(self.tree.or_nodes(goal).flat_map(|or| self.tree.children(or)));
            done += 1;
        }
        self.assess();
        if done == MOST_GOALS {
            return Err(Error::refused(format!(
                "the tree has over a million goals down to depth {depth}; show less of it"
            )));
        }
        Ok(())
    }

    pub fn status_json(&self) -> Value {
        json!({ "step": self.position().0, "status": self.status().word() })
    }

    /// The depth observed so far, where that is worth saying.
    pub fn observed(&self) -> Option<u32> {
        Some(self.tree.observed()).filter(|&depth| depth > 0 && self.status() == Status::Open)
    }

    pub fn status_text(&self) -> String {
        let observed = self.observed().map(|depth| format!(", observed to depth {depth}"));
        format!(
            "step {}: {}{}",
            self.position(),
            self.status().word(),
            observed.unwrap_or_default()
        )
    }

    pub fn show_text(&self, depth: u32) -> Result<String, Error> {
        text::render(self, &outline(self, Scope::Tree, depth))
    }

    pub fn show_json(&self, depth: u32) -> Result<Value, Error> {
        self.json_of(&outline(self, Scope::Tree, depth))
    }

    pub(super) fn json_of(&self, nodes: &[Node]) -> Result<Value, Error> {
        let tree = &self.tree;
        tree.print(false, |printer| {
            let mut bindings = printer.bindings(tree.query_vars())?;
            let (mut listed, mut bytes) = (Vec::new(), 0);
            for &node in nodes {
                let at = tree.address(node, usize::MAX, "");
                bytes += at.len();
                listed.push(match node {
                    Node::Or(or) if tree.phase(or) == Phase::Waiting => continue,
                    Node::Or(or) => json!({ "at": at, "kind": self.phase_word(or) }),
                    Node::Goal(goal) => {
                        let (text, state) = (printer.goal(tree.term(goal))?, tree.state(goal));
                        bytes += text.len();
                        let mut object = json!({ "at": at, "kind": "goal", "text": text, "state": state_word(state) });
                        if tree.is_coinductive(goal) {
                            object["coinductive"] = true.into();
                        }
                        if let GoalState::Looped(ancestor) = state {
                            object["loop"] = tree.address(Node::Goal(ancestor), usize::MAX, "").into();
                        }
                        object
                    }
                });
                if bytes > MOST_JSON_BYTES || self.control.is_stopped() {
                    return Err(if self.control.is_stopped() { Error::refused("stopped") } else { TooLarge.into() });
                }
            }
            bindings.extend(printer.cycles()?);
            let mut object = self.status_json();
            if let Some(depth) = self.observed() {
                object["observed"] = depth.into();
            }
            object["bindings"] = bindings.into_iter().map(|(name, value)| (name, Value::from(value))).collect::<Map<_, _>>().into();
            object["nodes"] = listed.into();
            Ok(object)
        })
    }

    /// One line for the present step, as a script prints it.
    pub fn step_text(&mut self) -> String {
        let (what, resolvent) = self.describe_step(self.position(), 100);
        let separator = if resolvent.is_empty() { "" } else { ": " };
        format!("{} ({what}{separator}{resolvent})", self.status_text())
    }

    pub(super) fn history_page(&mut self) -> Vec<String> {
        let now = self.tree.now().0;
        let line = |time| {
            let step = self.history.at(Time(time));
            let (what, resolvent) = self.describe_step(step, 100);
            let others: Vec<_> = self
                .history
                .children(step)
                .filter(|&child| !self.history.is_on_line(child))
                .map(|child| child.to_string())
                .collect();
            let branches = if others.is_empty() {
                String::new()
            } else {
                format!("  (other branches: {})", others.join(", "))
            };
            format!("{:>4} {what}  {resolvent}{branches}", step.0).trim_end().to_owned()
        };
        (now.saturating_sub(HISTORY_LINES)..=now).map(line).collect()
    }
}
