//! Which rows the tree pane has, and their order. Rows are reached one from another, never listed.
//!
//! The way from the top to the *focus* is always open, with its long stretches replaced by gaps,
//! and everything else folds a few levels down. So a row's path is short however deep the tree is.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::debugger::view::{Filter, Node, View};

/// Goals shown above the focus, until the user opens a gap.
pub const CONTEXT: u32 = 3;
/// A way down that is no longer than this has no gaps.
const SHORT_WAY: u32 = 7;
/// Runs of recursive calls whose ends stay in view.
const RUNS: usize = 3;
const SHORTEST_GAP: u32 = 3;
/// The most goals shown below the way to the focus, unless the user opens more.
const LEVELS: usize = 8;
/// An only child says little, so under the focus this many of them open by themselves.
const ONLY_CHILDREN: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Item {
    Node(Node),
    /// It stands for the goals from `first` down to just above `below`.
    Gap {
        first: Node,
        below: Node,
    },
}

impl Item {
    /// The node that selecting this row selects.
    pub fn node(self) -> Node {
        match self {
            Self::Node(node) | Self::Gap { first: node, .. } => node,
        }
    }
}

/// A row: its item comes last, after the items that it is nested in.
pub type Path = Vec<Item>;

/// What the user has asked to see.
#[derive(Default)]
pub struct Preferences {
    pub zoom: Option<Node>,
    pub filter: Filter,
    /// Nodes that were folded or unfolded by hand.
    pub unfolded: FxHashMap<Node, bool>,
}

/// The way to the focus.
#[derive(Default)]
pub struct Spine {
    pub path: Path,
    nodes: FxHashSet<Node>,
    gaps: FxHashMap<Node, Node>,
}

impl Spine {
    pub fn new(view: &dyn View, preferences: &Preferences, focus: Node, context: u32) -> Self {
        let (filter, focus) = (preferences.filter, view.shown_as(focus, preferences.filter));
        let (top, bottom) =
            (preferences.zoom.map_or(0, |zoom| view.depth(zoom)), view.depth(focus));
        let near =
            if bottom - top <= SHORT_WAY { top } else { bottom.saturating_sub(context).max(top) };
        let mut depths: Vec<_> = (near..=bottom).chain([top]).collect();
        let starts = std::iter::successors(Some(view.recursion_start(focus)), |&start| {
            Some(view.recursion_start(view.ancestor(focus, start.checked_sub(1)?)))
        });
        let starts =
            starts.take_while(|&start| start > top).take(if near > top { RUNS } else { 0 });
        depths.extend(starts.flat_map(|start| [start - 1, start]));
        depths.sort_unstable();
        depths.dedup();

        // The or-node, or the failed attempt, that stands between a goal and the goal above it.
        let holder = |goal: Node| {
            let parent = view.parent(goal, filter).filter(|_| view.depth(goal) > top);
            parent.filter(|parent| !parent.is_goal()).map(Item::Node)
        };
        let (mut spine, mut next) = (Self::default(), top);
        for depth in depths {
            if depth - next >= SHORTEST_GAP {
                let (first, below) = (view.ancestor(focus, next), view.ancestor(focus, depth));
                spine.path.extend(holder(first));
                spine.path.extend([Item::Gap { first, below }, Item::Node(below)]);
                spine.gaps.insert(first, below);
            } else {
                for shown in (next..=depth).map(|depth| view.ancestor(focus, depth)) {
                    spine.path.extend(holder(shown).into_iter().chain([Item::Node(shown)]));
                }
            }
            next = depth + 1;
        }
        spine.path.extend((!focus.is_goal()).then_some(Item::Node(focus)));
        spine.nodes = spine.path.iter().map(|item| item.node()).collect();
        spine
    }
}

pub struct Rows<'a> {
    view: &'a dyn View,
    preferences: &'a Preferences,
    spine: &'a Spine,
}

impl<'a> Rows<'a> {
    pub fn new(view: &'a dyn View, preferences: &'a Preferences, spine: &'a Spine) -> Self {
        Self { view, preferences, spine }
    }

    fn item(&self, node: Node) -> Item {
        self.spine
            .gaps
            .get(&node)
            .map_or(Item::Node(node), |&below| Item::Gap { first: node, below })
    }

    /// The first row nested in an item, whether or not it is folded.
    pub fn first_inside(&self, item: Item) -> Option<Item> {
        match item {
            Item::Node(node) => {
                self.view.first_child(node, self.preferences.filter).map(|it| self.item(it))
            }
            Item::Gap { below, .. } => Some(Item::Node(below)),
        }
    }

    /// The row after the last item of a path, at the same level.
    pub fn sibling(&self, path: &[Item]) -> Option<Item> {
        match *path {
            [_] if self.preferences.zoom.is_some() => None,
            [] | [.., Item::Gap { .. }, _] => None,
            [.., last] => {
                self.view.next_sibling(last.node(), self.preferences.filter).map(|it| self.item(it))
            }
        }
    }

    /// Whether the rows nested in the last item of a path are shown.
    pub fn is_unfolded(&self, path: &[Item]) -> bool {
        let Some(&Item::Node(node)) = path.last() else { return true };
        let chosen = |item: &Item| self.preferences.unfolded.get(&item.node()).copied();
        let on_spine = |item: &Item| self.spine.nodes.contains(&item.node());
        if let Some(unfolded) = chosen(&Item::Node(node)) {
            return unfolded;
        } else if on_spine(&Item::Node(node)) {
            return true;
        }
        let below = path.iter().rev().take_while(|item| chosen(item).is_none() && !on_spine(item));
        let (level, goals) = below.fold((0, 0), |(all, goals), item| {
            (all + 1, goals + usize::from(item.node().is_goal()))
        });
        let is_only_child = |len: usize| {
            self.first_inside(path[len - 2]) == Some(path[len - 1])
                && self.sibling(&path[..len]).is_none()
        };
        let is_under_focus = path[..path.len() - level] == self.spine.path[..];
        goals <= LEVELS && self.view.opens_by_itself(node)
            || is_under_focus
                && level <= ONLY_CHILDREN
                && node.is_goal()
                && (path.len() - level + 1..=path.len()).all(is_only_child)
    }

    fn first_shown(&self, path: &[Item]) -> Option<Item> {
        match path.last() {
            None => Some(Item::Node(self.preferences.zoom.unwrap_or(self.view.first_root()))),
            Some(&item) => self.is_unfolded(path).then(|| self.first_inside(item)).flatten(),
        }
    }

    pub fn first(&self) -> Path {
        self.first_shown(&[]).into_iter().collect()
    }

    /// Moves a path to the next row, unless it is the last.
    pub fn advance(&self, path: &mut Path) -> bool {
        if let Some(child) = self.first_shown(path) {
            path.push(child);
            return true;
        }
        let found = (1..=path.len())
            .rev()
            .find_map(|len| self.sibling(&path[..len]).map(|sibling| (len, sibling)));
        found.inspect(|&(len, sibling)| _ = path.splice(len - 1.., [sibling])).is_some()
    }

    /// Moves a path to the row before, unless it is the first.
    pub fn retreat(&self, path: &mut Path) -> bool {
        let Some(item) = path.pop() else { return false };
        if self.enter_last(path, Some(item)) {
            while self.enter_last(path, None) {}
        } else if path.is_empty() {
            path.push(item);
            return false;
        }
        true
    }

    pub fn last(&self) -> Path {
        let mut path = Path::new();
        while self.enter_last(&mut path, None) {}
        path
    }

    /// Extends a path by its last child, or by the child before a given one.
    fn enter_last(&self, path: &mut Path, before: Option<Item>) -> bool {
        let Some(first) = self.first_shown(path).filter(|&first| Some(first) != before) else {
            return false;
        };
        let level = path.len();
        path.push(first);
        while let Some(next) = self.sibling(path).filter(|&next| Some(next) != before) {
            path[level] = next;
        }
        true
    }
}
