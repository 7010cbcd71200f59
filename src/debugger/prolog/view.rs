//! A trace as the screen sees it.

use super::Traced;
use super::shape::{call_of, calling_clause};
use crate::debugger::view::{Description, Filter, Listing, Node, Offer, Row, StepText, Take, View};
use crate::debugger::{BranchId, Command, Derivation, Position, Status, StepId};
use crate::engine::prolog::{CallId, ClauseRef, PortKind};
use crate::explain::counted;
use crate::program::{ClauseId, Marking};
use crate::term::{Copier, Functor, Heap, Printer, Symbol, Term, Time};
use crate::trace::Output;

/// How far up the callers are searched for a clause.
const NEAR_CALLERS: usize = 64;

impl Traced {
    fn has_begun(&self) -> bool {
        self.now() > Time::START
    }

    /// After the query has failed, the machine still has the bindings of its last attempt.
    fn bound_vars(&self) -> impl Iterator<Item = (Symbol, Term)> {
        let (heap, vars) = (self.run.trace.machine().heap(), self.basis.query.vars.iter().copied());
        vars.filter(move |&(_, var)| self.status != Status::Failed && heap.deref(var) != var)
    }

    /// The nearest node from this one on that the filter lets through.
    fn first_shown(&self, node: Option<Node>, filter: Filter) -> Option<Node> {
        let next = |&node: &Node| self.scene.shape.next_sibling(self.run.trace.index(), node);
        let leads_to_anchor = |node| {
            filter.anchor.is_some_and(|anchor| {
                let below = self.ancestor(anchor, self.depth(Node::Call(call_of(node))));
                anchor == node || self.parent(below, filter) == Some(node)
            })
        };
        std::iter::successors(node, next)
            .find(|&node| node.is_goal() || !filter.proof_only || leads_to_anchor(node))
    }
}

impl View for Traced {
    fn position(&self) -> Position {
        self.run.branches.position(self.now())
    }

    fn now(&self) -> Time {
        self.run.trace.now()
    }

    fn end(&self) -> Time {
        self.run.end()
    }

    fn revision(&self) -> u64 {
        self.run.revision()
    }

    fn status(&self) -> Status {
        self.status
    }

    fn remarks(&self) -> Vec<String> {
        let is_prologs = self.position().branch == BranchId::MAIN;
        vec![if is_prologs { "Prolog's order" } else { "not Prolog's run" }.into()]
    }

    fn notice(&self) -> Option<String> {
        match self.status {
            Status::Open => self.notice.clone(),
            status => Some(format!("{}: {}", status.word(), self.meaning())),
        }
    }

    fn offers(&self, offer: Offer) -> bool {
        let port = self.run.trace.port().filter(|_| self.status == Status::Open);
        match offer {
            Offer::Why => self.can_say_why(),
            Offer::NextAnswer | Offer::ProofOnly => matches!(self.status, Status::Proved(_)),
            Offer::Generalise | Offer::Lemmas => false,
            Offer::Over => port.is_some(),
            Offer::Out => port.is_some() && self.selected != self.first_root(),
            Offer::Retry => self.has_begun() && port.is_none_or(|port| port.kind != PortKind::Call),
        }
    }

    fn marking(&self) -> &Marking {
        &self.basis.source.marking
    }

    fn is_incomplete(&self) -> bool {
        self.scene.is_incomplete()
    }

    fn complete(&mut self) {
        self.scene.complete(&mut self.run);
    }

    fn selected(&self) -> Node {
        self.selected
    }

    fn select(&mut self, node: Node) {
        self.selected = node;
    }

    fn holds(&self, node: Node) -> bool {
        matches!(node, Node::Call(call) | Node::Undone(call)
            if call.index() < self.run.trace.index().call_count(self.now()).max(1))
    }

    fn first_root(&self) -> Node {
        Node::Call(CallId::QUERY)
    }

    fn shown_as(&self, node: Node, _: Filter) -> Node {
        node
    }

    fn parent(&self, node: Node, _: Filter) -> Option<Node> {
        self.scene.shape.parent(self.run.trace.index(), node)
    }

    fn first_child(&self, node: Node, filter: Filter) -> Option<Node> {
        let index = Some(self.run.trace.index()).filter(|_| self.has_begun())?;
        self.first_shown(self.scene.shape.first_child(index, node), filter)
    }

    fn next_sibling(&self, node: Node, filter: Filter) -> Option<Node> {
        self.first_shown(self.scene.shape.next_sibling(self.run.trace.index(), node), filter)
    }

    fn depth(&self, node: Node) -> u32 {
        let depth = self.has_begun().then(|| self.run.trace.index().depth(call_of(node)));
        depth.unwrap_or(0) - u32::from(!node.is_goal())
    }

    fn ancestor(&self, node: Node, depth: u32) -> Node {
        let index = Some(self.run.trace.index()).filter(|_| self.has_begun());
        index.map_or(node, |index| {
            Node::Call(self.scene.shape.ancestor(index, call_of(node), depth))
        })
    }

    fn recursion_start(&self, node: Node) -> u32 {
        let (program, index) = (&self.basis.source.program, self.run.trace.index());
        let Node::Call(call) = self.ancestor(node, self.depth(node)) else { return 0 };
        if !self.has_begun() {
            return self.depth(node);
        }
        self.scene.shape.recursion_start(program, index, call).unwrap_or(self.depth(node))
    }

    fn opens_by_itself(&self, _: Node) -> bool {
        false
    }

    fn row(&mut self, node: Node, _: Filter, width: usize) -> Row {
        match node {
            Node::Undone(first) => self.scene.undone_row(&self.run, first, width),
            _ => self.scene.call_row(&mut self.run, call_of(node), width),
        }
    }

    fn predicate(&self, node: Node) -> Option<Functor> {
        let Node::Call(call) = self.ancestor(node, self.depth(node)) else { return None };
        self.has_begun().then(|| self.run.trace.index().functor(call))
    }

    fn address(&self, node: Node) -> Option<String> {
        let called = self.has_begun().then(|| self.run.trace.index().called(call_of(node)));
        Some(called.map_or("0".into(), |time| format!("@{}", time.0)))
    }

    fn clause(&self, node: Node) -> Option<ClauseId> {
        let index = Some(self.run.trace.index()).filter(|_| self.has_begun())?;
        let own = index.clause(call_of(node), self.now()).filter(|_| node.is_goal());
        let callers = index.lineage(call_of(node)).take(NEAR_CALLERS);
        let mut clauses = own.into_iter().chain(callers.filter_map(|it| calling_clause(index, it)));
        clauses.find_map(|clause| if let ClauseRef::Written(id) = clause { Some(id) } else { None })
    }

    fn list_entries(&mut self, _: bool) -> Listing {
        let call = call_of(self.ancestor(self.selected, self.depth(self.selected)));
        self.picker.list(&mut self.scene, &mut self.run, call)
    }

    fn describe_entry(&mut self, entry: usize, width: usize) -> Description {
        self.picker.describe(&mut self.scene, &mut self.run, entry, width)
    }

    fn entry_clause(&self, entry: usize) -> Option<ClauseId> {
        self.picker.clause(entry)
    }

    fn take(&self, chosen: Option<usize>) -> Option<Take> {
        match chosen.and_then(|entry| self.picker.departure(entry)) {
            Some((call, position)) => Some(("take this clause", Command::Depart(call, position))),
            // A held key must not run past an answer.
            None => (self.status == Status::Open).then_some(("step", Command::Proceed(1))),
        }
    }

    fn step_at(&self, time: Time) -> Position {
        self.run.branches.position(time)
    }

    fn branches_after(&self, time: Time) -> Vec<Position> {
        let (next, own) = (StepId(time.next().0), self.step_at(time.next()).branch);
        let others = self.run.branches.parting(time).into_iter().filter(|&branch| branch != own);
        others.map(|branch| Position { branch, step: next }).collect()
    }

    fn other_branch(&self, older: bool) -> Option<Position> {
        let branches = &self.run.branches;
        let forks = branches.ids().filter_map(|id| branches.fork(id)).map(|fork| fork.1.at);
        let at = forks.filter(|&at| at <= self.now() && !branches.parting(at).is_empty()).max()?;
        let mut parting = branches.parting(at);
        if older {
            parting.reverse();
        }
        let own = parting.iter().position(|&id| id == self.step_at(at.next()).branch)?;
        Some(Position { branch: parting[(own + 1) % parting.len()], step: StepId(at.next().0) })
    }

    fn describe_step(&mut self, step: Position, width: usize) -> StepText {
        if let Some(time) = self.time_of(step) {
            return self.scene.step_text(&self.run, time, width);
        }
        let what = match step.branch {
            BranchId::MAIN => "Prolog's run".into(),
            BranchId(number) => format!("branch {number}"),
        };
        let length = (self.run.branches.end(step.branch).0 + 1).saturating_sub(step.step.0);
        StepText { what, aside: counted(length, "step") }
    }

    fn answer(&self, most: usize, width: usize) -> Vec<(String, String)> {
        let machine = self.run.trace.machine();
        let mut printer =
            Printer::new(machine.heap(), &machine.world().operators).ascii(self.scene.ascii);
        printer.reserve(&self.basis.query.vars);
        printer.brief_bindings(&self.bound_vars().take(most).collect::<Vec<_>>(), width)
    }

    fn bound_count(&self) -> usize {
        self.bound_vars().count()
    }

    fn output(&self) -> Option<&Output> {
        Some(self.run.trace.output())
    }

    fn exhibit(&mut self) -> (Term, Vec<(Symbol, Term)>) {
        let (call, trace) = (call_of(self.selected), &mut self.run.trace);
        let (mut heap, mut copier) = (Heap::default(), Copier::default());
        let mut import = |heap: &mut Heap, term| copier.import(heap, trace.machine().heap(), term);
        let vars: Vec<_> = self
            .basis
            .query
            .vars
            .iter()
            .map(|&(name, var)| (name, import(&mut heap, var)))
            .collect();
        let is_present = |port: &crate::engine::prolog::Port| port.kind != PortKind::Fail;
        let present = trace.port().filter(is_present).map(|port| port.call);
        let running = present.into_iter().chain(trace.machine().active()).find(|it| it.id == call);
        let mut goal = import(&mut heap, running.map_or(trace.machine().query(), |it| it.goal));
        if running.is_none() && trace.now() > Time::START {
            trace.tour(vec![self.scene.shape.shown_at(trace.index(), call)], |visit| {
                goal =
                    Copier::default().import(&mut heap, visit.machine.heap(), visit.port.call.goal);
            });
        }
        self.exhibited = (heap, vars.clone());
        (goal, vars)
    }

    fn print(&self, ascii: bool, action: &mut dyn FnMut(&Heap, &mut Printer)) {
        let (heap, vars) = &self.exhibited;
        let mut printer = Printer::new(heap, &self.basis.source.program.operators).ascii(ascii);
        printer.reserve(vars);
        action(heap, &mut printer);
    }
}
