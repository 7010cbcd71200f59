//! The tree as a Graphviz graph.

use rustc_hash::FxHashMap;

use super::keep_within;
use crate::debugger::{Debugger, Error};
use crate::tree::{GoalState, Node, Phase};

const TERM_WIDTH: usize = 120;

/// Graphviz reads both backslash escapes and HTML entities in a label.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}

pub fn render(debugger: &Debugger, nodes: &[Node]) -> Result<String, Error> {
    let (tree, proof) = (debugger.tree(), &debugger.standing().proof);
    let ids: FxHashMap<_, _> = nodes.iter().copied().zip(0..).collect();
    tree.print(false, |printer| {
        let answer = printer.brief_bindings(tree.query_vars(), TERM_WIDTH).into_iter().filter(|(name, value)| name != value);
        let caption: String = answer.map(|(name, value)| format!(", {name} = {value}")).collect();
        let mut text = String::from("digraph derivation {\n  ordering=out; labelloc=t; fontname=\"monospace\";\n");
        text += &format!("  label={};\n", quoted(&(debugger.status_text() + &caption)));
        text += "  node [fontname=\"monospace\"];\n  edge [arrowhead=none, fontname=\"monospace\"];\n";
        for (id, &node) in nodes.iter().enumerate() {
            let (label, look, parent, or) = match node {
                Node::Goal(goal) => {
                    let (mark, colour) = match tree.state(goal) {
                        GoalState::Proved | GoalState::Assuming(_) | GoalState::Looped(_) => ("", "darkgreen"),
                        GoalState::Failed => (" (failed)", "red3"),
                        GoalState::Unexplored => (" (unexplored)", "gray50"),
                        GoalState::Waiting => (" (waiting)", "gray50"),
                        GoalState::Open => ("", "black"),
                    };
                    let corners = if tree.is_coinductive(goal) { ", style=rounded" } else { "" };
                    let label = printer.brief(tree.term(goal), TERM_WIDTH) + mark;
                    (label, format!("shape=box, color={colour}{corners}"), tree.parent_or(goal).map(Node::Or), tree.parent_or(goal))
                }
                Node::Or(or) => {
                    let matched = tree.phase(or) == Phase::Clause;
                    let label = debugger.or_name(or) + &if matched { String::new() } else { format!(", {}", debugger.phase_word(or)) };
                    let look = if matched { "shape=plaintext" } else { "shape=ellipse, style=dashed" };
                    (label, format!("{look}, height=0.3, fontsize=11"), Some(Node::Goal(tree.goal_of(or))), Some(or))
                }
            };
            text += &format!("  n{id} [label={}, {look}];\n", quoted(&label));
            if let Some(parent) = parent {
                let weight = if or.is_some_and(|or| proof.contains(&or)) { " [penwidth=2.5]" } else { "" };
                text += &format!("  n{} -> n{id}{weight};\n", ids[&parent]);
            }
            if let Node::Goal(goal) = node && let Some((ancestor, _)) = tree.looped(goal) {
                let ancestor = ids[&Node::Goal(ancestor)];
                text += &format!("  n{id} -> n{ancestor} [label=\" loop\", style=dashed, arrowhead=normal, constraint=false];\n");
            }
            keep_within(debugger, &text)?;
        }
        Ok(text + "}\n")
    })
}
