//! Proving and refuting the goals that negations and conditions ask about.
//!
//! The search is depth first, in turn with iterative deepening, under allowances that grow. It
//! says [`Finding::Never`] only when it has seen the whole space.

mod ancestors;
mod search;
mod sleepers;

use self::search::{Progress, Search};
use super::builtins::{Goal, Locals};
use crate::program::{Marking, Program, Registers};
use crate::support::control::Control;
use crate::term::{Heap, Term};

/// The steps that each way of searching gets, round by round.
const ALLOWANCES: [u64; 5] = [1 << 13, 1 << 16, 1 << 19, 1 << 22, 1 << 25];
/// How many negations and conditions may be open, one inside another.
const MAX_NESTING: usize = 1 << 18;
/// How many goals one branch may make, and how many cells of terms.
const MAX_GOALS: usize = 1 << 22;
const MAX_CELLS: u32 = 1 << 25;
/// This many nodes of a walk over terms cost as much as a step.
const NODES_IN_A_STEP: u64 = 16;

/// What is known of a goal. The first three rise with what has been seen of the space.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(super) enum Finding {
    /// It has no solution at all.
    Never,
    /// Any solution binds a variable that is not its own.
    Depends,
    /// A branch was cut short, or ended with goals that wait.
    Unsure,
    /// It has a solution that binds only its own variables.
    Holds,
}

/// A goal to be solved, with its place in the derivation.
#[derive(Clone, Copy)]
struct Task {
    term: Term,
    parent: Option<ancestors::FrameId>,
    depth: u32,
}

pub(super) struct Solver<'a> {
    program: &'a Program,
    marking: &'a Marking,
    pub(super) control: &'a Control,
    registers: Registers,
    steps: u64,
    /// Goals deeper than this are not unfolded, and `cut_short` records that there was one.
    bound: u32,
    cut_short: bool,
}

/// Why a run came to no finding.
#[derive(PartialEq, Eq)]
enum Spent {
    Steps,
    Room,
}

impl<'a> Solver<'a> {
    pub(super) fn new(program: &'a Program, marking: &'a Marking, control: &'a Control) -> Self {
        let registers = Registers::new(program);
        Self { program, marking, control, registers, steps: 0, bound: 0, cut_short: false }
    }

    /// Looks for a solution of `test` that binds only the locals of the goal that it is from.
    pub(super) fn prove(&mut self, heap: &mut Heap, test: Term, from: Goal) -> Finding {
        self.decide(heap, |heap| {
            Search::new(heap, test, 0, Some(Locals::of(heap, from)), Finding::Depends)
        })
    }

    /// Looks for any solution of `test`.
    pub(super) fn refute(&mut self, heap: &mut Heap, test: Term) -> Finding {
        self.decide(heap, |heap| Search::new(heap, test, 0, None, Finding::Never))
    }

    fn decide(&mut self, heap: &mut Heap, start: impl Fn(&Heap) -> Search) -> Finding {
        let (mut plunge, mut bound) = (true, 1);
        for allowance in ALLOWANCES {
            if plunge {
                let until = self.spent(heap) + allowance;
                match self.run(heap, start(heap), u32::MAX, until) {
                    Ok(finding) => return finding,
                    Err(spent) => plunge = spent == Spent::Steps,
                }
            }
            let until = self.spent(heap) + allowance;
            loop {
                match self.run(heap, start(heap), bound, until) {
                    Ok(Finding::Unsure) if self.cut_short => bound += 1 + bound / 4,
                    Ok(finding) => return finding,
                    Err(Spent::Steps) => break,
                    Err(Spent::Room) => return Finding::Unsure,
                }
            }
        }
        Finding::Unsure
    }

    fn spent(&self, heap: &Heap) -> u64 {
        self.steps + heap.work() / NODES_IN_A_STEP
    }

    /// Runs a search, and those that it asks for, on a stack of their own.
    fn run(
        &mut self,
        heap: &mut Heap,
        mut search: Search,
        bound: u32,
        until: u64,
    ) -> Result<Finding, Spent> {
        (self.bound, self.cut_short) = (bound, false);
        let (base, mut outer) = (heap.top(), Vec::new());
        heap.trial(|heap| {
            while self.spent(heap) < until && !self.control.is_stopped() {
                if outer.len() > MAX_NESTING
                    || search.goals_made() > MAX_GOALS
                    || heap.top() - base > MAX_CELLS
                {
                    return Err(Spent::Room);
                }
                self.steps += 1;
                match search.step(self, heap) {
                    Progress::Going => {}
                    Progress::Asks(task, goal, inner) => {
                        outer.push((std::mem::replace(&mut search, *inner), task, goal));
                    }
                    Progress::Ends(finding) => {
                        let Some((asker, task, goal)) = outer.pop() else { return Ok(finding) };
                        let since = std::mem::replace(&mut search, asker).start;
                        search.resume(heap, task, goal, finding, since);
                    }
                }
            }
            Err(Spent::Steps)
        })
    }
}
