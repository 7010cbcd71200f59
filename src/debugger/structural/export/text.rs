//! The tree as indented text.

use crate::debugger::export::{MOST_LEVELS, TEXT_WIDTH, keep_within};
use crate::debugger::structural::Structural;
use crate::debugger::structural::words::state_word;
use crate::debugger::{Derivation, Error};
use crate::explain::grouped;
use crate::tree::{GoalState, Node, Phase};

pub fn render(derivation: &Structural, nodes: &[Node]) -> Result<String, Error> {
    let tree = &derivation.tree;
    tree.print(derivation.basis.settings.ascii(), |printer| {
        let mut text = format!("{}\n", derivation.status_text());
        let answer = printer.brief_bindings(tree.query_vars(), 100 * TEXT_WIDTH).into_iter();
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
                Node::Or(or) if tree.phase(or) == Phase::Clause => derivation.or_name(or),
                Node::Or(or) => {
                    format!("{}, {}", derivation.or_name(or), derivation.phase_word(or))
                }
                Node::Goal(goal) => {
                    let state = match tree.state(goal) {
                        GoalState::Looped(ancestor) => {
                            format!("looped {} up", depth - tree.depth(ancestor))
                        }
                        state => state_word(state).into(),
                    };
                    let marking = Some(tree.marked(goal))
                        .filter(|it| it.is_coinductive())
                        .map_or(String::new(), |marked| format!("{marked}, "));
                    format!("{}  ({marking}{state})", printer.brief(tree.term(goal), TEXT_WIDTH))
                }
            };
            text += &format!("{}{place} {label}\n", "  ".repeat(level.min(MOST_LEVELS) as usize));
            keep_within(&derivation.basis.settings.control, text.len())?;
        }
        Ok(text)
    })
}
