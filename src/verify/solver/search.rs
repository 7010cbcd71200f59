//! One depth-first search, leftmost goal first, a step at a time.

use super::ancestors::{Ancestors, FrameId};
use super::sleepers::Sleepers;
use super::{Finding, Solver, Task};
use crate::evidence::Way;
use crate::program::{Builtin, Callee, Candidates, PredId};
use crate::term::{Heap, Mark, Occurs, Term, sym};
use crate::verify::builtins::{Goal, Locals, Truth};

pub(super) enum Progress {
    Going,
    /// This goal needs the finding of another search.
    Asks(Task, Goal, Box<Search>),
    Ends(Finding),
}

/// What is left to try for a goal.
#[derive(Clone, Copy)]
enum Attempt {
    All,
    /// Loops from this ancestor upwards, and then the clauses.
    Loops(PredId, Option<FrameId>),
    Clauses(PredId, Candidates),
    SecondWay(Goal),
}

/// An entry of a list of goals. Lists share their tails, so a choice keeps one by its index.
#[derive(Clone, Copy)]
struct Link {
    task: Task,
    next: Option<usize>,
}

struct Choice {
    link: Link,
    attempt: Attempt,
    mark: Mark,
    links: usize,
    frames: usize,
    naps: usize,
}

pub(super) struct Search {
    pub(super) start: Mark,
    /// The variables that a solution may bind, or `None` for all.
    locals: Option<Locals>,
    /// Whether only the first answer counts, because a then branch will see its bindings.
    commits: bool,
    found: Finding,
    failed: bool,
    links: Vec<Link>,
    todo: Option<usize>,
    choices: Vec<Choice>,
    ancestors: Ancestors,
    sleepers: Sleepers,
    /// The steps until the goals to do are next looked over for one that cannot succeed.
    patience: usize,
}

const PATIENCE: usize = 32;

impl Search {
    pub(super) fn new(
        heap: &Heap,
        term: Term,
        depth: u32,
        locals: Option<Locals>,
        found: Finding,
    ) -> Self {
        Self {
            start: heap.mark(),
            locals,
            commits: false,
            found,
            failed: false,
            links: vec![Link { task: Task { term, parent: None, depth }, next: None }],
            todo: Some(0),
            choices: Vec::new(),
            ancestors: Ancestors::default(),
            sleepers: Sleepers::default(),
            patience: PATIENCE,
        }
    }

    pub(super) fn goals_made(&self) -> usize {
        self.links.len()
    }

    pub(super) fn step(&mut self, solver: &mut Solver, heap: &mut Heap) -> Progress {
        let (link, attempt) = if std::mem::take(&mut self.failed) {
            let Some(choice) = self.choices.pop() else { return Progress::Ends(self.found) };
            heap.undo(choice.mark);
            self.links.truncate(choice.links);
            self.ancestors.truncate(choice.frames);
            self.sleepers.truncate(choice.naps);
            (choice.link, choice.attempt)
        } else if let Some(first) = self.todo {
            (self.links[first], Attempt::All)
        } else {
            return self.answer(heap);
        };
        self.todo = link.next;
        if self.is_doomed(solver, heap) {
            self.failed = true;
            return Progress::Going;
        }
        let (task, since) = (Task { term: heap.deref(link.task.term), ..link.task }, heap.mark());
        self.failed = !match attempt {
            Attempt::All if let Some([first, rest]) = heap.unpack(task.term, sym::COMMA) => {
                self.push_under(task, rest) && self.push_under(task, first)
            }
            Attempt::All => match solver.program.callee(heap, task.term) {
                _ if task.depth > solver.bound => {
                    (solver.cut_short, self.found) = (true, Finding::Unsure);
                    false
                }
                Some(Callee::Defined(pred)) => self.loops(solver, heap, task, pred, task.parent),
                Some(Callee::Builtin(builtin)) => {
                    let goal = Goal::new(heap, builtin, task.term);
                    if let Some(test) = goal.test(heap) {
                        return ask(heap, task, goal, test);
                    }
                    self.builtin(heap, task, goal)
                }
                Some(Callee::Undefined) => false,
                Some(Callee::Ordered(_)) | None => self.sleep(heap, task),
            },
            Attempt::Loops(pred, from) => self.loops(solver, heap, task, pred, from),
            Attempt::Clauses(pred, rest) => self.clauses(solver, heap, task, pred, rest),
            Attempt::SecondWay(goal) => self.second_way(heap, task, goal),
        };
        self.notice_bindings(heap, since);
        Progress::Going
    }

    /// Goes on with a negation or an if-then-else, whose test was searched from `since`.
    pub(super) fn resume(
        &mut self,
        heap: &mut Heap,
        task: Task,
        goal: Goal,
        finding: Finding,
        since: Mark,
    ) {
        let negates = goal.builtin == Builtin::Not;
        if negates || finding != Finding::Holds {
            heap.undo(since);
        }
        self.failed = !match finding {
            Finding::Depends | Finding::Unsure => self.sleep(heap, task),
            _ if negates => finding == Finding::Never,
            Finding::Never => self.second_way(heap, task, goal),
            Finding::Holds => {
                goal.body(heap, Way::First).is_some_and(|then| self.push_under(task, then))
            }
        };
        self.notice_bindings(heap, since);
    }

    fn answer(&mut self, heap: &Heap) -> Progress {
        let finding = if !self.sleepers.is_empty() || self.commits && self.found != Finding::Never {
            Finding::Unsure
        } else if self.locals.as_ref().is_none_or(|locals| locals.alone_bound(heap, self.start)) {
            Finding::Holds
        } else {
            Finding::Depends
        };
        (self.found, self.failed) = (self.found.max(finding), true);
        if self.commits || finding == Finding::Holds {
            Progress::Ends(finding)
        } else {
            Progress::Going
        }
    }

    fn notice_bindings(&mut self, heap: &Heap, since: Mark) {
        // Once "never" is out of the question, only a solution that binds nothing else is news.
        let only = self.locals.as_ref().filter(|_| self.found != Finding::Never);
        let mut woken = Vec::new();
        for var in heap.bound_since(since) {
            let foreign = self.start.covers(var) && only.is_some_and(|own| !own.contains(var));
            self.failed |= foreign && !heap.deref(var).is_var();
            self.sleepers.wake(var, &mut woken);
        }
        woken.into_iter().for_each(|task| self.push(task));
    }

    /// Whether a goal still to do has no way forward. It looks seldom, until it finds one.
    fn is_doomed(&mut self, solver: &mut Solver, heap: &mut Heap) -> bool {
        if self.patience > 0 {
            self.patience -= 1;
            return false;
        }
        let mut seen = 0;
        for at in std::iter::successors(self.todo, |&at| self.links[at].next) {
            solver.steps += 1;
            seen += 1;
            if heap.trial(|heap| solver.is_dead(heap, self.links[at].task.term)) {
                return true;
            }
        }
        self.patience = PATIENCE + 4 * seen;
        false
    }

    fn push(&mut self, task: Task) {
        let next = self.todo.replace(self.links.len());
        self.links.push(Link { task, next });
    }

    /// Adds a goal that a control construct passes on. This always succeeds.
    fn push_under(&mut self, task: Task, term: Term) -> bool {
        self.push(Task { term, depth: task.depth + 1, ..task });
        true
    }

    fn sleep(&mut self, heap: &mut Heap, task: Task) -> bool {
        self.sleepers.add(task, heap.variables(task.term));
        true
    }

    fn choose(&mut self, heap: &Heap, task: Task, attempt: Attempt) {
        self.choices.push(Choice {
            link: Link { task, next: self.todo },
            attempt,
            mark: heap.mark(),
            links: self.links.len(),
            frames: self.ancestors.len(),
            naps: self.sleepers.len(),
        });
    }

    fn builtin(&mut self, heap: &mut Heap, task: Task, goal: Goal) -> bool {
        let enumerates = goal.builtin == Builtin::Between
            && heap.arg(goal.term, 2).is_var()
            && heap.trial(|heap| goal.settle(heap)) == Truth::True;
        if enumerates || goal.builtin == Builtin::Or {
            self.choose(heap, task, Attempt::SecondWay(goal));
        }
        if let Some(body) = goal.body(heap, Way::First) {
            return self.push_under(task, body);
        }
        match goal.settle(heap) {
            Truth::Waits => self.sleep(heap, task),
            truth => truth == Truth::True,
        }
    }

    fn second_way(&mut self, heap: &mut Heap, task: Task, goal: Goal) -> bool {
        goal.body(heap, Way::Second).is_some_and(|body| self.push_under(task, body))
    }

    fn loops(
        &mut self,
        solver: &mut Solver,
        heap: &mut Heap,
        task: Task,
        pred: PredId,
        from: Option<FrameId>,
    ) -> bool {
        if solver.marking.is_coinductive(pred)
            && let Some(frame) = from.map(|id| self.ancestors.get(id))
            && solver.marking.is_coinductive(frame.pred)
        {
            self.choose(heap, task, Attempt::Loops(pred, frame.parent));
            return heap.unify(task.term, frame.term, Occurs::Allow);
        }
        let candidates = solver.candidates(heap, task.term, pred);
        !self.ancestors.repeats(heap, task) && self.clauses(solver, heap, task, pred, candidates)
    }

    fn clauses(
        &mut self,
        solver: &mut Solver,
        heap: &mut Heap,
        task: Task,
        pred: PredId,
        mut candidates: Candidates,
    ) -> bool {
        let program = solver.program;
        let Some(id) = candidates.next(program.predicate(pred)) else { return false };
        if !candidates.is_empty() {
            self.choose(heap, task, Attempt::Clauses(pred, candidates));
        }
        let (clause, registers) = (program.clause(id), &mut solver.registers);
        let parent = Some(self.ancestors.add(heap, task, pred));
        registers.load(heap, task.term);
        if !clause.unify_head(heap, registers, Occurs::Check) {
            return false;
        }
        let body = program.body(clause).iter();
        let body: Vec<_> = body.map(|goal| goal.build(heap, registers)).collect();
        for term in body.into_iter().rev() {
            self.push(Task { term, parent, depth: task.depth + 1 });
        }
        true
    }
}

fn ask(heap: &Heap, task: Task, goal: Goal, test: Term) -> Progress {
    let locals = Locals::of(heap, goal);
    let commits = goal.builtin != Builtin::Not && !locals.is_empty();
    let inner = Search::new(heap, test, task.depth + 1, Some(locals), Finding::Never);
    Progress::Asks(task, goal, Box::new(Search { commits, ..inner }))
}

impl Solver<'_> {
    fn candidates(&mut self, heap: &Heap, goal: Term, pred: PredId) -> Candidates {
        let pred = self.program.predicate(pred);
        self.registers.load(heap, goal);
        self.program.candidates(pred, heap, self.registers.args(pred.functor.arity()))
    }

    /// Whether a goal fails at its first step, whatever is bound later.
    fn is_dead(&mut self, heap: &mut Heap, goal: Term) -> bool {
        let (program, goal) = (self.program, heap.deref(goal));
        if let Some([first, rest]) = heap.unpack(goal, sym::COMMA) {
            // Only so far, as a conjunction that is built at run time may have no end.
            let mut parts = vec![rest, first];
            return (0..PATIENCE).any(|_| {
                parts.pop().is_some_and(|part| match heap.unpack(part, sym::COMMA) {
                    Some([first, rest]) => {
                        parts.extend([rest, first]);
                        false
                    }
                    None => heap.trial(|heap| self.is_dead(heap, part)),
                })
            });
        }
        match program.callee(heap, goal) {
            Some(Callee::Undefined) => true,
            Some(Callee::Builtin(builtin)) => {
                Goal::new(heap, builtin, goal).settle(heap) == Truth::False
            }
            // A goal that closes a loop is an instance of its ancestor's head, maybe a cyclic one.
            Some(Callee::Defined(pred)) => {
                let may_loop = self.marking.is_coinductive(pred);
                let occurs = if may_loop { Occurs::Allow } else { Occurs::Check };
                let mut candidates = self.candidates(heap, goal, pred);
                !std::iter::from_fn(|| candidates.next(program.predicate(pred))).any(|id| {
                    let registers = &mut self.registers;
                    heap.trial(|heap| program.clause(id).unify_head(heap, registers, occurs))
                })
            }
            Some(Callee::Ordered(_)) | None => false,
        }
    }
}
