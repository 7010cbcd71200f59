//! Terms cut down to a width, at a cost that depends on the width alone.
//!
//! A bounded part of the term is unfolded into a tree whose nodes are numbered breadth first.
//! Writing only the first n of them keeps the outer shape, and bisection finds the largest n.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::Printer;
use super::cycles::{Layout, Reach};
use super::write::{Extent, Spot, Writer};
use crate::term::graph::NodeId;
use crate::term::{Symbol, Term};

/// The height from which an iterate is written `s^6(0)`, and the same when room is short.
const ITERATE: usize = 6;
const CRAMPED_ITERATE: usize = 3;
/// No screen is wider, and the cost must stay bounded if a caller asks for no limit.
const MAX_WIDTH: usize = 1 << 14;
/// A column can take this many bytes, unless combining marks are piled on it.
const BYTES_A_COLUMN: usize = 8;
/// When room is short, names are cut to a third of it, but not below this.
const SHORTEST_NAME: usize = 12;
const NECK: &str = " :- ";

#[derive(Clone, Copy)]
enum Form {
    Term(Spot),
    /// A body with this many goals.
    Goals(usize),
}

fn reach(width: usize, iterate: usize) -> Reach {
    Reach { edges: 4 * width.min(MAX_WIDTH) + 64, iterates: Some(iterate) }
}

/// Unfolds a layout from some roots into a tree of about `size` nodes. The cuts in `once` are
/// opened where they first occur.
fn unfold(layout: &Layout, roots: &[NodeId], mut once: FxHashSet<NodeId>, size: usize) -> Layout {
    let mut tree = Layout::default();
    let copy = |tree: &mut Layout, id: NodeId| (id, tree.graph.add(layout.graph.node(id).term));
    let mut queue: VecDeque<_> = roots.iter().map(|&root| copy(&mut tree, root)).collect();
    tree.graph.roots.extend(queue.iter().map(|&(_, new)| new));
    while let Some((old, new)) = queue.pop_front() {
        let is_root = new.index() < roots.len();
        if let Some(name) = layout.cuts.get(&old).filter(|_| !once.remove(&old) && !is_root) {
            tree.cuts.insert(new, name.clone());
        } else if tree.graph.len() < size {
            let start = queue.len();
            queue.extend(layout.graph.children(old).iter().map(|&child| copy(&mut tree, child)));
            let children: Vec<_> = queue.range(start..).map(|&(_, new)| new).collect();
            tree.graph.expand(new, layout.graph.node(old).kind, &children);
        }
    }
    tree
}

impl Printer<'_> {
    /// A term in at most `width` columns.
    pub fn brief(&mut self, term: Term, width: usize) -> String {
        self.fit(&[term], Form::Term(Spot::Goal), width)
    }

    /// Like [`Printer::bindings`], with each value in at most `width` columns.
    pub fn brief_bindings(
        &mut self,
        vars: &[(Symbol, Term)],
        width: usize,
    ) -> Vec<(String, String)> {
        self.reserve(vars);
        let (names, terms): (Vec<_>, Vec<_>) = vars.iter().map(|&(n, t)| (n.as_str(), t)).unzip();
        let layout = self.cycles.layout(&mut self.notation, &terms, &names, reach(width, ITERATE));
        self.defer(&layout);
        let form = Form::Term(Spot::Value);
        let entries = layout.equations(&names).map(|equation| {
            let value = equation.alias.filter(|alias| alias.width() <= width).map(str::to_owned);
            let value = value.unwrap_or_else(|| {
                let size = reach(width, ITERATE).edges;
                let tree = unfold(&layout, &[equation.node], FxHashSet::default(), size);
                self.whole(&tree, form, width).unwrap_or_else(|| self.elided(&tree, form, width))
            });
            (equation.name.to_owned(), value)
        });
        entries.collect()
    }

    /// `head :- body` in at most `width` columns. The body gets what the head leaves.
    pub fn clause(&mut self, head: Term, body: &[Term], width: usize) -> String {
        let room = width.saturating_sub(NECK.len() + self.notation.ellipsis.width());
        if body.is_empty() || room < self.notation.ellipsis.width() {
            return self.brief(head, width);
        }
        let head = self.fit(&[head], Form::Term(Spot::Argument), room);
        let room = width - head.width() - NECK.len();
        let shown = &body[..body.len().min(room)];
        format!("{head}{NECK}{}", self.fit(shown, Form::Goals(body.len()), room))
    }

    fn fit(&mut self, terms: &[Term], form: Form, width: usize) -> String {
        let tree = self.tree(terms, reach(width, ITERATE));
        self.whole(&tree, form, width).unwrap_or_else(|| {
            let tree = self.tree(terms, reach(width, CRAMPED_ITERATE));
            self.whole(&tree, form, width).unwrap_or_else(|| self.elided(&tree, form, width))
        })
    }

    fn tree(&mut self, terms: &[Term], reach: Reach) -> Layout {
        let layout = self.cycles.layout(&mut self.notation, terms, &[], reach);
        self.defer(&layout);
        // The screen shows no equation for a generated name, so show one round of its cycle.
        let is_generated =
            |name: &String| self.cycles.reserved.iter().all(|known| known.name != *name);
        let once = layout.cuts.iter().filter(|(_, name)| is_generated(name)).map(|(&id, _)| id);
        unfold(&layout, &layout.graph.roots, once.collect(), reach.edges)
    }

    fn whole(&mut self, tree: &Layout, form: Form, width: usize) -> Option<String> {
        self.attempt(tree, form, width, usize::MAX, width.min(MAX_WIDTH))
    }

    fn elided(&mut self, tree: &Layout, form: Form, width: usize) -> String {
        let token_width = match form {
            Form::Term(_) if tree.graph.len() <= 2 => {
                width.saturating_sub(self.notation.ellipsis.width() + 2)
            }
            _ => SHORTEST_NAME.max(width / 3),
        };
        let mut best = None;
        let (mut fits, mut too_many) = (0, tree.graph.len() + 1);
        while too_many - fits > 1 {
            let nodes = fits.midpoint(too_many);
            match self.attempt(tree, form, width, nodes, token_width.min(MAX_WIDTH)) {
                Some(text) => (fits, best) = (nodes, Some(text)),
                None => too_many = nodes,
            }
        }
        // Not even the outermost name fits, so halve it until it does.
        let halves = (1..usize::BITS).map(|times| token_width >> times);
        let mut halves = halves.take_while(|&half| half > 0 && matches!(form, Form::Term(_)));
        best.or_else(|| halves.find_map(|half| self.attempt(tree, form, width, 1, half)))
            .unwrap_or_else(|| self.notation.ellipsis.chars().take(width).collect())
    }

    fn attempt(
        &mut self,
        tree: &Layout,
        form: Form,
        width: usize,
        nodes: usize,
        token_width: usize,
    ) -> Option<String> {
        let bytes = width.min(MAX_WIDTH) * BYTES_A_COLUMN;
        let writer = Writer::new(&mut self.notation, tree, Extent { nodes, token_width, bytes });
        let text = match form {
            Form::Term(spot) => writer.term(tree.graph.roots[0], spot),
            Form::Goals(total) => writer.goals(&tree.graph.roots, total),
        };
        text.ok().filter(|text| text.width() <= width)
    }
}
