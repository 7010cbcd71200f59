//! The tree pane: its cursor, its scrolling and its folds.

use ratatui::layout::Rect;

use super::tree_row::{self, Indent, Setting};
use crate::debugger::view::{Filter, Node, View};
use crate::tui::canvas::Canvas;
use crate::tui::rows::{CONTEXT, Item, Path, Preferences, Rows, Spine};
use crate::tui::scroll::Motion;

/// Opening gaps shows at most this many goals above the focus. After that the focus moves up.
const MOST_CONTEXT: u32 = 200;

#[derive(Default)]
pub struct TreePane {
    pub preferences: Preferences,
    /// What the user has said of some goals.
    pub labels: rustc_hash::FxHashMap<Node, &'static str>,
    spine: Spine,
    cursor: Path,
    /// The rows as last drawn. Empty when the view must be placed afresh.
    visible: Vec<Path>,
    /// Which of those each line of the pane shows.
    drawn: Vec<usize>,
    height: usize,
}

impl TreePane {
    fn rows<'a>(&'a self, view: &'a dyn View) -> Rows<'a> {
        Rows::new(view, &self.preferences, &self.spine)
    }

    pub fn item(&self) -> Option<Item> {
        self.cursor.last().copied()
    }

    /// Puts the cursor on the debugger's selection, and opens the way to it.
    pub fn reveal(&mut self, view: &dyn View) {
        self.focus_on(view, view.selected(), CONTEXT);
    }

    fn focus_on(&mut self, view: &dyn View, node: Node, context: u32) {
        let preferences = &mut self.preferences;
        preferences.filter.anchor = Some(node);
        preferences.zoom.take_if(|&mut zoom| {
            !view.holds(zoom) || view.ancestor(node, view.depth(zoom).min(view.depth(node))) != zoom
        });
        self.spine = Spine::new(view, preferences, node, context);
        for item in self.spine.path.iter().rev().skip(1) {
            if preferences.unfolded.get(&item.node()) == Some(&false) {
                preferences.unfolded.remove(&item.node());
            }
        }
        self.cursor.clone_from(&self.spine.path);
        self.visible.clear();
    }

    pub fn shift(&mut self, view: &dyn View, motion: Motion) {
        let (rows, mut cursor) = (self.rows(view), self.cursor.clone());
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
            self.visible = self.fill(view, top);
        }
        self.cursor = cursor;
    }

    /// Moves the cursor to a row of the view, and says whether it was there already.
    pub fn point_at(&mut self, row: usize) -> bool {
        self.drawn
            .get(row)
            .and_then(|&at| self.visible.get(at))
            .is_some_and(|path| std::mem::replace(&mut self.cursor, path.clone()) == *path)
    }

    pub fn is_unfolded(&self, view: &dyn View) -> bool {
        let rows = self.rows(view);
        rows.is_unfolded(&self.cursor)
            && self.item().is_some_and(|item| {
                !matches!(item, Item::Gap { .. }) && rows.first_inside(item).is_some()
            })
    }

    /// Folds the row, or else goes to the one that it is nested in.
    pub fn fold(&mut self, view: &dyn View) {
        match self.item() {
            Some(item) if self.is_unfolded(view) => {
                _ = self.preferences.unfolded.insert(item.node(), false)
            }
            _ if self.cursor.len() > 1 => _ = self.cursor.pop(),
            _ => {}
        }
    }

    pub fn unfold(&mut self, view: &dyn View) {
        match self.item() {
            Some(Item::Gap { below, .. }) => self.open_gap(view, below),
            Some(Item::Node(node)) => _ = self.preferences.unfolded.insert(node, true),
            None => {}
        }
    }

    /// Shows more of the goals that a gap hides, from its lower end, and goes to the lowest.
    fn open_gap(&mut self, view: &dyn View, below: Node) {
        let Some(focus) = self.spine.path.last().map(|item| item.node()) else { return };
        let lowest = view.ancestor(below, view.depth(below) - 1);
        let context = view.depth(focus) - view.depth(lowest) + 16;
        if context > MOST_CONTEXT {
            return self.focus_on(view, lowest, 16);
        }
        self.focus_on(view, focus, context);
        let found = self.cursor.iter().position(|&item| item == Item::Node(lowest));
        self.cursor.truncate(found.map_or(usize::MAX, |at| at + 1));
    }

    fn fill(&self, view: &dyn View, mut path: Path) -> Vec<Path> {
        let rows = self.rows(view);
        let mut visible = vec![path.clone()];
        while visible.len() < self.height && rows.advance(&mut path) {
            visible.push(path.clone());
        }
        visible
    }

    /// Keeps the top row if the cursor is still in view. Otherwise shows the tree from its top if
    /// it can, and else puts the cursor low in the pane.
    fn place(&mut self, view: &dyn View) {
        let rows = self.rows(view);
        let top_is_shown = |top: &&Path| (1..top.len()).all(|len| rows.is_unfolded(&top[..len]));
        let kept =
            self.visible.first().filter(top_is_shown).map(|top| self.fill(view, top.clone()));
        let from_top =
            || Some(self.fill(view, rows.first())).filter(|visible| visible.contains(&self.cursor));
        let is_roomy = |visible: &Vec<Path>| {
            visible.len() < self.height || visible.last() != Some(&self.cursor)
        };
        self.visible = kept
            .filter(|visible| visible.contains(&self.cursor))
            .or_else(|| from_top().filter(is_roomy))
            .unwrap_or_else(|| {
                let below =
                    self.fill(view, self.cursor.clone()).len().min((self.height / 3).max(1));
                let mut top = self.cursor.clone();
                _ = (below..self.height).all(|_| rows.retreat(&mut top));
                self.fill(view, top)
            });
    }

    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: Rect,
        (view, name): (&mut dyn View, &str),
        focused: bool,
    ) -> Rect {
        let Preferences { zoom, filter: filter @ Filter { closed, proof_only, .. }, .. } =
            self.preferences;
        let modes =
            [(zoom.is_some(), ", zoomed"), (proof_only, ", proof only"), (closed, ", with closed")];
        let modes = modes.iter().filter(|mode| mode.0).map(|mode| mode.1);
        let title: String = [name].into_iter().chain(modes).collect();
        let room = usize::from(area.width).saturating_sub(title.len() + 8);
        let inside =
            canvas.frame(area, &title, &tree_row::breadcrumb(view, canvas.theme, room), focused);
        let (width, height) = (usize::from(inside.width), usize::from(inside.height).max(1));
        // A message that goes gives back a few rows, but after a resize the view starts afresh.
        if std::mem::replace(&mut self.height, height) + 4 < height {
            self.visible.clear();
        }
        self.place(view);
        let (indent, mut lines) = (Indent::new(&self.visible, width), Vec::new());
        for (at, path) in self.visible.iter().enumerate() {
            let (rows, item) = (self.rows(view), path[path.len() - 1]);
            let setting = Setting {
                guides: indent.guides(&rows, path, canvas.theme),
                folded: !rows.is_unfolded(path) && rows.first_inside(item).is_some(),
                label: if let Item::Node(node) = item {
                    self.labels.get(&node).copied()
                } else {
                    None
                },
                selected: (*path == self.cursor).then_some(height / 2),
                width,
            };
            let own = tree_row::lines(view, filter, item, &setting, canvas.theme);
            lines.extend(own.into_iter().map(|line| (at, line)));
        }
        // A selected goal that wraps pushes rows out: at the bottom, or at the top if it is low.
        let is_selected = |at: usize| self.visible[at] == self.cursor;
        let end = lines.iter().rposition(|line| is_selected(line.0)).map_or(0, |last| last + 1);
        let lines = lines.into_iter().skip(end.saturating_sub(height)).take(height);
        self.drawn.clear();
        for (row, (at, line)) in lines.enumerate() {
            canvas.line(inside, row, &line);
            if is_selected(at) {
                canvas.highlight(inside, row);
            }
            self.drawn.push(at);
        }
        inside
    }
}
