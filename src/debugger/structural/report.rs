//! What `show`, `status` and `history` need.

use super::history::History;
use super::words::step_words;
use super::workspace::Workspace;
use crate::debugger::{Basis, Error};
use crate::term::Time;
use crate::tree::Tree;

/// `show` refuses to explore more goals than this.
const MOST_GOALS: usize = 1_000_000;
const HISTORY_LINES: u32 = 200;

pub fn explore_to(work: &mut Workspace, basis: &mut Basis, depth: u32) -> Result<(), Error> {
    let mut queue = work.timeline.tree.roots().to_vec();
    let mut done = 0;
    while let Some(&goal) = queue.get(done)
        && work.timeline.tree.depth(goal) < depth
        && done < MOST_GOALS
        && basis.carry_on(done as u64)
    {
        work.timeline.tree.explore(goal);
        queue.extend(
            work.timeline.tree.or_nodes(goal).flat_map(|or| work.timeline.tree.children(or)),
        );
        done += 1;
    }
    work.assess(basis);
    if done == MOST_GOALS {
        return Err(Error::refused(format!(
            "the tree has over a million goals down to depth {depth}; show less of it"
        )));
    }
    Ok(())
}

pub fn history_page(tree: &mut Tree, history: &History, basis: &Basis) -> Vec<String> {
    let now = tree.now().0;
    let line = |time| {
        let step = history.at(Time(time));
        let (what, resolvent) = step_words(tree, history, basis, step, 100);
        let others: Vec<_> = history
            .children(step)
            .filter(|&child| !history.is_on_line(child))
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
