//! Finding a place: a goal or a step by pattern, or the step that made something what it is.

use super::Structural;
use crate::debugger::pattern::Pattern;
use crate::debugger::{Direction, Error, Location, Reply};
use crate::term::Time;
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

impl Structural {
    fn pattern(&mut self, text: Option<&str>) -> Result<Pattern, Error> {
        Pattern::given_or_last(&self.basis.source, text, &mut self.last_find)
    }

    fn not_found(&self, what: &str, pattern: &Pattern) -> Reply {
        let stopped = self.basis.settings.control.is_stopped();
        Reply::Message(if stopped {
            "stopped".into()
        } else {
            format!("{what} is an instance of {}", pattern.text())
        })
    }

    /// Goes round the tree from the selection, and comes to the selection last.
    pub(super) fn find_goal(
        &mut self,
        direction: Direction,
        text: Option<&str>,
    ) -> Result<Reply, Error> {
        let pattern = self.pattern(text)?;
        let mut goals: Vec<_> = self.tree.all_goals().collect();
        if direction == Direction::Backward {
            goals.reverse();
        }
        let after =
            goals.iter().position(|&goal| goal == self.selected_goal()).map_or(0, |at| at + 1);
        goals.rotate_left(after);
        for (seen, goal) in (0..).zip(goals) {
            if !self.carry_on(seen) {
                break;
            } else if fits(&pattern, &mut self.tree, goal) {
                self.selected = Node::Goal(goal);
                return Ok(Reply::Message(self.describe_selection()));
            }
        }
        Ok(self.not_found(
            if self.tree.is_lazy() { "no goal explored so far" } else { "no goal" },
            &pattern,
        ))
    }

    /// Goes round the line. Each step's goal is read as that step left it.
    pub(super) fn find_step(
        &mut self,
        direction: Direction,
        text: Option<&str>,
    ) -> Result<Reply, Error> {
        let pattern = self.pattern(text)?;
        let (now, end) = (self.tree.now(), self.history.end());
        self.go_to_time(end)?;
        self.tree.view(now);
        let count = u64::from(self.tree.tip().0) + 1;
        for distance in 1..=count {
            let offset = if direction == Direction::Forward { distance } else { count - distance };
            let time = Time(((u64::from(now.0) + offset) % count) as u32);
            if !self.carry_on(distance) {
                break;
            } else if let Some(goal) = self.tree.goal_of_step(time)
                && self.tree.at(time, |tree| fits(&pattern, tree, goal))
            {
                return self.go_showing(time, Node::Goal(goal), "was taken at");
            } else if let Some(goal) = self.tree.at(time, |tree| coming_to_fit(&pattern, tree)) {
                return self.go_showing(time, Node::Goal(goal), "brought");
            }
        }
        self.assess();
        Ok(self.not_found("no step's goal on this line", &pattern))
    }

    /// Goes to a time that the tree holds, and keeps a node selected.
    fn go_showing(&mut self, time: Time, node: Node, verb: &str) -> Result<Reply, Error> {
        self.go_to_time(time)?;
        self.arrive();
        if self.tree.holds(node) {
            self.selected = node;
        }
        Ok(Reply::Message(format!(
            "step {} {verb} {}",
            self.step_in_view(),
            self.describe_selection()
        )))
    }

    pub(super) fn go_to_making(&mut self, location: &Location) -> Result<Reply, Error> {
        let node = self.locate_node(location)?;
        self.go_showing(self.tree.born(self.tree.goal_at(node)), node, "made")
    }

    pub(super) fn go_to_settling(&mut self, location: &Location) -> Result<Reply, Error> {
        let node = self.locate_node(location)?;
        let settling = |tree: &mut Tree| match node {
            Node::Goal(goal) => (tree.looped(goal).map(|(_, time)| (time, "closed")))
                .or(tree.proved_at(goal).map(|time| (time, "proved")))
                .or(tree.failed_at(goal).map(|time| (time, "failed"))),
            Node::Or(or) => tree
                .settled_at(or)
                .map(|time| (time, if tree.phase(or).is_closed() { "closed" } else { "matched" })),
        };
        let tip = self.tree.tip();
        let found = settling(&mut self.tree).or_else(|| self.tree.at(tip, settling));
        let (time, verb) =
            found.ok_or_else(|| Error::refused("no step on this line has settled that node"))?;
        self.go_showing(time, node, verb)
    }

    pub(super) fn go_to_binding(&mut self, variable: &str, path: &[usize]) -> Result<Reply, Error> {
        let mut term =
            self.basis.query.variable(variable).ok_or_else(|| Error::no_variable(variable))?;
        let heap = self.tree.heap();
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
        let time = time.filter(|_| !heap.deref(term).is_var()).ok_or_else(Error::not_bound)?;
        let goal = self.tree.goal_of_step(time).map_or(self.selected, Node::Goal);
        self.go_showing(time, goal, "bound it, at")
    }
}
