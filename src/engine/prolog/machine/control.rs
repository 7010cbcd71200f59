//! The control constructs: disjunction, conditions, negation, cut, `findall` and `catch`.

use super::{Allowance, Ending, Halt, Machine, Setup, State};
use crate::engine::core::Barrier;
use crate::engine::prolog::setup::Control;
use crate::engine::prolog::signal::Signal;
use crate::engine::prolog::task::{Alternative, Context, Goal, Task};
use crate::engine::prolog::world::Purity;
use crate::logic::builtin::binds_only;
use crate::program::{Builtin, Origin, without_locals};
use crate::term::{Stored, Term, sym};

/// The solutions of the `findall`s that are at work.
#[derive(Clone, Default)]
pub(super) struct Bags {
    solutions: Vec<Stored>,
    /// Where each one's solutions start, outermost first.
    starts: Vec<usize>,
    bytes: usize,
}

impl Bags {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn len(&self) -> usize {
        self.starts.len()
    }

    fn open(&mut self) {
        self.starts.push(self.solutions.len());
    }

    fn add(&mut self, solution: Stored) {
        self.bytes += solution.bytes();
        self.solutions.push(solution);
    }

    /// Closes all but the outermost `kept`, and returns their solutions.
    pub fn close(&mut self, kept: usize) -> Vec<Stored> {
        let start = self.starts.drain(kept..).next().unwrap_or(self.solutions.len());
        let solutions = self.solutions.split_off(start);
        self.bytes -= solutions.iter().map(Stored::bytes).sum::<usize>();
        solutions
    }
}

impl Machine {
    /// Runs `;`, `->` or `\+`.
    pub(super) fn branch(&mut self, setup: &Setup, builtin: Builtin, goal: Goal) {
        let (program, context, heap) = (&*setup.program, goal.context, &mut self.stacks.heap);
        let (term, locals) = without_locals(heap, goal.term);
        // Copied while they are unbound, so that the commit can still tell which they were.
        let locals: Vec<_> = (locals.filter(|_| self.world.purity == Purity::Pure).into_iter())
            .flat_map(|all| heap.args(all))
            .filter(|var| var.is_var())
            .collect();
        let locals = heap.compound(sym::CURLY, &locals);
        let stacks = &mut self.stacks;
        let left = stacks.heap.arg(term, 0);
        if builtin == Builtin::Not {
            let barrier = stacks.push_choice(Alternative::Proceed);
            stacks.core.goals.push(Task::Commit { barrier, locals, negated: true });
            return stacks.push_opaque(program, left, context.without_loops());
        }
        let right = stacks.heap.arg(term, 1);
        let (test, then, alternative) = if builtin == Builtin::IfThen {
            (left, right, Alternative::Spent)
        } else if let Some([test, then]) = stacks.heap.unpack(left, sym::ARROW) {
            (test, then, Alternative::Else(stacks.goal(program, right, context)))
        } else if let Some([test, then]) = stacks.heap.unpack(left, sym::SOFT_ARROW) {
            let barrier =
                stacks.push_choice(Alternative::Else(stacks.goal(program, right, context)));
            stacks.push_goal(program, then, context);
            stacks.core.goals.push(Task::SoftCommit(barrier));
            stacks.push_opaque(program, test, context.without_loops());
            return self.note_ordered(context);
        } else {
            stacks.push_choice(Alternative::Right(stacks.goal(program, right, context)));
            return stacks.push_goal(program, left, context);
        };
        let barrier = stacks.push_choice(alternative);
        stacks.push_goal(program, then, context);
        stacks.core.goals.push(Task::Commit { barrier, locals, negated: false });
        stacks.push_opaque(program, test, context.without_loops());
    }

    pub(super) fn commit(&mut self, barrier: Barrier, locals: Term, negated: bool) {
        let (heap, core) = (&self.stacks.heap, &mut self.stacks.core);
        if self.world.purity == Purity::Pure
            && let Some((mark, _)) = core.choice_above(barrier)
        {
            let count = heap.args(locals).len();
            let locals: Vec<_> = (0..count).map(|index| heap.raw_arg(locals, index)).collect();
            if !core.suspended.is_empty() || !binds_only(heap, mark, &locals) {
                self.world.purity = Purity::SettledEarly;
            }
        }
        self.stacks.cut(barrier);
        if negated {
            self.state = State::Fail;
        }
    }

    pub(super) fn soft_commit(&mut self, barrier: Barrier) {
        if self.stacks.core.barrier() == barrier.next() {
            self.stacks.cut(barrier);
        } else if let Some(alternative) = self.stacks.alternative_above(barrier) {
            *alternative = Alternative::Spent;
        }
    }

    pub(super) fn control(&mut self, setup: &Setup, control: Control, goal: Goal) {
        let (program, stacks) = (&*setup.program, &mut self.stacks);
        let arg = |index| stacks.heap.arg(goal.term, index);
        // A goal that was passed in is the user's, whoever calls it.
        let passed = Context { origin: Origin::Own, ..goal.context }.without_loops();
        match control {
            Control::Cut => stacks.cut(goal.context.barrier),
            Control::Prefixed => stacks.push_goal(program, arg(1), goal.context),
            Control::SoftIfThen => {
                let (test, then) = (arg(0), arg(1));
                stacks.push_goal(program, then, goal.context);
                stacks.push_opaque(program, test, goal.context);
            }
            Control::Findall => {
                let inner = arg(1);
                self.bags.open();
                stacks.push_choice(Alternative::Gather(goal));
                stacks.core.goals.push(Task::Collect(goal));
                stacks.push_opaque(program, inner, passed);
            }
            Control::Catch => {
                let (inner, goal) = (arg(0), Goal { context: passed, ..goal });
                let barrier =
                    stacks.push_choice(Alternative::Catch { goal, bags: self.bags.len() });
                stacks.core.goals.push(Task::LeaveCatch(barrier));
                stacks.push_opaque(program, inner, passed);
            }
        }
    }

    pub(super) fn collect(&mut self, allowance: &Allowance, findall: Goal) -> Option<Halt> {
        let (heap, suspended) = (&mut self.stacks.heap, &self.stacks.core.suspended);
        let template = heap.arg(findall.term, 0);
        if !suspended.is_empty()
            && heap.variables(template).iter().any(|&var| suspended.on(var).next().is_some())
        {
            return self.raise(Signal::copies_waiting_goal(), findall);
        }
        self.bags.add(heap.store(template, self.world.lasting));
        self.state = State::Fail;
        if self.bytes() > allowance.bytes { self.end(Ending::OutOfMemory) } else { None }
    }

    pub(super) fn gather(&mut self, findall: Goal) {
        let (heap, solutions) = (&mut self.stacks.heap, self.bags.close(self.bags.len() - 1));
        let items: Vec<_> = solutions.iter().map(|solution| heap.restore(solution)).collect();
        let tail = heap.args(findall.term).nth(3).unwrap_or(Term::atom(sym::NIL));
        let (list, mark) = (heap.list(&items, tail), heap.mark());
        if !heap.unify(heap.arg(findall.term, 2), list, self.world.occurs) {
            heap.undo(mark);
            self.state = State::Fail;
        }
    }
}
