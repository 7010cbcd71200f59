//! The calls that keep a run going, by its shape alone.

use rustc_hash::FxHashMap;

use crate::engine::prolog::{CallId, ClauseRef};
use crate::explain::calls::{all_calls, children};
use crate::term::{Functor, Time};
use crate::trace::Index;

/// A clause recurs if the later half of a path has it this often.
const RECURRENCES: usize = 3;

/// From the query down, the earliest call under each that is still at work towards the end. That
/// is the stack of an endless recursion; but where backtracking drives the run, it leads to the
/// goal that keeps giving answers, and not into the tests that reject them.
pub fn lasting_path(index: &Index, until: Time) -> Vec<CallId> {
    let mut latest = vec![Time::START; index.call_count(until)];
    for time in (1..=until.0).map(Time) {
        index.port(time).into_iter().for_each(|(_, call)| latest[call.index()] = time);
    }
    for call in all_calls(index, until).rev() {
        if let Some(parent) = index.parent(call) {
            latest[parent.index()] = latest[parent.index()].max(latest[call.index()]);
        }
    }
    let next = |&call: &CallId| {
        let (start, end) = (index.called(call).0, latest[call.index()].0);
        let lately = Time(end - (end - start) / 8);
        let lasts = |&child: &CallId| {
            latest[child.index()] >= lately && index.undone(child, Time(end)).is_none()
        };
        children(index, call, until).into_iter().find(lasts)
    };
    std::iter::successors((!latest.is_empty()).then_some(CallId::QUERY), next).collect()
}

/// The stretch of a path that goes round and round.
pub struct Rounds {
    /// The calls from the first of the first round on.
    pub calls: Vec<CallId>,
    /// Where each round starts among them.
    pub starts: Vec<usize>,
}

impl Rounds {
    /// `leads` says which predicates a round had better start with.
    pub fn of(
        index: &Index,
        path: &[CallId],
        until: Time,
        leads: impl Fn(Functor) -> bool,
    ) -> Option<Self> {
        // The last few may be the work of one round, which the limit happened to fall in.
        let path = &path[..path.len() - path.len() / 8];
        let label = |call: CallId| (index.functor(call), index.clause(call, until));
        let mut counts = FxHashMap::<(Functor, Option<ClauseRef>), usize>::default();
        path[path.len() / 2..]
            .iter()
            .for_each(|&call| *counts.entry(label(call)).or_default() += 1);
        let recurs = |&call: &CallId| counts.get(&label(call)).is_some_and(|&it| it >= RECURRENCES);
        let last = path.iter().rposition(recurs)?;
        let is_known = |&call: &CallId| counts.contains_key(&label(call));
        let first = path[..last].iter().rposition(|call| !is_known(call)).map_or(0, |at| at + 1);
        let calls = &path[first..=last];
        let leader = calls.iter().position(|call| recurs(call) && leads(index.functor(*call)));
        let calls = &calls[leader.or_else(|| calls.iter().position(recurs))?..];
        let starts = (0..calls.len()).filter(|&at| label(calls[at]) == label(calls[0]));
        Some(Self { starts: starts.collect(), calls: calls.to_vec() })
    }
}
