//! The tree written out: for `show`, and for `export`.

mod json;
mod script;
mod text;

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::hypotheses::{lemmas_in_use, statement};
use super::lemmas::Shelf;
use crate::debugger::export::{Figure, Format, Item, Kind, Link, Look, Scope};
use crate::debugger::structural::words::{or_name, phase_word};
use crate::debugger::structural::workspace::Workspace;
use crate::debugger::{Basis, BranchId, Error};
use crate::tree::{GoalState, Node, Phase};

/// The nodes in a scope from top to bottom, down to a number of goals, without closed or-nodes.
pub fn outline(work: &Workspace, scope: Scope, depth: u32) -> Vec<Node> {
    let (tree, proof) = (&work.timeline.tree, &work.standing().proof);
    let mut pending: Vec<_> =
        tree.roots().iter().rev().copied().map(Node::Goal).filter(|_| depth > 0).collect();
    // A proof may cite a goal that lies off it, and then the way there is shown too.
    let mut detours = FxHashSet::default();
    for (goal, target) in tree.citations().filter(|_| scope == Scope::Proof) {
        if tree.parent_or(goal).is_none_or(|or| proof.contains(&or)) {
            let way = tree.lineage(target).filter_map(|goal| tree.parent_or(goal));
            way.take_while(|&or| detours.insert(or)).for_each(drop);
        }
    }
    let mut nodes = Vec::new();
    while let Some(node) = pending.pop() {
        nodes.push(node);
        let start = pending.len();
        match node {
            Node::Goal(goal) => {
                let wanted = |or: &_| match scope {
                    Scope::Proof => proof.contains(or) || detours.contains(or),
                    Scope::Tree => !tree.phase(*or).is_closed(),
                };
                pending.extend(tree.or_nodes(goal).filter(wanted).map(Node::Or));
            }
            Node::Or(or) => {
                pending.extend(
                    tree.children(or).filter(|&goal| tree.depth(goal) < depth).map(Node::Goal),
                );
            }
        }
        pending[start..].reverse();
    }
    nodes
}

fn figure(work: &Workspace, nodes: &[Node], format: Format) -> Figure {
    let (tree, width) = (&work.timeline.tree, format.term_width());
    let positions: FxHashMap<_, _> = nodes.iter().copied().zip(0..).collect();
    tree.print(format == Format::Latex, |printer| {
        let mut answer = printer.brief_bindings(tree.query_vars(), width);
        answer.retain(|(name, value)| name != value);
        let item = |&node: &Node| match node {
            Node::Goal(goal) => {
                let look = match tree.state(goal) {
                    GoalState::Proved
                    | GoalState::Assuming(_)
                    | GoalState::Provisional
                    | GoalState::Looped(_) => Look::Good,
                    GoalState::Failed => Look::Bad,
                    GoalState::Unexplored | GoalState::Waiting => Look::Muted,
                    GoalState::Open => Look::Plain,
                };
                let kind = Kind::Goal {
                    state: work.state_word(goal),
                    look,
                    marked: tree.marked(goal),
                    link: tree.closed(goal).and_then(|closed| {
                        Some(Link {
                            word: if tree.looped(goal).is_some() { "loop" } else { "cites" },
                            target: *positions.get(&Node::Goal(closed.target))?,
                        })
                    }),
                };
                Item {
                    level: 2 * tree.depth(goal),
                    text: printer.brief(tree.term(goal), width),
                    kind,
                }
            }
            Node::Or(or) => {
                let (matched, mut text) =
                    (tree.phase(or) == Phase::Clause, or_name(&work.timeline.tree, or));
                text.extend(
                    (!matched).then(|| format!(", {}", phase_word(&work.timeline.tree, or))),
                );
                let kind = Kind::Or { matched, in_proof: work.standing().proof.contains(&or) };
                Item { level: 2 * tree.depth(tree.goal_of(or)) + 1, text, kind }
            }
        };
        Figure { status: work.status_text(), items: nodes.iter().map(item).collect(), answer }
    })
}

pub fn show_text(work: &Workspace, basis: &Basis, depth: u32) -> Result<String, Error> {
    text::render(work, basis, &outline(work, Scope::Tree, depth))
}

pub fn show_json(work: &Workspace, basis: &Basis, depth: u32) -> Result<Value, Error> {
    json::render(work, basis, &outline(work, Scope::Tree, depth))
}

/// The tree as text, and after it those of the lemmas that it leans on.
fn with_lemmas(
    work: &Workspace,
    shelf: &Shelf,
    basis: &Basis,
    scope: Scope,
) -> Result<String, Error> {
    let mut whole = text::render(work, basis, &outline(work, scope, u32::MAX))?;
    for id in lemmas_in_use(&work.timeline.tree, basis) {
        let Some(other) = shelf.get(BranchId::of_lemma(id)) else { continue };
        let nodes = outline(
            other,
            if other.standing().proof.is_empty() { Scope::Tree } else { scope },
            u32::MAX,
        );
        whole += &format!("\n{}\n{}", statement(basis, id), text::render(other, basis, &nodes)?);
    }
    Ok(whole)
}

pub fn export(
    (work, shelf): (&Workspace, &Shelf),
    basis: &Basis,
    scope: Scope,
    format: Format,
) -> Result<String, Error> {
    let nodes = || outline(work, scope, u32::MAX);
    match format {
        Format::Text => with_lemmas(work, shelf, basis, scope),
        Format::Json => Ok(format!("{}\n", json::render(work, basis, &nodes())?)),
        Format::Dot | Format::Latex => {
            figure(work, &nodes(), format).render(format, &basis.settings.control)
        }
        Format::Script => script::render(work, shelf, basis),
    }
}
