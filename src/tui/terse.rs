//! Frames in few bytes, for slow links. crossterm spells each style as several long sequences,
//! gives every jump in full, and writes every blank.

use std::fmt::Write;

use ratatui::buffer::Cell;
use ratatui::layout::Position;
use ratatui::style::{Color, Modifier};
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

/// Erasing blanks and jumping over them takes about as many bytes as this many of them.
const ERASED_BLANKS: u16 = 10;
/// A jump within a row takes more bytes than this many cells.
const BRIDGED_CELLS: usize = 4;

/// The modifiers that the themes use, with the codes that turn each on and off.
const MODIFIERS: [(Modifier, u8, u8); 5] = [
    (Modifier::BOLD, 1, 22),
    (Modifier::DIM, 2, 22),
    (Modifier::ITALIC, 3, 23),
    (Modifier::UNDERLINED, 4, 24),
    (Modifier::REVERSED, 7, 27),
];
const SHOWN_ON_BLANKS: Modifier = Modifier::UNDERLINED.union(Modifier::REVERSED);

/// Whether a cell shows nothing, whatever its colour. The themes never set a background.
pub fn is_blank(cell: &Cell) -> bool {
    cell.symbol() == " " && !cell.modifier.intersects(SHOWN_ON_BLANKS)
}

#[derive(Clone, Copy, PartialEq, Eq, Default)]
struct Pen {
    colour: Color,
    modifier: Modifier,
}

impl Pen {
    /// The codes that change another pen into this one.
    fn codes_after(self, old: Self) -> Vec<u8> {
        let is_lost = |it: &&(Modifier, u8, u8)| (old.modifier - self.modifier).contains(it.0);
        let mut codes: Vec<_> = MODIFIERS.iter().filter(is_lost).map(|it| it.2).collect();
        codes.dedup();
        // One code turns off both bold and dim.
        let is_kept =
            |&(it, _, off): &(_, u8, u8)| old.modifier.contains(it) && !codes.contains(&off);
        let gained = MODIFIERS.iter().filter(|it| self.modifier.contains(it.0) && !is_kept(it));
        let gained: Vec<_> = gained.map(|it| it.1).collect();
        codes.extend(gained);
        codes.extend((self.colour != old.colour).then_some(match self.colour {
            Color::Red => 31,
            Color::Green => 32,
            Color::Magenta => 35,
            Color::Cyan => 36,
            _ => 39,
        }));
        codes
    }
}

/// The text of a frame so far, and the state that it leaves the terminal in.
#[derive(Default)]
struct Frame {
    text: String,
    pen: Pen,
    cursor: Option<Position>,
}

impl Frame {
    /// The column is always named, so a character of unforeseen width shifts little.
    fn go(&mut self, to: Position) {
        _ = match self.cursor.replace(to) {
            Some(at) if at == to => Ok(()),
            Some(at) if at.y == to.y => write!(self.text, "\x1b[{}G", to.x + 1),
            _ => write!(self.text, "\x1b[{};{}H", to.y + 1, to.x + 1),
        };
    }

    fn take_up(&mut self, pen: Pen) {
        if pen == self.pen {
            return;
        }
        let list =
            |old| pen.codes_after(old).iter().map(u8::to_string).collect::<Vec<_>>().join(";");
        let change = list(self.pen);
        let afresh = match pen == Pen::default() {
            true => String::new(),
            false => format!("0;{}", list(Pen::default())),
        };
        _ = write!(
            self.text,
            "\x1b[{}m",
            if afresh.len() < change.len() { afresh } else { change }
        );
        self.pen = pen;
    }

    fn put(&mut self, at: Position, cell: &Cell) {
        self.go(at);
        self.take_up(Pen { colour: cell.fg, modifier: cell.modifier });
        self.text += cell.symbol();
        self.cursor = Some(Position { x: at.x + 1, ..at });
    }

    fn blank(&mut self, at: Position, count: u16) {
        self.go(at);
        self.take_up(Pen { modifier: self.pen.modifier - SHOWN_ON_BLANKS, ..self.pen });
        if count >= ERASED_BLANKS {
            _ = write!(self.text, "\x1b[{count}X");
        } else {
            self.text.extend((0..count).map(|_| ' '));
            self.cursor = Some(Position { x: at.x + count, ..at });
        }
    }
}

/// What the terminal shows. A cell that is missing is blank.
#[derive(Default)]
pub struct Shown(FxHashMap<Position, Cell>);

impl Shown {
    fn at(&self, position: Position) -> &Cell {
        const BLANK: &Cell = &Cell::EMPTY;
        self.0.get(&position).unwrap_or(BLANK)
    }

    /// Whether writing the cells between two changes again takes fewer bytes than a jump.
    fn is_worth_bridging(&self, from: Position, to: Position) -> bool {
        let (before, after) = (self.at(from), self.at(to));
        let mut gap = (from.x + 1..to.x).map(|x| self.at(Position { x, ..from }));
        let blends_in = |cell: &Cell| {
            let is_alike = |other: &Cell| other.style() == cell.style();
            is_blank(cell) || cell.symbol().len() == 1 && (is_alike(before) || is_alike(after))
        };
        if from.y != to.y || before.symbol().width() != 1 {
            false
        } else if gap.len() <= BRIDGED_CELLS {
            gap.all(blends_in)
        } else {
            is_blank(before) && is_blank(after) && gap.all(is_blank)
        }
    }

    /// Takes in the cells that have changed, which come row by row, and returns what to write.
    pub fn update<'a>(&mut self, changes: impl Iterator<Item = (u16, u16, &'a Cell)>) -> String {
        let mut places: Vec<Position> = Vec::new();
        for (x, y, cell) in changes {
            let (to, beside) = (Position { x, y }, Position { x: x + 1, y });
            let is_wide = |cell: &Cell| cell.symbol().width() > 1;
            let was_wide = self.0.insert(to, cell.clone()).is_some_and(|old| is_wide(&old));
            places.pop_if(|last| *last == to);
            if let Some(&from) = places.last().filter(|&&from| self.is_worth_bridging(from, to)) {
                places.extend((from.x + 1..x).map(|x| Position { x, y }));
            }
            places.push(to);
            // A wide character covers the next cell, and no change is reported for that one.
            if is_wide(cell) {
                let covered = self.0.remove(&beside);
                places.extend(covered.filter(is_wide).map(|_| Position { x: x + 2, y }));
            } else if was_wide {
                places.push(beside);
            }
        }
        let mut frame = Frame::default();
        let are_adjacent_blanks = |&a: &Position, &b: &Position| {
            b == Position { x: a.x + 1, ..a } && is_blank(self.at(a)) && is_blank(self.at(b))
        };
        for run in places.chunk_by(are_adjacent_blanks) {
            match self.at(run[0]) {
                cell if is_blank(cell) => frame.blank(run[0], run.len() as u16),
                cell => frame.put(run[0], cell),
            }
        }
        frame.take_up(Pen::default());
        frame.text
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use ratatui::backend::{Backend, CrosstermBackend};
    use ratatui::buffer::Buffer;
    use ratatui::layout::Rect;
    use ratatui::style::Style;

    use super::*;
    use crate::tui::theme::{BOLD, MUTED, PLAIN, SELECTED, Theme};

    const AREA: Rect = Rect::new(0, 0, 30, 3);

    fn buffer() -> impl Strategy<Value = Buffer> {
        let theme = Theme { ascii: false, colour: true };
        let styles = vec![
            PLAIN,
            BOLD,
            MUTED,
            SELECTED,
            theme.good(),
            theme.bad().patch(BOLD),
            theme.variable().underlined(),
            theme.accent().patch(MUTED),
        ];
        let texts = vec!["a", "b c", "↦ x", "界", "  ", "              "];
        let span = (
            0..AREA.width,
            0..AREA.height,
            prop::sample::select(texts),
            prop::sample::select(styles),
        );
        prop::collection::vec(span, 0..20).prop_map(|spans| {
            let (mut buffer, mut ends) = (Buffer::empty(AREA), [0; AREA.height as usize]);
            for (gap, y, text, style) in spans {
                let x = ends[usize::from(y)] + gap % 3;
                if x < AREA.width {
                    let style = Style::reset().patch(style);
                    ends[usize::from(y)] = buffer.set_stringn(x, y, text, usize::MAX, style).0;
                }
            }
            buffer
        })
    }

    /// What can be seen of each cell.
    fn looks(parser: &vt100::Parser) -> Vec<String> {
        let look = |at: Position| {
            let cell = parser.screen().cell(at.y, at.x).unwrap();
            let (text, lines) = (cell.contents().trim(), (cell.inverse(), cell.underline()));
            let ink = (cell.fgcolor(), cell.bold(), cell.dim(), cell.italic());
            let is_seen = !text.is_empty() || lines != (false, false);
            format!("{text} {lines:?} {:?}", is_seen.then_some(ink))
        };
        AREA.positions().map(look).collect()
    }

    proptest! {
        #![proptest_config(crate::testing::config(200))]

        #[test]
        fn each_frame_looks_as_if_crossterm_had_drawn_it_afresh(
            frames in prop::collection::vec(buffer(), 1..4),
        ) {
            crossterm::style::force_color_output(true);
            let size = (AREA.height.try_into().unwrap(), AREA.width.try_into().unwrap());
            let terminal = || vt100::Parser::new(size.0, size.1, 0);
            let (mut last, mut shown, mut terse) = (Buffer::empty(AREA), Shown::default(), terminal());
            for frame in frames {
                let (whole, mut bytes, mut usual) = (Buffer::empty(AREA).diff(&frame), Vec::new(), terminal());
                CrosstermBackend::new(&mut bytes).draw(whole.into_iter()).unwrap();
                usual.process(&bytes);
                terse.process(shown.update(last.diff(&frame).into_iter()).as_bytes());
                prop_assert_eq!(looks(&terse), looks(&usual));
                last = frame;
            }
        }
    }
}
