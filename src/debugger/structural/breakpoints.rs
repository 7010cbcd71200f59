//! Steps at which running stops. A step is judged by the tree alone, the same in both directions.

use super::find::fits;
use super::workspace::Workspace;
use crate::debugger::breakpoints::{BreakpointId, Trigger};
use crate::debugger::{Basis, Reply};
use crate::term::Time;
use crate::tree::{Choice, Effort, GoalId, Node, Phase, Tree};

/// A breakpoint, and the goal that met it.
pub(super) struct Hit(BreakpointId, GoalId);

fn holds(trigger: &Trigger, tree: &mut Tree, goal: GoalId) -> bool {
    match trigger {
        Trigger::Goal(pattern, _) => fits(pattern, tree, goal),
        Trigger::Clauses(clauses) => tree.or_nodes(goal).any(|or| {
            tree.phase(or) == Phase::Clause
                && tree.rule(or).clause().is_some_and(|it| clauses.contains(&it))
        }),
        Trigger::BodyLine(clause, called) => {
            let site =
                tree.lineage(goal).find_map(|goal| tree.rule(tree.parent_or(goal)?).clause());
            site == Some(*clause)
                && tree.heap().functor(tree.term(goal)).is_some_and(|it| called.contains(&it))
        }
        Trigger::Failure => tree.failed_at(goal).is_some(),
        Trigger::Loop => tree.loop_targets(goal, 1, Effort::Step).is_ok(),
        Trigger::Citation => tree
            .equal_goals(goal, Effort::Step)
            .into_iter()
            .any(|target| matches!(tree.check_reference(goal, target), Ok(Choice::Cite { .. }))),
        Trigger::Exception => false,
    }
}

fn starts_to_hold(trigger: &Trigger, tree: &mut Tree, goal: GoalId) -> bool {
    let now = tree.now();
    holds(trigger, tree, goal)
        && (tree.born(goal) == now || !tree.at(now.previous(), |tree| holds(trigger, tree, goal)))
}

fn default_goal(tree: &Tree) -> Option<GoalId> {
    tree.default_move().map(|or| tree.goal_of(or))
}

/// The first breakpoint that the step in view meets.
pub fn breakpoint_hit(tree: &mut Tree, basis: &Basis) -> Option<Hit> {
    if basis.breakpoints.is_empty() {
        return None;
    }
    let before = Some(tree.now())
        .filter(|&now| now > Time::START)
        .and_then(|now| tree.at(now.previous(), |tree| default_goal(tree)));
    let (touched, newly_default) =
        (tree.touched(), default_goal(tree).filter(|&goal| Some(goal) != before));
    basis.breakpoints.triggers().find_map(|(id, trigger)| {
        let default = newly_default
            .filter(|&goal| matches!(trigger, Trigger::Goal(..)) && holds(trigger, tree, goal));
        // A step can make a later goal of its body equal to another, and change none of its or-nodes.
        let stepped =
            tree.goal_of_step(tree.now()).filter(|_| matches!(trigger, Trigger::Citation));
        let later: Vec<_> = std::iter::successors(stepped, |&goal| tree.next_goal(goal)).collect();
        let mut met = touched
            .iter()
            .copied()
            .chain(later)
            .filter(|&goal| starts_to_hold(trigger, tree, goal));
        // A failure spreads upwards, and the deepest goal is its cause.
        let goal = match trigger {
            Trigger::Failure => {
                met.collect::<Vec<_>>().into_iter().max_by_key(|&goal| tree.depth(goal))
            }
            _ => default.or_else(|| met.next()),
        };
        goal.map(|goal| Hit(id, goal))
    })
}

pub fn halt_at(work: &mut Workspace, basis: &mut Basis, Hit(id, goal): Hit) -> Reply {
    work.arrive(basis);
    work.selected = Node::Goal(goal);
    Reply::Message(basis.breakpoints.announcement(id, &work.describe_selection(basis)))
}
