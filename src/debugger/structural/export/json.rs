//! The tree as JSON.

use serde_json::{Map, Value, json};

use crate::debugger::Error;
use crate::debugger::export::keep_within;
use crate::debugger::structural::Structural;
use crate::debugger::structural::words::state_word;
use crate::program::Marked;
use crate::tree::{GoalState, Node, Phase};

pub fn render(derivation: &Structural, nodes: &[Node]) -> Result<Value, Error> {
    let tree = &derivation.tree;
    tree.print(false, |printer| {
            let mut bindings = printer.bindings(tree.query_vars())?;
            let (mut listed, mut bytes) = (Vec::new(), 0);
            for &node in nodes {
                let at = tree.address(node, usize::MAX, "");
                bytes += at.len();
                listed.push(match node {
                    Node::Or(or) if tree.phase(or) == Phase::Waiting => continue,
                    Node::Or(or) => json!({ "at": at, "kind": derivation.phase_word(or) }),
                    Node::Goal(goal) => {
                        let (text, state) = (printer.goal(tree.term(goal))?, tree.state(goal));
                        bytes += text.len();
                        let mut object = json!({ "at": at, "kind": "goal", "text": text, "state": state_word(state) });
                        if tree.is_coinductive(goal) {
                            object["coinductive"] = true.into();
                        }
                        if tree.marked(goal) == Marked::Recurrent {
                            object["recurrent"] = true.into();
                        }
                        if let GoalState::Looped(ancestor) = state {
                            object["loop"] = tree.address(Node::Goal(ancestor), usize::MAX, "").into();
                        }
                        object
                    }
                });
                keep_within(&derivation.basis.settings.control, bytes)?;
            }
            bindings.extend(printer.cycles()?);
            let mut object = derivation.step_json();
            if let Some(depth) = derivation.observed() {
                object["observed"] = depth.into();
            }
            object["bindings"] = bindings.into_iter().map(|(name, value)| (name, Value::from(value))).collect::<Map<_, _>>().into();
            object["nodes"] = listed.into();
            Ok(object)
        })
}
