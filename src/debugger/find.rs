//! Finding a place: a goal or a step by pattern, or the step that made something what it is.

use super::words::excerpt;
use super::{Debugger, Direction, Error, Location, Reply, Source};
use crate::program::without_locals;
use crate::syntax;
use crate::term::{Copier, Heap, Symbol, Term, Time, sym};
use crate::tree::{GoalId, Node, Tree};

#[derive(Clone)]
pub(super) struct Pattern {
    text: String,
    name: Option<Symbol>,
    arity: Option<usize>,
    /// What the goal must be an instance of, in a heap of its own.
    term: Option<(Heap, Term)>,
}

impl Pattern {
    /// A goal, `p/1` for any goal of a predicate, or `p` for any of that name.
    pub fn parse(source: &Source, text: &str) -> Result<Self, Error> {
        let mut heap = Heap::default();
        let term = syntax::parse_term(&source.program.operators, &mut heap, text)?;
        let indicator = heap.unpack(term, sym::SLASH).and_then(|[name, arity]| {
            Some((name.as_atom()?, usize::try_from(arity.as_small()?).ok()?))
        });
        let (name, arity, term) = match (indicator, heap.functor(term)) {
            (Some((name, arity)), _) => (Some(name), Some(arity), None),
            (None, Some(functor)) if functor.arity() == 0 => (Some(functor.name()), None, None),
            (None, Some(functor)) => {
                (Some(functor.name()), Some(functor.arity()), Some((heap, term)))
            }
            (None, None) if term.is_var() => (None, None, None),
            (None, None) => {
                return Err(Error::refused(
                    "a pattern is a goal such as p(s(_)), or a predicate such as p/1",
                ));
            }
        };
        Ok(Self { text: excerpt(text), name, arity, term })
    }

    pub fn fits(&self, tree: &mut Tree, goal: GoalId) -> bool {
        let (goal, _) = without_locals(tree.heap(), tree.term(goal));
        let Some(functor) = tree.heap().functor(goal) else { return false };
        self.name.is_none_or(|name| name == functor.name())
            && self.arity.is_none_or(|arity| arity == functor.arity())
            && self.term.as_ref().is_none_or(|(own, pattern)| {
                tree.trial(|_, heap| {
                    let pattern = Copier::default().import(heap, own, *pattern);
                    heap.is_instance(pattern, goal)
                })
            })
    }
}

impl Debugger {
    fn pattern(&mut self, text: Option<&str>) -> Result<Pattern, Error> {
        if let Some(text) = text {
            self.last_find = Some(Pattern::parse(&self.source, text)?);
        }
        self.last_find
            .clone()
            .ok_or_else(|| Error::refused("give a pattern, such as `find p(s(_))`"))
    }

    fn not_found(&self, what: &str, pattern: &Pattern) -> Reply {
        let stopped = self.control.is_stopped();
        Reply::Message(if stopped {
            "stopped".into()
        } else {
            format!("{what} is an instance of {}", pattern.text)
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
            } else if pattern.fits(&mut self.tree, goal) {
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
                && self.tree.at(time, |tree| pattern.fits(tree, goal))
            {
                return self.go_showing(time, Node::Goal(goal), "was taken at");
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
        Ok(Reply::Message(format!("step {} {verb} {}", self.position(), self.describe_selection())))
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
        let found = self.query.vars.iter().find(|(name, _)| name.as_str() == variable);
        let mut term = found
            .ok_or_else(|| {
                Error::refused(format!("the query has no variable {}", excerpt(variable)))
            })?
            .1;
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
        let time = time
            .filter(|_| !heap.deref(term).is_var())
            .ok_or_else(|| Error::refused("that part of the answer is not bound yet"))?;
        let goal = self.tree.goal_of_step(time).map_or(self.selected, Node::Goal);
        self.go_showing(time, goal, "bound it, at")
    }
}
