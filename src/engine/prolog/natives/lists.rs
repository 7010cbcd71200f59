//! Walking along lists, for the library.

use super::arguments::{NIL, fresh_variables, give_list, integer, optional_natural};
use crate::engine::prolog::native::{Call, Natives, Outcome, Reply};
use crate::engine::prolog::signal::{Signal, count};
use crate::term::sym;

pub const NATIVES: Natives = &[
    ("$length", 2, length),
    ("$skip_list", 3, |call| {
        let [length, list, end] = call.args();
        let (found, rest) = call.heap.skip_list(list);
        call.heap.add_work(found as u64);
        Ok((call.unify(length, count(found)) && call.unify(end, rest)).into())
    }),
    ("$skip_unlike", 3, skip_unlike),
    ("$drop", 4, drop_before),
];

/// A search of a cyclic list comes back after this many elements, so that limits can stop it.
const LONGEST_SEARCH: usize = 4096;

/// Skips elements of a list that do not unify with a term.
fn skip_unlike(call: &mut Call) -> Reply {
    let [wanted, mut rest, result] = call.args();
    for _ in 0..LONGEST_SEARCH {
        match call.heap.unpack(rest, sym::CONS) {
            Some([item, tail]) if !call.heap.unifiable(wanted, item, call.world.occurs) => {
                rest = tail;
            }
            None if rest != NIL && !rest.is_var() => {
                return Err(Signal::wrong_type(call.heap, "list", rest));
            }
            _ => break,
        }
    }
    call.equate(result, rest)
}

/// From an index, the index of the first element, and a list: the list from that index on. A
/// partial list is made long enough.
fn drop_before(call: &mut Call) -> Reply {
    let [index, first, mut rest, result] = call.args();
    let steps = integer(call.heap, index)?.saturating_sub(integer(call.heap, first)?);
    let Ok(mut steps) = usize::try_from(steps) else { return Ok(Outcome::Fail) };
    let (mut landmark, mut since_landmark) = (rest, 0_usize);
    for walked in 1_usize.. {
        let Some([_, tail]) = call.heap.unpack(rest, sym::CONS).filter(|_| steps > 0) else {
            break;
        };
        (rest, steps, since_landmark) = (tail, steps - 1, since_landmark + 1);
        if rest == landmark {
            steps %= since_landmark;
        } else if walked.is_power_of_two() {
            (landmark, since_landmark) = (rest, 0);
            call.heap.add_work(walked as u64);
        }
    }
    if steps > 0 && !rest.is_var() {
        return Ok(Outcome::Fail);
    }
    let skipped = fresh_variables(call, steps)?;
    let whole = call.heap.list(&skipped, result);
    call.equate(rest, whole)
}

fn length(call: &mut Call) -> Reply {
    let [items, length] = call.args();
    let (known, end) = call.heap.skip_list(items);
    call.heap.add_work(known as u64);
    let wanted = optional_natural(call.heap, length)?;
    if end == NIL {
        return call.equate(length, count(known));
    } else if !end.is_var() {
        return Err(Signal::wrong_type(call.heap, "list", items));
    }
    let total = wanted.unwrap_or(known + call.attempt as usize);
    if total < known || end == length {
        return Ok(Outcome::Fail);
    }
    let rest = fresh_variables(call, total - known)?;
    give_list(call, end, &rest)?;
    call.unify(length, count(total));
    Ok(if wanted.is_some() { Outcome::Succeed } else { Outcome::More(call.attempt + 1) })
}
