//! The tree as JSON.

use serde_json::{Map, Value, json};

use crate::debugger::export::keep_within;
use crate::debugger::structural::hypotheses::{answer_definitions, lemmas_in_use, statement};
use crate::debugger::structural::words::phase_word;
use crate::debugger::structural::workspace::Workspace;
use crate::debugger::{Basis, Error};
use crate::program::Marked;
use crate::tree::{GoalState, Node, Phase};

pub fn render(work: &Workspace, basis: &Basis, nodes: &[Node]) -> Result<Value, Error> {
    let tree = &work.timeline.tree;
    tree.print(false, |printer| {
            let mut bindings = printer.bindings(tree.query_vars())?;
            let (mut listed, mut bytes) = (Vec::new(), 0);
            for &node in nodes {
                let at = tree.address(node, usize::MAX, "");
                bytes += at.len();
                listed.push(match node {
                    Node::Or(or) if tree.phase(or) == Phase::Waiting => continue,
                    Node::Or(or) => json!({ "at": at, "kind": phase_word(&work.timeline.tree, or) }),
                    Node::Goal(goal) => {
                        let (text, state) = (printer.goal(tree.term(goal))?, tree.state(goal));
                        bytes += text.len();
                        let mut object = json!({ "at": at, "kind": "goal", "text": text, "state": work.state_word(goal) });
                        if tree.is_coinductive(goal) {
                            object["coinductive"] = true.into();
                        }
                        if tree.marked(goal) == Marked::Recurrent {
                            object["recurrent"] = true.into();
                        }
                        if let Some(target) = tree.cited(goal) {
                            let at = tree.address(Node::Goal(target), usize::MAX, "");
                            bytes += at.len();
                            object["cites"] = at.into();
                        }
                        if let GoalState::Looped(ancestor) = state {
                            object["loop"] = tree.address(Node::Goal(ancestor), usize::MAX, "").into();
                        }
                        object
                    }
                });
                keep_within(&basis.settings.control, bytes)?;
            }
            bindings.extend(printer.cycles()?);
            let mut object = work.step_json();
            if let Some(depth) = work.observed() {
                object["observed"] = depth.into();
            }
            object["bindings"] = bindings.into_iter().map(|(name, value)| (name, Value::from(value))).collect::<Map<_, _>>().into();
            let used = lemmas_in_use(tree, basis);
            if !used.is_empty() {
                object["lemmas"] = used.into_iter().map(|id| statement(basis, id)).collect();
                object["where"] = answer_definitions(tree, basis).into();
            }
            object["nodes"] = listed.into();
            Ok(object)
        })
}
