//! The tree as indented text.

use crate::debugger::export::{MOST_LEVELS, TEXT_WIDTH, keep_within};
use crate::debugger::structural::hypotheses::{answer_definitions, givens};
use crate::debugger::structural::words::{or_name, phase_word, state_word};
use crate::debugger::structural::workspace::Workspace;
use crate::debugger::{Basis, Error};
use crate::explain::grouped;
use crate::tree::{GoalState, Node, Phase, Tree};

fn level(tree: &Tree, node: Node) -> u32 {
    2 * tree.depth(tree.goal_at(node)) + u32::from(matches!(node, Node::Or(_)))
}

fn place(tree: &Tree, node: Node) -> String {
    match level(tree, node) <= MOST_LEVELS {
        true => tree.address(node, usize::MAX, ""),
        false => format!("[depth {}]", grouped(tree.depth(tree.goal_at(node)))),
    }
}

pub fn render(work: &Workspace, basis: &Basis, nodes: &[Node]) -> Result<String, Error> {
    let tree = &work.timeline.tree;
    tree.print(basis.settings.ascii(), |printer| {
        let mut text = format!("{}\n", work.status_text());
        text.extend(givens(tree, basis).iter().map(|line| format!("{line}\n")));
        let answer = printer.brief_bindings(tree.query_vars(), 100 * TEXT_WIDTH).into_iter();
        text.extend(
            answer
                .filter(|(name, value)| name != value)
                .map(|(name, value)| format!("{name} = {value}\n")),
        );
        text.extend(answer_definitions(tree, basis).iter().map(|line| format!("  where {line}\n")));
        for &node in nodes {
            let depth = tree.depth(tree.goal_at(node));
            let level = level(tree, node);

            let label = match node {
                Node::Or(or) if tree.phase(or) == Phase::Clause => or_name(&work.timeline.tree, or),
                Node::Or(or) => {
                    format!(
                        "{}, {}",
                        or_name(&work.timeline.tree, or),
                        phase_word(&work.timeline.tree, or)
                    )
                }
                Node::Goal(goal) => {
                    let state = match tree.state(goal) {
                        GoalState::Looped(ancestor) => {
                            format!("looped {} up", depth - tree.depth(ancestor))
                        }
                        state if let Some(target) = tree.cited(goal) => format!(
                            "cites {}, {}",
                            place(tree, Node::Goal(target)),
                            state_word(state)
                        ),
                        _ => work.state_word(goal).into(),
                    };
                    let marking = Some(tree.marked(goal))
                        .filter(|it| it.is_coinductive())
                        .map_or(String::new(), |marked| format!("{marked}, "));
                    format!("{}  ({marking}{state})", printer.brief(tree.term(goal), TEXT_WIDTH))
                }
            };
            text += &format!(
                "{}{} {label}\n",
                "  ".repeat(level.min(MOST_LEVELS) as usize),
                place(tree, node)
            );
            keep_within(&basis.settings.control, text.len())?;
        }
        Ok(text)
    })
}
