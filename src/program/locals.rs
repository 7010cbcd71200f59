//! Finding the variables that belong to one negation or condition.
//!
//! A `\+`, `\=` or if-then-else whose test has variables of its own is wrapped as
//! `$local(Vars, Goal)`. Nothing else can ever bind those, so the goal need not wait for them:
//! `\+ parent(X, _)` waits for `X` alone. The wrapper is never printed.
//!
//! No binding leaves a negation, or passes between the arms of an if-then-else chain. So in
//! `\+ a(X), \+ b(X)` each `X` has a *region* of its own, and counts as a separate variable.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Edition;
use super::body::{Stack, rebuilt};
use crate::term::{Functor, Heap, Term, sym};

/// A body with its wrappers. `outside` holds the variables that are seen from elsewhere, and
/// `is_own` tells the names that the program has given another meaning.
pub(super) fn with_locals(
    heap: &mut Heap,
    outside: Term,
    body: Term,
    edition: Edition,
    is_own: &dyn Fn(Functor) -> bool,
) -> Term {
    if !may_have_tests(heap, body) {
        return heap.deref(body);
    }
    let is_own = if edition == Edition::First { &|_| false } else { is_own };
    let mut pass = Pass { heap, edition, is_own, uses: Uses::default(), scopes: Vec::new() };
    pass.uses.record(pass.heap.variables(outside));
    let body = pass.rebuild(body);
    pass.wrap_scopes();
    body
}

/// Whether a glance leaves it open that a body has a negation or a condition. Most have none.
fn may_have_tests(heap: &Heap, mut body: Term) -> bool {
    let is_plain = |goal| {
        heap.functor(goal).is_none_or(|functor| match functor.name() {
            sym::COMMA | sym::SEMICOLON | sym::ARROW | sym::SOFT_ARROW => false,
            sym::NOT | sym::NOT_UNIFIABLE => false,
            name => functor.arity() != 1 || name.as_str() != "not",
        })
    };
    while let Some([_, rest]) = heap.unpack(body, sym::COMMA).filter(|&[first, _]| is_plain(first))
    {
        body = rest;
    }
    !is_plain(body)
}

/// A goal that may have local variables. The ranges are positions among the uses.
struct Scope {
    /// The variable that stands for the goal until its locals are known.
    hole: Term,
    goal: Term,
    test: Range<usize>,
    end: usize,
}

#[derive(Clone, Copy)]
enum Task {
    Visit(Term),
    /// Like `Visit`, for the else of a chain that is open.
    Else(Term),
    /// A goal with no goals inside it.
    Plain(Term),
    /// The arguments of this control construct are done.
    Join(Term),
    BeginScope,
    EndTest,
    EndScope,
    BeginNegation,
    EndNegation,
    BeginChain,
    EndChain,
}

struct Pass<'a> {
    heap: &'a mut Heap,
    edition: Edition,
    is_own: &'a dyn Fn(Functor) -> bool,
    uses: Uses,
    scopes: Vec<Scope>,
}

impl Pass<'_> {
    fn rebuild(&mut self, body: Term) -> Term {
        let (mut tasks, mut done) = (vec![Task::Visit(self.heap.deref(body))], Stack::new());
        let mut tests: Vec<Range<usize>> = Vec::new();
        while let Some(task) = tasks.pop() {
            let now = self.uses.len();
            match task {
                Task::Visit(goal) => match self.conditional(goal) {
                    Some(plan) => {
                        tasks.push(Task::EndChain);
                        tasks.extend(plan.into_iter().rev().chain([Task::BeginChain]));
                    }
                    None => tasks.extend(self.plan(goal).into_iter().rev()),
                },
                Task::Else(goal) => {
                    self.uses.next_arm();
                    tasks.extend(
                        self.conditional(goal).unwrap_or(vec![Task::Visit(goal)]).into_iter().rev(),
                    );
                }
                Task::Plain(goal) => {
                    self.uses.record(self.heap.variables(goal));
                    done.push(goal);
                }
                Task::Join(construct) => rebuilt(self.heap, construct, &mut done),
                Task::BeginScope => tests.push(now..now),
                Task::EndTest => tests.iter_mut().rev().take(1).for_each(|test| test.end = now),
                Task::EndScope => {
                    if let (Some(test), Some(goal)) = (tests.pop(), done.last_mut()) {
                        let hole = self.heap.var(sym::ANONYMOUS);
                        self.scopes.push(Scope { hole, goal: *goal, test, end: now });
                        *goal = hole;
                    }
                }
                Task::BeginNegation => self.uses.begin_negation(),
                Task::EndNegation => self.uses.end_negation(),
                Task::BeginChain => self.uses.begin_chain(),
                Task::EndChain => self.uses.end_chain(),
            }
        }
        done[0]
    }

    /// What an if-then or if-then-else needs done, in order.
    fn conditional(&self, goal: Term) -> Option<Vec<Task>> {
        use Task::{BeginScope, Else, EndScope, EndTest, Join, Visit};
        let branches = self.heap.unpack(goal, sym::SEMICOLON);
        let arm = branches.map_or(goal, |[arm, _]| arm);
        let [test, then] = self.heap.unpack(arm, sym::ARROW)?;
        let otherwise = branches.into_iter().flat_map(|[_, other]| [Else(other), Join(goal)]);
        let first = [BeginScope, Visit(test), EndTest, Visit(then), Join(arm)];
        Some(first.into_iter().chain(otherwise).chain([EndScope]).collect())
    }

    /// What any other goal needs done, in order.
    fn plan(&self, goal: Term) -> Vec<Task> {
        use Task::{BeginNegation, BeginScope, EndNegation, EndScope, EndTest, Join, Plain, Visit};
        let Some(functor) = self.heap.functor(goal).filter(|&functor| !(self.is_own)(functor))
        else {
            return vec![Plain(goal)];
        };
        let part = |index| Visit(self.heap.arg(goal, index));
        let negation = |inside: &[Task]| {
            [&[BeginScope, BeginNegation], inside, &[EndNegation, EndTest, EndScope]].concat()
        };
        match (functor.name().as_str(), functor.arity(), self.edition) {
            ("," | ";" | "*->", 2, _) => vec![part(0), part(1), Join(goal)],
            ("not", 1, Edition::First) | ("\\=", 2, _) => negation(&[Plain(goal)]),
            ("\\+" | "not", 1, _) => negation(&[part(0), Join(goal)]),
            _ => vec![Plain(goal)],
        }
    }

    fn wrap_scopes(&mut self) {
        if self.scopes.is_empty() {
            return;
        }
        let spans = self.uses.spans(self.edition);
        for Scope { hole, goal, test, end } in std::mem::take(&mut self.scopes) {
            let mut seen = FxHashSet::default();
            let inside =
                test.clone().filter(|&at| spans[at].start >= test.start && spans[at].end <= end);
            let locals: Vec<_> =
                inside.map(|at| self.uses.var(at)).filter(|&var| seen.insert(var)).collect();
            let goal = if locals.is_empty() {
                goal
            } else {
                let locals = self.heap.compound(sym::CURLY, &locals);
                self.heap.compound(sym::LOCAL, &[locals, goal])
            };
            self.heap.fill(hole, goal);
        }
    }
}

/// The variables of each plain goal, in source order, with the regions around them.
#[derive(Default)]
struct Uses {
    /// Each with the innermost negation around it.
    uses: Vec<(Term, Option<usize>)>,
    /// Each variable's first use, and the innermost chain around all its uses.
    variables: FxHashMap<Term, (usize, Option<usize>)>,
    negations: Vec<Range<usize>>,
    /// Where each arm of a chain starts, and then where the last one ends.
    chains: Vec<Vec<usize>>,
    open_negations: Vec<usize>,
    open_chains: Vec<usize>,
}

impl Uses {
    fn len(&self) -> usize {
        self.uses.len()
    }

    fn var(&self, at: usize) -> Term {
        self.uses[at].0
    }

    fn record(&mut self, vars: &[Term]) {
        for &var in vars {
            let (first, chain) = self.variables.entry(var).or_insert((self.uses.len(), None));
            let around = self.open_chains.partition_point(|&open| self.chains[open][0] <= *first);
            *chain = self.open_chains[..around].last().copied();
            self.uses.push((var, self.open_negations.last().copied()));
        }
    }

    fn begin_negation(&mut self) {
        self.open_negations.push(self.negations.len());
        self.negations.push(self.len()..self.len());
    }

    fn end_negation(&mut self) {
        if let Some(negation) = self.open_negations.pop() {
            self.negations[negation].end = self.len();
        }
    }

    fn begin_chain(&mut self) {
        self.open_chains.push(self.chains.len());
        self.chains.push(vec![self.len()]);
    }

    fn next_arm(&mut self) {
        if let Some(&chain) = self.open_chains.last() {
            self.chains[chain].push(self.uses.len());
        }
    }

    fn end_chain(&mut self) {
        self.next_arm();
        self.open_chains.pop();
    }

    /// The smallest part of the body that a binding made at a use cannot leave.
    fn region(&self, at: usize) -> Range<usize> {
        let (var, negation) = self.uses[at];
        let arm = self.variables[&var].1.map(|chain| {
            let bounds = &self.chains[chain];
            let next = bounds.partition_point(|&start| start <= at);
            bounds[next - 1]..bounds[next]
        });
        let negation = negation.map(|negation| self.negations[negation].clone());
        arm.into_iter().chain(negation).min_by_key(Range::len).unwrap_or(0..self.len())
    }

    /// For each use, the stretch that holds the uses which may share a binding with it.
    fn spans(&self, edition: Edition) -> Vec<Range<usize>> {
        let region = |at| if edition == Edition::First { 0..self.len() } else { self.region(at) };
        let mut order: Vec<_> = (0..self.len()).map(|at| (self.var(at), region(at), at)).collect();
        // Regions nest, so each outermost one comes just before those inside it.
        order
            .sort_by_key(|(var, region, _)| (var.address(), region.start, usize::MAX - region.end));
        let (mut spans, mut rest) = (vec![0..0; self.len()], &order[..]);
        while let Some((var, outer, first)) = rest.first() {
            let inside =
                rest.iter().take_while(|(other, _, at)| other == var && outer.contains(at));
            let group;
            (group, rest) = rest.split_at(inside.count());
            let positions = || group.iter().map(|&(_, _, at)| at);
            let span = positions()
                .fold(*first..*first, |span, at| span.start.min(at)..span.end.max(at + 1));
            positions().for_each(|at| spans[at] = span.clone());
        }
        spans
    }
}
