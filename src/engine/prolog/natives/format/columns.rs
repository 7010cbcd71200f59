//! Text that is laid out in columns, by `~t`, `~|` and `~+`.

use crate::engine::prolog::streams::column_after;

pub struct Columns {
    text: String,
    column: usize,
    /// The column of the last stop.
    stop: usize,
    /// Where padding may go since that stop, and with which character.
    fills: Vec<(usize, char)>,
}

impl Columns {
    pub fn starting_at(column: usize) -> Self {
        Self { text: String::new(), column, stop: 0, fills: Vec::new() }
    }

    pub fn column(&self) -> usize {
        self.column
    }

    pub fn last_stop(&self) -> usize {
        self.stop
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    pub fn push(&mut self, text: &str) {
        self.text += text;
        // Within one call of `format`, SWI-Prolog takes a tab for one column less than it is.
        self.column = text.split_inclusive('\t').fold(self.column, |column, part| {
            column_after(column, part) - usize::from(part.ends_with('\t'))
        });
    }

    pub fn fill_with(&mut self, c: char) {
        self.fills.push((self.text.len(), c));
    }

    /// Pads up to a column. The fills share the padding, in turn from the middle one.
    pub fn stop_at(&mut self, column: usize) {
        if self.fills.is_empty() {
            self.fill_with(' ');
        }
        let (padding, places) = (column.saturating_sub(self.column), self.fills.len());
        let middle = places / 2;
        for (place, (at, c)) in self.fills.drain(..).enumerate().rev() {
            let turn = (place + places - middle) % places;
            let width = padding / places + usize::from(turn < padding % places);
            self.text.insert_str(at, &String::from(c).repeat(width));
        }
        self.column += padding;
        self.stop = self.column;
    }

    pub fn finish(self) -> String {
        self.text
    }

    /// What is written when an error cuts it short: all that no stop could still pad.
    pub fn abandon(mut self) -> String {
        self.text.truncate(self.fills.first().map_or(usize::MAX, |fill| fill.0));
        self.text
    }
}
