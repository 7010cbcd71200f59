//! Carrying out a command on the tree.

use super::Structural;
use crate::debugger::{Command, Destination, Direction, Error, Location, Position, Reply, StepId};
use crate::program::Marked;
use crate::tree::{Action, Choice, Node, Refusal};

impl Structural {
    pub(super) fn dispatch(&mut self, command: Command) -> Result<Reply, Error> {
        match command {
            Command::Step(location) => self.step(&location),
            Command::Loop(goal, ancestor) => self.close(&goal, &ancestor),
            Command::Choose(choice) => self.arriving(|derivation| derivation.choose(choice)),
            Command::Mark { predicates, marked } => self.change_marking(&predicates, marked),
            Command::Move(direction, count) => self.shift(direction, count),
            Command::Goto(destination) => self.goto(destination),
            Command::Proceed(count) => self.proceed(count),
            Command::Advance(count) => self.advance(count),
            Command::Run(direction) => self.run_to_breakpoint(direction),
            Command::Solve(only) => {
                let only = only.map(|location| self.locate_goal(&location)).transpose()?;
                self.solve(only, None)
            }
            Command::Observe(depth) => {
                self.solve(None, Some(depth.unwrap_or(self.tree.observed() + 1)))
            }
            Command::Next => self.next_answer(),
            Command::Why => self.go_to_failure(),
            Command::Show(depth) => self.explore_to(depth).map(|()| Reply::Show(depth)),
            Command::Moves(location) => self
                .locate_goal(&location)
                .map(|goal| Reply::Page("Or-nodes", self.moves_page(goal))),
            Command::Loops(location) => {
                self.locate_goal(&location).map(|goal| Reply::Page("Loops", self.loops_page(goal)))
            }
            Command::History => Ok(Reply::Page("History", self.history_page())),
            Command::Select(location) => {
                self.selected = self.locate_node(&location)?;
                Ok(Reply::Message(self.describe_selection()))
            }
            Command::Explore(location) => {
                let goal = self.locate_goal(&location)?;
                self.tree.explore_under(goal);
                self.assess();
                Ok(Reply::Message(String::new()))
            }
            Command::Find(direction, pattern) => self.find_goal(direction, pattern.as_deref()),
            Command::FindStep(direction, pattern) => self.find_step(direction, pattern.as_deref()),
            Command::Made(location) => self.go_to_making(&location),
            Command::Settled(location) => self.go_to_settling(&location),
            Command::Bound(variable, path) => self.go_to_binding(&variable, &path),
            _ => Err(Error::refused(
                "that needs a run in Prolog's order, and this is the rewriting tree; \
                 `order prolog` opens the query there",
            )),
        }
    }

    pub(super) fn arriving(
        &mut self,
        change: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<Reply, Error> {
        change(self)?;
        self.arrive();
        let stopped = self
            .basis
            .settings
            .control
            .is_stopped()
            .then(|| format!("stopped at step {}", self.step_in_view()));
        Ok(stopped.map_or(Reply::Arrived, Reply::Message))
    }

    fn step(&mut self, location: &Location) -> Result<Reply, Error> {
        let (goal, number) = self.locate(location)?;
        let Some(or) = number else {
            self.tree.explore(goal);
            let open: Vec<_> = self
                .tree
                .open_ors(goal)
                .take(4)
                .map(|or| self.short_address(Node::Or(or)))
                .collect();
            let hint = if open.is_empty() {
                "it has no open one".into()
            } else {
                format!("try {}", open.join(" or "))
            };
            return Err(Error::refused(format!(
                "{} is a goal, not an or-node; {hint}",
                self.short_address(Node::Goal(goal))
            )));
        };
        self.arriving(|derivation| {
            derivation.take(Action::Transition { goal: derivation.tree.refer(goal), or })
        })
    }

    fn close(&mut self, goal: &Location, ancestor: &Location) -> Result<Reply, Error> {
        let (goal, ancestor) = (self.locate_goal(goal)?, self.locate_goal(ancestor)?);
        if !self.tree.is_ancestor(ancestor, goal) {
            return Err(Error::refused(self.refusal(Refusal::NotAncestor)));
        }
        self.arriving(|derivation| derivation.choose(Choice::Loop { goal, ancestor }))
    }

    fn change_marking(&mut self, predicates: &str, marked: Marked) -> Result<Reply, Error> {
        let [pred] = self.basis.source.predicates(predicates)?[..] else {
            return Err(Error::refused(
                "mark one predicate at a time, by its name and arity, such as p/1",
            ));
        };
        if self.tree.marking().of(pred) == marked {
            return Ok(Reply::Message(self.refusal(Refusal::SameMarking)));
        }
        // Ids do not outlive a rewind, but a reference does.
        let kept = self.tree.refer(self.selected_goal());
        self.take(Action::Mark { pred, marked })?;
        self.arrive();
        self.selected = self.tree.reach(&kept).map_or(self.selected, Node::Goal);
        Ok(Reply::Arrived)
    }

    fn shift(&mut self, direction: Direction, count: u32) -> Result<Reply, Error> {
        let target = direction.shift(self.tree.now(), self.history.end(), count)?;
        self.arriving(|derivation| derivation.go_to_time(target))
    }

    fn goto(&mut self, destination: Destination) -> Result<Reply, Error> {
        let step = match destination {
            Destination::Start => StepId::START,
            Destination::End => self.history.at(self.history.end()),
            Destination::Step(step) | Destination::Position(Position { step, .. }) => step,
            Destination::Bookmark(_) | Destination::Branch(_) => {
                return Err(Error::refused(
                    "a tree numbers its steps on all branches; use `goto STEP`",
                ));
            }
        };
        if step > self.history.last() {
            let last = self.history.last();
            return Err(Error::refused(format!("there is no step {step}; the last is {last}")));
        }
        self.arriving(|derivation| derivation.go(step))
    }
}
