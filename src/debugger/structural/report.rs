//! What `show`, `status` and `history` need.

use serde_json::{Value, json};

use super::Structural;
use crate::debugger::view::View;
use crate::debugger::{Error, Status};
use crate::term::Time;

/// `show` refuses to explore more goals than this.
const MOST_GOALS: usize = 1_000_000;
const HISTORY_LINES: u32 = 200;

impl Structural {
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

    pub(super) fn step_json(&self) -> Value {
        json!({ "step": self.step_in_view().0, "status": self.status().word() })
    }

    /// The depth observed so far, where that is worth saying.
    pub fn observed(&self) -> Option<u32> {
        Some(self.tree.observed()).filter(|&depth| depth > 0 && self.status() == Status::Open)
    }

    pub(super) fn history_page(&mut self) -> Vec<String> {
        let now = self.tree.now().0;
        let line = |time| {
            let step = self.history.at(Time(time));
            let (what, resolvent) = self.step_words(step, 100);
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
