//! Where the commands that move through a trace come to rest.

use super::run::Run;
use super::shape::calling_clause;
use crate::debugger::breakpoints::{BreakpointId, Breakpoints, Trigger};
use crate::debugger::pattern::Pattern;
use crate::debugger::{Basis, Direction};
use crate::engine::prolog::{CallId, ClauseRef, Ending, PortKind};
use crate::term::{Heap, Term, Time};
use crate::trace::{Index, Stop, Visit, Watch};

/// Why a move ended, other than by arriving where it was told to.
pub enum Pause {
    Breakpoint(BreakpointId),
    Answer,
    Stop(Stop),
}

pub type Moved = Result<(), Pause>;

pub fn is_answer(index: &Index, time: Time) -> bool {
    index.port(time) == Some((PortKind::Exit, CallId::QUERY))
}

fn fits(pattern: &Pattern, visit: &mut Visit) -> bool {
    pattern.admits(visit.index.functor(visit.port.call.id))
        && visit.machine.trial(|heap, _| pattern.fits(heap, visit.port.call.goal))
}

/// The step that meets a breakpoint, if that is this one or the one before: which clause a call
/// takes is known only a step later.
fn meets(trigger: &Trigger, visit: &mut Visit) -> Option<Time> {
    let (index, time, kind, call) = (visit.index, visit.time, visit.port.kind, visit.port.call.id);
    let met = match trigger {
        Trigger::Goal(pattern, port) => kind == *port && fits(pattern, visit),
        Trigger::Clauses(clauses) => {
            let taken = |clause| matches!(clause, ClauseRef::Written(id) if clauses.contains(&id));
            return index.clause_taken(time.previous()).is_some_and(taken).then(|| time.previous());
        }
        Trigger::BodyLine(clause, called) => {
            kind == PortKind::Call
                && visit.port.call.site == Some(*clause)
                && called.contains(&index.functor(call))
                && calling_clause(index, call).is_none_or(|it| it == ClauseRef::Written(*clause))
        }
        Trigger::Failure => kind == PortKind::Fail,
        Trigger::Exception => {
            kind == PortKind::Exception && index.port(time.previous()).is_none_or(|it| it.0 != kind)
        }
        Trigger::Citation => false,
        Trigger::Loop => index.clause_taken(time.previous()) == Some(ClauseRef::Loop),
    };
    met.then_some(time)
}

/// Adds the call ports at which a pattern could fit.
fn and_calls(watch: Watch, pattern: &Pattern) -> Watch {
    pattern.name().map_or(Watch::default(), |name| watch.and_calls_of(name))
}

/// The ports at which [`meets`] could be true. The run passes the others at full speed.
fn watch_for(breakpoints: &Breakpoints) -> Watch {
    breakpoints.triggers().fold(Watch::step(Time::NEVER), |watch, (_, trigger)| match trigger {
        Trigger::Goal(pattern, PortKind::Call) => and_calls(watch, pattern),
        Trigger::Clauses(clauses) => clauses.iter().copied().fold(watch, Watch::and_uses_of),
        Trigger::BodyLine(_, called) => {
            called.iter().map(|it| it.name()).fold(watch, Watch::and_calls_of)
        }
        Trigger::Exception | Trigger::Loop | Trigger::Citation => watch,
        Trigger::Goal(..) | Trigger::Failure => Watch::default(),
    })
}

fn hits<'a>(
    breakpoints: &'a Breakpoints,
    visit: &'a mut Visit,
) -> impl Iterator<Item = (Time, BreakpointId)> {
    breakpoints.triggers().filter_map(|(id, trigger)| Some((meets(trigger, visit)?, id)))
}

/// After an uncaught exception, the step where it was thrown says more than the last.
fn stopped(run: &mut Run, start: Time, stop: Stop) -> Pause {
    if let Stop::Ended(Ending::Uncaught(_)) = stop {
        let index = run.trace.index();
        let unwinding =
            |time: &Time| index.port(*time).is_some_and(|it| it.0 == PortKind::Exception);
        let thrown = (0..=index.end().0).rev().map(Time).take_while(unwinding).last();
        thrown.into_iter().filter(|&time| time > start).for_each(|time| run.trace.view(time));
    }
    Pause::Stop(stop)
}

/// Takes up to a number of steps, but not past an answer or a breakpoint.
pub fn proceed(run: &mut Run, basis: &mut Basis, count: u64) -> Moved {
    let (start, breakpoints) = (run.trace.now(), std::mem::take(&mut basis.breakpoints));
    let last = Time(u32::try_from(count).map_or(u32::MAX, |count| start.0.saturating_add(count)));
    let found = run.until(basis, watch_for(&breakpoints).until(last), |visit| {
        let (time, taken) = (visit.time, u64::from(visit.time.0 - start.0));
        let hit = hits(&breakpoints, visit).filter(|hit| hit.0 > start).min_by_key(|hit| hit.0);
        match hit {
            Some((time, id)) => Some((time, Err(Pause::Breakpoint(id)))),
            None if taken >= count => Some((time, Ok(()))),
            None => is_answer(visit.index, time).then_some((time, Err(Pause::Answer))),
        }
    });
    basis.breakpoints = breakpoints;
    let (time, moved) = found.map_err(|stop| stopped(run, start, stop))?;
    run.trace.view(time);
    moved
}

/// Goes to the next port that ends a call in a way that `wanted` accepts.
fn seek(run: &mut Run, basis: &mut Basis, call: CallId, wanted: fn(PortKind) -> bool) -> Moved {
    let (start, index) = (run.trace.now(), run.trace.index());
    let is_held = call.index() < index.call_count(index.end());
    let ports = is_held.then(|| index.ports_of(call, start.next(), index.end()));
    let known = ports.into_iter().flatten().find(|it| wanted(it.port)).map(|it| it.time);
    run.revisit(known.unwrap_or(index.end())).map_err(Pause::Stop)?;
    if known.is_none() {
        let found = run.until(basis, Watch::end_of(call), |visit| {
            (visit.port.call.id == call && wanted(visit.port.kind)).then_some(())
        });
        found.map_err(|stop| stopped(run, start, stop))?;
    }
    Ok(())
}

pub fn to_next_answer(run: &mut Run, basis: &mut Basis) -> Moved {
    seek(run, basis, CallId::QUERY, |port| port == PortKind::Exit)
}

/// Goes to the next exit, failure or exception of a call.
pub fn to_end_of(run: &mut Run, basis: &mut Basis, call: CallId) -> Moved {
    seek(run, basis, call, |port| !matches!(port, PortKind::Call | PortKind::Redo))
}

/// Goes to a step, with new steps if it was never taken.
pub fn to_step(run: &mut Run, basis: &mut Basis, target: Time) -> Moved {
    run.revisit(target.min(run.end())).map_err(Pause::Stop)?;
    if run.trace.now() < target {
        let arrived = |visit: &mut Visit| (visit.time == target).then_some(());
        run.until(basis, Watch::step(target), arrived).map_err(Pause::Stop)?;
    }
    Ok(())
}

/// Goes back to the last step that meets a breakpoint, or else to the start.
pub fn reverse(run: &mut Run, basis: &Basis) -> Moved {
    let start = run.trace.now();
    let hit = run.trace.search_back(start, watch_for(&basis.breakpoints), |visit| {
        hits(&basis.breakpoints, visit).filter(|hit| hit.0 < start).max_by_key(|hit| hit.0)
    });
    if basis.settings.control.is_stopped() {
        return Err(Pause::Stop(Stop::Interrupted));
    }
    run.trace.view(hit.map_or(Time::START, |hit| hit.0));
    hit.map_or(Ok(()), |hit| Err(Pause::Breakpoint(hit.1)))
}

/// Goes to the nearest call that fits a pattern, round the ends of the run, and says whether
/// there is one.
pub fn find(run: &mut Run, basis: &mut Basis, direction: Direction, pattern: &Pattern) -> bool {
    let start = run.trace.now();
    let wanted = |visit: &mut Visit| {
        (visit.port.kind == PortKind::Call && fits(pattern, visit)).then_some(visit.time)
    };
    let watch = and_calls(Watch::step(Time::NEVER), pattern);
    let found = match direction {
        Direction::Forward => run.until(basis, watch, wanted).ok().or_else(|| {
            run.trace.view(Time::START);
            let round = run.until(basis, watch.until(start.next()), |visit| {
                if visit.time > start { Some(None) } else { wanted(visit).map(Some) }
            });
            round.ok().flatten()
        }),
        Direction::Backward => (run.trace.search_back(start.previous(), watch, wanted))
            .or_else(|| run.trace.search_back(Time::NEVER, watch, wanted)),
    };
    run.trace.return_to(found.unwrap_or(start));
    found.is_some()
}

/// The part of a term that argument positions lead to, or the variable that is in the way.
pub fn part(heap: &Heap, term: Term, path: &[usize]) -> Option<Term> {
    path.iter().try_fold(heap.deref(term), |term, &index| match heap.functor(term) {
        None if term.is_var() => Some(term),
        functor => functor.filter(|it| index < it.arity()).map(|_| heap.arg(term, index)),
    })
}

/// Goes to the step that first showed a part of a query's variable as it is now.
pub fn to_binding(run: &mut Run, var: Term, path: &[usize]) {
    let start = run.trace.now();
    let unbound = run.trace.search_back(start, Watch::default(), |visit| {
        part(visit.machine.heap(), var, path).is_none_or(Term::is_var).then_some(visit.time)
    });
    run.trace.return_to(unbound.map_or(start, Time::next));
}
