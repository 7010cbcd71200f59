//! The machine's state, and its main loop.

mod call;
mod clauses;
mod compiled;
mod control;
mod database;
mod execute;
mod snapshot;
mod stacks;
mod unwind;

use std::sync::Arc;

pub use self::snapshot::Snapshot;
use self::stacks::{Innermost, Stacks};
use super::code::{Code, Registers};
use super::database::DynamicClause;
use super::halt::{Ending, Halt, Thrown};
use super::index::Index;
use super::inputs::Inputs;
use super::port::{Active, CallId, Port, PortKind, Watch};
use super::setup::Setup;
use super::task::{Alternative, Context, Goal, Task};
use super::world::{Purity, World};
use crate::program::{Builtin, Callee, Origin, Query, without_locals};
use crate::support::control::WORK_PER_RUN;
use crate::term::{Functor, Heap, Term, Time, sym};

/// What the machine does next.
#[derive(Clone)]
enum State {
    Proceed,
    /// The goal has had its call port, if it gets one.
    Enter(Goal),
    /// The core has gone back to this alternative's choice point.
    Retry(Alternative),
    Fail,
    Throw(Box<Thrown>),
    Ended(Box<Ending>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reporting {
    Answers,
    /// Ports, once the directives are done.
    PortsLater,
    Ports,
    /// Ports, with no compiled clause.
    InterpretedPorts,
}

/// What a run may use until it pauses.
#[derive(Clone, Copy)]
struct Allowance<'a> {
    setup: &'a Setup,
    inputs: &'a Inputs,
    steps: u64,
    work: u64,
    bytes: usize,
}

/// It is made on first use.
type Compiled = Option<Box<(Code, Registers)>>;

fn code_with_ports(compiled: &Compiled) -> Option<&Code> {
    compiled.as_ref().map(|it| &it.0).filter(|code| code.has_ports)
}

pub struct Machine {
    query: Term,
    stacks: Stacks,
    world: World,
    /// The solutions so far of each `findall` that is at work, outermost first.
    bags: control::Bags,
    compiled: Compiled,
    /// Rules of the database to compile, once no compiled clause is running.
    busy_rules: Vec<Arc<DynamicClause>>,
    state: State,
    reporting: Reporting,
    /// How many of the program's directives run before this query.
    directives: usize,
    /// Whether the directives are done.
    has_begun: bool,
    /// The position among its predicate's clauses at which the next resolution is to start.
    chosen: Option<usize>,
    steps: u64,
}

impl Machine {
    /// A machine that comes back with answers only. `query` is one on the setup's program.
    pub fn new(setup: &Setup, query: &Query) -> Self {
        let mut heap = query.heap.clone();
        let goals = query.goals.iter().rev().copied();
        let whole = goals.reduce(|rest, goal| heap.compound(sym::COMMA, &[goal, rest]));
        Self {
            query: whole.unwrap_or(Term::atom(sym::TRUE)),
            world: World::new(&setup.program, heap.mark()),
            stacks: Stacks::new(&setup.program, heap),
            bags: control::Bags::default(),
            compiled: None,
            busy_rules: Vec::new(),
            state: State::Retry(Alternative::Directive(0)),
            reporting: Reporting::Answers,
            directives: setup.program.startup_before(query).len(),
            has_begun: false,
            chosen: None,
            steps: 0,
        }
    }

    /// A machine that also comes back at ports, at first all. The whole query is its first call.
    pub fn for_ports(setup: &Setup, query: &Query) -> Self {
        let mut machine = Self { reporting: Reporting::PortsLater, ..Self::new(setup, query) };
        machine.stacks.core.trail_all(&mut machine.stacks.heap);
        machine
    }

    pub fn heap(&self) -> &Heap {
        &self.stacks.heap
    }

    /// Lends the heap for scratch work, and undoes whatever that builds or binds.
    pub fn trial<T>(&mut self, action: impl FnOnce(&mut Heap, &World) -> T) -> T {
        self.stacks.heap.trial(|heap| action(heap, &self.world))
    }

    pub fn world(&self) -> &World {
        &self.world
    }

    pub fn has_begun(&self) -> bool {
        self.has_begun
    }

    pub fn query(&self) -> Term {
        self.query
    }

    /// What the query has written since the last time. What directives write is dropped.
    pub fn take_output(&mut self) -> String {
        if self.has_begun { std::mem::take(&mut self.world.output) } else { String::new() }
    }

    pub fn take_complaints(&mut self) -> String {
        std::mem::take(&mut self.world.complaints)
    }

    /// How many goals it has called or retried.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn bytes(&self) -> usize {
        self.stacks.bytes() + self.bags.bytes() + self.world.bytes()
    }

    /// The goals that `dif/2` and its kin have left waiting.
    pub fn residue(&self) -> impl Iterator<Item = Term> {
        self.stacks.core.suspended.goals().map(|goal| goal.term)
    }

    /// The calls that are running, innermost first, if it reports ports.
    pub fn active(&self) -> impl Iterator<Item = Active> {
        let innermost = match self.state {
            State::Retry(Alternative::Compiled(..)) => Innermost::UnderArguments,
            State::Retry(Alternative::Resume { .. }) => Innermost::Frame,
            _ => Innermost::Task,
        };
        self.stacks.active(code_with_ports(&self.compiled), innermost)
    }

    /// Whether backtracking could still try another clause for a call.
    pub fn has_clauses_left(&self, call: CallId) -> bool {
        // A call chooses its clause before it calls anything.
        let younger = self.stacks.core.alternatives_after(|choice| choice.saved.calls.next <= call);
        let mut own = younger.take_while(|choice| choice.saved.calls.entered == call);
        own.any(|choice| choice.alternative.tries_clauses())
    }

    /// Whether backtracking could come back into a call that has just exited.
    pub fn has_alternatives(&self, call: CallId) -> bool {
        self.stacks.core.newest().is_some_and(|choice| choice.saved.calls.next > call)
    }

    /// Makes a machine that was run for answers report the ports of the calls that it makes next.
    pub fn report_ports(&mut self) {
        if self.has_begun {
            self.reporting = Reporting::InterpretedPorts;
        }
    }

    #[inline(always)]
    fn has_ports(&self) -> bool {
        matches!(self.reporting, Reporting::Ports | Reporting::InterpretedPorts)
    }

    /// How many ports it has passed.
    pub fn time(&self) -> Time {
        self.stacks.calls.time
    }

    pub fn watch(&mut self, watch: Watch) {
        self.stacks.calls.watch = watch;
    }

    /// Makes it come back at the next port, and says whether it would have anyway.
    pub fn watch_next_port(&mut self) -> bool {
        let calls = &mut self.stacks.calls;
        std::mem::take(&mut calls.watch.step) <= calls.time.next()
    }

    /// Adds the steps that `run` takes to an index, which must hold those before.
    pub fn recording<T>(&mut self, index: &mut Box<Index>, run: impl FnOnce(&mut Self) -> T) -> T {
        let mut exchange = |machine: &mut Self| {
            std::mem::swap(&mut machine.stacks.calls.index, index);
            machine.stacks.calls.is_recording ^= true;
        };
        exchange(self);
        let result = run(self);
        exchange(self);
        result
    }

    /// Whether the last port was a call or a redo that is about to try clauses.
    pub fn is_choosing(&self) -> bool {
        match &self.state {
            State::Enter(goal) => matches!(goal.callee, Callee::Defined(_) | Callee::Undefined),
            State::Retry(alternative) => alternative.tries_clauses(),
            _ => false,
        }
    }

    /// The position among its predicate's clauses of the one that a redo of a predicate in the
    /// database is about to try, unless that has been removed.
    pub fn next_asserted(&self, functor: Functor) -> Option<usize> {
        let State::Retry(Alternative::Database { rest, .. }) = &self.state else { return None };
        let next = rest.peek()?.position;
        self.world.database.clauses(functor).position(|clause| clause.position == next)
    }

    /// Makes that call go on from the clause at a position, which need not be Prolog's next.
    pub fn choose(&mut self, position: usize) {
        self.chosen = self.is_choosing().then_some(position);
        self.world.purity = Purity::Ordered;
    }

    /// The exception that is on its way up, or that ended the run.
    pub fn thrown(&self) -> Option<&Thrown> {
        match &self.state {
            State::Throw(thrown) => Some(thrown),
            State::Ended(ending) if let Ending::Uncaught(thrown) = &**ending => Some(thrown),
            _ => None,
        }
    }

    /// Runs for at most a number of steps, within a number of bytes. Where it pauses makes no
    /// difference to the run.
    pub fn run(&mut self, setup: &Setup, inputs: &Inputs, steps: u64, bytes: usize) -> Halt {
        let (steps, work) = (self.steps + steps, self.stacks.heap.work() + WORK_PER_RUN);
        let allowance = Allowance { setup, inputs, steps, work, bytes };
        while self.may_run_on(&allowance) {
            let halt = match self.state {
                State::Proceed => self.proceed(&allowance),
                State::Enter(goal) => {
                    self.state = State::Proceed;
                    self.enter(&allowance, goal)
                }
                _ => self.go_back(&allowance),
            };
            if let Some(halt) = halt {
                return halt;
            }
        }
        Halt::Paused
    }

    fn go_back(&mut self, allowance: &Allowance) -> Option<Halt> {
        match std::mem::replace(&mut self.state, State::Proceed) {
            State::Retry(alternative) => self.retry(allowance, alternative),
            State::Fail => self.fail(allowance),
            State::Throw(thrown) => self.unwind(allowance.setup, thrown),
            State::Ended(ending) => self.end(*ending),
            State::Proceed | State::Enter(_) => unreachable!("these go forward"),
        }
    }

    #[inline]
    fn may_run_on(&self, allowance: &Allowance) -> bool {
        self.steps < allowance.steps && self.stacks.heap.work() < allowance.work
    }

    fn end(&mut self, ending: Ending) -> Option<Halt> {
        let ending = Box::new(ending);
        self.state = State::Ended(ending.clone());
        Some(Halt::Ended(ending))
    }

    #[inline(always)]
    fn port(&mut self, kind: PortKind, call: Active) -> Option<Halt> {
        let calls = &mut self.stacks.calls;
        let is_watched = match kind {
            PortKind::Exception => true,
            PortKind::Redo => !calls.may_pass(1),
            _ => calls.watches_end_of(call.id),
        };
        calls.pass(kind, call.id);
        is_watched.then_some(Halt::Port(Port { kind, call }))
    }

    /// Does the next task.
    #[inline]
    fn proceed(&mut self, allowance: &Allowance) -> Option<Halt> {
        let Stacks { heap, core, .. } = &mut self.stacks;
        if !core.suspended.is_empty() {
            let woken = core.suspended.wake(heap);
            core.goals.push_all(woken.into_iter().map(Task::Prove));
            core.set_trail(heap);
        } else if core.has_garbage(heap)
            // A collection moves terms, so it must not depend on which ports were watched.
            && !(self.reporting == Reporting::Ports && matches!(core.goals.peek(), Some(Task::Resume)))
        {
            self.stacks.collect_garbage();
        }
        match self.stacks.core.goals.pop() {
            None => {
                self.state = State::Fail;
                return Some(Halt::Answer);
            }
            Some(Task::Prove(goal)) if self.is_shown(allowance.setup, goal) => {
                return self.open_call(goal);
            }
            Some(Task::Prove(goal)) => return self.enter(allowance, goal),
            Some(Task::Resume) => return self.resume(allowance),
            Some(Task::Exit(call)) => return self.port(PortKind::Exit, call),
            Some(Task::Commit { barrier, locals, negated }) => {
                self.commit(barrier, locals, negated);
            }
            Some(Task::SoftCommit(barrier)) => self.soft_commit(barrier),
            Some(Task::Collect(findall)) => return self.collect(allowance, findall),
            Some(Task::LeaveCatch(barrier)) if self.stacks.core.barrier() == barrier.next() => {
                self.stacks.cut(barrier);
            }
            Some(Task::EndDirective(barrier)) => self.end_directive(barrier),
            Some(Task::LeaveCatch(_)) => {}
        }
        None
    }

    /// Conjunctions, disjunctions and conditions have no ports, and nor has the inside of a built-in.
    #[inline]
    fn is_shown(&self, setup: &Setup, goal: Goal) -> bool {
        self.has_ports()
            && goal.context.origin != Origin::System
            && match goal.callee {
                Callee::Builtin(builtin) => !matches!(builtin, Builtin::Or | Builtin::IfThen),
                Callee::Defined(pred) if setup.program.predicate(pred).origin == Origin::Own => {
                    true
                }
                _ => self.stacks.heap.functor(goal.term).is_none_or(|functor| {
                    let is_internal = goal.callee != Callee::Undefined
                        && functor.name().as_str().starts_with('$');
                    !is_internal
                        && !matches!(
                            (functor.name(), functor.arity()),
                            (sym::COMMA | sym::SOFT_ARROW, 2)
                        )
                }),
            }
    }

    #[inline(always)]
    fn open_call(&mut self, goal: Goal) -> Option<Halt> {
        let Stacks { heap, core, calls, .. } = &mut self.stacks;
        let functor =
            heap.functor(without_locals(heap, goal.term).0).unwrap_or(Functor::new(sym::CALL, 1));
        let id = calls.open(functor);
        let call = Active { id, goal: goal.term, site: goal.context.above.site };
        core.goals.push(Task::Exit(call));
        self.state = State::Enter(goal);
        calls.watches_call_of(functor).then_some(Halt::Port(Port { kind: PortKind::Call, call }))
    }

    /// Starts on the query, once the directives are done.
    fn begin(&mut self, setup: &Setup) -> Option<Halt> {
        self.has_begun = true;
        self.world.discard_output();
        let context = Context::top(self.stacks.core.barrier());
        let goal = self.stacks.goal(&setup.program, self.query, context);
        if self.reporting == Reporting::Answers {
            self.state = State::Enter(goal);
            return None;
        }
        self.reporting = Reporting::Ports;
        self.open_call(goal)
    }
}
