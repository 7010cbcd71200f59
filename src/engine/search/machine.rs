//! One depth-first run over goals, with backtracking and an optional bound on the proof's size.

use std::time::Instant;

use super::choice::{Choice, LEAST_COLLECTION};
use super::deepening::Deepening;
use super::goal::{Context, Goal, Link, Pending};
use super::path::{FrameId, Path};
use super::setup::{Plan, Seed, SeedId, Setup};
use super::waiting::Waiting;
use crate::evidence::{Move, NodeId, Step};
use crate::logic::builtin::{Fault, Question};
use crate::program::{Callee, Registers};
use crate::term::{Heap, Mark, Term};

/// How far the branch has come.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    pub moves: u32,
    pub nodes: u32,
}

/// How a branch was found to have no way forward.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    /// Its next goal failed.
    Step,
    /// A later goal can no longer succeed.
    Sweep,
    /// A goal where an observation stopped has lost its open or-nodes.
    Stop,
}

/// The failure that came after the most moves. Running again up to its tick shows it.
#[derive(Clone, Copy)]
pub(super) struct Furthest {
    pub moves: u32,
    pub tick: u64,
    pub cause: Cause,
}

pub(super) enum Event {
    Answer,
    Exhausted,
    Paused,
    /// It reached `halt_at`.
    Halted,
    /// Only waiting goals are left on this branch. Running on abandons it.
    Floundered,
    Ask(Goal, Question),
    Fault(Goal, Fault),
}

/// What a machine's job asks of it beyond the search's options.
#[derive(Clone, Copy, Default)]
pub(super) struct Mode {
    pub observe: Option<u32>,
    pub record: bool,
    pub deepen: bool,
    /// Whether to go over the space again if the occurs check was in the way.
    pub postpone: bool,
    /// Whether to do without loops.
    pub inductive: bool,
}

pub(super) struct Machine {
    pub mode: Mode,
    pub seed: Seed,
    /// The seed goal of each node that has one, and the node of each seed goal.
    pub seed_of: Vec<Option<SeedId>>,
    pub node_of: Vec<NodeId>,
    pub base: Mark,
    pub registers: Registers,
    pub arena: Vec<Pending>,
    pub todo: Link,
    pub choices: Vec<Choice>,
    pub saved: Vec<Term>,
    pub path: Path,
    pub waiting: Waiting,
    pub stops: Vec<Goal>,
    pub moves: Vec<Move>,
    pub progress: Progress,
    pub deepening: Deepening,
    pub failed: bool,
    /// Whether this is that second time, and [`Heap::refusals`] at the start.
    pub postponing: bool,
    pub refusals: u64,
    /// Steps taken, on all branches.
    pub ticks: u64,
    /// Resolution may run on without coming back to the main loop until this tick.
    pub horizon: u64,
    /// Or until the heap has done this much work.
    pub work_horizon: u64,
    /// How many arithmetic goals were built and worked out, and when they last forced a pause.
    pub sums: u64,
    pub last_pause: Instant,
    pub next_sweep: u64,
    pub halt_at: u64,
    pub furthest: Option<Furthest>,
    /// How many cells may be made since the last choice before the garbage is collected.
    pub collect_above: usize,
}

/// Heap work between two pauses, so that slow steps do not delay a stop.
const WORK_PER_RUN: u64 = 1 << 20;

impl Machine {
    pub fn new(setup: &Setup, heap: &Heap) -> Self {
        Self {
            mode: Mode::default(),
            seed: Seed::default(),
            seed_of: Vec::new(),
            node_of: Vec::new(),
            base: heap.mark(),
            registers: Registers::new(&setup.program),
            arena: Vec::new(),
            todo: Link::END,
            choices: Vec::new(),
            saved: Vec::new(),
            path: Path::default(),
            waiting: Waiting::new(heap),
            stops: Vec::new(),
            moves: Vec::new(),
            progress: Progress::default(),
            deepening: Deepening::new(false),
            failed: false,
            postponing: false,
            refusals: 0,
            ticks: 0,
            horizon: 0,
            work_horizon: 0,
            sums: 0,
            last_pause: Instant::now(),
            next_sweep: 0,
            halt_at: u64::MAX,
            furthest: None,
            collect_above: LEAST_COLLECTION,
        }
    }

    /// Takes on a new job. The heap as it is now is what the machine always comes back to.
    pub fn start(&mut self, heap: &mut Heap, seed: Seed, mode: Mode) {
        self.node_of.resize(seed.goals.len(), NodeId(0));
        (self.seed, self.base, self.ticks, self.next_sweep) = (seed, heap.mark(), 0, 0);
        self.start_over(heap, mode);
    }

    pub fn start_over(&mut self, heap: &mut Heap, mode: Mode) {
        (self.mode, self.deepening) = (mode, Deepening::new(mode.deepen));
        (self.postponing, self.refusals) = (false, heap.refusals());
        self.restart(heap);
    }

    pub fn restart(&mut self, heap: &mut Heap) {
        heap.undo(self.base);
        self.arena.clear();
        self.choices.clear();
        self.saved.clear();
        self.stops.clear();
        self.moves.clear();
        self.seed_of.clear();
        self.path.truncate(0);
        self.waiting.undo(0, self.base);
        (self.todo, self.progress) = (Link::END, Progress { moves: 0, nodes: self.seed.roots });
        (self.failed, self.furthest) = (false, None);
        let top = Context { frame: FrameId::NONE, connected: false, node: NodeId(0), site: None };
        self.push_seeded(0..self.seed.roots, top);
        self.set_trail(heap);
    }

    pub fn bytes(&self) -> usize {
        // Its many vectors each have some room to spare.
        2 * size_of::<Self>()
            + self.registers.bytes()
            + size_of_val(&self.arena[..])
            + size_of_val(&self.choices[..])
            + size_of_val(&self.saved[..])
            + size_of_val(&self.moves[..])
            + size_of_val(&self.stops[..])
            + self.path.bytes()
            + self.waiting.bytes()
    }

    /// Runs until something happens, or until the tick `until`.
    pub fn run(&mut self, setup: &Setup, heap: &mut Heap, until: u64) -> Event {
        self.work_horizon = heap.work() + WORK_PER_RUN;
        self.collect_garbage(heap);
        self.set_trail(heap);
        loop {
            if self.ticks >= until || heap.work() >= self.work_horizon {
                return Event::Paused;
            }
            let plain = !self.postponing
                && self.waiting.is_empty()
                && self.seed.goals.len() == self.seed.roots as usize;
            let next_sweep = if setup.is_fair() { self.next_sweep } else { u64::MAX };
            self.horizon = if plain { until.min(self.halt_at).min(next_sweep) } else { 0 };
            let event =
                if self.failed { self.backtrack(setup, heap) } else { self.advance(setup, heap) };
            if let Some(event) = event {
                return event;
            }
        }
    }

    fn advance(&mut self, setup: &Setup, heap: &mut Heap) -> Option<Event> {
        if !self.waiting.is_empty() {
            self.wake(heap);
        }
        if self.ticks >= self.halt_at {
            return Some(Event::Halted);
        }
        if self.todo == Link::END {
            return self.finish(setup, heap);
        }
        if self.progress.nodes > self.deepening.ceiling && self.stop_at_bound(setup, heap)
            || setup.is_fair() && self.ticks >= self.next_sweep && self.sweep(setup, heap)
        {
            return None;
        }
        let goal = self.pop();
        if self.postponing && !self.offer_postponing(setup, heap, goal) {
            return None;
        }
        if let Some(Plan::Looped(ancestor)) = self.plan(goal.context.node) {
            self.ticks += 1;
            match self.mode.observe {
                Some(_) => self.fail_step(),
                None => {
                    _ = self.record(
                        goal.context.node,
                        Step::Refer(self.node_of[ancestor.0 as usize]),
                        0,
                    )
                }
            }
            return None;
        }
        match goal.callee {
            Callee::Defined(pred) if setup.is_watched(pred, heap) => {
                self.call_watched(setup, heap, goal)
            }
            Callee::Defined(pred) => {
                self.registers.load(heap, goal.term);
                self.call(setup, heap, pred, Context { connected: false, ..goal.context });
            }
            Callee::Builtin(builtin) => return self.call_builtin(setup, heap, builtin, goal),
            Callee::Ordered(_) => return Some(Event::Fault(goal, Fault::Unsupported)),
            Callee::Undefined => {
                self.ticks += 1;
                self.fail_step();
            }
        }
        None
    }

    /// No goal is left to do.
    fn finish(&mut self, setup: &Setup, heap: &mut Heap) -> Option<Event> {
        self.ticks += 1;
        self.failed = true;
        // The first time over has found the answers that need no clause put off.
        if self.postponing && !self.waiting.has_redeemed_clauses() {
            return None;
        } else if self.spent_stop(setup, heap).is_some() {
            self.note_failure(Cause::Stop, 0);
            return None;
        }
        Some(if self.waiting.is_empty() { Event::Answer } else { Event::Floundered })
    }

    /// Notes how a goal was dealt with, and returns the node of its first child.
    #[inline]
    pub fn record(&mut self, node: NodeId, step: Step, children: usize) -> NodeId {
        let (first, children) = (NodeId(self.progress.nodes), children as u32);
        self.progress.moves = self.progress.moves.saturating_add(1);
        self.progress.nodes = self.progress.nodes.saturating_add(children);
        if self.mode.record {
            self.moves.push(Move { node, step, children });
        }
        first
    }

    /// Fails the step that the last tick counted.
    #[inline]
    pub fn fail_step(&mut self) {
        self.failed = true;
        self.note_failure(Cause::Step, 0);
    }

    /// `passed` counts the goals before the failed one that were looked past.
    #[inline]
    pub fn note_failure(&mut self, cause: Cause, passed: u32) {
        let moves = self.progress.moves.saturating_add(passed);
        if self.furthest.is_none_or(|furthest| moves > furthest.moves) {
            self.furthest = Some(Furthest { moves, tick: self.ticks - 1, cause });
        }
    }

    fn wake(&mut self, heap: &mut Heap) {
        let start = self.arena.len();
        for goal in self.waiting.take_woken(heap) {
            self.append(goal);
        }
        self.link_from(start);
    }
}
