//! Goals that look at their ancestors: to close a loop, to stop an observation, or to not repeat.

use super::choice::Alternative;
use super::goal::{Context, Goal};
use super::machine::Machine;
use super::path::{Frame, fingerprint};
use super::setup::{Plan, Setup, Watch};
use crate::evidence::Step;
use crate::logic::ancestors::LoopKey;
use crate::program::Callee;
use crate::term::{Heap, Occurs};

impl Machine {
    pub fn call_watched(&mut self, setup: &Setup, heap: &mut Heap, goal: Goal) {
        let coinductive =
            matches!(goal.callee, Callee::Defined(pred) if setup.watch(pred) == Watch::ForLoops);
        if !coinductive
            || self.mode.inductive
            || matches!(self.plan(goal.context.node), Some(Plan::Through(_)))
        {
            return self.unfold(setup, heap, goal);
        }
        let Some(depth) = self.mode.observe else {
            return self.close_or_unfold(setup, heap, goal, u32::MAX);
        };
        if self.coinductive_above(goal.context) >= depth && self.has_open_or_node(setup, heap, goal)
        {
            self.ticks += 1;
            self.push_choice(heap, heap.mark(), Alternative::Unfold(goal));
            self.record(goal.context.node, Step::Stop, 0);
            self.stops.push(goal);
        } else {
            self.unfold(setup, heap, goal);
        }
    }

    fn coinductive_above(&self, context: Context) -> u32 {
        self.path.frame(context.frame).map_or(0, |frame| frame.coinductive)
    }

    /// Closes the goal against the nearest ancestor less deep than `below`, or else unfolds it.
    pub fn close_or_unfold(&mut self, setup: &Setup, heap: &mut Heap, goal: Goal, below: u32) {
        let context = goal.context;
        if let Callee::Defined(pred) = goal.callee
            && let Some(parent) = self.path.frame(context.frame).filter(|_| context.connected)
        {
            let depths = parent.reach..below.min(parent.depth + 1);
            self.path.move_to(context.frame);
            if let Some(depth) = self.path.next_loop(heap, pred, goal.term, depths) {
                self.ticks += 1;
                self.push_choice(heap, heap.mark(), Alternative::Loops { goal, below: depth });
                let Frame { goal: ancestor, node, .. } = *self.path.at_depth(depth);
                self.failed = !heap.unify(goal.term, ancestor, Occurs::Note);
                self.record(context.node, Step::Refer(node), 0);
                return;
            }
        }
        self.unfold(setup, heap, goal);
    }

    pub fn unfold(&mut self, setup: &Setup, heap: &mut Heap, goal: Goal) {
        let Callee::Defined(pred) = goal.callee else { return };
        let context = goal.context;
        let coinductive = setup.watch(pred) == Watch::ForLoops;
        let count = self.coinductive_above(context) + u32::from(coinductive);
        // Steps below a goal have fixed some of its or-nodes, so a copy of it may do better.
        let fixed = self.seed_goal(context.node).is_some_and(|seed| !seed.bodies.is_empty());
        let fingerprint = (setup.is_fair() && !fixed).then(|| fingerprint(heap, pred, goal.term));
        if let Some(fingerprint) = fingerprint {
            self.path.move_to(context.frame);
            // In an observation a repeat is worth unfolding while it adds to the depth.
            let enough =
                self.mode.observe.map_or(0, |depth| count.min(depth + u32::from(coinductive)));
            if self
                .path
                .repeat(heap, goal.term, fingerprint)
                .is_some_and(|same| same.coinductive >= enough)
            {
                self.ticks += 1;
                return self.fail_step();
            }
        }
        let parent = self.path.frame(context.frame);
        let depth = parent.map_or(0, |parent| parent.depth + 1);
        let frame = self.path.add(Frame {
            goal: goal.term,
            node: context.node,
            parent: context.frame,
            depth,
            reach: parent.filter(|_| context.connected).map_or(depth, |parent| parent.reach),
            coinductive: count,
            fingerprint,
            loop_key: (coinductive && self.mode.observe.is_none())
                .then(|| LoopKey::new(heap, pred, goal.term)),
        });
        self.registers.load(heap, goal.term);
        self.call(setup, heap, pred, Context { frame, connected: coinductive, ..context });
    }

    fn has_open_or_node(&mut self, setup: &Setup, heap: &mut Heap, goal: Goal) -> bool {
        self.any_head(setup, heap, goal, Occurs::Check, |binds| binds)
    }

    /// A goal where the observation stopped that has no open or-node any more.
    pub fn spent_stop(&mut self, setup: &Setup, heap: &mut Heap) -> Option<Goal> {
        heap.add_work(self.stops.len() as u64);
        let spent =
            (0..self.stops.len()).find(|&at| !self.has_open_or_node(setup, heap, self.stops[at]));
        spent.map(|at| self.stops[at])
    }
}
