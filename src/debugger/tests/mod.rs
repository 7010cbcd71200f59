mod builtins;
mod citing;
mod commands;
mod diagnosis;
mod exports;
mod journals;
mod lemmas;
mod naive;
mod proceeding;
mod properties;
mod recurrent;
mod searching;

use super::Debugger;

/// What `show` lists, one node a line: `0.2 clause`, or a goal's address and text.
fn shown(debugger: &mut Debugger, depth: u32) -> Vec<String> {
    crate::testing::script(debugger, &format!("show {depth}"));
    let json = debugger.derivation_mut().show_json(depth).unwrap();
    let line = |node: &serde_json::Value| {
        format!(
            "{} {}",
            node["at"].as_str().unwrap(),
            node.get("text").unwrap_or(&node["kind"]).as_str().unwrap()
        )
    };
    json["nodes"].as_array().unwrap().iter().map(line).collect()
}
