//! A run in Prolog's order as a computation.
//!
//! An answer rests on the answers of the goals that led to it. Where a cut, a condition, a negation
//! or a `findall` lets a failure count, it also rests on the claim that those goals had no more
//! answers. That is how a wrong answer turns into a missing one, and back (Naish's scheme).

use std::ops::DerefMut;
use std::sync::Arc;

use super::claim::{Aspect, Claim};
use super::computation::{Attempt, Computation, Instance};
use super::record::{Episode, Recorder, Scope, stretches};
use crate::engine::prolog::{CallId, ClauseRef, PortKind};
use crate::explain::calls::{self, children, exits, goal_at, goals_at, written};
use crate::explain::state::{StateUses, is_own};
use crate::explain::{Excerpt, Interrupted};
use crate::program::{Builtin, Callee, ClauseId, Marking, Program, without_locals};
use crate::term::{Functor, Heap, Term, Time, sym};
use crate::trace::Trace;

/// How many of a call's goals, attempts or earlier `assert`s are looked at to describe a fault.
const MOST_SHOWN: usize = 200;

/// It owns its trace, or borrows it. It leaves the view anywhere.
pub struct Traced<T> {
    pub trace: T,
    pub program: Arc<Program>,
    pub marking: Marking,
    pub uses: StateUses,
    /// Whether the run ends at its last step, by `halt`.
    pub has_halted: bool,
}

/// Whether some goals have a cut or a condition among them.
fn commits(heap: &Heap, goals: impl Iterator<Item = Term>) -> bool {
    let mut pending: Vec<_> = goals.collect();
    while let Some(goal) = pending.pop() {
        let goal = without_locals(heap, goal).0;
        match heap.functor(goal).map(|functor| (functor.name(), functor.arity())) {
            Some((sym::CUT, 0) | (sym::ARROW | sym::SOFT_ARROW, 2)) => return true,
            Some((sym::COMMA | sym::SEMICOLON, 2)) => pending.extend(heap.args(goal)),
            _ => {}
        }
    }
    false
}

impl<T: DerefMut<Target = Trace>> Traced<T> {
    pub fn new(trace: T, program: Arc<Program>, marking: Marking) -> Self {
        let uses = StateUses::of(&program, trace.index());
        Self { trace, program, marking, uses, has_halted: false }
    }

    /// Whether a failure inside an attempt of a call can be part of why the call succeeds.
    fn failure_counts(&self, call: CallId, clause: Option<ClauseRef>) -> bool {
        let (program, index) = (&*self.program, self.trace.index());
        let machine = self.trace.machine();
        match (written(clause), program.lookup(index.functor(call))) {
            (Some(id), _) => {
                commits(&program.heap, program.body(program.clause(id)).iter().map(|it| it.term))
            }
            (None, _)
                if call == CallId::QUERY
                    && matches!(index.functor(call).name(), sym::COMMA | sym::SEMICOLON) =>
            {
                commits(machine.heap(), [machine.query()].into_iter())
            }
            // With one goal inside, they hide no control.
            (None, Callee::Builtin(Builtin::Call | Builtin::Phrase)) => {
                index.children(call, index.end()).nth(1).is_some()
            }
            _ => true,
        }
    }

    /// Whether a call could lie on a loop that starts above it.
    fn can_loop(&self, call: CallId) -> bool {
        let functor = self.trace.index().functor(call);
        let Callee::Defined(pred) = self.program.lookup(functor) else { return false };
        let cycle = self.program.members(self.program.predicate(pred).component);
        call != CallId::QUERY && cycle.iter().any(|&member| self.marking.is_coinductive(member))
    }

    /// The children of a call that no backtracking had undone by a step.
    fn standing(&self, call: CallId, now: Time) -> Vec<CallId> {
        let index = self.trace.index();
        let mut all = children(index, call, now);
        all.retain(|&child| index.undone(child, now).is_none());
        all
    }

    /// The step that shows an episode best.
    pub fn moment(&self, episode: Episode) -> Time {
        let outcome = self.trace.index().outcome(episode.call, episode.until);
        outcome.map_or(episode.until, |outcome| outcome.time)
    }
}

impl<T: DerefMut<Target = Trace>> Computation for Traced<T> {
    type Node = Episode;

    fn program(&self) -> &Arc<Program> {
        &self.program
    }

    fn predicate(&self, node: Episode) -> Option<Functor> {
        Some(self.trace.index().functor(node.call)).filter(|&it| is_own(&self.program, it))
    }

    fn is_coinductive(&self, node: Episode) -> bool {
        self.marking.covers(self.program.lookup(self.trace.index().functor(node.call)))
    }

    fn clause(&self, node: Episode) -> Option<ClauseRef> {
        self.trace.index().clause(node.call, node.until)
    }

    fn site(&self, node: Episode) -> Option<ClauseId> {
        calls::site(&self.program, self.trace.index(), node.call)
    }

    fn premises(&self, node: Episode) -> Vec<Episode> {
        let (index, Episode { call, until, .. }) = (self.trace.index(), node);
        let premise = |child: CallId| {
            let last = index.outcome(child, until)?;
            if node.scope == Scope::History {
                return Some(Episode::history(child, until));
            } else if last.port == PortKind::Exit && index.undone(child, until).is_none() {
                return Some(Episode::answer(child, last.time));
            }
            let clause = index.clause(call, index.called(child));
            self.failure_counts(call, clause).then_some(Episode::history(child, until))
        };
        children(index, call, until).into_iter().filter_map(premise).collect()
    }

    fn claims(
        &mut self,
        nodes: &[Episode],
        aspect: Aspect,
    ) -> Result<Vec<(Episode, Claim)>, Interrupted> {
        let (program, uses, has_halted) = (&*self.program, &self.uses, self.has_halted);
        let mut claims =
            Recorder { program, uses, has_halted, aspect }.claims(&mut self.trace, nodes)?;
        for (node, claim) in &mut claims {
            claim.can_loop = self.can_loop(node.call);
        }
        Ok(claims)
    }

    fn answer(&self, node: Episode, number: usize) -> Episode {
        match node.scope {
            Scope::Answer => node,
            Scope::History => (exits(self.trace.index(), node.call, node.until).nth(number))
                .map_or(node, |exit| Episode::answer(node.call, exit)),
        }
    }

    fn history(&self, node: Episode, answer: Option<usize>) -> Option<Episode> {
        let until = answer.map_or(node.until, |number| self.answer(node, number).until);
        Some(Episode::history(node.call, until))
    }

    fn is_order_sensitive(&self, node: Episode) -> bool {
        let (index, mut pending) = (self.trace.index(), vec![node.call]);
        while let Some(call) = pending.pop() {
            let is_negation =
                self.program.lookup(index.functor(call)) == Callee::Builtin(Builtin::Not);
            for child in index.children(call, node.until) {
                let clause = index.clause(call, index.called(child));
                if !is_negation && self.failure_counts(call, clause) {
                    return true;
                } else if !is_own(&self.program, index.functor(child)) {
                    pending.push(child);
                }
            }
        }
        !self.uses.is_unchanged(index.called(node.call), node.until)
    }

    fn instance(&mut self, node: Episode) -> Result<Instance, Interrupted> {
        let (index, end) = (self.trace.index(), self.moment(node));
        let ran = self.standing(node.call, end).into_iter().take(MOST_SHOWN);
        let ports = ran.filter_map(|child| index.outcome(child, end));
        let mut times: Vec<_> =
            ports.filter(|port| port.port != PortKind::Fail).map(|port| port.time).collect();
        let has_failed = index.port(end).is_some_and(|port| port.0 == PortKind::Fail);
        times.push(if has_failed { index.called(node.call) } else { end });
        let mut body = goals_at(&mut self.trace, &times)?;
        Ok(Instance { head: body.pop().ok_or(Interrupted)?, body })
    }

    fn attempts(&mut self, node: Episode) -> Result<Vec<Attempt>, Interrupted> {
        let (index, Episode { call, until, .. }) = (self.trace.index(), node);
        let starts: Vec<_> = index.attempts(call, until).take(MOST_SHOWN + 1).collect();
        let all = children(index, call, until);
        let (mut attempts, mut stops) = (Vec::new(), Vec::new());
        for (at, &(start, clause)) in starts.iter().enumerate().take(MOST_SHOWN) {
            let Some(clause) = written(Some(clause)) else { continue };
            let span = start..=starts.get(at + 1).map_or(until, |next| next.0);
            let (mut path, mut furthest, mut has_cut) = (Vec::<CallId>::new(), None, false);
            for &child in all.iter().filter(|&&child| span.contains(&index.called(child))) {
                let now = index.called(child);
                path.retain(|&earlier| index.undone(earlier, now).is_none());
                path.push(child);
                has_cut |= index.functor(child).name() == sym::CUT;
                if exits(index, child, until).next().is_none()
                    && furthest.is_none_or(|(length, _)| path.len() > length)
                {
                    furthest = Some((path.len(), now));
                }
            }
            let has_answer = exits(index, call, until).any(|exit| span.contains(&exit));
            stops.push(furthest.filter(|_| !has_answer).map(|(_, time)| time));
            attempts.push(Attempt { clause, stopped_at: None, has_cut });
        }
        for (attempt, stop) in attempts.iter_mut().zip(stops) {
            attempt.stopped_at = stop.map(|time| goal_at(&mut self.trace, time)).transpose()?;
        }
        Ok(attempts)
    }

    fn writer(&self, node: Episode, length: usize) -> Option<ClauseRef> {
        let (index, output) = (self.trace.index(), self.trace.output());
        let (from, to) = stretches(index, node, self.has_halted).pop()?;
        let limit = output.text(from).len() + length;
        let attempts = index.attempts(node.call, to);
        let begun = attempts.take_while(|&(start, _)| output.text(start).len() <= limit);
        let mut begun: Vec<_> = begun.collect();
        // Where the output stops short, the attempt that wrote last is a better guess than a later
        // one that wrote nothing.
        while begun.len() > 1 && output.text(begun[begun.len() - 1].0) == output.text(to) {
            begun.pop();
        }
        begun.pop().map(|attempt| attempt.1)
    }

    fn asserter(&mut self, node: Episode) -> Result<Option<ClauseId>, Interrupted> {
        let answer = goal_at(&mut self.trace, node.until)?;
        let changes = self.uses.database_changes.before(self.trace.index().called(node.call));
        let times = &changes[changes.len().saturating_sub(MOST_SHOWN)..];
        let adds_it = |goal: &Excerpt| {
            let is_assert =
                goal.functor().is_some_and(|it| it.name().as_str().starts_with("assert"));
            goal.heap.args(goal.term).next().filter(|_| is_assert).is_some_and(|clause| {
                let head = goal.heap.unpack(clause, sym::NECK).map_or(clause, |[head, _]| head);
                Excerpt::new(&goal.heap, head).unifies(&answer)
            })
        };
        let found = goals_at(&mut self.trace, times)?.iter().rposition(adds_it);
        let index = self.trace.index();
        let call = found.and_then(|at| index.port(times[at]));
        Ok(call.and_then(|(_, call)| calls::site(&self.program, index, call)))
    }
}
