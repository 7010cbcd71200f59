//! The tree pane: its cursor, its scrolling and its folds.

use ratatui::layout::Rect;

use super::tree_row::{self, Indent};
use crate::debugger::Debugger;
use crate::tree::{GoalId, Node};
use crate::tui::canvas::Canvas;
use crate::tui::rows::{CONTEXT, Item, Path, Preferences, Rows, Spine};
use crate::tui::scroll::Motion;

/// Opening gaps shows at most this many goals above the focus. After that the focus moves up.
const MOST_CONTEXT: u32 = 200;

#[derive(Default)]
pub struct TreePane {
    pub preferences: Preferences,
    spine: Spine,
    cursor: Path,
    /// The rows as last drawn. Empty when the view must be placed afresh.
    visible: Vec<Path>,
    height: usize,
}

impl TreePane {
    fn rows<'a>(&'a self, debugger: &'a Debugger) -> Rows<'a> {
        Rows::new(debugger, &self.preferences, &self.spine)
    }

    pub fn item(&self) -> Option<Item> {
        self.cursor.last().copied()
    }

    /// Puts the cursor on the debugger's selection, and opens the way to it.
    pub fn reveal(&mut self, debugger: &Debugger) {
        self.focus_on(debugger, debugger.selected(), CONTEXT);
    }

    fn focus_on(&mut self, debugger: &Debugger, node: Node, context: u32) {
        let (tree, preferences) = (debugger.tree(), &mut self.preferences);
        let goal = tree.goal_at(node);
        preferences.zoom.take_if(|&mut zoom| {
            !tree.holds(Node::Goal(zoom)) || zoom != goal && !tree.is_ancestor(zoom, goal)
        });
        self.spine = Spine::new(tree, preferences.zoom, node, context);
        for item in self.spine.path.iter().rev().skip(1) {
            if preferences.unfolded.get(&item.node()) == Some(&false) {
                preferences.unfolded.remove(&item.node());
            }
        }
        self.cursor.clone_from(&self.spine.path);
        self.visible.clear();
    }

    pub fn shift(&mut self, debugger: &Debugger, motion: Motion) {
        let (rows, mut cursor) = (self.rows(debugger), self.cursor.clone());
        match (motion, motion.distance(self.height)) {
            (Motion::First, _) => cursor = rows.first(),
            (Motion::Last, _) => cursor = rows.last(),
            (_, distance @ 0..) => _ = (0..distance).all(|_| rows.advance(&mut cursor)),
            (_, distance) => _ = (distance..0).all(|_| rows.retreat(&mut cursor)),
        }
        if !self.visible.is_empty() && !self.visible.contains(&cursor) {
            let mut top = cursor.clone();
            let above = if motion.distance(1) > 0 { self.height.saturating_sub(1) } else { 0 };
            _ = (0..above).all(|_| rows.retreat(&mut top));
            self.visible = self.fill(debugger, top);
        }
        self.cursor = cursor;
    }

    /// Moves the cursor to a row of the view, and says whether it was there already.
    pub fn point_at(&mut self, row: usize) -> bool {
        self.visible
            .get(row)
            .is_some_and(|path| std::mem::replace(&mut self.cursor, path.clone()) == *path)
    }

    pub fn is_unfolded(&self, debugger: &Debugger) -> bool {
        let rows = self.rows(debugger);
        rows.is_unfolded(&self.cursor)
            && self.item().is_some_and(|item| {
                !matches!(item, Item::Gap { .. }) && rows.first_inside(item).is_some()
            })
    }

    /// Folds the row, or else goes to the one that it is nested in.
    pub fn fold(&mut self, debugger: &Debugger) {
        match self.item() {
            Some(item) if self.is_unfolded(debugger) => {
                _ = self.preferences.unfolded.insert(item.node(), false)
            }
            _ if self.cursor.len() > 1 => _ = self.cursor.pop(),
            _ => {}
        }
    }

    pub fn unfold(&mut self, debugger: &Debugger) {
        match self.item() {
            Some(Item::Gap { below, .. }) => self.open_gap(debugger, below),
            Some(item @ (Item::Goal(_) | Item::Or(_))) => {
                _ = self.preferences.unfolded.insert(item.node(), true)
            }
            _ => {}
        }
    }

    /// Shows more of the goals that a gap hides, from its lower end, and goes to the lowest.
    fn open_gap(&mut self, debugger: &Debugger, below: GoalId) {
        let tree = debugger.tree();
        let (Some(lowest), Some(focus)) =
            (tree.parent(below), self.spine.path.last().map(|item| item.node()))
        else {
            return;
        };
        let context = tree.depth(tree.goal_at(focus)) - tree.depth(lowest) + 16;
        if context > MOST_CONTEXT {
            return self.focus_on(debugger, Node::Goal(lowest), 16);
        }
        self.focus_on(debugger, focus, context);
        let found = self.cursor.iter().position(|&item| item == Item::Goal(lowest));
        self.cursor.truncate(found.map_or(usize::MAX, |at| at + 1));
    }

    fn fill(&self, debugger: &Debugger, mut path: Path) -> Vec<Path> {
        let rows = self.rows(debugger);
        let mut visible = vec![path.clone()];
        while visible.len() < self.height && rows.advance(&mut path) {
            visible.push(path.clone());
        }
        visible
    }

    /// Keeps the top row if the cursor is still in view. Otherwise shows the tree from its top if
    /// it can, and else puts the cursor low in the pane.
    fn place(&mut self, debugger: &Debugger) {
        let rows = self.rows(debugger);
        let top_is_shown = |top: &&Path| (1..top.len()).all(|len| rows.is_unfolded(&top[..len]));
        let kept =
            self.visible.first().filter(top_is_shown).map(|top| self.fill(debugger, top.clone()));
        let from_top = || {
            Some(self.fill(debugger, rows.first())).filter(|visible| visible.contains(&self.cursor))
        };
        let is_roomy = |visible: &Vec<Path>| {
            visible.len() < self.height || visible.last() != Some(&self.cursor)
        };
        self.visible = kept
            .filter(|visible| visible.contains(&self.cursor))
            .or_else(|| from_top().filter(is_roomy))
            .unwrap_or_else(|| {
                let below =
                    self.fill(debugger, self.cursor.clone()).len().min((self.height / 3).max(1));
                let mut top = self.cursor.clone();
                _ = (below..self.height).all(|_| rows.retreat(&mut top));
                self.fill(debugger, top)
            });
    }

    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: Rect,
        debugger: &mut Debugger,
        focused: bool,
    ) -> Rect {
        let Preferences { zoom, proof_only, show_closed, .. } = self.preferences;
        let modes = [
            (zoom.is_some(), ", zoomed"),
            (proof_only, ", proof only"),
            (show_closed, ", with closed"),
        ];
        let title: String = ["Rewriting tree"]
            .into_iter()
            .chain(modes.iter().filter(|mode| mode.0).map(|mode| mode.1))
            .collect();
        let crumbs =
            tree_row::breadcrumb(debugger, canvas.theme, usize::from(area.width.saturating_sub(4)));
        let inside = canvas.frame(area, &title, &crumbs, focused);
        let height = usize::from(inside.height).max(1);
        // A message that goes gives back a few rows, but after a resize the view starts afresh.
        if std::mem::replace(&mut self.height, height) + 4 < height {
            self.visible.clear();
        }
        self.place(debugger);
        let indent = Indent::new(&self.visible, inside.width.into());
        for (row, path) in self.visible.iter().enumerate() {
            let rows = self.rows(debugger);
            let guides = indent.guides(&rows, path, canvas.theme);
            let item = path[path.len() - 1];
            let folded = !rows.is_unfolded(path) && rows.first_inside(item).is_some();
            let selected = *path == self.cursor;
            let line = tree_row::line(
                debugger,
                canvas.theme,
                item,
                guides,
                (folded, selected),
                inside.width.into(),
            );
            canvas.line(inside, row, &line);
            if selected {
                canvas.highlight(inside, row);
            }
        }
        inside
    }
}
