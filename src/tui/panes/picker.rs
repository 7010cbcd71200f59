//! The or-node picker.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use crate::debugger::view::{Description, EntryKind, Listing, Take, Tone, View};
use crate::explain::counted;
use crate::program::ClauseId;
use crate::support::wrap::{clip, wrap};
use crate::tui::canvas::Canvas;
use crate::tui::scroll::Motion;
use crate::tui::styling;
use crate::tui::theme::{BOLD, Glyph, MUTED, PLAIN, Theme};

/// The most rows that the clause of the selected entry takes, so that what follows it shows.
const TITLE_ROWS: usize = 3;

/// How much of an entry is shown.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Extent {
    Title,
    /// Each of its lines, cut to one row.
    Lines,
    Whole,
}

#[derive(Default)]
pub struct Picker {
    pub whole_tree: bool,
    listing: Listing,
    /// The entry that the user has selected, if not the preferred one.
    chosen: Option<usize>,
    top: usize,
    /// The rows of the entries that have been drawn, at `width`.
    described: FxHashMap<(usize, Extent), Vec<Line<'static>>>,
    width: usize,
    /// The entry at each row, as last drawn.
    drawn: Vec<usize>,
    moves: usize,
}

fn rows(
    description: Description,
    extent: Extent,
    width: usize,
    theme: Theme,
) -> Vec<Line<'static>> {
    let (Description { sign, tag, lines }, ellipsis) = (description, theme.glyph(Glyph::ELLIPSIS));
    let mut rows = Vec::new();
    for (tone, text) in lines.into_iter().take(if extent == Extent::Title { 1 } else { usize::MAX })
    {
        let is_title = rows.is_empty();
        let (text, style) = match tone {
            Tone::Warning => {
                (format!("{} {text}", theme.glyph(Glyph::WARNING)), theme.bad().patch(BOLD))
            }
            Tone::Muted => (text, MUTED),
            Tone::Title if is_title => (text, PLAIN),
            Tone::Title | Tone::Detail => (text, theme.accent()),
        };
        let most = match extent {
            Extent::Whole if is_title && sign.is_some() => TITLE_ROWS,
            Extent::Whole => usize::MAX,
            _ => 1,
        };
        let (mut rest, mut count) = (text.as_str(), 0);
        while !rest.is_empty() {
            let mut row = Line::from(if rows.is_empty() { "  " } else { "      " });
            row.extend(sign.filter(|_| rows.is_empty()).map(|sign| styling::sign(sign, theme)));
            let tag =
                if rows.is_empty() && !tag.is_empty() { format!(" {tag}") } else { String::new() };
            let room = width.saturating_sub(row.width() + tag.width());
            count += 1;
            let part = if count == most { rest } else { wrap(rest, room).next().unwrap_or(rest) };
            let shown = clip(part, room, ellipsis);
            match tone {
                Tone::Title if is_title => row.extend(styling::term(&shown, None, style, theme)),
                _ => row.push_span(Span::styled(shown.clone(), style)),
            }
            row.push_span(Span::styled(
                format!("{}{tag}", " ".repeat(room.saturating_sub(shown.width()))),
                MUTED,
            ));
            rows.push(row);
            rest = rest[part.len()..].trim_start();
        }
    }
    rows
}

impl Picker {
    /// Lists the entries of a new selection.
    pub fn refresh(&mut self, view: &mut dyn View) {
        self.chosen = None;
        self.reload(view);
        let is_heading = |&at: &usize| self.listing.kinds[at] == EntryKind::Heading;
        self.top = (0..self.selected()).rev().find(is_heading).unwrap_or(0);
    }

    /// Lists them again, now that more is known of them.
    pub fn reload(&mut self, view: &mut dyn View) {
        self.listing = view.list_entries(self.whole_tree);
        self.moves = self.listing.kinds.iter().filter(|&&kind| kind == EntryKind::Move).count();
        self.chosen.take_if(|chosen| *chosen >= self.listing.kinds.len());
        self.described.clear();
    }

    fn selected(&self) -> usize {
        self.chosen.unwrap_or(self.listing.preferred)
    }

    pub fn take(&self, view: &dyn View) -> Option<Take> {
        view.take(self.chosen)
    }

    pub fn clause(&self, view: &dyn View) -> Option<ClauseId> {
        view.entry_clause(self.selected())
    }

    pub fn shift(&mut self, motion: Motion) {
        let Some(last) = self.listing.kinds.len().checked_sub(1) else { return };
        let distance = motion.distance(self.drawn.len() / 2);
        let target = self.selected().saturating_add_signed(distance).min(last);
        let selectable = |&at: &usize| self.listing.kinds[at] != EntryKind::Heading;
        let (above, below) =
            ((0..=target).rev().find(selectable), (target..=last).find(selectable));
        self.chosen = if distance < 0 { above.or(below) } else { below.or(above) };
    }

    /// Selects the entry at a row of the view, and says whether it was selected already.
    pub fn point_at(&mut self, row: usize) -> bool {
        let selectable =
            |at: &usize| self.listing.kinds.get(*at).is_some_and(|&it| it != EntryKind::Heading);
        let Some(entry) = self.drawn.get(row).copied().filter(selectable) else { return false };
        let was_selected = self.selected() == entry;
        self.chosen = Some(entry);
        was_selected
    }

    /// While there is room, every move shows what it would do.
    fn extent(&self, at: usize, height: usize) -> Extent {
        match self.listing.kinds[at] {
            _ if at == self.selected() => Extent::Whole,
            EntryKind::Move if 2 * self.moves + 1 < height => Extent::Lines,
            EntryKind::Remark if 2 * self.listing.kinds.len() <= height => Extent::Whole,
            _ => Extent::Title,
        }
    }

    fn lines(
        &mut self,
        at: usize,
        height: usize,
        view: &mut dyn View,
        theme: Theme,
    ) -> &[Line<'static>] {
        let (extent, width, kind) = (self.extent(at, height), self.width, self.listing.kinds[at]);
        self.described.entry((at, extent)).or_insert_with(|| match kind {
            EntryKind::Heading => {
                let lines = view.describe_entry(at, width).lines.into_iter();
                lines.map(|(_, text)| Line::from(styling::term(&text, None, BOLD, theme))).collect()
            }
            _ => rows(view.describe_entry(at, width.saturating_sub(4)), extent, width, theme),
        })
    }

    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: Rect,
        view: &mut dyn View,
        focused: bool,
    ) -> Rect {
        let title = if self.whole_tree { "Or-nodes, whole tree" } else { "Or-nodes" };
        let note = match self.listing.kinds.len() {
            _ if self.moves > 1 => format!("{}; J and K choose", counted(self.moves, "move")),
            2.. => "J and K show why".into(),
            _ => String::new(),
        };
        let inside = canvas.frame(area, title, &note, focused);
        let (height, theme, selected) = (usize::from(inside.height), canvas.theme, self.selected());
        if std::mem::replace(&mut self.width, inside.width.into()) != self.width {
            self.described.clear();
        }
        self.drawn.clear();
        if self.listing.kinds.is_empty() {
            return inside;
        }
        let under_heading = selected > 0 && self.listing.kinds[selected - 1] == EntryKind::Heading;
        self.top = self.top.min(selected - usize::from(under_heading));
        let mut used = 0;
        for at in (self.top..=selected).rev() {
            used += self.lines(at, height, view, theme).len();
            if used > height {
                self.top = (at + 1).min(selected);
                break;
            }
        }
        for at in self.top..self.listing.kinds.len() {
            let first = self.drawn.len();
            if first >= height {
                break;
            }
            let lines = self.lines(at, height, view, theme);
            lines.iter().enumerate().for_each(|(row, line)| canvas.line(inside, first + row, line));
            let end = first + lines.len();
            self.drawn.resize(end, at);
            let is_pointed_at =
                focused || self.chosen.is_some() || self.listing.kinds[at] == EntryKind::Move;
            if at == selected && is_pointed_at {
                canvas.line(inside, first, &Line::styled(">", BOLD));
                if focused {
                    canvas.highlight(inside, first);
                }
            }
        }
        inside
    }
}
