//! The tree as indented text.

use super::keep_within;
use crate::debugger::words::state_word;
use crate::debugger::{Debugger, Error};
use crate::explain::grouped;
use crate::tree::{GoalState, Node, Phase};

/// Longer terms are elided: in full, the goals of a long derivation take quadratic room.
const TERM_WIDTH: usize = 1_000;
/// Deeper lines are indented no further, and give their depth.
const MOST_LEVELS: u32 = 40;

pub fn render(debugger: &Debugger, nodes: &[Node]) -> Result<String, Error> {
    let tree = debugger.tree();
    tree.print(debugger.ascii, |printer| {
        let mut text = format!("{}\n", debugger.status_text());
        let answer = printer.brief_bindings(tree.query_vars(), 100 * TERM_WIDTH).into_iter();
        text.extend(
            answer
                .filter(|(name, value)| name != value)
                .map(|(name, value)| format!("{name} = {value}\n")),
        );
        for &node in nodes {
            let depth = tree.depth(tree.goal_at(node));
            let level = 2 * depth + u32::from(matches!(node, Node::Or(_)));
            let place = if level <= MOST_LEVELS {
                tree.address(node, usize::MAX, "")
            } else {
                format!("[depth {}]", grouped(depth))
            };
            let label = match node {
                Node::Or(or) if tree.phase(or) == Phase::Clause => debugger.or_name(or),
                Node::Or(or) => format!("{}, {}", debugger.or_name(or), debugger.phase_word(or)),
                Node::Goal(goal) => {
                    let state = match tree.state(goal) {
                        GoalState::Looped(ancestor) => {
                            format!("looped {} up", depth - tree.depth(ancestor))
                        }
                        state => state_word(state).into(),
                    };
                    let marking = if tree.is_coinductive(goal) { "coinductive, " } else { "" };
                    format!("{}  ({marking}{state})", printer.brief(tree.term(goal), TERM_WIDTH))
                }
            };
            text += &format!("{}{place} {label}\n", "  ".repeat(level.min(MOST_LEVELS) as usize));
            keep_within(debugger, &text)?;
        }
        Ok(text)
    })
}
