//! A growing list of times for each call, in one word where it has at most one, as most have.

use crate::term::Time;

/// No step is this late, so the bit marks a position in [`Lists`].
const MANY: u32 = 1 << 31;
/// The room that a list first gets there, with its length.
const LEAST_ROOM: usize = 4;

#[derive(Clone, Copy, Default)]
pub(super) struct List(Time);

impl List {
    fn position(self) -> Option<usize> {
        (self.0.0 & MANY != 0).then_some((self.0.0 & !MANY) as usize)
    }
}

/// Each list is its length and then its times, in a room whose size is a power of two.
#[derive(Default)]
pub(super) struct Lists(Vec<Time>);

impl Lists {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }

    #[inline]
    pub fn get<'a>(&'a self, list: &'a List) -> &'a [Time] {
        match list.position() {
            Some(at) => &self.0[at + 1..][..self.0[at].index()],
            None if list.0 == Time::START => &[],
            None => std::slice::from_ref(&list.0),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, list: &mut List, time: Time) {
        if list.0 == Time::START { list.0 = time } else { self.push_another(list, time) }
    }

    fn push_another(&mut self, list: &mut List, time: Time) {
        let end = self.0.len();
        let Some(mut at) = list.position() else {
            self.0.extend::<[Time; LEAST_ROOM]>([Time(2), list.0, time, Time::START]);
            return list.0 = Time(MANY | end as u32);
        };
        let used = 1 + self.0[at].index();
        if used.is_power_of_two() {
            if at + used < end {
                self.0.extend_from_within(at..at + used);
                (at, list.0) = (end, Time(MANY | end as u32));
            }
            self.0.resize(at + 2 * used, Time::START);
        }
        (self.0[at], self.0[at + used]) = (Time(used as u32), time);
    }
}
