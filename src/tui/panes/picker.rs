//! The or-node picker.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use rustc_hash::FxHashMap;

use crate::debugger::{Debugger, Entry, Next, Tone};
use crate::explain::counted;
use crate::support::wrap::wrap;
use crate::tree::{Choice, Node};
use crate::tui::canvas::Canvas;
use crate::tui::scroll::Motion;
use crate::tui::theme::{BOLD, Glyph, MUTED, PLAIN, Theme};

#[derive(Default)]
pub struct Picker {
    pub whole_tree: bool,
    entries: Vec<Entry>,
    selected: usize,
    /// Whether the user has chosen the selected entry.
    chosen: bool,
    top: usize,
    /// The lines of the entries that have been drawn, at `width`.
    described: FxHashMap<usize, Vec<Line<'static>>>,
    width: usize,
    /// The entry at each row, as last drawn.
    drawn: Vec<usize>,
    moves: usize,
}

impl Picker {
    /// Lists the selection's entries, and selects its move: an open or-node's own, that of
    /// `proceed`, or the first.
    pub fn refresh(&mut self, debugger: &mut Debugger) {
        let goal = debugger.selected_goal();
        self.entries = if self.whole_tree { debugger.all_entries() } else { Vec::new() };
        let heads_goal = |entry: &Entry| matches!(*entry, Entry::Heading(own) if own == goal);
        if !self.entries.iter().any(heads_goal) {
            self.entries.splice(0..0, debugger.entries(goal));
        }
        let heading = self.entries.iter().position(heads_goal).unwrap_or(0);
        let own = |entry: &Entry| matches!(*entry, Entry::Move(Choice::Transition(or)) | Entry::Matched(or) if debugger.selected() == Node::Or(or));
        let upcoming = debugger.upcoming().and_then(Next::choice).map(|choice| {
            let is_it = |entry: &Entry| matches!(*entry, Entry::Move(own) if own == choice);
            // `proceed` looks further for a loop than the list does.
            self.entries.iter().position(is_it).unwrap_or_else(|| {
                self.entries.insert(heading + 1, Entry::Move(choice));
                heading + 1
            })
        });
        let selected = upcoming.or_else(|| self.entries.iter().position(own));
        self.selected = selected.unwrap_or(heading + 1).min(self.entries.len() - 1);
        self.chosen = false;
        self.moves = self.entries.iter().filter(|entry| matches!(entry, Entry::Move(_))).count();
        self.top = heading;
        self.described.clear();
    }

    pub fn entry(&self) -> Option<Entry> {
        self.entries.get(self.selected).copied()
    }

    /// What `proceed` would do, unless the user has selected something else.
    pub fn upcoming(&self, debugger: &Debugger) -> Option<Next> {
        let is_selected = |next: &Next| matches!(self.entry(), Some(Entry::Move(choice)) if Some(choice) == next.choice());
        debugger.upcoming().filter(|next| !self.chosen || is_selected(next))
    }

    pub fn shift(&mut self, motion: Motion) {
        self.chosen = true;
        let (last, distance) =
            (self.entries.len().saturating_sub(1), motion.distance(self.drawn.len() / 2));
        let target = self.selected.saturating_add_signed(distance).min(last);
        let selectable = |&at: &usize| !matches!(self.entries[at], Entry::Heading(_));
        let (above, below) =
            ((0..=target).rev().find(selectable), (target..=last).find(selectable));
        self.selected =
            if distance < 0 { above.or(below) } else { below.or(above) }.unwrap_or(target);
    }

    /// Selects the entry at a row of the view, and says whether it was selected already.
    pub fn point_at(&mut self, row: usize) -> bool {
        let entry = self
            .drawn
            .get(row)
            .filter(|&&at| !matches!(self.entries.get(at), Some(Entry::Heading(_)) | None));
        self.chosen |= entry.is_some();
        entry.is_some_and(|&at| std::mem::replace(&mut self.selected, at) == at)
    }

    fn lines(&mut self, at: usize, debugger: &mut Debugger, theme: Theme) -> &[Line<'static>] {
        let (entry, width) = (self.entries[at], self.width);
        self.described.entry(at).or_insert_with(|| {
            let sign = match entry {
                Entry::Heading(_) => {
                    return debugger
                        .describe(entry, width)
                        .into_iter()
                        .map(|(_, text)| Line::styled(text, BOLD))
                        .collect();
                }
                Entry::Move(Choice::Loop { .. }) | Entry::NoLoop(..) => {
                    format!("{} ", theme.glyph(Glyph::LOOPED))
                }
                Entry::Closed(..) => format!("{} ", theme.glyph(Glyph::FAILED)),
                _ => String::new(),
            };
            let mut lines = Vec::new();
            for (tone, text) in debugger.describe(entry, width.saturating_sub(2)) {
                let (text, style) = match tone {
                    _ if lines.is_empty() => {
                        (format!("{sign}{text}"), if tone == Tone::Muted { MUTED } else { PLAIN })
                    }
                    Tone::Warning => {
                        (format!("{} {text}", theme.glyph(Glyph::WARNING)), theme.bad().patch(BOLD))
                    }
                    Tone::Muted => (text, MUTED),
                    Tone::Title | Tone::Detail => (text, theme.accent()),
                };
                let mut rest = text.as_str();
                while !rest.is_empty() {
                    let indent = if lines.is_empty() { 2 } else { 4 };
                    let part = wrap(rest, width.saturating_sub(indent)).next().unwrap_or(rest);
                    lines.push(Line::from(vec![
                        Span::raw(" ".repeat(indent)),
                        Span::styled(part.to_owned(), style),
                    ]));
                    rest = rest[part.len()..].trim_start();
                }
            }
            lines
        })
    }

    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: Rect,
        debugger: &mut Debugger,
        focused: bool,
    ) -> Rect {
        let title = if self.whole_tree { "Or-nodes, whole tree" } else { "Or-nodes" };
        let note = if self.moves > 1 {
            format!("{}; J and K choose", counted(self.moves, "move"))
        } else {
            String::new()
        };
        let inside = canvas.frame(area, title, &note, focused);
        let (height, theme) = (usize::from(inside.height), canvas.theme);
        if std::mem::replace(&mut self.width, inside.width.into()) != self.width {
            self.described.clear();
        }
        let under_heading =
            self.selected > 0 && matches!(self.entries[self.selected - 1], Entry::Heading(_));
        self.top = self.top.min(self.selected - usize::from(under_heading));
        let mut used = 0;
        for at in (self.top..=self.selected).rev() {
            used += self.lines(at, debugger, theme).len();
            if used > height {
                self.top = (at + 1).min(self.selected);
                break;
            }
        }
        self.drawn.clear();
        for at in self.top..self.entries.len() {
            let first = self.drawn.len();
            if first >= height {
                break;
            }
            let lines = self.lines(at, debugger, theme);
            lines.iter().enumerate().for_each(|(row, line)| canvas.line(inside, first + row, line));
            let end = first + lines.len();
            self.drawn.resize(end, at);
            if at == self.selected && (focused || matches!(self.entries[at], Entry::Move(_))) {
                canvas.line(inside, first, &Line::styled(">", BOLD));
                if focused {
                    canvas.highlight(inside, first);
                }
            }
        }
        inside
    }
}
