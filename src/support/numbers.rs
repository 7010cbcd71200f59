//! A sequence of numbers that are mostly small, kept in as few bytes as each needs.

/// Seven bits to a byte, the lowest first. The eighth says that more follow.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Numbers(Vec<u8>);

impl Numbers {
    /// The place of the next number to be pushed.
    pub fn end(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn push(&mut self, number: impl Into<u64>) {
        let mut rest = number.into();
        while rest >= 0x80 {
            self.0.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        self.0.push(rest as u8);
    }

    /// Drops the numbers from a place on.
    pub fn truncate(&mut self, place: usize) {
        self.0.truncate(place);
    }

    /// The numbers from a place that [`Numbers::end`] has given.
    #[inline]
    pub fn read_from(&self, place: usize) -> impl Iterator<Item = u64> {
        let mut bytes = self.0[place..].iter();
        std::iter::from_fn(move || {
            let (mut number, mut shift) = (0, 0);
            loop {
                let byte = bytes.next()?;
                number |= u64::from(byte & 0x7f) << shift;
                if byte & 0x80 == 0 {
                    return Some(number);
                }
                shift += 7;
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Numbers;

    #[test]
    fn numbers_of_every_length_come_back() {
        let all: Vec<_> =
            (0..64).flat_map(|bit| [(1 << bit) - 1, 1 << bit]).chain([u64::MAX]).collect();
        let mut numbers = Numbers::default();
        numbers.push(300u32);
        let place = numbers.end();
        all.iter().for_each(|&number| numbers.push(number));
        assert_eq!((place, numbers.read_from(place).collect()), (2, all));
    }
}
