//! Taking the moves of a proof that a search has found, as steps.
//!
//! A move may refer to a goal that a later move brings, and the goals that wait for its bindings
//! are then late too. Each such move is set aside under what it waits for, so none is tried often.

use rustc_hash::FxHashMap;

use super::timeline::Timeline;
use super::words::unreachable;
use crate::debugger::{Basis, Error, StepId};
use crate::evidence::{Move, NodeId, Rule, Skeleton, Step};
use crate::tree::{Choice, GoalId, GoalState, Phase};

/// A move, and the number of the first goal that it brings.
type Placed = (Move, NodeId);

struct Replay<'a> {
    timeline: &'a mut Timeline,
    basis: &'a mut Basis,
    /// The goal at each node that has been brought.
    goals: Vec<Option<GoalId>>,
    ready: Vec<Placed>,
    until_brought: FxHashMap<NodeId, Vec<Placed>>,
    /// Moves that the tree has refused as it stands, by their goal.
    refused: FxHashMap<GoalId, (Placed, Error)>,
}

/// Takes a skeleton's moves as steps from the origin. Returns each node's goal, unless stopped.
pub fn replay(
    timeline: &mut Timeline,
    basis: &mut Basis,
    origin: StepId,
    skeleton: &Skeleton,
) -> Result<Option<Vec<GoalId>>, Error> {
    timeline.go(basis, origin)?;
    // Goals are held by id from here on, so no later step may be left to rewind.
    timeline.drop_later_steps();
    let goals = timeline.tree.roots().iter().copied().map(Some).collect();
    let searched = basis.settings.control.steps();
    let (ready, until_brought, refused) = Default::default();
    let mut replay = Replay { timeline, basis, goals, ready, until_brought, refused };
    for (done, &step) in (0..).zip(&skeleton.moves) {
        // The count goes on from that of the search, so that it never runs backwards.
        if !replay.basis.carry_on_from(searched, done) {
            return Ok(None);
        }
        let first = NodeId(replay.goals.len() as u32);
        (0..step.children).for_each(|_| replay.goals.push(None));
        replay.offer((step, first));
        replay.take_ready();
    }
    replay.finish()
}

impl Replay<'_> {
    #[inline]
    fn take_ready(&mut self) {
        while let Some(placed) = self.ready.pop_if(|_| !self.basis.settings.control.is_stopped()) {
            self.offer(placed);
        }
    }

    /// Takes a move, or else sets it aside.
    #[inline(always)]
    fn offer(&mut self, placed: Placed) {
        let (Move { node, step, .. }, _) = placed;
        let target = if let Step::Refer(target) = step { target } else { node };
        let (Some(goal), Some(target)) = (self.goal(node), self.goal(target)) else {
            let missing = if self.goal(node).is_none() { node } else { target };
            return self.until_brought.entry(missing).or_default().push(placed);
        };
        let before = self.timeline.tree.now();
        if let Err(error) = self.take(placed, goal, target) {
            self.refused.insert(goal, (placed, error));
        } else if !self.refused.is_empty() && self.timeline.tree.now() > before {
            let woken = self.timeline.tree.woken().into_iter();
            self.ready.extend(woken.filter_map(|goal| Some(self.refused.remove(&goal)?.0)));
        }
    }

    fn goal(&self, node: NodeId) -> Option<GoalId> {
        *self.goals.get(node.index())?
    }

    fn take(&mut self, (made, first): Placed, goal: GoalId, target: GoalId) -> Result<(), Error> {
        let Self { timeline, basis, .. } = self;
        let number = match made.step {
            Step::Apply(Rule::Hypothesis(hypothesis)) => {
                if timeline.tree.used(goal).is_none() {
                    timeline.choose(basis, Choice::Use { goal, hypothesis })?;
                }
                hypothesis.number()
            }
            Step::Apply(rule) => rule.number(&basis.source.program),
            Step::Refer(_) if needs_closing(timeline, goal, target) => {
                return timeline.close(basis, goal, target);
            }
            Step::Refer(_) | Step::Stop => return Ok(()),
        };
        let or = timeline.tree.find_or(goal, number);
        let or =
            or.map_err(|why| unreachable(&mut timeline.tree, &timeline.history, basis, goal, why))?;
        if timeline.tree.phase(or) == Phase::Open {
            timeline.choose(basis, Choice::Transition(or))?;
        }
        let children = timeline.tree.children(or);
        if children.len() != made.children as usize {
            return Err(Error::refused(
                "the tree expands a grammar body otherwise than the search did",
            ));
        }
        for (node, child) in (first.0..).map(NodeId).zip(children) {
            self.goals[node.index()] = Some(child);
            if !self.until_brought.is_empty() {
                self.ready.extend(self.until_brought.remove(&node).into_iter().flatten().rev());
            }
        }
        Ok(())
    }

    /// Tries the refused moves again, for as long as that helps.
    fn finish(mut self) -> Result<Option<Vec<GoalId>>, Error> {
        while !self.refused.is_empty() {
            let before = self.timeline.tree.now();
            self.ready.extend(self.refused.drain().map(|(_, (placed, _))| placed));
            self.ready.sort_unstable_by_key(|(made, _)| std::cmp::Reverse(made.node));
            self.take_ready();
            if self.timeline.tree.now() == before {
                break;
            }
        }
        if self.basis.settings.control.is_stopped() {
            return Ok(None);
        } else if let Some((_, error)) =
            self.refused.into_values().min_by_key(|((made, _), _)| made.node)
        {
            return Err(error);
        }
        let goals: Option<_> = self.goals.into_iter().collect();
        goals
            .map(Some)
            .ok_or_else(|| Error::refused("the proof has goals that none of its moves brings"))
    }
}

/// A goal that has a proof needs no citation, unless that would bind something.
fn needs_closing(Timeline { tree, .. }: &Timeline, goal: GoalId, target: GoalId) -> bool {
    let is_proved = matches!(tree.state(goal), GoalState::Proved | GoalState::Assuming(_));
    let is_plain_loop = !tree.has_citations() && tree.is_ancestor(target, goal);
    tree.closed(goal).is_none()
        && (!is_proved
            || is_plain_loop
            || !tree.heap().identical(tree.term(goal), tree.term(target)))
}
