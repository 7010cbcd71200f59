//! A figure as a Graphviz graph.

use super::figure::{Figure, Kind, Link, Look};
use crate::program::Marked;

/// Graphviz reads both backslash escapes and HTML entities in a label.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}

pub fn render(figure: &Figure) -> String {
    let caption: String =
        figure.answer.iter().map(|(name, value)| format!(", {name} = {value}")).collect();
    let mut text =
        String::from("digraph derivation {\n  ordering=out; labelloc=t; fontname=\"monospace\";\n");
    text += &format!("  label={};\n", quoted(&format!("{}{caption}", figure.status)));
    text += "  node [fontname=\"monospace\"];\n  edge [arrowhead=none, fontname=\"monospace\"];\n";
    let in_proof = |at: usize| matches!(figure.items[at].kind, Kind::Or { in_proof: true, .. });
    for (id, parent) in figure.with_parents() {
        let (mut label, kind) = (figure.items[id].text.clone(), figure.items[id].kind);
        let shape = match kind {
            Kind::Goal { state, look, marked, .. } => {
                let colour = match look {
                    Look::Plain => "black",
                    Look::Good => "darkgreen",
                    Look::Bad => "red3",
                    Look::Muted => "gray50",
                };
                label
                    .extend(matches!(look, Look::Bad | Look::Muted).then(|| format!(" ({state})")));
                format!(
                    "shape=box, color={colour}{}",
                    match marked {
                        Marked::Inductive => "",
                        Marked::Coinductive => ", style=rounded",
                        Marked::Recurrent => ", style=rounded, peripheries=2",
                    }
                )
            }
            Kind::Or { matched, .. } => {
                let shape = if matched { "shape=plaintext" } else { "shape=ellipse, style=dashed" };
                format!("{shape}, height=0.3, fontsize=11")
            }
        };
        text += &format!("  n{id} [label={}, {shape}];\n", quoted(&label));
        if let Some(parent) = parent {
            let weight = if in_proof(id) || in_proof(parent) { " [penwidth=2.5]" } else { "" };
            text += &format!("  n{parent} -> n{id}{weight};\n");
        }
        if let Kind::Goal { link: Some(Link { word, target }), .. } = kind {
            let look = "style=dashed, arrowhead=normal, constraint=false";
            text += &format!("  n{id} -> n{target} [label=\" {word}\", {look}];\n");
        }
    }
    text + "}\n"
}
