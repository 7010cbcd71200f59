//! Finding with an oracle why a run does not end.
//!
//! The calls that repeat need not be at fault: their caller may have given them an unbound
//! argument, or a helper a wrong answer. So this follows the endless calls down for as long as the
//! oracle makes them too and gets further with them, and looks at the place where that stops.

use std::ops::DerefMut;

use rustc_hash::{FxHashMap, FxHashSet};

use super::accuser::{Accuser, Progress};
use super::claim::{Aspect, Claim, End};
use super::computation::Computation;
use super::finding::Finding;
use super::oracle::Oracle;
use super::record::Episode;
use super::reference::query;
use super::search::{Located, Memory, Search};
use super::suspects::own_premises;
use super::traced::Traced;
use crate::engine::prolog::{CallId, Halt, Machine, PortKind};
use crate::explain::calls::{exits, goal_at, written};
use crate::explain::repeats::{Repetition, lasting_path};
use crate::explain::state::is_own;
use crate::explain::{Excerpt, Interrupted, Variant};
use crate::term::Time;
use crate::trace::Trace;

/// The oracle's run of the query is followed for at most this many steps.
const MOST_STEPS: u32 = 4_000_000;
/// If the oracle makes all the endless calls too, what this many of the last ones call is judged.
const LAST_CALLS: usize = 16;

/// How far the oracle got with a call.
#[derive(Clone, Copy, Default)]
struct Reached {
    answers: usize,
    has_ended: bool,
}

/// Which of the program's own goals the oracle calls from which.
#[derive(Default)]
struct Calls {
    edges: FxHashSet<(Variant, Variant)>,
    reached: FxHashMap<Variant, Reached>,
    steps: u32,
}

impl Calls {
    /// Follows the oracle's run of a goal until it has more than some answers.
    fn of(oracle: &Oracle, goal: &Excerpt, answers: usize) -> Result<Self, Interrupted> {
        let (bench, allowance) = (&oracle.bench, oracle.allowance(u64::MAX));
        let mut machine = Machine::for_ports(&bench.setup, &query(bench, goal, None).0);
        // For each call: the nearest own goal at or above it, whether that is itself, and its answers.
        let (mut calls, mut made) = (Self::default(), Vec::<(Variant, bool, usize)>::new());
        let (mut found, started) = (0, std::time::Instant::now());
        while calls.steps < MOST_STEPS && found <= answers + 1 {
            if bench.rerun.control.is_stopped() {
                return Err(Interrupted);
            } else if allowance.time.is_some_and(|time| started.elapsed() > time) {
                break;
            }
            let port =
                match machine.run(&bench.setup, &bench.rerun.inputs, 1 << 12, allowance.bytes) {
                    Halt::Port(port) => port,
                    Halt::Answer => {
                        found += 1;
                        continue;
                    }
                    Halt::Paused if machine.steps() < allowance.steps => continue,
                    _ => break,
                };
            calls.steps += 1;
            if port.kind == PortKind::Call {
                let heap = machine.heap();
                let functor = heap.functor(port.call.goal);
                let is_own = functor.is_some_and(|it| is_own(bench.setup.program(), it));
                let caller = machine.active().nth(1).map(|caller| made[caller.id.index()].0);
                let caller = caller.unwrap_or_default();
                let goal = if is_own { Variant::of(heap, &[port.call.goal]) } else { caller };
                calls.edges.extend(is_own.then_some((caller, goal)));
                made.push((goal, is_own, 0));
            } else if let (goal, true, count) = &mut made[port.call.id.index()] {
                *count += usize::from(port.kind == PortKind::Exit);
                let reached = calls.reached.entry(*goal).or_default();
                reached.answers = reached.answers.max(*count);
                reached.has_ended |= match port.kind {
                    PortKind::Exit => !machine.has_alternatives(port.call.id),
                    kind => kind != PortKind::Redo,
                };
            }
        }
        Ok(calls)
    }

    /// Whether the oracle makes a call from another, and gets further than some answers with it.
    fn vouch(&self, caller: Variant, goal: Variant, answers: usize) -> bool {
        let reached = self.reached.get(&goal).copied().unwrap_or_default();
        self.edges.contains(&(caller, goal)) && (reached.has_ended || reached.answers > answers)
    }
}

/// Whether the oracle ends on a goal, or at least has more than some answers to it.
pub fn gets_further(
    oracle: &mut Oracle,
    claim: &Claim,
    answers: usize,
) -> Result<bool, Interrupted> {
    oracle.compare(claim, false, |it| {
        let has_more = it.reference.reach(it.bench, answers)?;
        Ok(has_more || matches!(it.reference.end, Ok(End::Complete | End::Halted)))
    })
}

/// The oracle is known to get further with the query than the run has.
pub fn locate<T: DerefMut<Target = Trace>>(
    run: &mut Traced<T>,
    oracle: &mut Oracle,
    repetition: Option<Repetition>,
    limit: String,
) -> Result<Progress<Episode>, Interrupted> {
    let end = run.trace.index().end();
    let mut path = lasting_path(run.trace.index(), end);
    path.retain(|&call| is_own(&run.program, run.trace.index().functor(call)));
    let round = repetition.iter().flat_map(|it| &it.clauses).map(|&id| run.program.clause(id).pred);
    let round: Vec<_> = round.map(|pred| run.program.predicate(pred).functor).collect();
    let answers = |run: &Traced<T>, call| exits(run.trace.index(), call, end).count();
    let whole = goal_at(&mut run.trace, Time::START.next())?;
    let mut calls = Calls::of(oracle, &whole, answers(run, CallId::QUERY))?;
    let (mut last, mut caller, mut is_in_round) = (CallId::QUERY, Variant::default(), false);
    // The calls that were passed, and from which of them on their own calls need to be judged.
    let (mut passed, mut positions, mut from) = (Vec::new(), FxHashMap::default(), None);
    for &call in &path {
        let (called, count) = (run.trace.index().called(call), answers(run, call));
        let goal = goal_at(&mut run.trace, called)?;
        // The oracle ends where the same goal comes round, so something in the round changes its state.
        if let Some(earlier) = positions.insert(goal.variant(), passed.len()) {
            from = Some(earlier);
            break;
        }
        if call != CallId::QUERY && !calls.vouch(caller, goal.variant(), count) {
            // An oracle that is built differently may never make the call, and still end on it.
            let claim = run.claim(Episode::history(call, called))?;
            if is_in_round || count > 0 || !gets_further(oracle, &claim, 0)? {
                break;
            }
            calls = Calls::of(oracle, &goal, 0)?;
        }
        is_in_round |= round.contains(&run.trace.index().functor(call));
        (last, caller) = (call, goal.variant());
        passed.push(call);
    }
    let history = |call| {
        let called = run.trace.index().called(call);
        Episode::history(call, end.min(Time(called.0 + 4 * calls.steps + 500)))
    };
    let node = history(last);
    let astray =
        written(run.clause(Episode::history(last, end))).filter(|_| run.predicate(node).is_some());
    let from =
        from.or((passed.len() == path.len()).then(|| passed.len().saturating_sub(LAST_CALLS)));
    let above = from.map_or(&[][..], |from| &passed[from..]).iter().filter(|&&call| call != last);
    let callers = above.map(|&call| history(call)).chain([node]);
    let premises: Vec<_> = callers.flat_map(|caller| own_premises(run, caller)).collect();
    let memory = &mut Memory::default();
    let search = &mut Search { computation: run, judge: oracle, memory, volunteered: &[] };
    let aspects = [Aspect::Answers, Aspect::Form, Aspect::Order, Aspect::Database];
    let mut unknown = match search.first_wrong(&premises, &aspects)? {
        Ok(wrong) => {
            let located = search.under(wrong)?;
            return Accuser(search).conclude(located);
        }
        Err(unknown) => unknown,
    };
    unknown.retain(|(episode, _)| !path.contains(&episode.call));
    let finding = match repetition {
        Some(repetition) if astray.is_some() && unknown.is_empty() => {
            Finding::Endless(Box::new(repetition), astray)
        }
        Some(repetition) if is_in_round => Finding::Endless(Box::new(repetition), None),
        Some(_) if !unknown.is_empty() => {
            return Accuser(search).conclude(Located::Undecided(node, unknown));
        }
        _ => Finding::Undecided(limit, Vec::new()),
    };
    Ok(Progress::Found(finding, None))
}
