//! Following the steps of a line, to know which goals Prolog would have left after each.
//!
//! Any step may be the user's own. One that Prolog could have come to moves its search on. Any
//! other leaves the search where it is, and is respected once the search gets there.

use super::goals::{Additions, Cursor, Goals, Lists, Suspended, Task, Turn};
use super::walk::{Found, Purpose, Round, Walk, chosen_or, is_deferred};
use crate::debugger::StepId;
use crate::debugger::structural::History;
use crate::evidence::Hypothesis;
use crate::term::Time;
use crate::tree::{Action, GoalId, GoalState, Node, Tree};

/// A cache: all of it is worked out from the tree and the history.
#[derive(Default)]
pub(super) struct Line {
    lists: Lists,
    /// By time, as far as has been asked for.
    cursors: Vec<(StepId, Cursor)>,
    exchanges: u64,
}

/// A rewind has dropped a goal that was to be done.
struct Stale;

impl Line {
    /// The goals after the step in view, unless the work is stopped first.
    pub fn goals(&mut self, tree: &mut Tree, history: &History) -> Option<Goals<'_>> {
        if std::mem::replace(&mut self.exchanges, tree.exchanges()) != tree.exchanges() {
            self.clear();
        }
        let is_gone = |step| !history.is_on_line(step) || history.time(step) > tree.tip();
        while self.cursors.pop_if(|&mut (step, _)| is_gone(step)).is_some() {}
        let now = tree.now();
        while self.cursors.len() <= now.index() {
            if tree.is_stopped() {
                return None;
            }
            let time = Time(self.cursors.len() as u32);
            let before = self.cursors.last().map(|&(_, cursor)| cursor).unwrap_or_default();
            self.lists.truncate(before);
            let goals = Goals::new(&self.lists, before);
            match follow(goals, tree, history, time) {
                Ok(additions) => {
                    self.cursors.push((history.at(time), self.lists.commit(additions)))
                }
                Err(Stale) => self.clear(),
            }
        }
        Some(Goals::new(&self.lists, self.cursors[now.index()].1))
    }

    pub fn clear(&mut self) {
        self.cursors.clear();
    }
}

/// Takes the goals before the step at a time to those after it.
fn follow(
    mut goals: Goals,
    tree: &mut Tree,
    history: &History,
    time: Time,
) -> Result<Additions, Stale> {
    let action = history.action(history.at(time));
    if action.is_none() {
        goals.push(tree.roots().iter().copied(), Turn::InOrder);
    }
    let Some(target) = tree.goal_of_step(time) else { return Ok(goals.into_additions()) };
    let transition = if let Some(Action::Transition { or, .. }) = action { Some(or) } else { None };
    let reached = tree.at(time.previous(), |tree| {
        let mut approach = Approach { goals: &mut goals, tree, history, target };
        let start = approach.goals.cursor();
        if !approach.tree.marking().is_empty() {
            if approach.run(Path::Deferring {
                looping: transition.is_none_or(|or| Hypothesis::numbered(or).is_some()),
            })? {
                return Ok(true);
            }
            approach.goals.restore(start);
        }
        approach.run(Path::Direct)
    })?;
    tree.at(time, |tree| {
        let taken = tree.or_nodes(target).find(|&or| Some(tree.number(or)) == transition);
        if let Some(or) = taken.filter(|_| reached) {
            goals.push(tree.children(or), Turn::InOrder);
        }
        let mut woken: Vec<_> =
            tree.woken().into_iter().filter_map(|goal| goals.resumed_by(goal)).collect();
        woken.dedup();
        goals.push(woken, Turn::Woken);
    });
    Ok(goals.into_additions())
}

/// What to do with the coinductive goals on the way to a step.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Path {
    /// Let them wait for their turn, as `proceed` does, unless the step closes one.
    Deferring { looping: bool },
    /// The user has taken them out of turn.
    Direct,
}

/// The way from the goals before a step to the goal that it acts on.
struct Approach<'a, 'b> {
    goals: &'a mut Goals<'b>,
    tree: &'a mut Tree,
    history: &'a History,
    target: GoalId,
}

impl Approach<'_, '_> {
    /// Removes goals up to and with the target, and says whether it got there. It stops before a
    /// goal that needs a step of its own.
    fn run(&mut self, path: Path) -> Result<bool, Stale> {
        loop {
            let before = self.goals.cursor();
            let Some(task) = self.goals.pop().or_else(|| self.suspended_on_the_way()) else {
                return Ok(false);
            };
            let (goal, tree) = (task.goal, &*self.tree);
            if !tree.holds(Node::Goal(goal)) {
                return Err(Stale);
            }
            if !self.leads_to_target(goal) {
                if !self.pass(task) {
                    self.goals.restore(before);
                    return Ok(false);
                }
            } else if let Path::Deferring { looping } = path
                && !(looping && goal == self.target)
                && is_deferred(tree, task)
            {
                self.goals.defer(goal);
            } else if goal == self.target {
                return Ok(true);
            } else {
                let child = tree.ancestor_at(self.target, tree.depth(goal) + 1);
                let body = tree.parent_or(child).into_iter().flat_map(|or| tree.children(or));
                self.goals.push(body, task.turn.below());
            }
        }
    }

    fn leads_to_target(&self, goal: GoalId) -> bool {
        self.tree.ancestor_at(self.target, self.tree.depth(goal)) == goal
    }

    fn suspended_on_the_way(&self) -> Option<Task> {
        let mut resumed = self.goals.suspended_before(0).map(|entry| entry.resume);
        let goal = resumed
            .find(|&goal| self.tree.holds(Node::Goal(goal)) && self.leads_to_target(goal))?;
        Some(Task { goal, turn: Turn::Woken })
    }

    /// Gets past a goal without a step, if Prolog could.
    fn pass(&mut self, task: Task) -> bool {
        let goal = task.goal;
        if self.tree.proved_at(goal).is_some() || self.tree.state(goal) == GoalState::Provisional {
            return true;
        } else if let Some(or) = chosen_or(self.tree, self.history, goal) {
            self.goals.push(self.tree.children(or), Turn::InOrder);
            return true;
        }
        let lists = Lists::default();
        for round in [Round::First, Round::Postponing] {
            let mut alone = Goals::new(&lists, Cursor::default());
            alone.push([goal], task.turn);
            let mut walk = Walk::new(alone, Purpose::Passing, round);
            match walk.next(self.tree, self.history) {
                Found::End => self.keep_unfinished(goal, &walk),
                Found::Endless => self.goals.suspend(Suspended { goal, resume: goal }),
                _ if walk.hindered => continue,
                _ => break,
            }
            return true;
        }
        false
    }

    /// Keeps what a walk has left inside a goal. If there were other ways through, a later step
    /// may favour one of them, so the goal is then taken up again as a whole.
    fn keep_unfinished(&mut self, goal: GoalId, walk: &Walk) {
        let (whole, deferred) = (walk.has_alternatives(), walk.goals.newly_deferred());
        if whole && !deferred.is_empty() {
            self.goals.defer(goal);
        } else {
            deferred.iter().for_each(|&goal| self.goals.defer(goal));
        }
        for &entry in walk.goals.newly_suspended() {
            self.goals.suspend(if whole { Suspended { resume: goal, ..entry } } else { entry });
        }
    }
}
