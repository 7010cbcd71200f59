//! Goals that look at their ancestors: to close a loop, to stop an observation, or to not repeat.

use super::branch::Unfolded;
use super::goal::{Alternative, Context, Goal};
use super::machine::Machine;
use super::mode::{Aim, Event, Record};
use super::prefix::Plan;
use super::setup::{Setup, Watch};
use crate::engine::ancestors::{Depth, Keys, fingerprint};
use crate::evidence::{Action, Step};
use crate::logic::ancestors::LoopKey;
use crate::logic::builtin::Fault;
use crate::logic::loops;
use crate::logic::observation::{has_open_or_node, is_deep_enough};
use crate::program::{Callee, Marked, PredId};
use crate::term::{Heap, Term, sym};

impl Machine {
    pub fn call_watched(
        &mut self,
        setup: &Setup,
        heap: &mut Heap,
        pred: PredId,
        goal: Goal,
    ) -> Option<Event> {
        let is_fixed = matches!(self.plan(goal.context.node), Some(Plan::Through(_)));
        match (setup.watch(pred), self.mode.aim) {
            (Watch::Changed, _) => return Some(Event::Fault(goal, Fault::Unsupported)),
            (Watch::Length, _)
                if self.mode.record != Record::Script && self.measures_a_cycle(heap, goal) =>
            {
                return Some(Event::Fault(goal, Fault::CyclicList));
            }
            (Watch::ForLoops, Aim::Proof) if !is_fixed => {
                self.close_or_unfold(setup, heap, goal, Depth::ANY)
            }
            (Watch::ForLoops, Aim::Observation(depth))
                if !is_fixed
                    && is_deep_enough(self.coinductive_above(goal.context), depth)
                    && has_open_or_node(
                        &setup.program,
                        heap,
                        &mut self.core.registers,
                        (goal.term, goal.callee),
                    ) =>
            {
                self.clock.ticks += 1;
                self.push_choice(heap, Alternative::Unfold(goal));
                self.branch.record(goal.context.node, Step::Stop, 0);
                self.branch.stops.push(goal);
            }
            _ => self.unfold(setup, heap, goal),
        }
        None
    }

    /// Whether a call to `length/2` from outside it asks how long a cyclic list is.
    fn measures_a_cycle(&self, heap: &Heap, goal: Goal) -> bool {
        let parent = self.branch.ancestors.parent(goal.context.lineage);
        parent.is_none_or(|parent| heap.functor(parent.goal) != heap.functor(goal.term))
            && heap.arg(goal.term, 1).is_var()
            && has_cyclic_spine(heap, heap.arg(goal.term, 0))
    }

    fn coinductive_above(&self, context: Context) -> u32 {
        self.branch.ancestors.parent(context.lineage).map_or(0, |frame| frame.data.coinductive)
    }

    /// Closes the goal against the nearest ancestor less deep than `below`, or else unfolds it.
    pub fn close_or_unfold(&mut self, setup: &Setup, heap: &mut Heap, goal: Goal, below: Depth) {
        let Callee::Defined(pred) = goal.callee else { return };
        let work = heap.work();
        let found = self.branch.ancestors.next_loop(
            heap,
            goal.context.lineage,
            (pred, goal.term),
            setup.marking.of(pred),
            below,
        );
        let found = found.map(|frame| (frame.goal, frame.data.node, frame.depth));
        self.clock.charge_comparisons(heap.work() - work);
        let Some((ancestor, node, depth)) = found else { return self.unfold(setup, heap, goal) };
        self.clock.ticks += 1;
        self.push_choice(heap, Alternative::Loops { goal, below: depth });
        self.log.write(Action::Loop(node));
        self.log.has_looped = true;
        self.failed = !loops::close(heap, goal.term, ancestor);
        self.branch.record(goal.context.node, Step::Refer(node), 0);
    }

    pub fn unfold(&mut self, setup: &Setup, heap: &mut Heap, goal: Goal) {
        let Callee::Defined(pred) = goal.callee else { return };
        let Context { lineage, node, .. } = goal.context;
        let is_coinductive = setup.watch(pred) == Watch::ForLoops;
        let coinductive = self.coinductive_above(goal.context) + u32::from(is_coinductive);
        let is_recurrent = is_coinductive && setup.marking.of(pred) == Marked::Recurrent;
        let above = self.branch.ancestors.parent(lineage).map_or(0, |frame| frame.data.recurrent);
        let recurrent = above + u32::from(is_recurrent);
        // Steps below a goal have fixed some of its or-nodes, so a copy of it may do better.
        let has_steps = self.prefix.goal_at(node).is_some_and(|fixed| !fixed.bodies.is_empty());
        let prunes = setup.prunes(pred, self.mode.role) && !has_steps;
        let fingerprint = prunes.then(|| fingerprint(heap, pred, goal.term));
        // In an observation a repeat is worth unfolding while it adds to the depth.
        let (enough, closes) = match self.mode.aim {
            Aim::Observation(depth) => (coinductive.min(depth + u32::from(is_coinductive)), false),
            Aim::Proof | Aim::ProofWithoutLoops => (0, is_coinductive),
        };
        let closes_loops = self.mode.aim == Aim::Proof;
        let same = fingerprint
            .and_then(|hash| self.branch.ancestors.repeat(heap, lineage, goal.term, hash));
        // A goal that comes back by way of a recurrent one goes on, until that one closes the loop.
        let is_on_its_way =
            |same: &Unfolded| closes_loops && !is_recurrent && same.recurrent < recurrent;
        if let Some(same) =
            same.filter(|same| same.data.coinductive >= enough && !is_on_its_way(&same.data))
        {
            self.clock.ticks += 1;
            self.log.write(Action::Repeat(same.data.node));
            return self.fail_step();
        }
        let keys = Keys { fingerprint, loops: closes.then(|| LoopKey::new(heap, pred, goal.term)) };
        let lineage = self.branch.ancestors.add(
            lineage,
            goal.term,
            keys,
            Unfolded { node, coinductive, recurrent },
        );
        self.log.write(Action::Resolve);
        self.core.registers.load(heap, goal.term);
        self.resolve(setup, heap, pred, Context { lineage, ..goal.context });
    }
}

/// Floyd's test: on a cycle, a walk at twice the pace comes round to the other.
fn has_cyclic_spine(heap: &Heap, list: Term) -> bool {
    let cells = || {
        std::iter::successors(Some(list), |&cell| {
            heap.unpack(cell, sym::CONS).map(|[_, tail]| tail)
        })
    };
    cells().zip(cells().skip(1).step_by(2)).any(|(slow, fast)| slow == fast)
}
