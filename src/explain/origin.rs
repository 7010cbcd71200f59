//! The call that built a part of a goal, in a trace.
//!
//! A part that the goal's own call bound is found by bisecting the calls that still stand under it.
//! One that the goal was called with is followed up: to an earlier goal of the clause that gave
//! out an equal term, or else to the caller, if that was called with one.

use super::calls::{children, goal_at, goals_at, show};
use super::{Excerpt, Interrupted};
use crate::engine::prolog::{CallId, PortKind};
use crate::term::{Heap, Term, Time};
use crate::trace::Trace;

/// How many callers up a part is followed, and how many earlier goals of each are looked at.
const MOST_CALLERS: usize = 200;
const MOST_SIBLINGS: usize = 12;
/// How much of a goal is searched for an equal part.
const MOST_PARTS: usize = 10_000;

pub enum Origin {
    /// This call bound it, by its clause's head or as a built-in goal.
    Bound(CallId),
    /// It is written in the clause that makes this call.
    Written(CallId),
    /// It was passed down to this call from further up than was looked.
    Above(CallId),
    Unbound,
}

/// The part that argument positions lead to, unless a variable or a constant is in the way.
fn part(heap: &Heap, term: Term, path: &[usize]) -> Option<Term> {
    let step = |term, &index: &usize| {
        heap.functor(term).filter(|it| index < it.arity()).map(|_| heap.arg(term, index))
    };
    path.iter().try_fold(heap.deref(term), step).filter(|part| !part.is_var())
}

/// The paths to the parts of a goal that are equal to a term, the outermost first.
fn places(goal: &Excerpt, wanted: &Excerpt) -> Vec<Vec<usize>> {
    let mut heap = goal.heap.clone();
    let (wanted, mut seen) = (wanted.put(&mut heap), vec![(goal.term, 0, 0)]);
    for at in 0..MOST_PARTS {
        let Some(&(term, ..)) = seen.get(at) else { break };
        let args = heap.functor(term).into_iter().flat_map(|_| heap.args(term).enumerate());
        seen.extend(args.map(|(index, arg)| (arg, at, index)));
    }
    let is_equal =
        |&at: &usize| heap.is_instance(wanted, seen[at].0) && heap.is_instance(seen[at].0, wanted);
    let path = |at| {
        let way = std::iter::successors(Some(at), |&at: &usize| Some(seen[at].1))
            .take_while(|&at| at > 0);
        Vec::from_iter(way.map(|at| seen[at].2)).into_iter().rev().collect()
    };
    (1..seen.len()).filter(is_equal).take(MOST_SIBLINGS).map(path).collect()
}

/// The last call under one, or the call itself, before a part of its goal shows as bound.
fn binder(
    trace: &mut Trace,
    call: CallId,
    shown: Time,
    path: &[usize],
) -> Result<CallId, Interrupted> {
    let index = trace.index();
    let later = (call.0 + 1..index.call_count(shown) as u32).map(CallId);
    let standing: Vec<_> = later.filter(|&it| index.undone(it, shown).is_none()).collect();
    let (mut unbound, mut bound) = (0, standing.len());
    while unbound < bound {
        let middle = unbound.midpoint(bound);
        show(trace, trace.index().called(standing[middle]))?;
        let machine = trace.machine();
        let goal = machine.active().find(|active| active.id == call);
        match goal.is_none_or(|it| part(machine.heap(), it.goal, path).is_some()) {
            true => bound = middle,
            false => unbound = middle + 1,
        }
    }
    Ok(unbound.checked_sub(1).map_or(call, |last| standing[last]))
}

/// Of a part of a call's goal as it stands at the step `now`. The view is left anywhere.
pub fn origin(
    trace: &mut Trace,
    call: CallId,
    now: Time,
    path: &[usize],
) -> Result<Origin, Interrupted> {
    let called = goal_at(trace, trace.index().called(call))?;
    if let Some(given) = part(&called.heap, called.term, path) {
        return giver(trace, call, &Excerpt::new(&called.heap, given));
    }
    let last = trace.index().outcome(call, now);
    let shown = last.filter(|it| it.port == PortKind::Exit).map_or(now, |exit| exit.time);
    show(trace, shown)?;
    let (machine, exited) = (trace.machine(), trace.port().map(|port| port.call));
    let goal = exited.into_iter().chain(machine.active()).find(|active| active.id == call);
    if goal.and_then(|it| part(machine.heap(), it.goal, path)).is_none() {
        return Ok(Origin::Unbound);
    }
    binder(trace, call, shown, path).map(Origin::Bound)
}

/// Of a term that a call was given.
fn giver(trace: &mut Trace, call: CallId, wanted: &Excerpt) -> Result<Origin, Interrupted> {
    let (index, mut steps, mut levels) = (trace.index(), Vec::new(), Vec::new());
    let lineage: Vec<_> = index.lineage(call).take(MOST_CALLERS).collect();
    for pair in lineage.windows(2) {
        let now = index.called(pair[0]);
        let earlier = children(index, pair[1], now).into_iter().rev().skip(1);
        let earlier = earlier.filter(|&it| index.undone(it, now).is_none()).take(MOST_SIBLINGS);
        let earlier: Vec<_> =
            earlier.filter_map(|it| Some((it, index.outcome(it, now)?.time))).collect();
        steps.extend(earlier.iter().flat_map(|&(it, exit)| [index.called(it), exit]));
        steps.push(index.called(pair[1]));
        levels.push((pair[0], earlier));
    }
    let mut goals = goals_at(trace, &steps)?.into_iter();
    for (below, earlier) in levels {
        for (sibling, exit) in earlier {
            let Some((before, after)) = goals.next().zip(goals.next()) else { break };
            let is_new = |path: &Vec<usize>| part(&before.heap, before.term, path).is_none();
            if let Some(path) = places(&after, wanted).into_iter().find(is_new) {
                return binder(trace, sibling, exit, &path).map(Origin::Bound);
            }
        }
        if goals.next().is_none_or(|caller| places(&caller, wanted).is_empty()) {
            return Ok(Origin::Written(below));
        }
    }
    Ok(match lineage[lineage.len() - 1] {
        CallId::QUERY => Origin::Written(CallId::QUERY),
        highest => Origin::Above(highest),
    })
}
