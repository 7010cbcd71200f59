//! The rewriting tree along one line of history.
//!
//! Along a line the tree only grows, so every binding, node and verdict is stamped with its time,
//! and [`Tree::view`] shows any past step at once. Steps are taken at the latest time, the *tip*.
//! To branch off, [`Tree::rewind`] undoes a log of what the later steps changed.
//!
//! Exploring is not a step. A goal that is explored late gets the stamps that it would have had
//! if it had been explored at once, so exploring only ever adds to what is known of any time.

mod address;
mod agenda;
mod belated;
mod classify;
mod events;
mod expand;
mod extract;
mod failure;
mod grow;
mod loops;
mod names;
mod node;
mod observe;
mod preview;
mod read;
mod seed;
mod status;
mod step;
mod undo;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use slotmap::SlotMap;

pub use address::{GoalRef, Hop, Unreachable};
pub use agenda::Remainder;
pub use classify::Stall;
pub use extract::TreeProof;
pub use loops::{Effort, NoLoop};
pub use node::{GoalId, GoalState, Name, Node, OrId, Phase};
pub use preview::{Choice, Risk};
pub use step::{Action, Refusal};

use crate::engine::search::{Options, Setup};
use crate::logic::ancestors::LoopIndex;
use crate::logic::order::Reach;
use crate::program::{Component, Marking, Program, Query, Registers};
use crate::support::chains::Chains;
use crate::support::control::Control;
use crate::term::{Heap, Shortcuts, Symbol, Term, Time};
use agenda::Agenda;
use names::Names;
use node::{Goal, OrNode, Spell};
use undo::{Change, Checkpoint};

/// A marking, and the time from which it holds.
struct Epoch {
    since: Time,
    marking: Marking,
    /// How many members of each cycle of calls are coinductive.
    coinductive: FxHashMap<Component, usize>,
    /// For the searches that settle negations and conditions.
    setup: Setup,
}

impl Epoch {
    fn new(program: &Arc<Program>, reach: Arc<Reach>, since: Time, marking: Marking) -> Self {
        let mut coinductive = FxHashMap::default();
        for pred in marking.iter() {
            *coinductive.entry(program.predicate(pred).component).or_default() += 1;
        }
        let setup = Setup::new(program.clone(), reach, &marking, Options::default());
        Self { since, marking, coinductive, setup }
    }
}

/// What is kept for each time on the line.
struct Moment {
    /// The state just before its step.
    before: Checkpoint,
    /// The goal that the step acted on.
    goal: Name,
    default: Option<OrId>,
    /// The deepest observation that the line has held under this marking.
    observed: u32,
}

#[derive(Clone, Copy)]
struct Loop {
    ancestor: GoalId,
    time: Time,
}

pub struct Tree {
    program: Arc<Program>,
    heap: Heap,
    registers: Registers,
    query_vars: Vec<(Symbol, Term)>,
    goals: SlotMap<GoalId, Goal>,
    ors: SlotMap<OrId, OrNode>,
    roots: Vec<GoalId>,
    loops: FxHashMap<GoalId, Loop>,
    /// For a goal whose proof loops to a goal above it, that goal's depth.
    assumptions: FxHashMap<GoalId, u32>,
    blocked: FxHashMap<OrId, Vec<Spell>>,
    /// Wide goals that lack the or-nodes that had closed by this time.
    belated: FxHashMap<GoalId, Time>,
    /// Failures that a new marking or a cyclic binding has since lifted.
    past_failures: FxHashMap<GoalId, Vec<Spell>>,
    /// The or-nodes to look at again when a variable is bound, by its address.
    watchers: Chains<OrId>,
    /// The clause or-nodes of recursive goals, filed by the goal as it was when it got them.
    loop_index: LoopIndex<OrId>,
    names: Names,
    shortcuts: Shortcuts,
    /// Whether the heap holds a preview, which will be undone.
    previewing: bool,
    named: Vec<GoalId>,
    epochs: Vec<Epoch>,
    moments: Vec<Moment>,
    log: Vec<Change>,
    agenda: Agenda,
    growth: grow::Growth,
    /// Counts the events that can change which proofs a past time is known to hold.
    revision: u64,
    control: Control,
}

impl Tree {
    /// The tree at step 0. `control` can cut short the searches that negations need.
    pub fn new(program: Arc<Program>, query: &Query, marking: Marking, control: Control) -> Self {
        let start =
            Moment { before: Checkpoint::default(), goal: Name::NONE, default: None, observed: 0 };
        let mut tree = Self {
            heap: query.heap.clone(),
            registers: Registers::new(&program),
            query_vars: query.vars.clone(),
            goals: SlotMap::with_key(),
            ors: SlotMap::with_key(),
            roots: Vec::new(),
            loops: FxHashMap::default(),
            assumptions: FxHashMap::default(),
            blocked: FxHashMap::default(),
            belated: FxHashMap::default(),
            past_failures: FxHashMap::default(),
            watchers: Chains::default(),
            loop_index: LoopIndex::default(),
            names: Names::new(&query.vars),
            shortcuts: Shortcuts::default(),
            previewing: false,
            named: Vec::new(),
            epochs: vec![Epoch::new(
                &program,
                Arc::new(Reach::for_steps(&program, query)),
                Time::START,
                marking,
            )],
            moments: vec![start],
            log: Vec::new(),
            agenda: Agenda::default(),
            growth: grow::Growth::new(query.heap.top()),
            revision: 0,
            control,
            program,
        };
        tree.names.assign(&tree.heap, tree.program.heap.top());
        tree.roots = tree.add_goals(None, &query.goals);
        for root in tree.roots.clone() {
            tree.give_name(root);
        }
        tree.finish_step();
        tree
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    /// The heap, read as of the time in view.
    pub fn heap(&self) -> &Heap {
        &self.heap
    }

    /// Lends the heap for scratch work, and undoes whatever that builds or binds.
    pub fn trial<T>(&mut self, action: impl FnOnce(&Program, &mut Heap) -> T) -> T {
        self.heap.trial(|heap| action(&self.program, heap))
    }

    pub fn query_vars(&self) -> &[(Symbol, Term)] {
        &self.query_vars
    }

    /// The time in view.
    pub fn now(&self) -> Time {
        self.heap.now()
    }

    pub fn tip(&self) -> Time {
        Time(self.moments.len() as u32 - 1)
    }

    pub fn view(&mut self, time: Time) {
        self.heap.set_now(time.min(self.tip()));
    }

    /// Does something with another time in view.
    pub fn at<T>(&mut self, time: Time, action: impl FnOnce(&mut Self) -> T) -> T {
        let now = self.now();
        self.heap.set_now(time);
        let result = action(self);
        self.heap.set_now(now);
        result
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn size(&self) -> usize {
        self.goals.len() + self.ors.len()
    }

    fn epoch(&self) -> &Epoch {
        &self.epochs[self.epochs.partition_point(|epoch| epoch.since <= self.now()) - 1]
    }

    fn latest_epoch(&self) -> &Epoch {
        &self.epochs[self.epochs.len() - 1]
    }

    pub fn marking(&self) -> &Marking {
        &self.epoch().marking
    }
}
