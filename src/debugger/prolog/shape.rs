//! The calls of a trace as a tree of rows, as of the step in view.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::debugger::view::Node;
use crate::engine::prolog::{CallId, ClauseRef, PortKind};
use crate::term::Time;
use crate::trace::{Index, Outcome};

/// Calls in a row that one attempt made and backtracking undid, or else one call that stands.
#[derive(Clone, Copy)]
struct Group {
    start: usize,
    undone: bool,
}

/// The calls that one call has made.
struct Children {
    calls: Vec<CallId>,
    groups: Vec<Group>,
}

impl Children {
    fn new(index: &Index, parent: CallId, now: Time) -> Self {
        let mut calls: Vec<_> = index.children(parent, now).collect();
        calls.reverse();
        // What was undone together with the parent is the parent's last attempt.
        let last = index.undone(parent, now).unwrap_or(Time::NEVER);
        let is_undone = |call| index.undone(call, now).is_some_and(|time| time < last);
        let starts: Vec<_> = index.attempts(parent, now).map(|attempt| attempt.0).collect();
        // All that `findall` or `\+` calls is undone, and is no failed attempt for that.
        let folds = !starts.is_empty() || !calls.iter().all(|&call| is_undone(call));
        let (mut groups, mut previous) = (Vec::new(), None);
        for (start, &call) in calls.iter().enumerate() {
            let attempt = (folds && is_undone(call))
                .then(|| starts.partition_point(|&time| time < index.called(call)));
            if attempt.is_none() || attempt != previous {
                groups.push(Group { start, undone: attempt.is_some() });
            }
            previous = attempt;
        }
        Self { calls, groups }
    }

    /// Where a call is among the calls, and where its group is among the groups.
    fn find(&self, call: CallId) -> (usize, usize) {
        let at = self.calls.partition_point(|&other| other < call);
        (at, self.groups.partition_point(|group| group.start <= at) - 1)
    }

    fn node(&self, group: usize) -> Option<Node> {
        let Group { start, undone } = *self.groups.get(group)?;
        Some(if undone { Node::Undone(self.calls[start]) } else { Node::Call(self.calls[start]) })
    }

    fn group_end(&self, group: usize) -> usize {
        self.groups.get(group + 1).map_or(self.calls.len(), |next| next.start)
    }
}

#[derive(Default)]
pub struct Shape {
    now: Time,
    /// The call of the step in view and its callers, by depth.
    spine: Vec<CallId>,
    children: RefCell<FxHashMap<CallId, Arc<Children>>>,
}

impl Shape {
    /// Moves to a step. It costs what the two spines do not share.
    pub fn move_to(&mut self, index: &Index, now: Time) {
        self.now = now;
        self.children.get_mut().clear();
        let Some((_, call)) = index.port(now) else { return self.spine.clear() };
        let depth = index.depth(call) as usize;
        self.spine.truncate(depth + 1);
        let known = self.spine.len();
        self.spine.resize(depth + 1, call);
        for (at, call) in (0..=depth).rev().zip(index.lineage(call)) {
            if std::mem::replace(&mut self.spine[at], call) == call && at < known {
                break;
            }
        }
    }

    pub fn current(&self) -> Option<CallId> {
        self.spine.last().copied()
    }

    pub fn is_on_spine(&self, index: &Index, call: CallId) -> bool {
        self.spine.get(index.depth(call) as usize) == Some(&call)
    }

    /// A call's latest port, unless it is running and that is not the port in view.
    pub fn outcome(&self, index: &Index, call: CallId) -> Option<Outcome> {
        let is_caller = self.is_on_spine(index, call) && self.current() != Some(call);
        index.outcome(call, self.now).filter(|_| !is_caller)
    }

    /// The step that shows a call as it stands. One that has failed is shown as it was called.
    pub fn shown_at(&self, index: &Index, call: CallId) -> Time {
        let shown = self.outcome(index, call).filter(|it| it.port != PortKind::Fail);
        shown.map_or(index.called(call), |outcome| outcome.time)
    }

    pub fn ancestor(&self, index: &Index, call: CallId, depth: u32) -> CallId {
        let stops = |&call: &CallId| index.depth(call) <= depth || self.is_on_spine(index, call);
        let call = index.lineage(call).find(stops).unwrap_or(CallId::QUERY);
        if index.depth(call) > depth { self.spine[depth as usize] } else { call }
    }

    fn children(&self, index: &Index, parent: CallId) -> Arc<Children> {
        let mut known = self.children.borrow_mut();
        known
            .entry(parent)
            .or_insert_with(|| Arc::new(Children::new(index, parent, self.now)))
            .clone()
    }

    pub fn parent(&self, index: &Index, node: Node) -> Option<Node> {
        let caller = index.parent(call_of(node))?;
        let siblings = self.children(index, caller);
        let group = siblings.node(siblings.find(call_of(node)).1).filter(|_| node.is_goal());
        Some(group.filter(|group| !group.is_goal()).unwrap_or(Node::Call(caller)))
    }

    pub fn first_child(&self, index: &Index, node: Node) -> Option<Node> {
        match node {
            Node::Undone(first) => Some(Node::Call(first)),
            _ => self.children(index, call_of(node)).node(0),
        }
    }

    pub fn next_sibling(&self, index: &Index, node: Node) -> Option<Node> {
        let siblings = self.children(index, index.parent(call_of(node))?);
        let (at, group) = siblings.find(call_of(node));
        if node.is_goal() && siblings.groups[group].undone {
            return (at + 1 < siblings.group_end(group))
                .then(|| Node::Call(siblings.calls[at + 1]));
        }
        siblings.node(group + 1)
    }

    /// The calls of the undone group that starts with one: how many, and the last.
    pub fn group(&self, index: &Index, first: CallId) -> (usize, CallId) {
        let siblings = self.children(index, index.parent(first).unwrap_or_default());
        let (at, group) = siblings.find(first);
        (siblings.group_end(group) - at, siblings.calls[siblings.group_end(group) - 1])
    }

    /// The calls that a call's present attempt has made and that still stand.
    pub fn standing(&self, index: &Index, parent: CallId, most: usize) -> Vec<CallId> {
        let children = self.children(index, parent);
        let standing = children.groups.iter().filter(|group| !group.undone);
        standing.take(most).map(|group| children.calls[group.start]).collect()
    }
}

pub fn call_of(node: Node) -> CallId {
    match node {
        Node::Call(call) | Node::Undone(call) => call,
        Node::Goal(_) | Node::Or(_) | Node::Closed(..) => CallId::QUERY,
    }
}

/// The clause of its caller that a call was made from.
pub fn calling_clause(index: &Index, call: CallId) -> Option<ClauseRef> {
    index.clause(index.parent(call)?, index.called(call))
}
