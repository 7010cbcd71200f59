//! Writing out the tree, the proof or the line of history.

mod dot;
mod latex;
mod script;
pub(super) mod text;

use std::path::Path;
use std::str::FromStr;

use super::output::write_file;
use super::permissions::Readers;
use super::words::excerpt;
use super::{Debugger, Error, Reply, Status};
use crate::term::{TooLarge, sanitise};
use crate::tree::Node;

const MOST_BYTES: usize = 256 << 20;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Scope {
    Tree,
    Proof,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Format {
    Text,
    Json,
    Dot,
    Latex,
    Script,
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Ok(match name {
            "text" | "txt" => Self::Text,
            "json" => Self::Json,
            "dot" => Self::Dot,
            "latex" | "tex" => Self::Latex,
            "script" => Self::Script,
            _ => {
                return Err(Error::refused(format!(
                    "there is no format `{}`; use text, json, dot, latex or script",
                    excerpt(name)
                )));
            }
        })
    }
}

/// The nodes in a scope from top to bottom, down to a number of goals, without closed or-nodes.
pub(super) fn outline(debugger: &Debugger, scope: Scope, depth: u32) -> Vec<Node> {
    let (tree, proof) = (debugger.tree(), &debugger.standing().proof);
    let mut pending: Vec<_> =
        tree.roots().iter().rev().copied().map(Node::Goal).filter(|_| depth > 0).collect();
    let mut nodes = Vec::new();
    while let Some(node) = pending.pop() {
        nodes.push(node);
        let start = pending.len();
        match node {
            Node::Goal(goal) => {
                let wanted = |or: &_| {
                    if scope == Scope::Proof {
                        proof.contains(or)
                    } else {
                        !tree.phase(*or).is_closed()
                    }
                };
                pending.extend(tree.or_nodes(goal).filter(wanted).map(Node::Or));
            }
            Node::Or(or) => pending
                .extend(tree.children(or).filter(|&goal| tree.depth(goal) < depth).map(Node::Goal)),
        }
        pending[start..].reverse();
    }
    nodes
}

/// Refuses to go on with a text that has grown too long, or that the user has stopped.
fn keep_within(debugger: &Debugger, text: &str) -> Result<(), Error> {
    if debugger.control.is_stopped() {
        return Err(Error::refused("stopped; nothing was written"));
    }
    if text.len() > MOST_BYTES { Err(TooLarge.into()) } else { Ok(()) }
}

impl Debugger {
    pub(super) fn export(
        &mut self,
        scope: Option<Scope>,
        format: Format,
        path: &Path,
        overwrite: bool,
    ) -> Result<Reply, Error> {
        let proved = matches!(self.status(), Status::Proved(_));
        let scope = scope.unwrap_or(if proved && format == Format::Latex {
            Scope::Proof
        } else {
            Scope::Tree
        });
        if scope == Scope::Proof && !proved {
            return Err(Error::refused(format!(
                "there is no proof at step {} to export",
                self.position()
            )));
        }
        let nodes = || outline(self, scope, u32::MAX);
        let text = match format {
            Format::Text => text::render(self, &nodes())?,
            Format::Json => format!("{}\n", self.json_of(&nodes())?),
            Format::Dot => dot::render(self, &nodes())?,
            Format::Latex => latex::render(self, &nodes())?,
            Format::Script => script::render(self)?,
        };
        if path == Path::new("-") {
            return Ok(Reply::Page("Export", text.lines().map(str::to_owned).collect()));
        }
        self.spare_the_source(path)?;
        write_file(path, text.as_bytes(), Readers::Usual, overwrite, "export!")?;
        let what = match (format, scope) {
            (Format::Script, _) => "the steps",
            (_, Scope::Tree) => "the tree",
            (_, Scope::Proof) => "the proof",
        };
        Ok(Reply::Message(format!("wrote {what} to {}", sanitise(&path.to_string_lossy()))))
    }
}
