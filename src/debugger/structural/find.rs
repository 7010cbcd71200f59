//! Finding a place: a goal or a step by pattern, or the step that made something what it is.

use super::locate::locate_node;
use super::workspace::Workspace;
use crate::debugger::pattern::Pattern;
use crate::debugger::{Basis, Direction, Error, Location, Reply};
use crate::program::without_locals;
use crate::term::{Term, Time};
use crate::tree::{GoalId, Node, Tree};

pub(super) fn fits(pattern: &Pattern, tree: &mut Tree, goal: GoalId) -> bool {
    let goal = tree.term(goal);
    tree.trial(|_, heap| pattern.fits(heap, goal))
}

/// A goal that the step in view made, or made to fit. One that only matches gets no step itself.
fn coming_to_fit(pattern: &Pattern, tree: &mut Tree) -> Option<GoalId> {
    let now = tree.now();
    tree.touched().into_iter().find(|&goal| {
        let has_no_step = tree.open_ors(goal).next().is_none();
        has_no_step
            && fits(pattern, tree, goal)
            && (tree.born(goal) == now
                || !tree.at(now.previous(), |tree| fits(pattern, tree, goal)))
    })
}

fn not_found(basis: &Basis, what: &str, pattern: &Pattern) -> Reply {
    let stopped = basis.settings.control.is_stopped();
    Reply::Message(if stopped {
        "stopped".into()
    } else {
        format!("{what} is an instance of {}", pattern.text())
    })
}

/// Goes round the tree from the selection, and comes to the selection last.
pub fn find_goal(
    work: &mut Workspace,
    basis: &mut Basis,
    direction: Direction,
    pattern: &Pattern,
) -> Result<Reply, Error> {
    let mut goals: Vec<_> = work.timeline.tree.all_goals().collect();
    if direction == Direction::Backward {
        goals.reverse();
    }
    let after = goals.iter().position(|&goal| goal == work.selected_goal()).map_or(0, |at| at + 1);
    goals.rotate_left(after);
    for (seen, goal) in (0..).zip(goals) {
        if !basis.carry_on(seen) {
            break;
        } else if fits(pattern, &mut work.timeline.tree, goal) {
            work.selected = Node::Goal(goal);
            return Ok(Reply::Message(work.describe_selection(basis)));
        }
    }
    Ok(not_found(
        basis,
        if work.timeline.tree.is_lazy() { "no goal explored so far" } else { "no goal" },
        pattern,
    ))
}

/// Goes round the line. Each step's goal is read as that step left it.
pub fn find_step(
    work: &mut Workspace,
    basis: &mut Basis,
    direction: Direction,
    pattern: &Pattern,
) -> Result<Reply, Error> {
    let (now, end) = (work.timeline.tree.now(), work.timeline.history.end());
    work.timeline.go_to_time(basis, end)?;
    work.timeline.tree.view(now);
    let count = u64::from(work.timeline.tree.tip().0) + 1;
    for distance in 1..=count {
        let offset = if direction == Direction::Forward { distance } else { count - distance };
        let time = Time(((u64::from(now.0) + offset) % count) as u32);
        if !basis.carry_on(distance) {
            break;
        } else if let Some(goal) = work.timeline.tree.goal_of_step(time)
            && work.timeline.tree.at(time, |tree| fits(pattern, tree, goal))
        {
            return go_showing(work, basis, time, Node::Goal(goal), "was taken at");
        } else if let Some(goal) = work.timeline.tree.at(time, |tree| coming_to_fit(pattern, tree))
        {
            return go_showing(work, basis, time, Node::Goal(goal), "brought");
        }
    }
    work.assess(basis);
    Ok(not_found(basis, "no step's goal on this line", pattern))
}

/// Goes to a time that the tree holds, and keeps a node selected.
fn go_showing(
    work: &mut Workspace,
    basis: &mut Basis,
    time: Time,
    node: Node,
    verb: &str,
) -> Result<Reply, Error> {
    work.timeline.go_to_time(basis, time)?;
    work.arrive(basis);
    if work.timeline.tree.holds(node) {
        work.selected = node;
    }
    Ok(Reply::Message(format!(
        "step {} {verb} {}",
        work.timeline.step_in_view(),
        work.describe_selection(basis)
    )))
}

pub fn go_to_making(
    work: &mut Workspace,
    basis: &mut Basis,
    location: &Location,
) -> Result<Reply, Error> {
    let node = locate_node(work, basis, location)?;
    let born = work.timeline.tree.born(work.timeline.tree.goal_at(node));
    go_showing(work, basis, born, node, "made")
}

pub fn go_to_settling(
    work: &mut Workspace,
    basis: &mut Basis,
    location: &Location,
) -> Result<Reply, Error> {
    let node = locate_node(work, basis, location)?;
    let settling = |tree: &mut Tree| match node {
        Node::Goal(goal) => (tree.closed(goal).map(|closed| (closed.time, "closed")))
            .or(tree.proved_at(goal).map(|time| (time, "proved")))
            .or(tree.failed_at(goal).map(|time| (time, "failed"))),
        Node::Or(or) => tree
            .settled_at(or)
            .map(|time| (time, if tree.phase(or).is_closed() { "closed" } else { "matched" })),
    };
    let tip = work.timeline.tree.tip();
    let found = settling(&mut work.timeline.tree).or_else(|| work.timeline.tree.at(tip, settling));
    let (time, verb) =
        found.ok_or_else(|| Error::refused("no step on this line has settled that node"))?;
    go_showing(work, basis, time, node, verb)
}

pub fn go_to_binding(
    work: &mut Workspace,
    basis: &mut Basis,
    variable: &str,
    path: &[usize],
) -> Result<Reply, Error> {
    let term = work.timeline.tree.variable(variable).ok_or_else(|| Error::no_variable(variable))?;
    go_to_part(work, basis, (variable, term), path, None)
}

/// A part of the selected goal that no step has bound came with the clause that made the goal.
pub fn go_to_building(
    work: &mut Workspace,
    basis: &mut Basis,
    path: &[usize],
) -> Result<Reply, Error> {
    let (goal, tree) = (work.selected_goal(), &work.timeline.tree);
    let term = without_locals(tree.heap(), tree.term(goal)).0;
    go_to_part(work, basis, ("the goal", term), path, Some(goal))
}

fn go_to_part(
    work: &mut Workspace,
    basis: &mut Basis,
    (variable, mut term): (&str, Term),
    path: &[usize],
    within: Option<GoalId>,
) -> Result<Reply, Error> {
    let heap = work.timeline.tree.heap();
    let mut time = heap.bound_at(term);
    for &index in path {
        let arity = heap.functor(term).map_or(0, |functor| functor.arity());
        if index >= arity {
            return Err(Error::refused(format!(
                "that part of {variable} has no argument {}",
                index + 1
            )));
        }
        term = heap.raw_arg(heap.deref(term), index);
        time = heap.bound_at(term).or(time);
    }
    if let Some(goal) = within.filter(|_| time.is_none() && !heap.deref(term).is_var()) {
        let born = work.timeline.tree.born(goal);
        return go_showing(work, basis, born, Node::Goal(goal), "made it, with");
    }
    let time = time.filter(|_| !heap.deref(term).is_var()).ok_or_else(Error::not_bound)?;
    let goal = work.timeline.tree.goal_of_step(time).map_or(work.selected, Node::Goal);
    go_showing(work, basis, time, goal, "bound it, at")
}
