//! One depth-first run over goals, with backtracking and an optional bound on the proof's size.
//!
//! The goals to do form a linked list in an arena, so a choice point saves them as one index.

use super::deepening::Deepening;
use super::path::{FrameId, Path};
use super::setup::{Plan, Seed, SeedId, Setup};
use super::waiting::Waiting;
use crate::builtin::{Fault, Question};
use crate::program::{Callee, Candidates, ClauseId, PredId, Registers};
use crate::proof::{Move, NodeId, Rule};
use crate::term::{Heap, Mark, Term};

/// A position in the arena of goals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Link(pub(super) u32);

impl Link {
    pub(super) const END: Self = Self(u32::MAX);
}

/// Where a goal stands in the proof.
#[derive(Clone, Copy)]
pub(super) struct Context {
    /// The nearest ancestor that goals are compared with.
    pub frame: FrameId,
    /// Whether a loop can reach that ancestor.
    pub connected: bool,
    pub node: NodeId,
    /// The clause that the goal came from.
    pub site: Option<ClauseId>,
}

#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub term: Term,
    pub callee: Callee,
    pub context: Context,
}

#[derive(Clone, Copy)]
pub(super) struct Pending {
    pub goal: Goal,
    pub next: Link,
}

/// What to try on coming back to a choice point.
#[derive(Clone, Copy)]
pub(super) enum Alternative {
    /// The goal's arguments are in `saved`.
    Clauses {
        pred: PredId,
        context: Context,
        rest: Candidates,
    },
    /// Loops against ancestors less deep than `below`, and then the clauses.
    Loops {
        goal: Goal,
        below: u32,
    },
    Unfold(Goal),
    SecondWay(Goal),
}

/// How far the branch has come.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    pub moves: u32,
    pub nodes: u32,
}

pub(super) struct Choice {
    alternative: Alternative,
    mark: Mark,
    todo: Link,
    arena: u32,
    saved: u32,
    frames: u32,
    waiting: u32,
    stops: u32,
    progress: Progress,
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
    /// Steps taken, on all branches.
    pub ticks: u64,
    /// Resolution may run on without coming back to the main loop until this tick.
    pub horizon: u64,
    /// Or until the heap has done this much work.
    pub work_horizon: u64,
    pub next_sweep: u64,
    pub halt_at: u64,
    pub furthest: Option<Furthest>,
    /// How many cells may be made since the last choice before the garbage is collected.
    collect_above: usize,
}

/// Heap work between two pauses, so that slow steps do not delay a stop.
const WORK_PER_RUN: u64 = 1 << 20;
const LEAST_COLLECTION: usize = 1 << 18;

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
            ticks: 0,
            horizon: 0,
            work_horizon: 0,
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
        self.restart(heap);
    }

    fn restart(&mut self, heap: &mut Heap) {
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
        size_of::<Self>()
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
            let plain =
                self.waiting.is_empty() && self.seed.goals.len() == self.seed.roots as usize;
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
        if let Some(Plan::Looped(ancestor)) = self.plan(goal.context.node) {
            self.ticks += 1;
            match self.mode.observe {
                Some(_) => self.fail_step(),
                None => {
                    _ = self.record(
                        goal.context.node,
                        Rule::Loop(self.node_of[ancestor.0 as usize]),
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
            Callee::Unsupported => return Some(Event::Fault(goal, Fault::Unsupported)),
            Callee::Undefined => {
                self.ticks += 1;
                self.fail_step();
            }
        }
        None
    }

    /// Backtracking frees terms, so only a long run since the last choice leaves much garbage.
    fn collect_garbage(&mut self, heap: &mut Heap) {
        let (mark, arena, held) = match self.choices.last() {
            Some(choice) => {
                (choice.mark, choice.arena, [choice.frames, choice.waiting, choice.stops])
            }
            None => (self.base, 0, [0; 3]),
        };
        let unchanged =
            held == [self.path.frame_count(), self.waiting.log_len(), self.stops.len() as u32];
        if heap.size_since(mark) > self.collect_above
            && unchanged
            && self.waiting.is_empty()
            && !self.failed
        {
            heap.compact(
                mark,
                self.arena[arena as usize..].iter_mut().map(|pending| &mut pending.goal.term),
            );
            self.collect_above = LEAST_COLLECTION.max(8 * heap.size_since(mark));
        }
    }

    /// No goal is left to do.
    fn finish(&mut self, setup: &Setup, heap: &mut Heap) -> Option<Event> {
        self.ticks += 1;
        self.failed = true;
        if self.spent_stop(setup, heap).is_some() {
            self.note_failure(Cause::Stop);
            return None;
        }
        Some(if self.waiting.is_empty() { Event::Answer } else { Event::Floundered })
    }

    #[inline]
    pub fn pop(&mut self) -> Goal {
        let at = self.todo.0;
        let Pending { goal, next } = self.arena[at as usize];
        if at as usize + 1 == self.arena.len()
            && self.choices.last().is_none_or(|choice| choice.arena <= at)
        {
            self.arena.pop();
        }
        self.todo = next;
        goal
    }

    /// Puts goals that were appended to the arena from `start` on, in order, before the others.
    #[inline]
    pub fn link_from(&mut self, start: usize) {
        // Reversed, the first goal is on top and its room is free as soon as it is taken.
        self.arena[start..].reverse();
        for (at, pending) in (start as u32..).zip(&mut self.arena[start..]) {
            pending.next = std::mem::replace(&mut self.todo, Link(at));
        }
    }

    #[inline]
    pub fn append(&mut self, goal: Goal) {
        self.arena.push(Pending { goal, next: Link::END });
    }

    /// Notes how a goal was dealt with, and returns the node of its first child.
    #[inline]
    pub fn record(&mut self, node: NodeId, rule: Rule, children: usize) -> NodeId {
        let (first, children) = (NodeId(self.progress.nodes), children as u32);
        self.progress.moves = self.progress.moves.saturating_add(1);
        self.progress.nodes = self.progress.nodes.saturating_add(children);
        if self.mode.record {
            self.moves.push(Move { node, rule, children });
        }
        first
    }

    /// Fails the step that the last tick counted.
    #[inline]
    pub fn fail_step(&mut self) {
        self.failed = true;
        self.note_failure(Cause::Step);
    }

    #[inline]
    pub fn note_failure(&mut self, cause: Cause) {
        if self.furthest.is_none_or(|furthest| self.progress.moves > furthest.moves) {
            self.furthest =
                Some(Furthest { moves: self.progress.moves, tick: self.ticks - 1, cause });
        }
    }

    /// Trails just what backtracking, or waking a waiting goal, will need.
    #[inline]
    pub fn set_trail(&self, heap: &mut Heap) {
        let newest = self.choices.last().map_or(self.base, |choice| choice.mark);
        heap.trail_up_to(self.waiting.is_empty().then_some(newest));
    }

    /// Adds a choice point that comes back to `mark`. Nothing else may have changed since.
    #[inline]
    pub fn push_choice(&mut self, heap: &mut Heap, mark: Mark, alternative: Alternative) {
        if self.choices.is_empty() {
            self.deepening.first_choice(self.progress.nodes, self.ticks);
        }
        self.choices.push(Choice {
            alternative,
            mark,
            todo: self.todo,
            arena: self.arena.len() as u32,
            saved: self.saved.len() as u32,
            frames: self.path.frame_count(),
            waiting: self.waiting.log_len(),
            stops: self.stops.len() as u32,
            progress: self.progress,
        });
        self.set_trail(heap);
    }

    fn backtrack(&mut self, setup: &Setup, heap: &mut Heap) -> Option<Event> {
        let Some(choice) = self.choices.pop() else {
            if !self.deepening.deepen(self.ticks) {
                return Some(Event::Exhausted);
            }
            self.restart(heap);
            return None;
        };
        heap.undo(choice.mark);
        self.arena.truncate(choice.arena as usize);
        self.stops.truncate(choice.stops as usize);
        self.moves.truncate(choice.progress.moves as usize);
        self.seed_of.truncate(choice.progress.nodes as usize);
        self.path.truncate(choice.frames);
        self.waiting.undo(choice.waiting, choice.mark);
        (self.todo, self.progress, self.failed) = (choice.todo, choice.progress, false);
        self.set_trail(heap);
        if !self.waiting.is_empty() {
            self.horizon = 0;
        }
        match choice.alternative {
            Alternative::Clauses { pred, context, rest } => {
                self.registers.restore(&self.saved[choice.saved as usize..]);
                self.saved.truncate(choice.saved as usize);
                self.resolve(setup, heap, pred, context, Some(rest));
            }
            Alternative::Loops { goal, below } => self.close_or_unfold(setup, heap, goal, below),
            Alternative::Unfold(goal) => self.unfold(setup, heap, goal),
            Alternative::SecondWay(goal) => self.take_second_way(setup, heap, goal),
        }
        None
    }

    /// The goals still to do, in order.
    pub fn pending(&self) -> impl Iterator<Item = Goal> {
        let links = std::iter::successors(self.arena.get(self.todo.0 as usize), |pending| {
            self.arena.get(pending.next.0 as usize)
        });
        links.map(|pending| pending.goal)
    }

    fn wake(&mut self, heap: &mut Heap) {
        let start = self.arena.len();
        for goal in self.waiting.take_woken(heap) {
            self.append(goal);
        }
        self.link_from(start);
    }
}
