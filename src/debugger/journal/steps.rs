//! The text of the records for steps. A journal has millions, so they go without `fmt` and `str`.
//!
//! Each has a word, the step's parent, a goal and one more part, such as `step 7 12.3.0 L1`. A goal
//! is a name, and then the rest of an address.

use std::io::Write;

use smallvec::SmallVec;

use crate::debugger::StepId;
use crate::evidence::{Hypothesis, OrLabel};
use crate::tree::{GoalRef, Hop, Name};

pub(super) struct Writer<'a>(&'a mut Vec<u8>);

impl<'a> Writer<'a> {
    /// Writes a record up to its last part.
    pub fn step(out: &'a mut Vec<u8>, word: &str, parent: StepId, goal: &GoalRef) -> Self {
        out.extend_from_slice(word.as_bytes());
        let mut writer = Self(out);
        writer.number(parent.0);
        writer.0.push(b' ');
        writer.goal(goal);
        writer.0.push(b' ');
        writer
    }

    #[inline(always)]
    pub fn number(&mut self, number: u32) {
        match number {
            // As most numbers in an address are.
            0..10 => self.0.push(b'0' + number as u8),
            10..100 => {
                self.0.extend_from_slice(&[b'0' + (number / 10) as u8, b'0' + (number % 10) as u8])
            }
            _ => self.long_number(number),
        }
    }

    #[inline(never)]
    fn long_number(&mut self, mut number: u32) {
        if number >= 100_000_000 {
            return self.0.extend(number.to_string().bytes());
        }
        // The digits are gathered in a word, the first of them in its lowest byte.
        let (mut digits, end) = (0u64, self.0.len() + number.ilog10() as usize + 1);
        while number > 0 {
            digits = digits << 8 | u64::from(number % 10);
            number /= 10;
        }
        self.0.extend_from_slice(&(digits | u64::from_le_bytes([b'0'; 8])).to_le_bytes());
        self.0.truncate(end);
    }

    #[inline(always)]
    pub fn or(&mut self, number: u32) {
        match Hypothesis::numbered(number) {
            Some(_) => _ = write!(self.0, "{}", OrLabel(number)),
            None => self.number(number),
        }
    }

    pub fn goal(&mut self, goal: &GoalRef) {
        self.number(goal.anchor.0);
        for hop in &goal.hops {
            self.0.push(b'.');
            self.or(hop.or);
            self.0.push(b'.');
            self.number(hop.goal);
        }
    }
}

/// What is left of a record.
pub(super) struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    pub fn new(record: &'a [u8]) -> Self {
        Self(record)
    }

    pub fn is_at_the_end(&self) -> bool {
        self.0.is_empty()
    }

    /// Passes over a word, if that comes next.
    #[inline]
    pub fn word<const N: usize>(&mut self, word: &[u8; N]) -> bool {
        let next = self.0.split_first_chunk().filter(|(next, _)| *next == word);
        next.map(|(_, rest)| self.0 = rest).is_some()
    }

    /// Reads a record from its word up to its last part.
    #[inline]
    pub fn step(&mut self) -> Option<(StepId, GoalRef)> {
        let parent = self.number().filter(|_| self.word(b" "))?;
        Some((StepId(parent), self.goal().filter(|_| self.word(b" "))?))
    }

    #[inline]
    pub fn number(&mut self) -> Option<u32> {
        let (mut number, before) = (0u32, self.0.len());
        while let [digit @ b'0'..=b'9', rest @ ..] = self.0 {
            number = number.checked_mul(10)?.checked_add(u32::from(digit - b'0'))?;
            self.0 = rest;
        }
        (self.0.len() < before).then_some(number)
    }

    #[inline(always)]
    pub fn or(&mut self) -> Option<u32> {
        let start = self.0;
        if !(self.word(b"L") || self.word(b"P")) {
            return self.number().filter(|&number| Hypothesis::numbered(number).is_none());
        }
        self.number()?;
        let label = std::str::from_utf8(&start[..start.len() - self.0.len()]).ok()?;
        label.parse().ok().map(|OrLabel(number)| number)
    }

    #[inline]
    pub fn goal(&mut self) -> Option<GoalRef> {
        let mut goal = GoalRef { anchor: Name(self.number()?), hops: SmallVec::new() };
        while self.word(b".") {
            let or = self.or().filter(|_| self.word(b"."))?;
            goal.hops.push(Hop { or, goal: self.number()? });
        }
        Some(goal)
    }
}

#[cfg(test)]
mod tests {
    use crate::debugger::journal::Record;

    #[test]
    fn steps_are_written_as_they_are_read() {
        let texts = [
            "step 0 0 0",
            "step 4294967295 45297.8.1.L2.0.P10.3 L1",
            "loop 99999999 100000000.10.0 100",
            "cite 7 3.1.0 2.0.11",
            "proof [3,[0,null,200,2147483648]]",
        ];
        for text in texts {
            let mut written = Vec::new();
            Record::parse(text.as_bytes()).unwrap().write(&mut written).unwrap();
            assert_eq!(String::from_utf8(written).unwrap(), text);
        }
    }

    #[test]
    fn malformed_steps_are_refused() {
        let texts = [
            "step 0 0",
            "step 0 0 0 0",
            "step 0 0.1 0",
            "step 0 0.1. 0",
            "step 0  0 0",
            "step 4294967296 0 0",
            "step 0 0 2147483648",
            "step 0 0 L0",
            "step 0 0 L",
            "loop 0 0 L1",
            "cite 0 0 1.2",
        ];
        for text in texts {
            assert_eq!(Record::parse(text.as_bytes()), None, "{text}");
        }
    }
}
