//! What a search has to say when it ends without an answer.
//!
//! Failures are too many to keep, so the run is repeated up to the one that is wanted.

use super::checkpoints::Checkpoints;
use super::goal::Goal;
use super::log::Ending;
use super::mode::{Aim, Event, Mode, Pass};
use super::runner::Runner;
use super::setup::Setup;
use crate::engine::tables::Waypoint;
use crate::evidence::{Cause, Clash, NodeId, Rule, Skeleton};
use crate::logic::builtin::Fault;
use crate::logic::clash::{cause_of_failure, kept_clash};
use crate::program::{Callee, ClauseId, Program};
use crate::support::control::Control;
use crate::term::{Functor, Heap, Term};

const SLICE: u64 = 1 << 14;

/// A goal that a branch could not get past. Its bindings are in the search's heap.
pub struct Stuck {
    pub goal: Term,
    pub cause: Cause,
    pub node: NodeId,
    /// The moves that led to it, if they are kept for a replay.
    pub skeleton: Skeleton,
    pub moves: u32,
    /// If tables found it: the goals above it, on a shortest way to a goal that fails.
    pub way: Option<Vec<Waypoint>>,
}

/// A clause that only the occurs check kept from a goal. Its bindings are in the search's heap.
pub struct Refusal {
    pub goal: Term,
    pub clause: ClauseId,
    pub clash: Option<Clash>,
}

/// A goal that has no meaning, where a search met it.
#[derive(Clone, Debug)]
pub struct Faulty {
    pub goal: Term,
    pub site: Option<ClauseId>,
    pub fault: Fault,
}

/// The goal that failed after the most moves.
pub(super) fn furthest(
    setup: &Setup,
    (runner, checkpoints): (&mut Runner, &mut Checkpoints),
    control: &Control,
) -> Option<Stuck> {
    let furthest = runner.main.log.furthest?;
    checkpoints.rewind(setup, runner, furthest.tick);
    runner.halt_at = furthest.tick;
    run_until(setup, runner, control, |event| matches!(event, Event::Halted).then_some(()))?;
    let Runner { heap, main, .. } = runner;
    let goal = match furthest.ending {
        Ending::Step => main.take_goal(setup, heap),
        Ending::LookAhead => main.look(setup, heap).dead,
        Ending::Stop => main.spent_stop(setup, heap),
    }?;
    let cause =
        match (furthest.ending, cause_of_failure(&setup.program, heap, goal.term), main.mode.aim) {
            (Ending::Stop, ..) => Cause::NoOpenOrNode,
            (_, Some(cause), _) => cause,
            (_, None, Aim::Observation(_)) => Cause::AddsNoDepth,
            (_, None, _) => Cause::Repeats,
        };
    Some(stuck(runner, goal, cause))
}

/// The goals of the first branch that waited, and the way to the first of them.
pub(super) fn waiting(
    setup: &Setup,
    runner: &mut Runner,
    control: &Control,
) -> Option<(Vec<Term>, Stuck)> {
    runner.reset(setup, runner.mode);
    run_until(setup, runner, control, |event| matches!(event, Event::Floundered).then_some(()))?;
    let goals = || runner.main.core.suspended.goals().map(|put_off| put_off.goal);
    Some((goals().map(|goal| goal.term).collect(), stuck(runner, goals().next()?, Cause::Waits)))
}

/// The first head that only the occurs check refused.
pub(super) fn refusal(setup: &Setup, runner: &mut Runner, control: &Control) -> Option<Refusal> {
    if runner.heap.refusals() == 0 {
        return None;
    }
    runner.reset(setup, Mode { pass: Pass::Auditing, ..runner.mode });
    let (goal, clause) = run_until(setup, runner, control, |event| match event {
        Event::Refused(goal, clause) => Some((goal.term, clause)),
        _ => None,
    })?;
    Some(Refusal {
        goal,
        clause,
        clash: kept_clash(&setup.program, &mut runner.heap, goal, Rule::Clause(clause)),
    })
}

/// A fault inside the library also names the call to the library, which is what the user wrote.
pub(super) fn faulty(program: &Program, runner: &Runner, goal: Goal, fault: Fault) -> Faulty {
    let (heap, site) = (&runner.heap, goal.context.site);
    let written: Vec<_> = match site {
        Some(id) => program.calls(program.clause(id)).collect(),
        None => runner
            .main
            .prefix
            .get()
            .roots()
            .flat_map(|root| program.plain_goals(heap, root))
            .collect(),
    };
    let is_it = |&(other, _): &(Term, Callee)| heap.functor(other) == heap.functor(goal.term);
    let fault = match library_call(program, heap, &written, goal.term) {
        Some(called) if !written.iter().any(is_it) => {
            Fault::InLibrary { called, fault: Box::new(fault) }
        }
        _ => fault,
    };
    Faulty { goal: goal.term, site, fault }
}

/// The one predicate of the library among some calls whose clauses have a goal like this.
fn library_call(
    program: &Program,
    heap: &Heap,
    calls: &[(Term, Callee)],
    goal: Term,
) -> Option<Functor> {
    let mut suspects = calls.iter().filter_map(|&(_, callee)| {
        let Callee::Defined(pred) = callee else { return None };
        let predicate = Some(program.predicate(pred)).filter(|predicate| predicate.from_library)?;
        let mut inside = predicate.clauses.iter().flat_map(|&id| program.calls(program.clause(id)));
        inside
            .any(|(other, _)| heap.functor(other) == heap.functor(goal))
            .then_some(predicate.functor)
    });
    let first = suspects.next()?;
    suspects.all(|other| other == first).then_some(first)
}

fn run_until<T>(
    setup: &Setup,
    runner: &mut Runner,
    control: &Control,
    wanted: fn(Event) -> Option<T>,
) -> Option<T> {
    while !control.is_stopped() {
        match runner.run(setup, SLICE) {
            Event::Exhausted | Event::Fault(..) | Event::InTheWay(_) => break,
            event => {
                if let Some(found) = wanted(event) {
                    return Some(found);
                }
            }
        }
    }
    None
}

fn stuck(runner: &Runner, goal: Goal, cause: Cause) -> Stuck {
    let branch = &runner.main.branch;
    Stuck {
        goal: goal.term,
        cause,
        node: goal.context.node,
        skeleton: branch.skeleton().clone(),
        moves: branch.moves(),
        way: None,
    }
}
