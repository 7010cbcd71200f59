//! What a run has written, and at which steps.

use std::ops::Range;

use crate::engine::prolog::Machine;
use crate::term::Time;

/// Standard output and standard error together, as a terminal would show them.
#[derive(Default)]
pub struct Output {
    text: String,
    /// Each step that wrote, and where its text ends.
    writes: Vec<(Time, usize)>,
    /// Where each line but the first starts.
    line_starts: Vec<usize>,
}

impl Output {
    pub(super) fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.writes[..]) + size_of_val(&self.line_starts[..])
    }

    #[inline]
    pub(super) fn record(&mut self, time: Time, machine: &mut Machine) {
        if !machine.world().has_output() {
            return;
        }
        let start = self.text.len();
        self.text.extend([machine.take_output(), machine.take_complaints()]);
        self.line_starts
            .extend(self.text[start..].match_indices('\n').map(|(at, _)| start + at + 1));
        self.writes.push((time, self.text.len()));
    }

    pub(super) fn truncate(&mut self, time: Time) {
        let length = self.text(time).len();
        self.text.truncate(length);
        self.writes.retain(|write| write.0 <= time);
        self.line_starts.retain(|&start| start <= length);
    }

    /// All that had been written by a step.
    pub fn text(&self, time: Time) -> &str {
        let count = self.writes.partition_point(|write| write.0 <= time);
        &self.text[..count.checked_sub(1).map_or(0, |last| self.writes[last].1)]
    }

    /// How many lines had been begun by a step.
    pub fn line_count(&self, time: Time) -> usize {
        let length = self.text(time).len();
        self.line_starts.partition_point(|&start| start < length) + usize::from(length > 0)
    }

    fn span(&self, line: usize) -> Range<usize> {
        let start = line.checked_sub(1).map_or(0, |before| self.line_starts[before]);
        start..self.line_starts.get(line).map_or(self.text.len(), |next| next - 1)
    }

    /// One of those lines as it was then, counted from 0 and without its end.
    pub fn line(&self, line: usize, time: Time) -> &str {
        let span = self.span(line);
        &self.text[span.start..span.end.min(self.text(time).len())]
    }

    /// The step that began a line.
    pub fn writer(&self, line: usize) -> Time {
        let start = self.span(line).start;
        self.writes[self.writes.partition_point(|write| write.1 <= start)].0
    }
}
