//! Measuring an *iterate*, one functor applied many times as in `s(s(…))`, without walking all of
//! it each time.
//!
//! Some levels, picked by their address, keep a shortcut to the next level of their rank, as in a
//! skip list, and the top of an iterate that was measured keeps one to its base. A shortcut carries
//! the time from which it holds, so it serves the past as well.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::cell::spread;
use super::{Heap, Term, Time};

/// How far an iterate is walked without shortcuts.
const COUNTED_LEVELS: usize = 500;
/// The ranks that levels have by their address. The next one is for tops.
const RANKS: usize = 5;
/// One level in 2 to this power has a rank, and so on up.
const RANK_BITS: u32 = 4;

/// A level's address, and a rank.
type Key = (u32, usize);

#[derive(Clone, Copy)]
struct Shortcut {
    to: Term,
    levels: usize,
    since: Time,
}

#[derive(Clone, Default)]
struct Known {
    shortcuts: FxHashMap<Key, Shortcut>,
    /// Each key with the latest time that the heap held when it was written, in rising order.
    written: Vec<(Key, Time)>,
}

/// Shortcuts within one heap. They must be rewound with it.
#[derive(Default)]
pub struct SkipList(Mutex<Known>);

impl Clone for SkipList {
    fn clone(&self) -> Self {
        Self(Mutex::new(self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()))
    }
}

impl SkipList {
    /// Keeps those that a rewind to this time and top leaves true.
    pub fn rewind(&mut self, time: Time, top: u32) {
        let Known { shortcuts, written } = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        let is_gone = |term: Term| (term.is_var() || term.is_compound()) && term.address() >= top;
        for (key, _) in written.split_off(written.partition_point(|&(_, tip)| tip <= time)) {
            match shortcuts.get(&key) {
                Some(shortcut)
                    if shortcut.since <= time && key.0 < top && !is_gone(shortcut.to) =>
                {
                    written.push((key, time))
                }
                _ => _ = shortcuts.remove(&key),
            }
        }
    }
}

/// How a printer may use shortcuts.
#[derive(Clone, Copy)]
pub struct Measurer<'a> {
    pub shortcuts: &'a SkipList,
    /// The heap's latest time, or `None` while it holds terms or bindings that will be undone.
    pub tip: Option<Time>,
}

impl Known {
    fn get(&self, key: Key, now: Time) -> Option<Shortcut> {
        self.shortcuts.get(&key).copied().filter(|shortcut| shortcut.since <= now)
    }

    fn put(&mut self, key: Key, shortcut: Shortcut, tip: Option<Time>) {
        if let Some(tip) = tip
            && self.shortcuts.insert(key, shortcut).is_none_or(|old| old.levels != shortcut.levels)
        {
            self.written.push((key, tip));
        }
    }
}

impl Shortcut {
    fn at(level: Term) -> Self {
        Self { to: level, levels: 0, since: Time::START }
    }

    fn then(self, next: Self) -> Self {
        Self { to: next.to, levels: self.levels + next.levels, since: self.since.max(next.since) }
    }
}

/// The height of an iterate and its base, or no base if it was too high to walk. `None` on a cycle.
pub(super) fn measure(
    heap: &Heap,
    top: Term,
    measurer: Option<Measurer>,
) -> Option<(usize, Option<Term>)> {
    let (functor, now, tip) =
        (heap.header(top), heap.now(), measurer.and_then(|measurer| measurer.tip));
    let mut known = measurer
        .map(|measurer| measurer.shortcuts.0.lock().unwrap_or_else(PoisonError::into_inner));
    // The whole walk, and for each rank the stretch since the last level that had it.
    let (mut whole, mut stretches) = (Shortcut::at(top), [None; RANKS]);
    let (mut landmark, mut moves) = (top, 0usize);
    while whole.to.is_compound() && heap.header(whole.to) == functor {
        let (level, at) = (whole.to, whole.to.address());
        let mut next =
            heap.iterate(level).map(|(levels, base)| Shortcut { levels, ..Shortcut::at(base) });
        match &mut known {
            None if whole.levels >= COUNTED_LEVELS && next.is_none() => {
                return Some((whole.levels, None));
            }
            Some(known) if next.is_none() => {
                let rank = ((spread(at.into()).leading_zeros() - 3) / RANK_BITS) as usize;
                for (rank, stretch) in stretches.iter_mut().enumerate().take(rank) {
                    if let Some((from, done)) = stretch.replace((at, Shortcut::at(level))) {
                        known.put((from, rank), done, tip);
                    }
                    next = known.get((at, rank), now).or(next);
                }
                // The levels just below a new top were often the tops before it.
                next = (moves < 4).then(|| known.get((at, RANKS), now)).flatten().or(next);
            }
            _ => {}
        }
        let next = next.unwrap_or_else(|| {
            let above = heap.raw_arg(level, 0);
            Shortcut {
                to: heap.deref(above),
                levels: 1,
                since: heap.bound_at(above).unwrap_or(Time::START),
            }
        });
        // A shortcut may end at a variable that has been bound since.
        let bound = heap.bound_at(next.to).map_or(next.since, |time| time.max(next.since));
        let next = Shortcut { to: heap.deref(next.to), since: bound, ..next };
        stretches.iter_mut().flatten().for_each(|(_, stretch)| *stretch = stretch.then(next));
        (whole, moves) = (whole.then(next), moves + 1);
        if whole.to == landmark {
            return None;
        } else if moves.is_power_of_two() {
            landmark = whole.to;
        }
    }
    if let Some(known) = known.as_mut().filter(|_| moves > 8) {
        known.put((top.address(), RANKS), whole, tip);
    }
    Some((whole.levels, Some(whole.to)))
}
