//! The shape of a run: its ports in order, and its calls as a tree. Nothing here is ever changed
//! by a later step without a time to it, so it can be read as of any step.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::engine::prolog::{CallId, ClauseRef, Port, PortKind};
use crate::program::without_locals;
use crate::term::{Functor, Heap, Time, sym};

/// A position in [`Index::labels`].
#[derive(Clone, Copy, PartialEq, Eq)]
struct LabelId(u32);

/// What a call is of, and the clause that it took.
type Label = (Functor, Option<ClauseRef>);

/// A port's kind and its call, in one word.
#[derive(Clone, Copy)]
struct Packed(u32);

impl Packed {
    fn new(kind: PortKind, call: CallId) -> Self {
        Self(call.0 << 3 | kind as u32)
    }

    fn unpack(self) -> (PortKind, CallId) {
        (PortKind::ALL[self.0 as usize & 7], CallId(self.0 >> 3))
    }
}

/// The query is nobody's child, so its id also stands for "none" in the links.
const NO_CHILD: CallId = CallId::QUERY;

struct Call {
    parent: CallId,
    last_child: CallId,
    previous_sibling: CallId,
    depth: u32,
    label: LabelId,
    called: Time,
    /// Its second port. Any further ones are in [`Index::later`].
    second: Time,
    /// When backtracking went back to before it.
    undone: Time,
}

/// How a call stands, by its latest port.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Outcome {
    pub port: PortKind,
    pub time: Time,
}

#[derive(Default)]
pub struct Index {
    /// The port of step 1 comes first.
    ports: Vec<Packed>,
    calls: Vec<Call>,
    /// The ports of a call from its first redo or its third on, with the clause taken at a redo.
    later: BTreeMap<(CallId, Time), LabelId>,
    labels: IndexSet<Label, FxBuildHasher>,
    /// The labels with no clause, which are quicker to find here.
    plain: FxHashMap<Functor, LabelId>,
    /// By [`ClauseId`](crate::program::ClauseId), the label that a written clause last had.
    written: Vec<Option<(Functor, LabelId)>>,
    /// The calls that are not undone at the last step, oldest first.
    standing: Vec<CallId>,
}

impl Index {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.ports[..])
            + size_of_val(&self.calls[..])
            + size_of_val(&self.standing[..])
            + 2 * self.later.len() * size_of::<(CallId, Time, LabelId)>()
    }

    /// The last step.
    #[inline]
    pub fn end(&self) -> Time {
        Time(self.ports.len() as u32)
    }

    fn label(&mut self, label: Label) -> LabelId {
        LabelId(self.labels.insert_full(label).0 as u32)
    }

    /// The label of a call once it has taken a clause. This is asked at nearly every other step.
    #[inline]
    fn label_with(&mut self, functor: Functor, clause: ClauseRef) -> LabelId {
        let ClauseRef::Written(id) = clause else { return self.label((functor, Some(clause))) };
        if let Some(&Some((known, label))) = self.written.get(id.index())
            && known == functor
        {
            return label;
        }
        let label = self.label((functor, Some(clause)));
        self.written.resize(self.written.len().max(id.index() + 1), None);
        self.written[id.index()] = Some((functor, label));
        label
    }

    #[inline]
    fn plain_label(&mut self, functor: Functor) -> LabelId {
        match self.plain.get(&functor) {
            Some(&label) => label,
            None => {
                let label = self.label((functor, None));
                self.plain.insert(functor, label);
                label
            }
        }
    }

    #[inline]
    pub(super) fn record(&mut self, heap: &Heap, port: &Port) {
        let (now, id, before) = (self.end().next(), port.call.id, self.port(self.end()));
        if let (Some(clause), Some((kind, call))) = (port.clause, before) {
            let label = self.label_with(self.functor(call), clause);
            match kind {
                PortKind::Call => self.calls[call.index()].label = label,
                PortKind::Redo => _ = self.later.insert((call, self.end()), label),
                _ => {}
            }
        }
        while let Some(call) =
            self.standing.pop_if(|call| port.undone.is_some_and(|it| *call >= it))
        {
            self.calls[call.index()].undone = now;
        }
        self.ports.push(Packed::new(port.kind, id));
        if port.kind == PortKind::Call {
            let functor = heap.functor(without_locals(heap, port.call.goal).0);
            let caller = before.and_then(|(kind, call)| match kind {
                PortKind::Call | PortKind::Redo => Some(call),
                _ => self.parent(call),
            });
            return self.add_call(caller, functor.unwrap_or(Functor::new(sym::CALL, 1)));
        }
        let second = &mut self.calls[id.index()].second;
        if *second == Time::NEVER {
            *second = now;
        }
        if *second != now || port.kind == PortKind::Redo {
            let label = self.plain_label(self.functor(id));
            self.later.insert((id, now), label);
        }
    }

    fn add_call(&mut self, caller: Option<CallId>, functor: Functor) {
        let (id, label) = (CallId(self.calls.len() as u32), self.plain_label(functor));
        let (depth, previous_sibling) = caller.map_or((0, NO_CHILD), |caller| {
            let caller = &mut self.calls[caller.index()];
            (caller.depth + 1, std::mem::replace(&mut caller.last_child, id))
        });
        self.standing.push(id);
        self.calls.push(Call {
            parent: caller.unwrap_or_default(),
            last_child: NO_CHILD,
            previous_sibling,
            depth,
            label,
            called: self.end(),
            second: Time::NEVER,
            undone: Time::NEVER,
        });
    }

    /// Forgets the steps after a time, and the clause that was taken at it.
    pub(super) fn truncate(&mut self, time: Time) {
        self.ports.truncate(time.index());
        while let Some(call) = self.calls.pop_if(|call| call.called > time) {
            if let Some(parent) = self.calls.get_mut(call.parent.index()) {
                parent.last_child = call.previous_sibling;
            }
        }
        self.later.retain(|&(_, at), _| at <= time);
        self.standing.clear();
        for (id, call) in (0..).map(CallId).zip(&mut self.calls) {
            for stamp in [&mut call.second, &mut call.undone] {
                *stamp = stamp.by(time).unwrap_or(Time::NEVER);
            }
            self.standing.extend((call.undone == Time::NEVER).then_some(id));
        }
        if let Some((kind, call)) = self.port(time).filter(|_| time == self.end()) {
            let label = self.label((self.functor(call), None));
            match kind {
                PortKind::Call => self.calls[call.index()].label = label,
                PortKind::Redo => _ = self.later.insert((call, time), label),
                _ => {}
            }
        }
    }

    /// The port of a step, unless that is the start or is not held.
    #[inline]
    pub fn port(&self, time: Time) -> Option<(PortKind, CallId)> {
        self.ports.get(time.index().checked_sub(1)?).map(|packed| packed.unpack())
    }

    /// How many calls had been made by a step.
    pub fn call_count(&self, time: Time) -> usize {
        self.calls.partition_point(|call| call.called <= time)
    }

    pub fn functor(&self, call: CallId) -> Functor {
        self.labels[self.calls[call.index()].label.0 as usize].0
    }

    pub fn parent(&self, call: CallId) -> Option<CallId> {
        (call != CallId::QUERY).then(|| self.calls[call.index()].parent)
    }

    /// The call itself, and then its callers.
    pub fn lineage(&self, call: CallId) -> impl Iterator<Item = CallId> {
        std::iter::successors(Some(call), |&call| self.parent(call))
    }

    pub fn depth(&self, call: CallId) -> u32 {
        self.calls[call.index()].depth
    }

    /// The step of its call port.
    pub fn called(&self, call: CallId) -> Time {
        self.calls[call.index()].called
    }

    /// When backtracking went back to before a call, if it had by a step.
    pub fn undone(&self, call: CallId, now: Time) -> Option<Time> {
        self.calls[call.index()].undone.by(now)
    }

    /// The calls that a call had made by a step, on all its attempts, latest first.
    pub fn children(&self, call: CallId, now: Time) -> impl Iterator<Item = CallId> {
        let link = |call: CallId| (call != NO_CHILD).then_some(call);
        let previous = move |call: &CallId| link(self.calls[call.index()].previous_sibling);
        std::iter::successors(link(self.calls[call.index()].last_child), previous)
            .skip_while(move |&child| self.called(child) > now)
    }

    /// A call's ports between two steps, both included.
    pub fn ports_of(
        &self,
        call: CallId,
        from: Time,
        to: Time,
    ) -> impl DoubleEndedIterator<Item = Outcome> {
        let Call { called, second, .. } = self.calls[call.index()];
        let later = self.later.range((call, from)..=(call, to.max(from))).map(|(key, _)| key.1);
        let times = [called, second].into_iter().chain(later.filter(move |&time| time != second));
        (times.filter(move |time| (from..=to).contains(time)))
            .filter_map(|time| Some(Outcome { port: self.port(time)?.0, time }))
    }

    /// A call's latest port up to a step. One that has exited runs again, with no port of its own,
    /// when a call under it is redone.
    pub fn outcome(&self, call: CallId, now: Time) -> Option<Outcome> {
        self.ports_of(call, Time::START, now).next_back()
    }

    /// The clause that was taken at a call or redo port, once the step after it is held.
    pub fn clause_taken(&self, time: Time) -> Option<ClauseRef> {
        let label = match self.port(time)? {
            (PortKind::Call, call) => self.calls[call.index()].label,
            (PortKind::Redo, call) => *self.later.get(&(call, time))?,
            _ => return None,
        };
        self.labels[label.0 as usize].1
    }

    /// The clauses that a call took before a step, each with the step that took it.
    pub fn attempts(
        &self,
        call: CallId,
        before: Time,
    ) -> impl DoubleEndedIterator<Item = (Time, ClauseRef)> {
        let ports = self.ports_of(call, Time::START, before.previous());
        ports.filter_map(|port| Some((port.time, self.clause_taken(port.time)?)))
    }

    /// The clause that a call is in at a step, or was in last.
    pub fn clause(&self, call: CallId, now: Time) -> Option<ClauseRef> {
        self.attempts(call, now).next_back().map(|attempt| attempt.1)
    }
}
