//! The shape of a run: its ports in order, and its calls as a tree. Nothing here is ever changed
//! by a later step without a time to it, so it can be read as of any step.
//!
//! Fresh memory costs more than a step does, so only what cannot be worked out is stored.

mod labels;
mod ports;
#[cfg(test)]
mod tests;
mod times;
mod undoings;

use rustc_hash::FxHashMap;

use self::labels::{LabelId, Labels};
use self::ports::Ports;
use self::times::{List, Lists};
use self::undoings::Undoings;
use super::port::{CallId, ClauseRef, PortKind};
use crate::term::{Functor, Time};

/// Of a call with more ports than this, those that took a clause are listed apart.
const FEW_PORTS: usize = 16;

struct Call {
    parent: CallId,
    label: LabelId,
    /// Its ports after the call port.
    later: List,
}

/// How a call stands, by its latest port.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Outcome {
    pub port: PortKind,
    pub time: Time,
}

#[derive(Default)]
pub struct Index {
    ports: Ports,
    calls: Vec<Call>,
    lists: Lists,
    labels: Labels,
    /// The clause that was taken at each redo port.
    redone: Vec<Option<ClauseRef>>,
    /// The steps at which a call took a clause, after its first few ports.
    late_attempts: FxHashMap<CallId, List>,
    undoings: Undoings,
    last_kind: Option<PortKind>,
    /// The innermost call that is running after the last step.
    running: CallId,
}

/// Recording.
impl Index {
    #[inline(always)]
    pub(super) fn add_call(&mut self, functor: Functor) {
        let (id, label) = (CallId(self.calls.len() as u32), self.labels.plain(functor));
        self.ports.push(PortKind::Call, id);
        self.calls.push(Call { parent: self.running, label, later: List::default() });
        (self.last_kind, self.running) = (Some(PortKind::Call), id);
    }

    /// Adds any port but a call port.
    #[inline(always)]
    pub(super) fn add_port(&mut self, kind: PortKind, id: CallId) {
        self.ports.push(kind, id);
        if id != self.running || id == CallId::QUERY {
            self.ports.jump(self.depth(id) + u32::from(kind == PortKind::Redo));
        }
        let call = &mut self.calls[id.index()];
        self.lists.push(&mut call.later, self.ports.end());
        (self.last_kind, self.running) = (Some(kind), call.parent);
        if kind == PortKind::Redo {
            self.redone.push(None);
            self.running = id;
        }
    }

    /// Notes the clause that the call of the last port goes on with.
    #[inline(always)]
    pub(super) fn take_clause(&mut self, clause: ClauseRef) {
        match (self.last_kind, self.calls.last_mut(), self.redone.last_mut()) {
            (Some(PortKind::Call), Some(call), _) => {
                call.label = self.labels.with(call.label, clause);
            }
            (Some(PortKind::Redo), _, Some(taken)) => {
                let was_taken = taken.replace(clause).is_some();
                if !was_taken {
                    self.note_attempt();
                }
            }
            _ => {}
        }
    }

    #[inline]
    fn note_attempt(&mut self) {
        if self.lists.get(&self.calls[self.running.index()].later).len() > FEW_PORTS {
            self.lists.push(self.late_attempts.entry(self.running).or_default(), self.ports.end());
        }
    }

    /// Notes that the next step comes after going back to before a call.
    #[inline]
    pub(super) fn undo_from(&mut self, call: CallId) {
        if call.index() < self.calls.len() {
            self.undoings.undo(call..CallId(self.calls.len() as u32), self.end().next());
        }
    }

    /// Forgets the steps after a time, and the clause that was taken at it.
    pub fn truncate(&mut self, time: Time) {
        if time > self.end() {
            return;
        }
        self.ports.truncate(time);
        self.calls.truncate(self.call_count(time));
        self.redone.truncate(self.ports.count(PortKind::Redo, time) as usize);
        self.undoings.truncate(time, self.calls.len());
        let lists = std::mem::take(&mut self.lists);
        let later = self.calls.iter_mut().map(|call| (&mut call.later, time));
        let attempts = self.late_attempts.values_mut().map(|list| (list, time.previous()));
        for (list, last) in later.chain(attempts) {
            let old = std::mem::take(list);
            let kept = lists.get(&old).iter().take_while(|&&port| port <= last);
            kept.for_each(|&port| self.lists.push(list, port));
        }
        self.last_kind = self.ports.kind(time);
        self.running = match self.port(time) {
            Some((PortKind::Call, call)) => {
                self.calls[call.index()].label = self.labels.plain(self.functor(call));
                call
            }
            Some((PortKind::Redo, call)) => {
                self.redone.last_mut().map(Option::take);
                call
            }
            other => other.and_then(|(_, call)| self.parent(call)).unwrap_or_default(),
        };
    }
}

/// Reading.
impl Index {
    pub fn bytes(&self) -> usize {
        self.ports.bytes()
            + size_of_val(&self.calls[..])
            + self.lists.bytes()
            + size_of_val(&self.redone[..])
            + self.undoings.bytes()
    }

    /// The last step.
    #[inline]
    pub fn end(&self) -> Time {
        self.ports.end()
    }

    /// The port of a step, unless that is the start or is not held.
    #[inline]
    pub fn port(&self, time: Time) -> Option<(PortKind, CallId)> {
        self.ports.get(time)
    }

    /// How many calls had been made by a step.
    pub fn call_count(&self, time: Time) -> usize {
        self.ports.count(PortKind::Call, time) as usize
    }

    pub fn functor(&self, call: CallId) -> Functor {
        self.labels.get(self.calls[call.index()].label).0
    }

    #[inline]
    pub fn parent(&self, call: CallId) -> Option<CallId> {
        (call != CallId::QUERY).then(|| self.calls[call.index()].parent)
    }

    /// The call itself, and then its callers.
    pub fn lineage(&self, call: CallId) -> impl Iterator<Item = CallId> {
        std::iter::successors(Some(call), |&call| self.parent(call))
    }

    pub fn depth(&self, call: CallId) -> u32 {
        self.ports.running(self.called(call)) - 1
    }

    /// The step of its call port.
    pub fn called(&self, call: CallId) -> Time {
        self.ports.called(call)
    }

    /// When backtracking went back to before a call, if it had by a step.
    #[inline]
    pub fn undone(&self, call: CallId, now: Time) -> Option<Time> {
        self.undoings.get(call).by(now)
    }

    /// The steps of a call's ports after its call port, up to one.
    #[inline]
    fn later(&self, call: CallId, to: Time) -> &[Time] {
        let all = self.lists.get(&self.calls[call.index()].later);
        &all[..all.partition_point(|&time| time <= to)]
    }

    /// The calls that a call had made by a step, on all its attempts, latest first. Each comes
    /// straight after a port that enters this call, or one that leaves an earlier of them.
    pub fn children(&self, call: CallId, now: Time) -> impl Iterator<Item = CallId> + use<> {
        let made_after = |time: &Time| {
            let next = time.next().by(now)?;
            let is_a_call = self.ports.kind(next) == Some(PortKind::Call);
            is_a_call.then(|| CallId(self.ports.count(PortKind::Call, next) - 1))
        };
        let is_redo = |time: &&Time| self.ports.kind(**time) == Some(PortKind::Redo);
        let mut children: Vec<_> = made_after(&self.called(call)).into_iter().collect();
        children.extend(self.later(call, now).iter().filter(is_redo).filter_map(made_after));
        for done in 0.. {
            let Some(&child) = children.get(done) else { break };
            let ends = self.later(child, now).iter().filter(|time| !is_redo(time));
            children.extend(ends.filter_map(made_after));
        }
        children.sort();
        children.into_iter().rev()
    }

    /// A call's ports between two steps, both included.
    pub fn ports_of(
        &self,
        call: CallId,
        from: Time,
        to: Time,
    ) -> impl DoubleEndedIterator<Item = Outcome> {
        let called = Some(self.called(call)).filter(|time| (from..=to).contains(time));
        let later = self.later(call, to);
        let later = later[later.partition_point(|&time| time < from)..].iter().copied();
        let times = called.into_iter().chain(later);
        times.filter_map(|time| Some(Outcome { port: self.ports.kind(time)?, time }))
    }

    /// A call's latest port up to a step. One that has exited runs again, with no port of its own,
    /// when a call under it is redone.
    pub fn outcome(&self, call: CallId, now: Time) -> Option<Outcome> {
        self.ports_of(call, Time::START, now).next_back()
    }

    /// The clause that was taken at a call or redo port, once the step after it is held.
    pub fn clause_taken(&self, time: Time) -> Option<ClauseRef> {
        let kind = self.ports.kind(time).filter(|_| time < self.end())?;
        let number = || self.ports.count(kind, time) as usize - 1;
        match kind {
            PortKind::Call => self.labels.get(self.calls[number()].label).1,
            PortKind::Redo => self.redone[number()],
            _ => None,
        }
    }

    /// The clauses that a call took before a step, each with the step that took it.
    pub fn attempts(
        &self,
        call: CallId,
        before: Time,
    ) -> impl DoubleEndedIterator<Item = (Time, ClauseRef)> {
        let early = self.later(call, before.previous()).iter().take(FEW_PORTS);
        let late = self.late_attempts.get(&call).map_or(&[][..], |list| self.lists.get(list));
        let late = &late[..late.partition_point(|&time| time < before)];
        let called = Some(self.called(call)).filter(|&time| time < before);
        let times = called.into_iter().chain(early.chain(late).copied());
        times.filter_map(|time| Some((time, self.clause_taken(time)?)))
    }

    /// The clause that a call is in at a step, or was in last.
    pub fn clause(&self, call: CallId, now: Time) -> Option<ClauseRef> {
        self.attempts(call, now).next_back().map(|attempt| attempt.1)
    }
}
