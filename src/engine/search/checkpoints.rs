//! Copies of a runner, so that showing its furthest failure does not take the whole search again.

use super::runner::Runner;
use super::setup::Setup;

/// The fewest steps between two copies. A larger runner waits a step for each of its bytes.
const LEAST_INTERVAL: u64 = 1 << 16;
/// A runner with more bytes than this, or than its share of the limit, is not copied.
const LARGEST: usize = 4 << 20;
const SHARE_OF_THE_LIMIT: usize = 32;

#[derive(Default)]
pub(super) struct Checkpoints {
    /// The latest from before the furthest failure, and the latest of all.
    copies: Vec<Runner>,
}

impl Checkpoints {
    /// Copies a runner between two of its runs, if it is time to.
    pub fn note(&mut self, setup: &Setup, runner: &Runner) {
        let (bytes, last) = (runner.bytes(), self.copies.last().map_or(0, Runner::ticks));
        if runner.ticks() - last >= LEAST_INTERVAL.max(bytes as u64)
            && bytes <= LARGEST.min(setup.options.limits.bytes / SHARE_OF_THE_LIMIT)
            && let Some(copy) = runner.fork()
        {
            let needed = runner.main.log.furthest.and_then(|it| self.take_before(it.tick));
            self.copies = needed.into_iter().chain([copy]).collect();
        }
    }

    /// Takes a runner back to some time before a tick of its main machine.
    pub fn rewind(&mut self, setup: &Setup, runner: &mut Runner, tick: u64) {
        match self.take_before(tick) {
            Some(mut copy) => {
                copy.heap.inherit_refusals(&runner.heap);
                *runner = copy;
            }
            None => runner.reset(setup, runner.mode),
        }
    }

    fn take_before(&mut self, tick: u64) -> Option<Runner> {
        self.copies.drain(..).rfind(|copy| copy.main.clock.ticks < tick)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::engine::search::mode::{Event, Mode};
    use crate::engine::search::{Options, Prefix, Strategy};
    use crate::logic::order::Reach;
    use crate::term::Printer;
    use crate::testing;

    /// The goal that failed after the most moves, and the steps that it took to show it.
    fn furthest(text: &str, query: &str) -> (String, u64) {
        let loaded = testing::load(text);
        let (query, program) = (testing::query(&loaded, query), Arc::new(loaded.program));
        let reach = Arc::new(Reach::new(&program, &query.heap, &query.goals));
        let prefix = Prefix::new(&program, &query.heap, &query.goals);
        let options = Options { strategy: Strategy::Depth, ..Options::default() };
        let setup = Setup::new(program, reach, &loaded.marking, options);
        let mut runner = Runner::new(&setup, query.heap, prefix, Mode::default());
        let mut checkpoints = Checkpoints::default();
        while !matches!(runner.run(&setup, 1_000), Event::Exhausted) {
            checkpoints.note(&setup, &runner);
        }
        let tick = runner.main.log.furthest.unwrap().tick;
        checkpoints.rewind(&setup, &mut runner, tick);
        let start = runner.main.clock.ticks;
        runner.halt_at = tick;
        while !matches!(runner.run(&setup, 1_000), Event::Halted) {}
        let goal = runner.main.take_goal(&setup, &mut runner.heap).unwrap();
        let mut printer = Printer::new(&runner.heap, &setup.program.operators);
        (printer.brief(goal.term, 40), tick - start)
    }

    #[test]
    fn the_furthest_failure_is_a_short_run_from_a_copy() {
        let text = "down(0). down(N) :- N > 0, M is N - 1, down(M).
            try(Peak) :- between(1,600,I), ( I =:= Peak -> down(900) ; down(150) ), I + 1 < 0.";
        for peak in [1, 300, 600] {
            let (goal, steps) = furthest(text, &format!("try({peak})"));
            assert_eq!(goal.replace(' ', ""), format!("{peak}+1<0"));
            assert!(steps < 2 * LEAST_INTERVAL, "{steps}");
        }
    }
}
