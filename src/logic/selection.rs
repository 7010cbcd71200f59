//! Which goal of a body tables work on next: the first that does not wait.

use super::builtin::{Outcome, Question, Reply, decide, examine};
use crate::program::{Builtin, Callee, PredId, Program};
use crate::term::{Heap, Term};

/// How `between/3` is run.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Ranges {
    /// A given number is one test.
    #[default]
    Test,
    /// A given number is reached by walking along the range, as in the tree.
    Walk,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub struct Selector {
    pub ranges: Ranges,
    /// `between/3` waits for its number rather than go through more numbers than this.
    pub widest_range: Option<u32>,
}

/// What a selected goal needs.
pub enum Task {
    Call(PredId),
    /// It is built in or undefined, and does not wait.
    Act(Outcome),
    /// A test with variables that no goal is left to bind. It is settled only if it has no solution.
    Refute(Question),
    Ordered,
}

impl Selector {
    /// The position of the goal, the goal and its task, unless all of them wait.
    #[inline]
    pub fn select(
        self,
        program: &Program,
        heap: &mut Heap,
        goals: impl Iterator<Item = (Term, Callee)>,
    ) -> Option<(usize, Term, Task)> {
        let mut last_resort = None;
        for (position, (goal, callee)) in goals.enumerate() {
            let task = match callee {
                Callee::Defined(pred) => Task::Call(pred),
                Callee::Undefined => Task::Act(Outcome::Fail),
                Callee::Ordered(_) => Task::Ordered,
                Callee::Builtin(builtin) => match self.outcome(program, heap, builtin, goal) {
                    Outcome::Wait(_) => continue,
                    Outcome::Ask(question) if !question.unknowns(heap).is_empty() => {
                        last_resort.get_or_insert((position, goal, Task::Refute(question)));
                        continue;
                    }
                    outcome => Task::Act(outcome),
                },
            };
            return Some((position, goal, task));
        }
        last_resort
    }

    fn outcome(self, program: &Program, heap: &mut Heap, builtin: Builtin, goal: Term) -> Outcome {
        if builtin == Builtin::Between && self.is_too_wide(heap, goal) {
            return Outcome::Wait(Default::default());
        }
        let settle = if self.ranges == Ranges::Walk { examine } else { decide };
        match settle(builtin, heap, goal, program.flags) {
            Outcome::Ask(question) => match reply_at_once(program, heap, &question) {
                Some(reply) => question.answered(heap, reply),
                None => Outcome::Ask(question),
            },
            outcome => outcome,
        }
    }

    fn is_too_wide(self, heap: &Heap, between: Term) -> bool {
        let [low, high] = [0, 1].map(|at| heap.arg(between, at).as_small());
        let width = low.zip(high).map(|(low, high)| high - low);
        heap.arg(between, 2).is_var()
            && self.widest_range.is_some_and(|widest| width.is_none_or(|it| it > widest.into()))
    }
}

/// The reply to a question that is a single comparison, as most are.
pub fn reply_at_once(program: &Program, heap: &mut Heap, question: &Question) -> Option<Reply> {
    let [test] = question.goals[..] else { return None };
    let Callee::Builtin(builtin @ (Builtin::Compare(_) | Builtin::Differ | Builtin::Same)) =
        program.callee(heap, test)?
    else {
        return None;
    };
    match examine(builtin, heap, test, program.flags) {
        Outcome::Fail => Some(Reply::No),
        Outcome::Ways(..) => Some(Reply::Yes(None)),
        _ => None,
    }
}
