//! Measuring a tower such as `s(s(…))` that bindings built, without climbing all of it each time.
//!
//! Some floors, picked by their address, keep a shortcut to the next floor of their rank, as in a
//! skip list. A shortcut carries the time from which it holds, so it serves the past as well.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::cell::spread;
use super::{Heap, Term, Time};

/// How far a tower is climbed without shortcuts.
const COUNTED_FLOORS: usize = 500;
const RANKS: usize = 4;
/// One floor in 2 to this power has a rank, and so on up.
const RANK_BITS: u32 = 4;

#[derive(Clone, Copy)]
struct Shortcut {
    to: Term,
    floors: usize,
    since: Time,
}

/// Shortcuts within one heap, by address and rank. They must be forgotten when it is rewound.
#[derive(Default)]
pub struct Shortcuts(Mutex<FxHashMap<(u32, usize), Shortcut>>);

impl Shortcuts {
    /// Keeps those that a rewind to this time and top leaves true.
    pub fn rewind(&mut self, time: Time, top: u32) {
        let known = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        known.retain(|&(from, _), shortcut| {
            shortcut.since <= time && from.max(shortcut.to.address()) < top
        });
    }
}

/// How a printer may use shortcuts.
#[derive(Clone, Copy)]
pub struct Climber<'a> {
    pub shortcuts: &'a Shortcuts,
    /// False while the heap holds terms or bindings that will be undone.
    pub may_add: bool,
}

/// The height of a tower and its base, or no base if it was too high to climb. `None` on a cycle.
pub(super) fn climb(
    heap: &Heap,
    top: Term,
    climber: Option<Climber>,
) -> Option<(usize, Option<Term>)> {
    let functor = heap.header(top);
    let mut known =
        climber.map(|climber| climber.shortcuts.0.lock().unwrap_or_else(PoisonError::into_inner));
    // For each rank, the shortcut that is being climbed: where it began, and how it stands.
    let mut open: [Option<(u32, Shortcut)>; RANKS] = [None; RANKS];
    let (mut floor, mut landmark, mut height) = (top, top, 0);
    for moves in 1usize.. {
        if !floor.is_compound() || heap.header(floor) != functor {
            break;
        } else if let Some((rest, base)) = heap.tower(floor) {
            return Some((height + rest, Some(heap.deref(base))));
        } else if known.is_none() && height == COUNTED_FLOORS {
            return Some((height, None));
        }
        let (at, above) = (floor.address(), heap.raw_arg(floor, 0));
        let rank = ((spread(at.into()).leading_zeros() - 3) / RANK_BITS).min(RANKS as u32) as usize;
        let mut next = None;
        if let Some(known) = &mut known {
            for (rank, open) in open.iter_mut().enumerate().take(rank) {
                let done =
                    open.replace((at, Shortcut { to: floor, floors: 0, since: Time::START }));
                if let Some((from, shortcut)) =
                    done.filter(|_| climber.is_some_and(|climber| climber.may_add))
                {
                    known.entry((from, rank)).or_insert(shortcut);
                }
                next = known
                    .get(&(at, rank))
                    .copied()
                    .filter(|shortcut| shortcut.since <= heap.now())
                    .or(next);
            }
        }
        let next = next.unwrap_or_else(|| Shortcut {
            to: heap.deref(above),
            floors: 1,
            since: heap.bound_at(above).unwrap_or(Time::START),
        });
        for (_, shortcut) in open.iter_mut().flatten() {
            *shortcut = Shortcut {
                to: next.to,
                floors: shortcut.floors + next.floors,
                since: shortcut.since.max(next.since),
            };
        }
        (floor, height) = (next.to, height + next.floors);
        if floor == landmark {
            return None;
        } else if moves.is_power_of_two() {
            landmark = floor;
        }
    }
    Some((height, Some(floor)))
}
