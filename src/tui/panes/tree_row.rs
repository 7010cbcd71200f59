//! How one row of the tree looks, and the breadcrumb under the rows.

use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::debugger::view::{Emphasis, Filter, Node, Row, View};
use crate::explain::{counted, grouped};
use crate::support::wrap::{clip, wrap};
use crate::term::{indicator, sanitise};
use crate::tui::rows::{Item, Path, Rows};
use crate::tui::styling;
use crate::tui::theme::{BOLD, Glyph, MUTED, PLAIN, Theme};

/// The most rows that the selected goal wraps over.
const SELECTED_ROWS: usize = 4;
/// The margin, a sign, the mark of a coinductive goal, and the mark of a fold.
const FURNITURE: usize = 8;
/// Up to this depth a node's address is given.
const SHALLOW: u32 = 5;

/// How the rows in view are indented, so that the deepest still has room for its text.
pub struct Indent {
    /// Levels that all rows share, and that are left out.
    shared: usize,
    step: usize,
    most_levels: usize,
}

impl Indent {
    pub fn new(visible: &[Path], width: usize) -> Self {
        let levels = || visible.iter().map(|path| path.len() - 1);
        let (least, most, room) =
            (levels().min().unwrap_or(0), levels().max().unwrap_or(0), width * 3 / 10);
        let shared = if 2 * most <= room { 0 } else { least.saturating_sub(1) };
        let step = if 2 * (most - shared) <= room { 2 } else { 1 };
        Self { shared, step, most_levels: (room / step).max(1) }
    }

    pub fn guides(&self, rows: &Rows, path: &Path, theme: Theme) -> String {
        let depth = path.len() - 1;
        let start = self.shared.max(depth.saturating_sub(self.most_levels));
        let guide = |level: usize| {
            let sign = match (level == depth, rows.sibling(&path[..=level]).is_some()) {
                _ if level == start + 1 && start > self.shared => "<",
                (true, true) => theme.glyph(Glyph::BRANCH),
                (true, false) => theme.glyph(Glyph::LAST),
                (false, true) => theme.glyph(Glyph::TRUNK),
                (false, false) => " ",
            };
            format!("{sign}{}", if self.step == 2 || level == depth { " " } else { "" })
        };
        (start + 1..=depth).map(guide).collect()
    }
}

/// What the pane knows of a row.
pub struct Setting {
    pub guides: String,
    pub folded: bool,
    pub label: Option<&'static str>,
    /// How many rows it may take, if it is the selected one.
    pub selected: Option<usize>,
    pub width: usize,
}

fn content(view: &mut dyn View, filter: Filter, item: Item, width: usize) -> Row {
    match item {
        Item::Node(node) => view.row(node, filter, width),
        Item::Gap { first, below } => {
            let levels = counted(view.depth(below) - view.depth(first), "level");
            let text = format!(
                "{levels} from {}",
                view.predicate(first).map(indicator).unwrap_or_default()
            );
            Row { text, emphasis: Emphasis::Muted, ..Row::default() }
        }
    }
}

/// One line, or several for a selected goal that needs them.
pub fn lines(
    view: &mut dyn View,
    filter: Filter,
    item: Item,
    setting: &Setting,
    theme: Theme,
) -> Vec<Line<'static>> {
    let ellipsis = theme.glyph(Glyph::ELLIPSIS);
    let label = setting.label.map_or(String::new(), |label| format!(" {label} "));
    let room = setting.width.saturating_sub(setting.guides.width() + label.width() + FURNITURE);
    let mut row = content(view, filter, item, room);
    let most = setting.selected.map_or(1, |rows| rows.clamp(1, SELECTED_ROWS));
    if most > 1 && row.text.contains(ellipsis) {
        let width = room.saturating_sub(row.place.width() + row.note.width() + 4);
        // Lines break early at commas, so several rows hold less than their full width.
        row = content(view, filter, item, room + (most - 1) * width * 7 / 8);
    }
    let margin = match (setting.selected, row.changed) {
        (Some(_), _) => Span::raw(">"),
        (None, true) => Span::styled(theme.glyph(Glyph::CHANGED), theme.accent().patch(BOLD)),
        (None, false) => Span::raw(" "),
    };
    let (bar, style) = match row.emphasis {
        Emphasis::InProof => (theme.glyph(Glyph::IN_PROOF), PLAIN),
        Emphasis::Plain => (" ", PLAIN),
        Emphasis::Muted => (" ", MUTED),
    };
    let mut first = Line::from(vec![
        margin,
        Span::styled(bar, theme.good()),
        Span::styled(setting.guides.clone(), MUTED),
    ]);
    first.extend(row.sign.map(|sign| styling::sign(sign, theme)));
    let glyph = |glyph, style| Span::styled(format!("{} ", theme.glyph(glyph)), style);
    first.extend(matches!(item, Item::Gap { .. }).then(|| glyph(Glyph::GAP, PLAIN)));
    first.extend(Glyph::of_marking(row.marked).map(|sign| glyph(sign, theme.accent())));

    let fold = if setting.folded { theme.glyph(Glyph::FOLDED) } else { " " };
    let ending = format!("{}{} {fold}", if row.place.is_empty() { "" } else { " " }, row.place);
    let (indent, room) = (
        first.width(),
        setting.width.saturating_sub(first.width() + label.width() + ending.width()),
    );
    let (mut lines, mut start) = (vec![first], 0);
    loop {
        let (rest, is_last) = (&row.text[start..], lines.len() == most);
        let part = if is_last { rest } else { wrap(rest, room).next().unwrap_or(rest) };
        let fresh = row
            .fresh
            .clone()
            .map(|it| it.start.saturating_sub(start)..it.end.saturating_sub(start));
        let shown = clip(part, room, ellipsis);
        let at = lines.len() - 1;
        match item {
            Item::Node(node) if node.is_goal() => lines[at].extend(styling::underlining(
                &row.rigid,
                styling::term(&shown, fresh, style, theme),
            )),
            _ => lines[at].push_span(Span::styled(shown.clone(), style)),
        }
        start = row.text.len() - rest[part.len()..].trim_start().len();
        if start < row.text.len() {
            let guides = (setting.guides.replace(theme.glyph(Glyph::LAST), " "))
                .replace(theme.glyph(Glyph::BRANCH), theme.glyph(Glyph::TRUNK));
            let padding = " ".repeat(indent.saturating_sub(2 + guides.width()));
            lines.push(Line::from(vec![
                Span::raw(" "),
                Span::styled(bar, theme.good()),
                Span::styled(guides + &padding, MUTED),
            ]));
            continue;
        } else if !row.note.is_empty() && shown.width() + 2 + row.note.width() <= room {
            lines[at].push_span(Span::styled(format!("  {}", row.note), MUTED));
        }
        break;
    }
    let gap = setting.width.saturating_sub(lines[0].width() + label.width() + ending.width());
    lines[0].push_span(" ".repeat(gap));
    lines[0].push_span(Span::styled(label, theme.accent().patch(BOLD)));
    lines[0].push_span(Span::styled(ending, MUTED));
    lines
}

/// The selection's address, and the runs of calls that lead to it, as far as they fit.
pub fn breadcrumb(view: &dyn View, theme: Theme, width: usize) -> String {
    let (selected, depth) = (view.selected(), view.depth(view.selected()));
    let address = view.address(selected).filter(|_| depth <= SHALLOW);
    let place = address.unwrap_or_else(|| format!("depth {}", grouped(depth)));
    let (mut crumbs, mut end): (_, Option<Node>) =
        (String::new(), Some(view.ancestor(selected, depth)));
    // Nearer the top, the rows themselves show the way.
    while let Some(last) = end.filter(|_| depth > SHALLOW) {
        let first = view.ancestor(last, view.recursion_start(last));
        let name = sanitise(view.predicate(first).map_or("", |functor| functor.name().as_str()));
        let crumb = match view.depth(last) - view.depth(first) + 1 {
            1 => name.into(),
            length => format!("{name} {}{}", theme.glyph(Glyph::TIMES), grouped(length)),
        };
        let longer = if crumbs.is_empty() {
            crumb
        } else {
            format!("{crumb} {} {crumbs}", theme.glyph(Glyph::THEN))
        };
        if place.width() + 3 + longer.width() > width {
            break;
        }
        (crumbs, end) =
            (longer, view.depth(first).checked_sub(1).map(|up| view.ancestor(first, up)));
    }
    if crumbs.is_empty() { place } else { format!("{place} {} {crumbs}", theme.glyph(Glyph::DOT)) }
}
