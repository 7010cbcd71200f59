//! The calls of a trace as a tree of rows, as of the step in view.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::children::Children;
use crate::debugger::view::Node;
use crate::engine::prolog::{CallId, ClauseRef, PortKind};
use crate::program::{Callee, Program};
use crate::term::Time;
use crate::trace::{Index, Outcome};

/// So many calls at each end of the spine get their children before the screen asks for them.
const PREPARED: usize = 32;

/// How far up the callers are searched for the start of a recursion.
const FAR_CALLERS: usize = 50_000;
const MOST_STARTS: usize = 1 << 12;

#[derive(Default)]
pub struct Shape {
    now: Time,
    /// The call of the step in view and its callers, by depth.
    spine: Vec<CallId>,
    children: RefCell<FxHashMap<CallId, Children>>,
    /// What [`Shape::recursion_start`] has found. It holds at every step.
    starts: RefCell<FxHashMap<CallId, u32>>,
}

impl Shape {
    /// Moves to a step. It costs what the two spines do not share.
    pub fn move_to(&mut self, index: &Index, now: Time) {
        self.now = now;
        self.children.get_mut().retain(|_, children| children.move_to(index, now));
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

    /// Does work that could be long now, where it is not in the way of drawing.
    pub fn prepare(&self, index: &Index) {
        let ends = self.spine.iter().take(PREPARED).chain(self.spine.iter().rev().take(PREPARED));
        ends.for_each(|&call| self.with_children(index, call, |_| ()));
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

    /// The depth from which the callers of a defined goal are in its own cycle of calls, or are
    /// built in. If that is too far up to find, it is 0.
    pub fn recursion_start(&self, program: &Program, index: &Index, call: CallId) -> Option<u32> {
        let component = |call| match program.lookup(index.functor(call)) {
            Callee::Defined(pred) => Some(program.predicate(pred).component),
            _ => None,
        };
        let (own, mut known) = (component(call)?, self.starts.borrow_mut());
        let (mut members, mut start) = (Vec::new(), None);
        for (up, caller) in index.lineage(call).enumerate() {
            match component(caller) {
                _ if up == FAR_CALLERS => start = Some(0),
                None => continue,
                Some(other) if other != own => break,
                Some(_) => {
                    members.push(caller);
                    start = known.get(&caller).copied();
                }
            }
            if start.is_some() {
                break;
            }
        }
        let start = start.or_else(|| Some(index.depth(*members.last()?)))?;
        if known.len() > MOST_STARTS {
            known.clear();
        }
        // The next call that is asked about is likely to be near this one, above it or below.
        known.extend(members.into_iter().take(MOST_STARTS / 8).map(|member| (member, start)));
        Some(start)
    }

    fn with_children<T>(
        &self,
        index: &Index,
        parent: CallId,
        read: impl FnOnce(&Children) -> T,
    ) -> T {
        let mut known = self.children.borrow_mut();
        read(known.entry(parent).or_insert_with(|| Children::new(index, parent, self.now)))
    }

    pub fn parent(&self, index: &Index, node: Node) -> Option<Node> {
        let caller = index.parent(call_of(node))?;
        let fold = self.with_children(index, caller, |it| it.fold_of(call_of(node)));
        Some(fold.filter(|_| node.is_goal()).unwrap_or(Node::Call(caller)))
    }

    pub fn first_child(&self, index: &Index, node: Node) -> Option<Node> {
        match node {
            Node::Undone(first) => Some(Node::Call(first)),
            _ => self.with_children(index, call_of(node), Children::first),
        }
    }

    pub fn next_sibling(&self, index: &Index, node: Node) -> Option<Node> {
        let caller = index.parent(call_of(node))?;
        self.with_children(index, caller, |it| it.after(call_of(node), !node.is_goal()))
    }

    /// The calls of the undone group that starts with one: how many, and the last.
    pub fn group(&self, index: &Index, first: CallId) -> (usize, CallId) {
        self.with_children(index, index.parent(first).unwrap_or_default(), |siblings| {
            let group = siblings.group_from(first);
            (group.len(), group[group.len() - 1])
        })
    }

    /// The calls that a call's present attempt has made and that still stand.
    pub fn standing(&self, index: &Index, parent: CallId, most: usize) -> Vec<CallId> {
        self.with_children(index, parent, |children| children.unfolded().take(most).collect())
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
