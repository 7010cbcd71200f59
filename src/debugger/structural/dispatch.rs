//! Which part carries out each command.

use super::Structural;
use super::commands::{change_marking, cite, close, goto, shift, step};
use super::find::{
    find_goal, find_step, go_to_binding, go_to_building, go_to_making, go_to_settling,
};
use super::lemmas::{self, Desk};
use super::locate::{locate_goal, locate_node};
use super::picker::{loops_page, moves_page};
use super::proceeding::proceed;
use super::report::{explore_to, history_page};
use super::run::{advance, run_to_breakpoint};
use crate::debugger::pattern::Pattern;
use crate::debugger::{Command, Destination, Error, Reply};

impl Structural {
    pub(super) fn dispatch(&mut self, command: Command) -> Result<Reply, Error> {
        match command {
            Command::Step(location) => step(&mut self.work, &mut self.basis, &location),
            Command::Loop(goal, ancestor) => {
                close(&mut self.work, &mut self.basis, &goal, &ancestor)
            }
            Command::Cite(goal, target) => cite(&mut self.work, &mut self.basis, &goal, &target),
            Command::Choose(choice) => self
                .work
                .arriving(&mut self.basis, |work, basis| work.timeline.choose(basis, choice)),
            Command::Mark { predicates, marked } => {
                change_marking(&mut self.work, &mut self.basis, &predicates, marked)
            }
            Command::Move(direction, count) => {
                shift(&mut self.work, &mut self.basis, direction, count)
            }
            Command::Lemma(command) => {
                let Self { work, shelf, basis, lemma_answers, .. } = self;
                lemmas::execute(&mut Desk { work, shelf, basis }, lemma_answers, command)
            }
            Command::Goto(destination @ Destination::Position(at))
                if at.branch != self.work.branch() =>
            {
                self.desk().open(at.branch)?;
                goto(&mut self.work, &mut self.basis, destination)?;
                Ok(Reply::Restarted(String::new()))
            }
            Command::Goto(destination) => goto(&mut self.work, &mut self.basis, destination),
            Command::Proceed(count) => proceed(&mut self.work, &mut self.basis, count),
            Command::Advance(count) => advance(&mut self.work, &mut self.basis, count),
            Command::Run(direction) => {
                run_to_breakpoint(&mut self.work, &mut self.basis, direction)
            }
            Command::Solve(only) => {
                let only = only
                    .map(|location| locate_goal(&mut self.work, &self.basis, &location))
                    .transpose()?;
                self.lemma_answers = None;
                match lemmas::solve(&mut self.desk(), only)? {
                    Some((reply, rest)) => {
                        (self.solver, self.lemma_answers) = (Default::default(), rest);
                        Ok(reply)
                    }
                    None => self.solver.solve(&mut self.work, &mut self.basis, only, None),
                }
            }
            Command::Observe(depth) => {
                let depth = depth.unwrap_or(self.work.timeline.tree.observed() + 1);
                self.lemma_answers = None;
                self.solver.solve(&mut self.work, &mut self.basis, None, Some(depth))
            }
            Command::Next => {
                let Self { work, shelf, basis, .. } = self;
                match &mut self.lemma_answers {
                    Some(answers) => answers.next(&mut Desk { work, shelf, basis }),
                    None => self.solver.next_answer(work, basis),
                }
            }
            Command::Built(path) => go_to_building(&mut self.work, &mut self.basis, &path),
            Command::Show(depth) => {
                explore_to(&mut self.work, &mut self.basis, depth).map(|()| Reply::Show(depth))
            }
            Command::Moves(location) => {
                locate_goal(&mut self.work, &self.basis, &location).map(|goal| {
                    Reply::Page("Or-nodes", moves_page(&mut self.work, &mut self.basis, goal))
                })
            }
            Command::Loops(location) => locate_goal(&mut self.work, &self.basis, &location)
                .map(|goal| Reply::Page("Loops", loops_page(&mut self.work, &self.basis, goal))),
            Command::History => Ok(Reply::Page(
                "History",
                history_page(
                    &mut self.work.timeline.tree,
                    &self.work.timeline.history,
                    &self.basis,
                ),
            )),
            Command::Select(location) => {
                self.work.selected = locate_node(&mut self.work, &self.basis, &location)?;
                Ok(Reply::Message(self.work.describe_selection(&self.basis)))
            }
            Command::Explore(location) => {
                let goal = locate_goal(&mut self.work, &self.basis, &location)?;
                self.work.timeline.tree.explore_under(goal);
                self.work.assess(&mut self.basis);
                Ok(Reply::Message(String::new()))
            }
            Command::Find(direction, pattern) => {
                let pattern = Pattern::given_or_last(
                    &self.basis.source,
                    pattern.as_deref(),
                    &mut self.last_find,
                )?;
                find_goal(&mut self.work, &mut self.basis, direction, &pattern)
            }
            Command::FindStep(direction, pattern) => {
                let pattern = Pattern::given_or_last(
                    &self.basis.source,
                    pattern.as_deref(),
                    &mut self.last_find,
                )?;
                find_step(&mut self.work, &mut self.basis, direction, &pattern)
            }
            Command::Made(location) => go_to_making(&mut self.work, &mut self.basis, &location),
            Command::Settled(location) => {
                go_to_settling(&mut self.work, &mut self.basis, &location)
            }
            Command::Bound(variable, path) => {
                go_to_binding(&mut self.work, &mut self.basis, &variable, &path)
            }
            _ => Err(Error::refused(
                "that needs a run in Prolog's order, and this is the rewriting tree; \
                 `order prolog` opens the query there",
            )),
        }
    }
}
