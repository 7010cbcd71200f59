//! The runners of one search, and whose turn it is.
//!
//! `depth` has one, in Prolog's order. `fair` deepens step by step, and once that has cut off a
//! branch it gives half its time to a depth-first twin, which finds deep proofs early. Either may
//! exhaust the space. A space that is small and finite is searched depth first alone, so that its
//! answers come in Prolog's order.

use std::time::Instant;

use super::checkpoints::Checkpoints;
use super::mode::{Event, Mode, Order};
use super::prefix::Prefix;
use super::runner::Runner;
use super::setup::Setup;
use crate::term::Heap;

/// Steps that one runner takes before the limits are checked and the other has its turn.
const TURN: u64 = 1 << 14;

pub(super) struct Turns {
    /// The one that deepens, or the only one, comes first.
    runners: Vec<Runner>,
    checkpoints: [Checkpoints; 2],
    current: usize,
    /// The current runner's tick at which its turn is over.
    ends_at: u64,
    /// The steps of the twin, once it has been dropped.
    retired_steps: Option<u64>,
}

impl Turns {
    pub fn new(setup: &Setup, heap: Heap, prefix: Prefix, mode: Mode) -> Self {
        let mut runner = Runner::new(setup, heap, prefix, mode);
        if setup.is_fair() {
            let order =
                if ends_soon(setup, &mut runner) { Order::DepthFirst } else { Order::Deepening };
            runner.reset(setup, Mode { order, ..mode });
        }
        let checkpoints = Default::default();
        Self { runners: vec![runner], checkpoints, current: 0, ends_at: 0, retired_steps: None }
    }

    pub fn runners(&self) -> &[Runner] {
        &self.runners
    }

    pub fn current(&mut self) -> &mut Runner {
        &mut self.runners[self.current]
    }

    pub fn current_with_checkpoints(&mut self) -> (&mut Runner, &mut Checkpoints) {
        (&mut self.runners[self.current], &mut self.checkpoints[self.current])
    }

    pub fn steps(&self) -> u64 {
        self.retired_steps.unwrap_or(0) + self.runners.iter().map(Runner::ticks).sum::<u64>()
    }

    pub fn bytes(&self) -> usize {
        self.runners.iter().map(Runner::bytes).sum()
    }

    pub fn twin_bytes(&self) -> usize {
        self.runners.get(1).map_or(0, Runner::bytes)
    }

    /// Gives the first runner a turn. The twin's answers tend to grow without end, so it gives way
    /// after each.
    pub fn begin(&mut self) {
        self.give_turn(0);
    }

    /// Runs the current runner, for at most some steps.
    pub fn run(&mut self, setup: &Setup, steps: u64) -> Event {
        let (runner, checkpoints) = self.current_with_checkpoints();
        checkpoints.note(setup, runner);
        let event = runner.run(setup, steps.min(TURN));
        if matches!(event, Event::Paused | Event::Slow) {
            self.ends_at = 0;
        }
        event
    }

    /// Passes the turn on, if it is over.
    pub fn move_on(&mut self, setup: &Setup) {
        if self.runners[self.current].ticks() < self.ends_at {
            return;
        }
        if let ([first], None) = (&self.runners[..], self.retired_steps)
            && first.main.deepening.has_diverged()
        {
            let mut heap = first.heap.clone();
            heap.undo(first.main.base());
            let mode = Mode { order: Order::DepthFirst, ..first.mode };
            self.runners.push(Runner::new(setup, heap, first.main.prefix.get().clone(), mode));
        }
        self.give_turn((self.current + 1) % self.runners.len());
    }

    fn give_turn(&mut self, to: usize) {
        (self.current, self.ends_at) = (to, self.runners[to].ticks() + TURN);
    }

    /// Frees the tables of one runner's question, and says whether there were any.
    pub fn drop_tables(&mut self) -> bool {
        self.runners.iter_mut().any(|runner| runner.questions.drop_tables())
    }

    /// Frees the twin for good, and says whether there was one.
    pub fn drop_twin(&mut self) -> bool {
        let Some(twin) = self.runners.drain(1..).next() else { return false };
        (self.retired_steps, self.current) = (Some(twin.ticks()), 0);
        self.checkpoints[1] = Checkpoints::default();
        true
    }
}

/// Whether a depth-first run comes to its end within one turn.
fn ends_soon(setup: &Setup, runner: &mut Runner) -> bool {
    let (allowed, started) = (TURN.min(setup.options.limits.steps), Instant::now());
    while runner.ticks() < allowed {
        match runner.run(setup, allowed - runner.ticks()) {
            Event::Exhausted | Event::Fault(..) | Event::InTheWay(_) => return true,
            Event::Paused if started.elapsed().as_millis() > 200 => break,
            _ => {}
        }
    }
    false
}
