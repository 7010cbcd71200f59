//! Taking the moves of a proof that a search has found, as steps.

use super::timeline::Timeline;
use super::words::unreachable;
use crate::debugger::{Basis, Error, StepId};
use crate::evidence::{Skeleton, Step};
use crate::tree::{Choice, GoalId, Phase};

/// Takes a skeleton's moves as steps from the origin. Returns each node's goal, unless stopped.
pub fn replay(
    timeline: &mut Timeline,
    basis: &mut Basis,
    origin: StepId,
    skeleton: &Skeleton,
) -> Result<Option<Vec<GoalId>>, Error> {
    timeline.go(basis, origin)?;
    // Goals are held by id from here on, so no later step may be left to rewind.
    timeline.tree.rewind(timeline.tree.now());
    let (mut goals, searched) = (timeline.tree.roots().to_vec(), basis.settings.control.steps());
    for (done, step) in (0..).zip(&skeleton.moves) {
        // The count goes on from that of the search, so that it never runs backwards.
        if !basis.carry_on_from(searched, done) {
            return Ok(None);
        }
        let goal = goals[step.node.index()];
        let number = match step.step {
            Step::Apply(rule) => rule.number(&basis.source.program),
            Step::Refer(ancestor) if timeline.tree.looped(goal).is_none() => {
                timeline.choose(basis, Choice::Loop { goal, ancestor: goals[ancestor.index()] })?;
                continue;
            }
            Step::Refer(_) | Step::Stop => continue,
        };
        let or = match timeline.tree.find_or(goal, number) {
            Ok(or) => or,
            Err(_) if basis.settings.control.is_stopped() => return Ok(None),
            Err(why) => {
                return Err(unreachable(&mut timeline.tree, &timeline.history, basis, goal, why));
            }
        };
        if timeline.tree.phase(or) == Phase::Open {
            timeline.choose(basis, Choice::Transition(or))?;
        }
        let before = goals.len();
        goals.extend(timeline.tree.children(or));
        if goals.len() - before != step.children as usize {
            return Err(Error::refused(
                "the tree expands a grammar body otherwise than the search did",
            ));
        }
    }
    Ok(Some(goals))
}
