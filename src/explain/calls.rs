//! Questions about the calls of a trace that several explanations ask.

use super::Excerpt;
use super::state::is_own;
use crate::engine::prolog::{CallId, ClauseRef, PortKind};
use crate::program::{Callee, ClauseId, Program};
use crate::term::Time;
use crate::trace::{Index, Trace};

/// The user stopped the work.
#[derive(Clone, Copy, PartialEq, Eq, Debug, thiserror::Error)]
#[error("interrupted")]
pub struct Interrupted;

/// Brings a step into view.
pub fn show(trace: &mut Trace, time: Time) -> Result<(), Interrupted> {
    trace.view(time);
    if trace.now() == time { Ok(()) } else { Err(Interrupted) }
}

/// The goal of a step's port, as it is at that step. The view stays there.
pub fn goal_at(trace: &mut Trace, time: Time) -> Result<Excerpt, Interrupted> {
    show(trace, time)?;
    let port = trace.port().ok_or(Interrupted)?;
    Ok(Excerpt::new(trace.machine().heap(), port.call.goal))
}

/// The same for several steps, in one pass over the run.
pub fn goals_at(trace: &mut Trace, times: &[Time]) -> Result<Vec<Excerpt>, Interrupted> {
    let mut order: Vec<_> = (0..times.len()).collect();
    order.sort_by_key(|&at| times[at]);
    let mut goals = vec![None; times.len()];
    for at in order {
        goals[at] = Some(goal_at(trace, times[at])?);
    }
    Ok(goals.into_iter().flatten().collect())
}

/// The calls that a call had made by a step, earliest first.
pub fn children(index: &Index, call: CallId, now: Time) -> Vec<CallId> {
    let mut children: Vec<_> = index.children(call, now).collect();
    children.reverse();
    children
}

pub fn exits(index: &Index, call: CallId, until: Time) -> impl DoubleEndedIterator<Item = Time> {
    let ports = index.ports_of(call, Time::START, until);
    ports.filter(|port| port.port == PortKind::Exit).map(|port| port.time)
}

pub fn written(clause: Option<ClauseRef>) -> Option<ClauseId> {
    match clause? {
        ClauseRef::Written(id) => Some(id),
        ClauseRef::Asserted | ClauseRef::Loop => None,
    }
}

/// The nearest of the program's own clauses above a call.
pub fn site(program: &Program, index: &Index, call: CallId) -> Option<ClauseId> {
    let mut own = index.lineage(call).skip(1).filter(|&up| is_own(program, index.functor(up)));
    own.find_map(|up| written(index.clause(up, index.called(call))))
}

/// The calls that had been made by a step, in order.
pub fn all_calls(index: &Index, until: Time) -> impl DoubleEndedIterator<Item = CallId> + use<> {
    (0..index.call_count(until) as u32).map(CallId)
}

/// A clause of the program's own, as another load of the same text has it.
pub fn same_clause(from: &Program, to: &Program, id: ClauseId) -> Option<ClauseId> {
    let Callee::Defined(pred) = to.lookup(from.predicate(from.clause(id).pred).functor) else {
        return None;
    };
    let mut clauses = to.predicate(pred).clauses.iter().copied();
    clauses.find(|&other| to.clause(other).place == from.clause(id).place)
}
