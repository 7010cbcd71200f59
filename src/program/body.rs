//! Putting a clause body or a query into the form that the rest of strew works on.
//!
//! A variable goal `G` becomes `call(G)`. A `\+`, `\=` or if-then-else whose test has variables
//! of its own is wrapped as `$local(Vars, Goal)`. Nothing else can ever bind those, so the goal
//! need not wait for them: `\+ parent(X, _)` waits for `X` alone. The wrapper is never printed.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Functor, Heap, Symbol, Term, sym};

/// More goals than this in one conjunction built at run time means that it is cyclic.
const MAX_CONJUNCTS: usize = 1 << 22;

#[derive(Clone, Copy, PartialEq, Eq, Debug, thiserror::Error)]
pub enum BodyError {
    #[error("a clause's head must be an atom or a compound term")]
    HeadNotCallable,
    #[error("a number or a string cannot be a goal")]
    GoalNotCallable,
    #[error("`{0}` is part of the syntax of clauses and cannot be defined")]
    DefinesControl(&'static str),
}

/// A goal without its wrapper, and the term that holds its local variables if it has any.
pub fn without_locals(heap: &Heap, goal: Term) -> (Term, Option<Term>) {
    match heap.unpack(goal, sym::LOCAL) {
        Some([locals, goal]) => (goal, Some(locals)),
        None => (heap.deref(goal), None),
    }
}

/// The resolved goals of a conjunction, in order, or `None` if it has no end.
pub fn conjuncts(heap: &Heap, body: Term) -> Option<Vec<Term>> {
    conjuncts_within(heap, body, MAX_CONJUNCTS)
}

/// Like [`conjuncts`], but `None` for more than `most` goals.
pub fn conjuncts_within(heap: &Heap, body: Term, most: usize) -> Option<Vec<Term>> {
    let (mut goals, mut pending) = (Vec::new(), Vec::new());
    let mut next = Some(heap.deref(body));
    while let Some(term) = next.take().or_else(|| pending.pop()) {
        if let Some([first, rest]) = heap.unpack(term, sym::COMMA) {
            pending.push(rest);
            next = Some(first);
        } else {
            goals.push(term);
        }
        if goals.len() + pending.len() > most {
            return None;
        }
    }
    Some(goals)
}

/// The goals of a body. `outside` holds the variables that are seen from elsewhere.
pub(super) fn normalise(
    heap: &mut Heap,
    outside: Term,
    body: Term,
) -> Result<Vec<Term>, BodyError> {
    let mut pass = Pass { heap, uses: Vec::new(), span: FxHashMap::default(), scopes: Vec::new() };
    pass.record(outside);
    let body = pass.rebuild(body)?;
    pass.settle_scopes();
    let goals = conjuncts(pass.heap, body).ok_or(BodyError::GoalNotCallable)?;
    Ok(goals)
}

/// A goal that may have local variables. The ranges are positions in `Pass::uses`.
struct Scope {
    /// The variable that stands for the goal until its locals are known.
    hole: Term,
    goal: Term,
    test: Range<usize>,
    end: usize,
}

enum Task {
    Visit(Term),
    /// The arguments of a control construct are done.
    Join(Functor),
    /// The test of the innermost scope is done.
    EndTest,
    EndScope,
}

struct Pass<'a> {
    heap: &'a mut Heap,
    /// The variables of each plain goal, in source order.
    uses: Vec<Term>,
    /// The first and last position of each variable in `uses`.
    span: FxHashMap<Term, (usize, usize)>,
    scopes: Vec<Scope>,
}

impl Pass<'_> {
    fn record(&mut self, term: Term) {
        for &var in self.heap.variables(term) {
            let at = self.uses.len();
            self.span.entry(var).or_insert((at, at)).1 = at;
            self.uses.push(var);
        }
    }

    fn rebuild(&mut self, body: Term) -> Result<Term, BodyError> {
        let mut tasks = vec![Task::Visit(body)];
        let mut done = Vec::new();
        let mut open: Vec<Range<usize>> = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(goal) => {
                    let (goal, start) = (self.heap.deref(goal), self.uses.len());
                    let plan = self.plan(goal)?;
                    if matches!(plan.last(), Some(Task::EndScope)) {
                        open.push(start..start);
                    }
                    if !plan.iter().any(|task| matches!(task, Task::Visit(_))) {
                        self.record(goal);
                        done.push(if goal.is_var() {
                            self.heap.compound(sym::CALL, &[goal])
                        } else {
                            goal
                        });
                    }
                    tasks.extend(plan.into_iter().rev());
                }
                Task::Join(functor) => {
                    let args = done.split_off(done.len() - functor.arity());
                    done.push(self.heap.compound(functor.name(), &args));
                }
                Task::EndTest => {
                    open.iter_mut().rev().take(1).for_each(|test| test.end = self.uses.len())
                }
                Task::EndScope => {
                    if let (Some(test), Some(goal)) = (open.pop(), done.last_mut()) {
                        let hole = self.heap.var(sym::ANONYMOUS);
                        self.scopes.push(Scope { hole, goal: *goal, test, end: self.uses.len() });
                        *goal = hole;
                    }
                }
            }
        }
        Ok(done[0])
    }

    /// What a goal needs done, in order. A plain goal needs nothing.
    fn plan(&self, goal: Term) -> Result<Vec<Task>, BodyError> {
        use Task::{EndScope, EndTest, Join, Visit};
        if goal.is_var() {
            return Ok(Vec::new());
        }
        let functor = self.heap.functor(goal).ok_or(BodyError::GoalNotCallable)?;
        let is_bar = functor == Functor::new(sym::BAR, 2);
        let functor = if is_bar { Functor::new(sym::SEMICOLON, 2) } else { functor };
        let arg = |index| self.heap.arg(goal, index);
        let is = |name, arity| functor.arity() == arity && functor.name() == Symbol::new(name);
        Ok(match (functor.name(), functor.arity()) {
            (sym::SEMICOLON, 2)
                if let Some([test, then]) = self.heap.unpack(arg(0), sym::ARROW) =>
            {
                let arrow = Join(Functor::new(sym::ARROW, 2));
                vec![
                    Visit(test),
                    EndTest,
                    Visit(then),
                    arrow,
                    Visit(arg(1)),
                    Join(functor),
                    EndScope,
                ]
            }
            (sym::COMMA | sym::SEMICOLON, 2) => vec![Visit(arg(0)), Visit(arg(1)), Join(functor)],
            (sym::ARROW, 2) => vec![Visit(arg(0)), EndTest, Visit(arg(1)), Join(functor), EndScope],
            (sym::NOT, 1) => vec![Visit(arg(0)), EndTest, Join(functor), EndScope],
            _ if is("not", 1) || is("\\=", 2) => vec![EndTest, EndScope],
            _ => Vec::new(),
        })
    }

    fn settle_scopes(&mut self) {
        for Scope { hole, goal, test, end } in std::mem::take(&mut self.scopes) {
            let mut seen = FxHashSet::default();
            let is_local = |var: &Term| self.span[var].0 >= test.start && self.span[var].1 < end;
            let tested = self.uses[test.clone()].iter().copied();
            let locals: Vec<_> = tested.filter(is_local).filter(|&var| seen.insert(var)).collect();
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
